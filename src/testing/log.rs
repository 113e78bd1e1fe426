//! The recording end of a spy, which slots write to.

use std::any::Any;
use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::{fmt, thread};

use super::call::{Call, Outcome};
use super::lock;
use crate::show::Shown;
use crate::slot::role::{MethodPath, RoleInfo, Site};
use crate::slot::tag::Selector;

/// How many calls a spy keeps unless told otherwise.
const KEPT_BY_DEFAULT: usize = 10_000;

/// What one spy has seen.
pub(crate) struct Log {
    role: &'static RoleInfo,
    pub(super) selector: Selector,
    site: Option<&'static Site>,
    /// Functions that print the method's generic types, which the slot itself cannot.
    pub(super) printers: Option<Box<dyn Any + Send + Sync>>,
    pub(super) record: Mutex<Record>,
}

#[derive(Clone)]
pub(super) struct Record {
    pub(super) label: Option<String>,
    pub(super) count: usize,
    pub(super) limit: usize,
    /// The newest calls, at most `limit`.
    pub(super) calls: VecDeque<Call>,
}

impl Record {
    /// How many of the oldest calls are no longer kept.
    pub(super) fn forgotten(&self) -> usize {
        self.count - self.calls.len()
    }

    pub(super) fn trim(&mut self) {
        self.calls.drain(..self.calls.len().saturating_sub(self.limit));
    }
}

impl Log {
    pub(super) fn new(
        role: &'static RoleInfo,
        selector: Selector,
        site: Option<&'static Site>,
        printers: Option<Box<dyn Any + Send + Sync>>,
    ) -> Self {
        let record =
            Record { label: None, count: 0, limit: KEPT_BY_DEFAULT, calls: VecDeque::new() };
        Self { role, selector, site, printers, record: Mutex::new(record) }
    }

    pub(super) fn method(&self) -> &'static str {
        self.role.methods[self.selector.method]
    }

    /// Returns the call's number.
    fn begin(&self, args: Vec<String>) -> usize {
        static ORDER: AtomicU64 = AtomicU64::new(0);
        let mut record = lock(&self.record);
        let order = ORDER.fetch_add(1, Relaxed);
        record.calls.push_back(Call {
            order,
            method: self.method(),
            args,
            outcome: Outcome::Running,
        });
        record.count += 1;
        record.trim();
        record.count - 1
    }

    fn end(&self, number: usize, outcome: Outcome) {
        let mut record = lock(&self.record);
        if let Some(index) = number.checked_sub(record.forgotten()) {
            record.calls[index].outcome = outcome;
        }
    }
}

impl fmt::Display for Log {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", MethodPath(self.role, self.selector.method))?;
        if let Some(site) = self.site {
            write!(f, " on `{site}`")?;
        }
        match lock(&self.record).label.clone() {
            Some(label) => write!(f, " {label:?}"),
            None => Ok(()),
        }
    }
}

/// One call, in the logs of all its spies.
#[derive(Default)]
pub(super) struct Recording(Vec<(Arc<Log>, usize)>);

impl Recording {
    pub(super) fn begin(logs: &[Arc<Log>], call: &Selector, args: &[Shown<'_>]) -> Option<Self> {
        let mut spies = logs.iter().filter(|log| log.selector == *call).peekable();
        spies.peek()?;
        let args: Vec<_> = args.iter().map(|arg| format!("{arg:?}")).collect();
        Some(Self(spies.map(|log| (Arc::clone(log), log.begin(args.clone()))).collect()))
    }

    pub(super) fn returned(&mut self, result: Shown<'_>) {
        if !self.0.is_empty() {
            self.end(&Outcome::Returned(format!("{result:?}")));
        }
    }

    fn end(&mut self, outcome: &Outcome) {
        for (log, number) in self.0.drain(..) {
            log.end(number, outcome.clone());
        }
    }
}

impl Drop for Recording {
    fn drop(&mut self) {
        self.end(if thread::panicking() { &Outcome::Panicked } else { &Outcome::Cancelled });
    }
}
