//! The ways in which a call can fail, and the name of one such failure.

use std::fmt;
use std::sync::Arc;

/// A way in which a sweep fails a call.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fault {
    /// The call gives the error, and nothing beneath it runs.
    Refused,
    /// The call runs, and then gives the error. This is what makes a retry charge twice.
    LostReply,
    /// The call is refused, and so is every later one to a `may_fail` method of that slot.
    Outage,
}

impl Fault {
    pub(super) const ALL: [Self; 3] = [Self::Refused, Self::LostReply, Self::Outage];
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Refused => "refused",
            Self::LostReply => "lost reply",
            Self::Outage => "outage",
        })
    }
}

/// A call, by its slot and method and by its number among the calls to those, counting from 1.
#[derive(Clone, PartialEq)]
pub(super) struct Point {
    /// `Ledger::post`, or `Ledger[2]::post` for the second slot of that role.
    pub(super) method: Arc<str>,
    pub(super) number: usize,
}

/// The faults of one run. It prints as `Ledger::post #2 lost reply, Mailer::send #1 refused`.
#[derive(Clone, Default)]
pub(super) struct Case(pub(super) Vec<(Point, Fault)>);

impl Case {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let one = |text: &str| {
            let (method, rest) = text.trim().split_once(" #")?;
            let (number, way) = rest.split_once(' ')?;
            let fault = Fault::ALL.into_iter().find(|fault| fault.to_string() == way)?;
            Some((Point { method: method.into(), number: number.parse().ok()? }, fault))
        };
        text.split(',').map(one).collect::<Option<_>>().map(Self)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let each = self.0.iter().map(|(it, fault)| format!("{} #{} {fault}", it.method, it.number));
        f.write_str(&each.collect::<Vec<_>>().join(", "))
    }
}
