//! Carrying a double's panic from another thread or task to the test that applied the double.
//!
//! Each thread has a mailbox. Layers, spies and scopes hold an [`Owner`] of the mailbox of the
//! thread that made them. A panic elsewhere is posted there, and the next `Owner` to drop on that
//! thread raises it.

use std::cell::RefCell;
use std::marker::PhantomData;
use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, Once};
use std::{fmt, mem, panic, thread};

use super::{lock, panic_message};
use crate::slot::Slot;
use crate::slot::role::MethodPath;
use crate::slot::stack::{Action, Layer};
use crate::slot::tag::Tag;

thread_local! {
    static MAILBOX: Arc<Mailbox> = {
        keep_panic_messages();
        Arc::default()
    };
    static LAST_PANIC: RefCell<LastPanic> = const { RefCell::new(LastPanic::Unknown) };
}

#[derive(Default)]
struct Mailbox {
    has_mail: AtomicBool,
    failures: Mutex<Vec<String>>,
    watches: AtomicUsize,
}

enum LastPanic {
    /// Someone replaced the panic hook.
    Unknown,
    Message(String),
    /// An inner layer has posted it.
    Posted,
}

/// Chains a panic hook, since a `Drop` that runs during unwinding cannot see the payload.
fn keep_panic_messages() {
    static HOOK: Once = Once::new();
    if thread::panicking() {
        return;
    }
    HOOK.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let message = LastPanic::Message(panic_message(info.payload()).to_owned());
            _ = LAST_PANIC.try_with(|last| last.replace(message));
            previous(info);
        }));
    });
}

fn is_last_panic_posted() -> bool {
    LAST_PANIC.try_with(|last| matches!(*last.borrow(), LastPanic::Posted)).unwrap_or(false)
}

/// A link to the test that made something.
#[derive(Clone)]
pub(crate) struct Owner(Arc<Mailbox>);

impl Owner {
    #[inline]
    pub(crate) fn current() -> Self {
        Self(MAILBOX.try_with(Arc::clone).unwrap_or_default())
    }

    pub(crate) fn is_here(&self) -> bool {
        MAILBOX.try_with(|here| Arc::ptr_eq(here, &self.0)).unwrap_or(false)
    }

    /// Whether the test might not see a panic in this method. On the test's own thread it does,
    /// unless the method is async and so may be in a task whose runtime swallows panics.
    pub(crate) fn may_miss(&self, MethodPath(role, method): MethodPath) -> bool {
        !self.is_here() || role.asynchronous.contains(&method) || self.0.watches.load(SeqCst) > 0
    }

    pub(crate) fn post(&self, failure: String) {
        lock(&self.0.failures).push(failure);
        self.0.has_mail.store(true, SeqCst);
    }

    /// Posts the panic that is about to be raised, so that the layers it unwinds do not.
    #[track_caller]
    pub(crate) fn post_and_panic(&self, message: String) -> ! {
        struct MarkPosted;
        impl Drop for MarkPosted {
            fn drop(&mut self) {
                _ = LAST_PANIC.try_with(|last| last.replace(LastPanic::Posted));
            }
        }
        self.post(message.clone());
        let _mark = MarkPosted;
        panic::panic_any(message)
    }

    pub(crate) fn take(&self) -> Vec<String> {
        self.0.has_mail.store(false, SeqCst);
        mem::take(&mut lock(&self.0.failures))
    }

    /// Raises what was posted, if this is the test's thread and it is not already unwinding.
    #[inline]
    #[track_caller]
    pub(crate) fn check(&self) {
        if self.0.has_mail.load(SeqCst) {
            self.raise();
        }
    }

    #[cold]
    #[track_caller]
    fn raise(&self) {
        // If what unwinds is the posted panic itself, it may end in a task and not in the test.
        if !self.is_here() || (thread::panicking() && is_last_panic_posted()) {
            return;
        }
        let failures = self.take();
        assert!(
            failures.is_empty() || thread::panicking(),
            "a double failed where this test might not have seen it:\n\n{}\n\nIf the test expects \
             that, collect the failure with `rolecall::watch_panics().take()`.",
            failures.join("\n\n")
        );
    }
}

impl Drop for Owner {
    #[inline]
    fn drop(&mut self) {
        self.check();
    }
}

/// Reports a call to a layer that did not return, if that is because it panicked.
#[cold]
pub(super) fn interrupted(tag: &Tag, method: usize) {
    let path = MethodPath(tag.role, method);
    if tag.label.is_some() && thread::panicking() {
        // The payload is out of reach here, so the label goes beside it in the test's output.
        eprintln!("note: that panic came through `{path}` of {}", tag.describe());
    }
    let Some(owner) =
        tag.owner.as_ref().filter(|owner| thread::panicking() && owner.may_miss(path))
    else {
        return;
    };
    let message = match LAST_PANIC.try_with(|last| last.replace(LastPanic::Posted)) {
        Ok(LastPanic::Posted) => return,
        Ok(LastPanic::Message(message)) => message,
        Ok(LastPanic::Unknown) | Err(_) => {
            _ = LAST_PANIC.try_with(|last| last.replace(LastPanic::Unknown));
            "(see the output above)".to_owned()
        }
    };
    owner.post(format!(
        "`{path}` panicked in {} on thread `{}`: {message}",
        tag.describe(),
        thread::current().name().unwrap_or("<unnamed>")
    ));
}

/// A mock verifies itself as it drops. That failure, too, names its layer and reaches its test.
impl<S: Slot> Drop for Layer<S> {
    #[inline]
    fn drop(&mut self) {
        if let Action::Replace(_) | Action::Wrap(_) = self.action {
            drop_double(&self.tag, &mut self.action);
        }
    }
}

fn drop_double<A: ?Sized>(tag: &Tag, action: &mut Action<A>) {
    let double = mem::replace(action, Action::Provided);
    let Err(payload) = panic::catch_unwind(AssertUnwindSafe(|| drop(double))) else { return };
    let failure =
        format!("{} failed as it was dropped: {}", tag.describe(), panic_message(&*payload));
    match &tag.owner {
        _ if thread::panicking() => {}
        Some(owner) if !owner.is_here() => owner.post_and_panic(failure),
        _ => panic!("{failure}"),
    }
}

/// Fails this test when it drops if one of the test's doubles has panicked, wherever that was.
///
/// Without it, such a panic fails the test when any of its doubled objects, spies or scopes drops
/// on the test's thread. Hold one when the test keeps none of those, or when a synchronous double
/// runs in a task on the test's own thread.
///
/// ```
/// # use rolecall::prelude::*;
/// #[role]
/// trait Clock {
///     fn now(&self) -> u64;
/// }
///
/// let panics = rolecall::watch_panics();
/// let mut clock = ClockSlot::from_fn(|| 1);
/// ClockSlot::control(&mut clock).on_now().answers(|| panic!("no time"));
/// let _ = std::thread::spawn(move || clock.now()).join();
///
/// assert!(panics.take()[0].contains("no time"));
/// ```
pub fn watch_panics() -> PanicWatch {
    let owner = Owner::current();
    owner.0.watches.fetch_add(1, SeqCst);
    PanicWatch(owner, PhantomData)
}

/// The guard that [`watch_panics`] returns. It stays on the test's thread.
#[must_use = "the watch ends when this is dropped"]
pub struct PanicWatch(Owner, PhantomData<*const ()>);

impl PanicWatch {
    /// The failures so far, oldest first. Those taken no longer fail the test.
    pub fn take(&self) -> Vec<String> {
        self.0.take()
    }
}

impl Drop for PanicWatch {
    fn drop(&mut self) {
        self.0.0.watches.fetch_sub(1, SeqCst);
    }
}

impl fmt::Debug for PanicWatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PanicWatch").finish_non_exhaustive()
    }
}
