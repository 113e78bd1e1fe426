use std::ops::{Deref, RangeInclusive};
use std::panic::Location;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use super::log::Log;
use super::spy::Spy;
use crate::testing::failures::owner::Check;
use crate::testing::lock::lock;
use crate::testing::text::{allowed, in_words};

impl Spy {
    /// Fails the test when the result drops, unless there have been exactly `times` calls by then.
    #[track_caller]
    pub fn expect_times(self, times: usize) -> Expectation {
        Expectation::new(self, times..=times)
    }

    /// Fails the test when the result drops, unless there have been `times` calls or more by then.
    #[track_caller]
    pub fn expect_at_least(self, times: usize) -> Expectation {
        Expectation::new(self, times..=usize::MAX)
    }

    /// Fails the test when the result drops if there have been more than `times` calls by then.
    #[track_caller]
    pub fn expect_at_most(self, times: usize) -> Expectation {
        Expectation::new(self, 0..=times)
    }
}

/// A [`Spy`] that checks its count when it drops. [`Spy::expect_times`] makes one.
///
/// It is not `Clone`, so the check happens where the test lets go of it, however many spies live
/// on in other tasks. It stays quiet if the test is already failing.
///
/// ```should_panic
/// # use rolecall::prelude::*;
/// # #[role]
/// # trait Mailer {
/// #     fn send(&self);
/// # }
/// let mut mailer = MailerSlot::from_fn(|| ());
/// let _sent = MailerSlot::control(&mut mailer).on_send().spy().expect_times(1);
/// // Nothing calls `send`, so this fails here.
/// ```
///
/// One that drops before any call, as it does when bound to `_`, leaves its upper limit in force:
/// the call that passes the limit fails.
#[must_use = "the count is checked when this drops: bind it to a name that lives to the test's end"]
pub struct Expectation {
    spy: Spy,
    expected: Arc<Expected>,
}

struct Expected {
    log: Arc<Log>,
    times: RangeInclusive<usize>,
    set_at: &'static Location<'static>,
    is_settled: AtomicBool,
}

impl Expectation {
    #[track_caller]
    fn new(spy: Spy, times: RangeInclusive<usize>) -> Self {
        let (log, set_at) = (Arc::clone(&spy.log), Location::caller());
        let times = spy.owner.0.expected(times);
        let expected = Arc::new(Expected { log, times, set_at, is_settled: false.into() });
        spy.owner.0.add_check(Arc::<Expected>::downgrade(&expected));
        Self { spy, expected }
    }
}

fn failure(log: &Log, count: usize, times: &RangeInclusive<usize>, set_at: &Location) -> String {
    format!(
        "{log} was called {}, but the expectation at {set_at} is {}.\n{}",
        in_words(count),
        allowed(times),
        log.listing()
    )
}

impl Check for Expected {
    fn settle(&self) -> Option<String> {
        let count = lock(&self.log.record).count;
        (!self.times.contains(&count) && !self.is_settled.swap(true, SeqCst))
            .then(|| failure(&self.log, count, &self.times, self.set_at))
    }
}

impl Deref for Expectation {
    type Target = Spy;

    fn deref(&self) -> &Spy {
        &self.spy
    }
}

impl Drop for Expectation {
    fn drop(&mut self) {
        let owner = self.spy.owner.0.clone();
        owner.remind();
        if let Some(failure) = self.expected.settle() {
            owner.fail_drop(failure);
        } else if self.spy.count() == 0 {
            let (times, set_at) = (self.expected.times.clone(), self.expected.set_at);
            lock(&self.spy.log.record).ceiling = Some(Arc::new(move |log, number| {
                if number >= *times.end() {
                    owner.fail(failure(log, number + 1, &times, set_at), log.is_async());
                }
            }));
        }
    }
}

impl std::fmt::Debug for Expectation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Expected { times, set_at, .. } = &*self.expected;
        write!(f, "Expectation({:?}, {}, {set_at})", self.spy, allowed(times))
    }
}
