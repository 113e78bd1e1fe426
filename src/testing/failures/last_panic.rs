//! What is known of the panic that this thread is unwinding from.
//!
//! A `Drop` that runs during unwinding cannot see the payload, so a chained panic hook keeps the
//! message.

use std::cell::{Cell, RefCell};
use std::sync::{Once, Weak};
use std::{panic, thread};

use crate::testing::text::panic_message;

#[derive(Clone, Copy, PartialEq)]
enum Known {
    /// The hook did not run: the panic came from `resume_unwind`, or someone replaced the hook.
    Nothing,
    Message,
    /// It has been posted to its test.
    Posted,
}

thread_local! {
    static KNOWN: Cell<Known> = const { Cell::new(Known::Nothing) };
    /// The message, and where it was raised.
    static LAST: RefCell<(String, String)> = const { RefCell::new((String::new(), String::new())) };
    static MUTED: RefCell<Weak<()>> = const { RefCell::new(Weak::new()) };
}

pub(crate) fn install_hook() {
    static HOOK: Once = Once::new();
    if thread::panicking() {
        return;
    }
    HOOK.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let place = info.location().map(ToString::to_string).unwrap_or_default();
            KNOWN.set(Known::Message);
            _ = LAST.try_with(|last| last.replace((panic_message(info.payload()).into(), place)));
            if !MUTED.try_with(|muted| muted.borrow().strong_count() > 0).unwrap_or(false) {
                previous(info);
            }
        }));
    });
}

/// Forgets a panic that was caught, so that it is not mistaken for the next.
#[inline]
pub(crate) fn forget() {
    if KNOWN.get() != Known::Nothing && !thread::panicking() {
        KNOWN.set(Known::Nothing);
    }
}

pub(crate) fn is_posted() -> bool {
    KNOWN.get() == Known::Posted
}

/// The message of a panic that is yet to be posted. From then on it counts as posted.
pub(crate) fn claim() -> Option<String> {
    let kept = || LAST.try_with(|last| last.borrow().0.clone()).ok();
    match KNOWN.replace(Known::Posted) {
        Known::Posted => None,
        Known::Message => Some(kept().unwrap_or_default()),
        Known::Nothing => Some("(it was raised without a message)".to_owned()),
    }
}

/// Panics with a failure that has been posted, so that the layers it unwinds do not post it again.
#[track_caller]
pub(crate) fn raise_posted(failure: String) -> ! {
    struct Mark;
    impl Drop for Mark {
        fn drop(&mut self) {
            KNOWN.set(Known::Posted);
        }
    }
    let _mark = Mark;
    panic::panic_any(failure)
}

/// Where the panic with this message was raised, if it was this thread's last.
pub(crate) fn place_of(message: &str) -> Option<String> {
    let place = |last: &(String, String)| (last.0 == message).then(|| last.1.clone());
    LAST.try_with(|last| place(&last.borrow())).ok().flatten()
}

/// Keeps this thread's panics out of the output while `token` lives. Returns the earlier token.
pub(crate) fn mute(token: Weak<()>) -> Weak<()> {
    MUTED.try_with(|muted| muted.replace(token)).unwrap_or_default()
}
