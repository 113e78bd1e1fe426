//! Pieces of failure messages.

use std::any::Any;
use std::ops::RangeInclusive;

use crate::show::Shown;

/// A line diff, with `left` marked `<` and `right` marked `>`.
pub(crate) fn diff(left: &str, right: &str) -> String {
    pretty_assertions::StrComparison::new(left, right).to_string()
}

pub(crate) fn panic_message(payload: &(dyn Any + Send)) -> &str {
    let owned = || payload.downcast_ref::<String>().map(String::as_str);
    payload.downcast_ref::<&str>().copied().or_else(owned).unwrap_or("(no message)")
}

pub(crate) fn in_words(times: usize) -> String {
    if times == 1 { "once".to_owned() } else { format!("{times} times") }
}

/// How many calls a count allows.
pub(crate) fn allowed(times: &RangeInclusive<usize>) -> String {
    match (*times.start(), *times.end()) {
        (least, most) if least == most => format!("exactly {least}"),
        (least, usize::MAX) => format!("at least {least}"),
        (0, most) => format!("at most {most}"),
        (least, most) => format!("from {least} to {most}"),
    }
}

/// `method(a, b)`.
pub(crate) fn signature(method: &str, args: &[String]) -> String {
    format!("{method}({})", args.join(", "))
}

/// Each value as it prints.
pub(crate) fn texts(values: &[Shown<'_>]) -> Vec<String> {
    values.iter().map(|value| format!("{value:?}")).collect()
}
