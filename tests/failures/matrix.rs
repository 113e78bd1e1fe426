//! Each kind of failure, in each place, with a watch and without.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread;

use futures::executor::block_on;
use futures::future::{BoxFuture, FutureExt};
use rolecall::prelude::*;
use rstest::rstest;
use tokio::runtime::Builder;

use crate::failure::{assert_has, failure};

#[role]
#[mockall::automock]
trait Clock {
    fn now(&self) -> u64;
    async fn sleep(&self);
    fn alarm(&self) -> BoxFuture<'static, ()>;
}

#[role]
trait Mailer {
    fn send(&self);
}

rolecall::suite! { forbid: [MailerSlot] }

/// What the code under test does to fail.
type Trigger = Box<dyn FnOnce() + Send>;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    Panic,
    AsyncPanic,
    BoxedPanic,
    ResumedPanic,
    Declined,
    TooMany,
    Forbidden,
    TooFew,
    UnmetMock,
    UnmetExpectation,
}

impl Kind {
    /// Sets the failure up. The text is a part of its message.
    fn arm(self) -> (Trigger, &'static str) {
        let (mut clock, mock) = rolecall::mock::<ClockSlot>();
        let (call, text): (fn(ClockSlot), _) = match self {
            Self::Panic => {
                mock.on_now().answers(|| panic!("no time"));
                (|it| _ = it.now(), "no time")
            }
            Self::AsyncPanic => {
                mock.on_sleep().answers(async || panic!("no sleep"));
                (|it| block_on(it.sleep()), "no sleep")
            }
            Self::BoxedPanic => {
                mock.on_alarm().answers(|| async { panic!("no alarm") }.boxed());
                (|it| block_on(it.alarm()), "no alarm")
            }
            Self::ResumedPanic => {
                mock.on_now().answers(|| std::panic::resume_unwind(Box::new(())));
                (|it| _ = it.now(), "without a message")
            }
            Self::Declined => {
                mock.on_now().when(|| false).returns(1);
                (|it| _ = it.now(), "no rule")
            }
            Self::TooMany => {
                mock.on_now().never();
                (|it| _ = it.now(), "one too many")
            }
            Self::Forbidden => {
                let mailer = <MailerSlot>::default();
                return (Box::new(move || mailer.send()), "forbids");
            }
            Self::TooFew => {
                mock.on_now().once().returns(1);
                (drop, "expects exactly 1")
            }
            Self::UnmetMock => {
                let mut unmet = MockClock::new();
                unmet.expect_now().once().return_const(1_u64);
                ClockSlot::control(&mut clock).apply(unmet);
                (drop, "failed as it was dropped")
            }
            Self::UnmetExpectation => {
                let expected = mock.on_now().spy().expect_times(1);
                return (Box::new(move || drop(expected)), "the expectation at");
            }
        };
        (Box::new(move || call(clock)), text)
    }

    /// A call that panics during unwinding aborts any program, and mockall checks nothing then.
    fn can_happen_in_unwinding(self) -> bool {
        matches!(self, Self::TooFew | Self::UnmetExpectation)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Place {
    Caught,
    Thread,
    TaskOnThisThread,
    TaskOnAWorker,
    Destructor,
    Unwinding,
}

struct OnDrop(Option<Trigger>);

impl Drop for OnDrop {
    fn drop(&mut self) {
        self.0.take().unwrap()();
    }
}

impl Place {
    /// Runs the trigger there, and swallows its panic as careless code would.
    fn run(self, trigger: Trigger) {
        let in_a_task = |mut runtime: Builder, trigger: Trigger| {
            let runtime = runtime.build().unwrap();
            _ = runtime.block_on(runtime.spawn(async { trigger() }));
        };
        match self {
            Self::Caught => _ = catch_unwind(AssertUnwindSafe(trigger)),
            Self::Thread => _ = thread::spawn(trigger).join(),
            Self::TaskOnThisThread => in_a_task(Builder::new_current_thread(), trigger),
            Self::TaskOnAWorker => in_a_task(Builder::new_multi_thread(), trigger),
            Self::Destructor => Self::Thread.run(Box::new(|| drop(OnDrop(Some(trigger))))),
            Self::Unwinding => Self::Caught.run(Box::new(|| {
                let _held = OnDrop(Some(trigger));
                panic!("unrelated")
            })),
        }
    }
}

use Kind::*;
use Place::*;

const KINDS: [Kind; 10] = [
    Panic,
    AsyncPanic,
    BoxedPanic,
    ResumedPanic,
    Declined,
    TooMany,
    Forbidden,
    TooFew,
    UnmetMock,
    UnmetExpectation,
];

#[rstest]
fn under_a_watch_none_is_lost(
    #[values(Caught, Thread, TaskOnThisThread, TaskOnAWorker, Destructor, Unwinding)] place: Place,
) {
    for kind in
        KINDS.into_iter().filter(|kind| place != Unwinding || kind.can_happen_in_unwinding())
    {
        let watch = rolecall::watch_panics();
        let (trigger, text) = kind.arm();
        place.run(trigger);
        println!("{kind:?}");
        assert_has(&failure(|| drop(watch)), &[text]);
    }
}

#[rstest]
fn without_one_the_test_s_next_drop_raises_what_happened_elsewhere(
    #[values(Thread, TaskOnThisThread, TaskOnAWorker, Destructor)] place: Place,
) {
    // Nothing tells a plain double's panic in a task on this thread from one that the test catches.
    let is_like_a_caught_one =
        |kind| place == TaskOnThisThread && matches!(kind, Panic | ResumedPanic);
    for kind in KINDS.into_iter().filter(|kind| !is_like_a_caught_one(*kind)) {
        let (kept, (trigger, text)) = (rolecall::mock::<ClockSlot>().1, kind.arm());
        place.run(trigger);
        println!("{kind:?}");
        assert_has(&failure(|| drop(kept)), &[text]);
    }
}

#[rstest]
fn on_the_test_s_own_thread_it_is_an_ordinary_panic(
    #[values(Panic, TooMany, TooFew, UnmetMock)] kind: Kind,
) {
    let (kept, (trigger, text)) = (rolecall::mock::<ClockSlot>().1, kind.arm());
    assert_has(&failure(trigger), &[text]);
    kept.verify();
}
