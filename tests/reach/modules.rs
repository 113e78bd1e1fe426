//! `#[role(Name)]` on a module.

use std::sync::Barrier;
use std::thread;

use rolecall::prelude::*;

use crate::failure::failure;

const EPOCH: u64 = 1000;

#[role(Env)]
pub(crate) mod env {
    use std::fmt::Display;

    use super::EPOCH;

    /// The time.
    pub(crate) fn now() -> u64 {
        EPOCH + offset()
    }

    pub(crate) fn tomorrow() -> u64 {
        now() + 24
    }

    pub(crate) async fn fetch(url: &str) -> String {
        std::future::ready(format!("real {url}")).await
    }

    pub(crate) fn first_word(text: &str) -> &str {
        text.split(' ').next().unwrap_or(text)
    }

    pub(crate) fn label(what: impl Display, (left, right): (char, char)) -> String {
        format!("{left}{what}{right}")
    }

    #[cfg(any())]
    pub(crate) fn absent() -> Missing {}

    fn offset() -> u64 {
        1
    }
}

#[tokio::test]
async fn with_no_scope_the_functions_are_as_written() {
    assert_eq!((env::now(), env::first_word("a b")), (1001, "a"));
    assert_eq!((env::fetch("x").await, env::label(1, ('<', '>'))), ("real x".into(), "<1>".into()));
}

#[tokio::test]
async fn every_kind_of_function_takes_rules() {
    let (in_test, live) = scope().live::<EnvSlot>();
    live.on_now().times(2).returns(5);
    live.on_fetch().with("x").returns("stub".to_owned());
    live.on_first_word().answers(|text| &text[2..]);
    let labels = live.on_label().spy();
    in_test
        .run_async(async {
            assert_eq!((env::now(), env::tomorrow(), env::first_word("a b")), (5, 29, "b"));
            assert_eq!(
                (env::fetch("x").await, env::label(1, ('<', '>'))),
                ("stub".into(), "<1>".into())
            );
        })
        .await;
    labels.assert_called_times(1);
}

#[derive(Default)]
struct Later;

impl EnvAround for Later {
    fn now(&self, orig: &impl Env) -> u64 {
        orig.now() + 1
    }
}

#[test]
fn a_typed_around_wraps_the_real_function() {
    assert_eq!(scope().with_role::<Later>().run(env::now), 1002);
}

#[test]
fn two_threads_stub_one_function_at_once() {
    let both_inside = Barrier::new(2);
    let stubbed = |time| {
        scope().with_slot::<EnvSlot>(move |env| env.on_now().returns(time)).run(|| {
            both_inside.wait();
            let seen = env::now();
            both_inside.wait();
            seen
        })
    };
    thread::scope(|threads| {
        let other = threads.spawn(|| stubbed(1));
        assert_eq!((stubbed(2), other.join().unwrap()), (2, 1));
    });
}

#[test]
fn an_unmet_count_fails() {
    let unmet = || scope().with_slot::<EnvSlot>(|env| env.on_now().once().returns(1)).run(|| {});
    assert!(failure(unmet).contains("expects exactly 1"));
}
