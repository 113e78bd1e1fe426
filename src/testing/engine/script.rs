//! Rules that must take their calls in order.

use std::fmt::{self, Write};
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};

use crate::testing::lock::lock;

/// A script: the rules that are given this with `in_order` must take their calls oldest first.
///
/// The rules may be on any methods and objects. Each takes as many calls as its count says, or one
/// if it has none. A call that fits a rule out of turn fails.
///
/// ```
/// #[rolecall::role]
/// trait Door {
///     fn open(&self);
///     fn close(&self);
/// }
///
/// let (door, mock) = rolecall::mock::<DoorSlot>();
/// let order = rolecall::Order::new();
/// mock.on_open().in_order(&order).returns(());
/// mock.on_close().in_order(&order).returns(());
///
/// door.open();
/// door.close();
/// ```
#[derive(Clone, Default)]
pub struct Order(Arc<Mutex<Script>>);

#[derive(Default)]
struct Script {
    lines: Vec<Line>,
    /// The line that took the last call.
    position: usize,
}

struct Line {
    rule: String,
    times: RangeInclusive<usize>,
    taken: usize,
}

impl Order {
    /// An empty script.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a rule, and returns its line's number.
    pub(crate) fn add(&self, rule: String, times: RangeInclusive<usize>) -> usize {
        let mut script = lock(&self.0);
        script.lines.push(Line { rule, times, taken: 0 });
        script.lines.len() - 1
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Gives a call to the first of the `fitting` lines whose turn it is, or shows the script.
    pub(crate) fn advance(&self, fitting: &dyn Fn(usize) -> bool) -> Result<usize, String> {
        let mut script = lock(&self.0);
        for number in script.position..script.lines.len() {
            let line = &mut script.lines[number];
            if fitting(number) && line.taken < *line.times.end() {
                line.taken += 1;
                script.position = number;
                return Ok(number);
            }
            if line.taken < *line.times.start() {
                break;
            }
        }
        Err(script.to_string())
    }
}

impl fmt::Display for Script {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_open = |number: &usize| self.lines[*number].taken < *self.lines[*number].times.end();
        let next = (self.position..self.lines.len()).find(is_open);
        let mut text = String::new();
        for (number, Line { rule, taken, .. }) in self.lines.iter().enumerate() {
            let mark = if next == Some(number) { "->" } else { "  " };
            writeln!(text, "  {mark} {}. {rule}, calls so far: {taken}", number + 1)?;
        }
        write!(f, "{text}{}", if next.is_none() { "  -> (the script has ended)\n" } else { "" })
    }
}

impl fmt::Debug for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Order [\n{}]", lock(&self.0))
    }
}
