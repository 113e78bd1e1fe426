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
