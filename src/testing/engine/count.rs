//! Counting the calls that a rule takes.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use crate::testing::failures::owner::{Check, Owner};
use crate::testing::spies::log::Log;
use crate::testing::text::{allowed, in_words};

/// A rule's count. It is checked when the last slot and handle that share it drop.
pub(crate) struct Tally {
    /// The rule as it was written, and its line.
    rule: String,
    times: RangeInclusive<usize>,
    taken: AtomicUsize,
    /// The method's calls, whichever rule took them.
    journal: Arc<Log>,
    owner: Owner,
    is_settled: AtomicBool,
}

impl Tally {
    pub(crate) fn new(rule: String, times: RangeInclusive<usize>, journal: Arc<Log>) -> Arc<Self> {
        let (taken, is_settled, owner) = (0.into(), false.into(), Owner::current());
        let times = owner.expected(times);
        let tally = Arc::new(Self { rule, times, taken, journal, owner, is_settled });
        tally.owner.add_check(Arc::<Self>::downgrade(&tally));
        tally
    }

    /// Counts a call, or says why it is one too many.
    pub(crate) fn count(&self, call: &dyn Fn() -> String) -> Result<(), String> {
        let taken = self.taken.fetch_add(1, SeqCst) + 1;
        if taken <= *self.times.end() {
            return Ok(());
        }
        Err(format!("the call `{}` is one too many: {}", call(), self.failure(taken)))
    }

    /// The failure, if the count is wrong as it stands.
    pub(crate) fn verify(&self) -> Option<String> {
        let taken = self.taken.load(SeqCst);
        (!self.times.contains(&taken)).then(|| self.failure(taken))
    }

    fn failure(&self, taken: usize) -> String {
        format!(
            "the rule {} on {} was called {}, but expects {}.\n{}",
            self.rule,
            self.journal,
            in_words(taken),
            allowed(&self.times),
            self.journal.listing()
        )
    }
}

impl Check for Tally {
    /// One call too many has failed already, so this looks only for too few.
    fn settle(&self) -> Option<String> {
        let taken = self.taken.load(SeqCst);
        (taken < *self.times.start() && !self.is_settled.swap(true, SeqCst))
            .then(|| self.failure(taken))
    }
}

impl Drop for Tally {
    fn drop(&mut self) {
        if let Some(failure) = self.settle() {
            self.owner.fail_drop(failure);
        }
    }
}
