//! The `setup` hook of `suite!`, which needs a binary without `forbid(unsafe_code)`.

use std::sync::Mutex;

use rolecall::prelude::*;

#[role]
trait Clock {
    fn now(&self) -> u64;
}

#[derive(Default)]
struct Noon;

impl Clock for Noon {
    fn now(&self) -> u64 {
        12
    }
}

static SET_UP_AT: Mutex<Vec<u64>> = Mutex::new(Vec::new());

fn note_the_time() {
    SET_UP_AT.lock().unwrap().push(<ClockSlot>::default().now());
}

rolecall::suite! { with_role: [Noon], setup: note_the_time }

#[rstest::rstest]
fn setup_has_run_once_and_saw_its_own_suite(#[values(1, 2)] _test: u8) {
    assert_eq!(*SET_UP_AT.lock().unwrap(), [12]);
    assert_eq!(<ClockSlot>::default().now(), 12);
}

#[role]
trait Mailer {
    fn send(&self);
}

#[derive(Default)]
struct RealMailer;

impl Mailer for RealMailer {
    fn send(&self) {}
}

static WAS_FORBIDDEN: Mutex<Vec<bool>> = Mutex::new(Vec::new());

fn try_to_send() {
    let sent = std::panic::catch_unwind(|| MailerSlot::<RealMailer>::default().send());
    WAS_FORBIDDEN.lock().unwrap().push(sent.is_err());
}

// A setup on each side, since the linker picks the order.
rolecall::suite! { setup: try_to_send }
rolecall::suite! { forbid: [MailerSlot] }
rolecall::suite! { setup: try_to_send }

#[test]
fn a_setup_sees_every_other_suite() {
    assert_eq!(*WAS_FORBIDDEN.lock().unwrap(), [true, true]);
}
