use std::panic::{AssertUnwindSafe, catch_unwind};

/// The message of the panic in `code`, without colours.
#[track_caller]
pub(crate) fn failure<T>(code: impl FnOnce() -> T) -> String {
    let Err(panic) = catch_unwind(AssertUnwindSafe(code)) else { panic!("expected a panic") };
    let message = panic
        .downcast::<String>()
        .map_or_else(|it| (*it.downcast::<&str>().unwrap()).to_owned(), |it| *it);
    let mut pieces = message.split('\x1b');
    let first = pieces.next().unwrap().to_owned();
    pieces.fold(first, |text, piece| text + piece.split_once('m').unwrap().1)
}

#[track_caller]
#[allow(dead_code, reason = "several test binaries share this file")]
pub(crate) fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}
