//! The test that a double, rule or spy belongs to.
//!
//! Each thread has a mailbox, and whatever a test makes holds an [`Owner`] of the test's. A failure
//! that the test might not see is posted there. A watch raises what was posted as it ends. Without
//! one, the next thing of the test's to drop on its thread does.

use std::backtrace::Backtrace;
use std::cell::RefCell;
use std::io::Write;
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, Weak};
use std::{mem, thread};

use super::last_panic;
use crate::slot::role::MethodId;
use crate::testing::lock::lock;

thread_local! {
    static HOME: Home = Home::open();
    /// The test that this thread is working for, if that is not its own.
    static CARRIED: RefCell<Option<Owner>> = const { RefCell::new(None) };
}

/// Something that a watch verifies as it ends.
pub(crate) trait Check: Send + Sync {
    /// The failure, if there is one. The check is then settled, and fails nothing later.
    fn settle(&self) -> Option<String>;
}

#[derive(Default)]
struct Mailbox {
    has_mail: AtomicBool,
    /// Whether this is a run of a sweep in which a fault is planned.
    has_faults: bool,
    /// The method whose reply such a run is about to lose.
    losing: Mutex<Option<MethodId>>,
    mail: Mutex<Mail>,
}

#[derive(Default)]
struct Mail {
    failures: Vec<String>,
    /// Whether a test is running on the mailbox's thread.
    is_read: bool,
    /// The checks that were made under each watch, by the watch's number.
    watches: Vec<(u64, Vec<Weak<dyn Check>>)>,
    /// Whether a watch has ended with nothing to report.
    was_watched: bool,
    /// Whether a drop has failed since then, out of the test's sight.
    is_late: bool,
}

/// A thread's own mailbox, which closes with the thread.
struct Home(Owner);

impl Home {
    fn open() -> Self {
        last_panic::install_hook();
        let owner = Owner(Arc::default());
        lock(&owner.0.mail).is_read = thread::current().name().is_some_and(names_a_test);
        Self(owner)
    }
}

/// The test harness names each thread for its test's path. A runtime's workers, which may serve
/// many tests, have no name or one such as `tokio-runtime-worker`.
fn names_a_test(thread: &str) -> bool {
    thread.chars().all(|c| c.is_alphanumeric() || "_:#".contains(c))
}

impl Drop for Home {
    fn drop(&mut self) {
        let Mail { failures, is_late, .. } = mem::take(&mut *lock(&self.0.0.mail));
        for failure in &failures {
            print_unclaimed(failure);
        }
        if is_late && !failures.is_empty() {
            // The harness has already counted the test as passed, so only this can fail the run.
            _ = writeln!(
                std::io::stderr(),
                "rolecall: that failure came after its test's `watch_panics` had ended, so the \
                 test binary fails.\nEnd the task that holds the double before the test ends."
            );
            std::process::exit(101);
        }
    }
}

fn print_unclaimed(failure: &str) {
    _ = writeln!(std::io::stderr(), "rolecall: no test is there to fail for this:\n{failure}\n");
}

/// Whether an async runtime is running this code as a task, and so will swallow a panic. Only a
/// failure asks, so the cost of a backtrace does not matter.
fn is_in_a_task() -> bool {
    let frames = Backtrace::force_capture().to_string();
    ["::runtime::task::", "async_task::"].iter().any(|runtime| frames.contains(runtime))
}

/// A link to the test that made something.
#[derive(Clone)]
pub(crate) struct Owner(Arc<Mailbox>);

impl Owner {
    pub(crate) fn current() -> Self {
        let carried = CARRIED.try_with(|carried| carried.borrow().clone()).ok().flatten();
        let home = || HOME.try_with(|home| home.0.clone()).ok();
        carried.or_else(home).unwrap_or_else(|| Self::detached(false))
    }

    /// An owner that belongs to no thread. It keeps failures only while it is watched.
    pub(crate) fn detached(has_faults: bool) -> Self {
        last_panic::install_hook();
        Self(Arc::new(Mailbox { has_faults, ..Mailbox::default() }))
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Whether a fault may cut the test short, so that too few calls are no failure.
    pub(crate) fn has_faults(&self) -> bool {
        self.0.has_faults
    }

    /// The numbers of calls to accept, where the test has asked for `times`.
    pub(crate) fn expected(&self, times: RangeInclusive<usize>) -> RangeInclusive<usize> {
        if self.has_faults() { 0..=*times.end() } else { times }
    }

    /// Notes that the reply of the call that is now going to `method` will be lost.
    pub(crate) fn lose_reply(&self, method: MethodId) {
        *lock(&self.0.losing) = Some(method);
    }

    /// Whether this is that call.
    #[cfg(feature = "json")]
    pub(crate) fn loses_reply(&self, method: MethodId) -> bool {
        self.has_faults() && lock(&self.0.losing).take() == Some(method)
    }

    pub(crate) fn has_mail(&self) -> bool {
        self.0.has_mail.load(SeqCst)
    }

    /// Makes this the current owner until the result drops.
    pub(crate) fn carry(&self) -> Carrying {
        Carrying(CARRIED.try_with(|carried| carried.replace(Some(self.clone()))).ok().flatten())
    }

    /// Whether anyone will read what is posted.
    pub(crate) fn is_a_test(&self) -> bool {
        let mail = lock(&self.0.mail);
        mail.is_read || !mail.watches.is_empty()
    }

    pub(crate) fn is_watched(&self) -> bool {
        !lock(&self.0.mail).watches.is_empty()
    }

    fn is_here(&self) -> bool {
        HOME.try_with(|home| home.0.is(self)).unwrap_or(false)
    }

    /// Whether the test might not see a panic here. An async call may be in a task.
    pub(crate) fn may_miss(&self, is_async: bool) -> bool {
        is_async || !self.is_here() || self.is_watched()
    }

    pub(crate) fn post(&self, failure: String) {
        let mut mail = lock(&self.0.mail);
        if mail.is_read || !mail.watches.is_empty() {
            mail.failures.push(failure);
            self.0.has_mail.store(true, SeqCst);
        } else {
            print_unclaimed(&failure);
        }
    }

    /// Fails a call.
    #[cold]
    #[track_caller]
    pub(crate) fn fail(&self, failure: String, is_async: bool) -> ! {
        if self.may_miss(is_async) || is_in_a_task() {
            self.post(failure.clone());
        }
        last_panic::raise_posted(failure)
    }

    /// Fails a drop. During unwinding that cannot panic again, so only a watch hears of it.
    #[cold]
    pub(crate) fn fail_drop(&self, failure: String) {
        if thread::panicking() {
            if self.is_watched() {
                self.post(failure);
            }
            return;
        }
        assert!(self.may_miss(false) || is_in_a_task(), "{failure}");
        let mut mail = lock(&self.0.mail);
        mail.is_late |= mail.was_watched && mail.watches.is_empty();
        drop(mail);
        self.fail(failure, true)
    }

    pub(crate) fn take(&self) -> Vec<String> {
        let mut mail = lock(&self.0.mail);
        self.0.has_mail.store(false, SeqCst);
        mail.is_late = false;
        mem::take(&mut mail.failures)
    }

    /// Raises what was posted, before an assertion. A watch keeps it, in case this panic is caught.
    #[track_caller]
    pub(crate) fn check(&self) {
        if self.has_mail() && self.is_watched() && self.is_here() {
            let failures = lock(&self.0.mail).failures.clone();
            raise(&failures);
        }
        self.remind();
    }

    /// Raises what was posted, if no watch is going to and the test would see the panic.
    #[inline]
    #[track_caller]
    pub(crate) fn remind(&self) {
        if self.has_mail() && self.is_here() && !self.is_watched() {
            // If what unwinds is the posted panic itself, it may end in a task and not in the test.
            let is_unwinding_it = thread::panicking() && last_panic::is_posted();
            if !is_unwinding_it && !is_in_a_task() {
                raise(&self.take());
            }
        }
    }

    /// Has the newest watch verify `check` as it ends.
    pub(crate) fn add_check(&self, check: Weak<dyn Check>) {
        if let Some((_, checks)) = lock(&self.0.mail).watches.last_mut() {
            checks.push(check);
        }
    }

    /// Starts a watch, and returns its number.
    pub(crate) fn begin_watch(&self) -> u64 {
        let mut mail = lock(&self.0.mail);
        let number = mail.watches.last().map_or(0, |(newest, _)| newest + 1);
        mail.watches.push((number, Vec::new()));
        number
    }

    /// Ends a watch, and returns what was posted and what its checks find.
    pub(crate) fn end_watch(&self, number: u64) -> Vec<String> {
        let mut mail = lock(&self.0.mail);
        let own = mail.watches.iter_mut().find(|(watch, _)| *watch == number);
        let checks = own.map(|(_, checks)| mem::take(checks)).unwrap_or_default();
        drop(mail);
        let unmet: Vec<_> = checks.iter().filter_map(|check| check.upgrade()?.settle()).collect();

        let mut mail = lock(&self.0.mail);
        mail.watches.retain(|(watch, _)| *watch != number);
        mail.was_watched = mail.failures.is_empty() && unmet.is_empty() && !thread::panicking();
        if thread::panicking() && !mail.watches.is_empty() {
            // This watch cannot raise them, and an outer one can.
            self.0.has_mail.fetch_or(!unmet.is_empty(), SeqCst);
            mail.failures.extend(unmet);
            return Vec::new();
        }
        drop(mail);
        [self.take(), unmet].concat()
    }
}

/// Fails the test with these failures, if there are any. If it is already failing, they are printed.
#[track_caller]
pub(crate) fn raise(failures: &[String]) {
    if failures.is_empty() {
        return;
    }
    let report = format!(
        "a double failed where this test might not have seen it:\n\n{}\n\nIf the test expects \
         that, collect the failure with `rolecall::watch_panics().take()`.",
        failures.join("\n\n")
    );
    assert!(thread::panicking(), "{report}");
    eprintln!("note: {report}");
}

/// The owner to go back to.
pub(crate) struct Carrying(Option<Owner>);

impl Drop for Carrying {
    fn drop(&mut self) {
        _ = CARRIED.try_with(|carried| carried.replace(self.0.take()));
    }
}

/// An [`Owner`] that reminds its test of posted failures as it drops.
#[derive(Clone)]
pub(crate) struct Reminder(pub(crate) Owner);

impl Drop for Reminder {
    fn drop(&mut self) {
        self.0.remind();
    }
}
