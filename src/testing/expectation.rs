use std::ops::{Deref, RangeInclusive};
use std::panic::Location;
use std::thread;

use super::spy::{Spy, in_words};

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
#[derive(Debug)]
#[must_use = "the count is checked when this drops: bind it to a name that lives to the test's end"]
pub struct Expectation {
    spy: Spy,
    times: RangeInclusive<usize>,
    set_at: &'static Location<'static>,
}

impl Expectation {
    #[track_caller]
    pub(super) fn new(spy: Spy, times: RangeInclusive<usize>) -> Self {
        Self { spy, times, set_at: Location::caller() }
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
        self.spy.owner.check();
        let count = self.spy.count();
        if self.times.contains(&count) || thread::panicking() {
            return;
        }
        let wanted = match (*self.times.start(), *self.times.end()) {
            (least, most) if least == most => format!("exactly {least}"),
            (0, most) => format!("at most {most}"),
            (least, _) => format!("at least {least}"),
        };
        let failure = format!(
            "{} was called {}, but the expectation at {} is {wanted}.\n{}",
            self.spy.log,
            in_words(count),
            self.set_at,
            self.spy.listing()
        );
        assert!(!self.spy.owner.is_here(), "{failure}");
        self.spy.owner.post_and_panic(failure);
    }
}
