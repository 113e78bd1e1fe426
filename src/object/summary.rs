use std::fmt;

use super::meta::Object;

/// The counters of `object`, inherited ones included, as they stand now.
///
/// ```
/// # use rolecall::prelude::*;
/// #[derive(Object)]
/// struct Importer {
///     /// Rows read
///     rows: Counter,
/// }
///
/// let importer = Importer::builder().build();
/// importer.rows().inc_by(1204);
/// assert_eq!(counter_summary(&importer).to_string(), format!("{:<40}   1204\n", "Rows read"));
/// ```
pub fn counter_summary<T: Object>(object: &T) -> CounterSummary {
    let mut lines: Vec<_> = T::meta()
        .counters(object)
        .map(|(attribute, counter)| {
            (attribute.doc().lines().next().unwrap_or(attribute.name()), counter.get())
        })
        .collect();
    lines.sort_by_key(|&(label, _)| label);
    CounterSummary(lines)
}

/// Prints a line for each counter, as `{label:<40} {value:>6}`, sorted by label. The label is the
/// first line of the counter's doc comment, or else its name.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CounterSummary(Vec<(&'static str, i64)>);

impl CounterSummary {
    /// Each label with its value, in the order that they print.
    pub fn entries(&self) -> &[(&'static str, i64)] {
        &self.0
    }
}

impl fmt::Display for CounterSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(label, value)| writeln!(f, "{label:<40} {value:>6}"))
    }
}
