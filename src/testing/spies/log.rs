//! The recording end of a spy, which slots write to.

use std::any::TypeId;
use std::collections::VecDeque;
use std::fmt::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex};
use std::task::Waker;

use super::call::{Call, Outcome};
use crate::slot::role::{MethodId, RoleInfo, Site};
use crate::testing::lock::lock;

/// How many calls a spy keeps unless told otherwise.
pub(crate) const KEPT_BY_DEFAULT: usize = 10_000;

/// How many calls a failure lists.
pub(crate) const LISTED: usize = 20;

/// One method, and for a `'static` generic one, one choice of its type arguments.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Selector {
    pub(crate) method: usize,
    pub(crate) types: Option<TypeId>,
}

/// What one spy has seen.
pub(crate) struct Log {
    pub(super) role: &'static RoleInfo,
    /// `None` stands for every method.
    pub(crate) selector: Option<Selector>,
    site: Option<&'static Site>,
    /// The spy's conditions, as they were written.
    conditions: String,
    pub(super) record: Mutex<Record>,
    pub(super) finished: Condvar,
}

/// Is told of each call's number, and may fail the call.
pub(super) type Ceiling = Arc<dyn Fn(&Log, usize) + Send + Sync>;

#[derive(Clone, Default)]
pub(super) struct Record {
    pub(super) label: Option<String>,
    pub(super) count: usize,
    pub(super) finished: usize,
    pub(super) limit: usize,
    /// The newest calls, at most `limit`.
    pub(super) calls: VecDeque<Call>,
    /// The newest calls that the conditions turned down.
    misses: VecDeque<String>,
    pub(super) wakers: Vec<Waker>,
    pub(super) ceiling: Option<Ceiling>,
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
    pub(crate) fn new(
        role: &'static RoleInfo,
        selector: Option<Selector>,
        site: Option<&'static Site>,
        conditions: String,
        limit: usize,
    ) -> Arc<Self> {
        let record = Mutex::new(Record { limit, ..Record::default() });
        Arc::new(Self { role, selector, site, conditions, record, finished: Condvar::new() })
    }

    pub(super) fn method(&self) -> &'static str {
        self.selector.map_or("", |selector| self.role.methods[selector.method])
    }

    pub(super) fn is_async(&self) -> bool {
        self.selector.is_some_and(|selector| self.role.asynchronous.contains(&selector.method))
    }

    /// Returns the call's number.
    pub(crate) fn begin(&self, method: MethodId, args: Vec<String>) -> usize {
        static ORDER: AtomicU64 = AtomicU64::new(0);
        let mut record = lock(&self.record);
        let order = ORDER.fetch_add(1, Relaxed);
        record.calls.push_back(Call {
            order,
            method: method.name(),
            args,
            outcome: Outcome::Running,
        });
        record.count += 1;
        record.trim();
        record.count - 1
    }

    /// Fails the call with this number if an expectation allows no more.
    pub(crate) fn admit(&self, number: usize) {
        let ceiling = lock(&self.record).ceiling.clone();
        if let Some(ceiling) = ceiling {
            ceiling(self, number);
        }
    }

    pub(crate) fn end(&self, number: usize, outcome: Outcome) {
        let mut record = lock(&self.record);
        if let Some(index) = number.checked_sub(record.forgotten()) {
            record.calls[index].outcome = outcome;
        }
        record.finished += 1;
        let wakers = std::mem::take(&mut record.wakers);
        drop(record);
        self.finished.notify_all();
        wakers.into_iter().for_each(Waker::wake);
    }

    pub(crate) fn miss(&self, call: String) {
        let mut record = lock(&self.record);
        if record.misses.len() == LISTED {
            record.misses.pop_front();
        }
        record.misses.push_back(call);
    }

    /// The calls that did happen, for a failure.
    pub(crate) fn listing(&self) -> String {
        let record = lock(&self.record);
        if record.count == 0 && record.misses.is_empty() {
            return "No call has reached the slot since this was set up. Check that the code under \
                    test uses this object, or a clone made afterwards.\n"
                .to_owned();
        }
        let listed = record.calls.len().min(LISTED);
        let earlier = record.count - listed;
        let mut text = String::from(if record.count > 0 { "\nThe calls:\n" } else { "" });
        if earlier > 0 {
            _ = writeln!(text, "  ({earlier} earlier, of which {} not kept)", record.forgotten());
        }
        for (number, call) in (earlier + 1..).zip(record.calls.range(record.calls.len() - listed..))
        {
            _ = writeln!(text, "  {number}. {call}");
        }
        if !record.misses.is_empty() {
            text.push_str("\nThe calls that did not fit:\n");
            record.misses.iter().for_each(|miss| _ = writeln!(text, "  {miss}"));
        }
        text
    }
}

impl fmt::Display for Log {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}::{}{}`", self.role.name, self.method(), self.conditions)?;
        if let Some(site) = self.site {
            write!(f, " on `{site}`")?;
        }
        match lock(&self.record).label.clone() {
            Some(label) => write!(f, " {label:?}"),
            None => Ok(()),
        }
    }
}
