//! Which calls a rule takes, and what becomes of those that it turns down.

use std::collections::HashMap;

use futures::executor::block_on;
use mockall::predicate::{gt, str::starts_with};
use rolecall::Anything;
use rolecall::prelude::*;

use crate::support::*;

#[role]
trait Shapes {
    fn all(
        &self,
        a: &str,
        b: String,
        c: &[u8],
        d: Option<&str>,
        e: HashMap<u8, u8>,
        f: u64,
    ) -> bool;
}

#[test]
fn literals_need_no_annotation() {
    let (shapes, mock) = rolecall::mock::<ShapesSlot>();
    let map = || (0..50).map(|n| (n, n)).collect::<HashMap<_, _>>();
    mock.on_all().returns(false);
    mock.on_all().with("eu", "eu", [1, 2], Some("eu"), map(), 5).returns(true);
    mock.on_all().with(starts_with("u"), Anything, Anything, None, Anything, gt(5)).returns(true);

    assert!(shapes.all("eu", "eu".into(), &[1, 2], Some("eu"), map(), 5));
    assert!(shapes.all("us", String::new(), &[], None, map(), 6));
    assert!(!shapes.all("eu", "eu".into(), &[1, 3], Some("eu"), map(), 5));
    assert!(!shapes.all("us", String::new(), &[], None, map(), 5));
}

#[test]
fn a_declined_call_shows_the_rules_and_the_nearest() {
    let mut office = office();
    office.mail_slot().on_send().with("ann", 1).returns(1);
    let line = line!() - 1;
    office.mail_slot().on_send().with("zoe", 9).returns(2);
    office.mail_slot().on_send().when(|_, copies| *copies > 50).returns(3);

    let text = failure(|| office.send("anne", 1));
    let place = format!("`on_send().with(\"ann\", 1).returns` at {}:{line}", file!());
    assert_has(&text, &["`send(\"anne\", 1)`", &place, "with(\"zoe\", 9)", ".when(..)", "Diff"]);
    assert!(!text.split("The nearest").nth(1).unwrap().contains("zoe"), "{text}");
}

#[derive(Default)]
struct PassOn;

impl MailAround for PassOn {}

#[test]
fn a_declined_call_reaches_nothing_real_even_through_an_around() {
    let beneath: [fn(&mut Office); 4] = [
        |it| it.mail_slot().on_send().before(|_, _| {}),
        |it| it.mail_slot().on_send().around(super::support::Mail::send),
        |it| it.apply(PassOn),
        |it| *it = Office::builder().mail(MailSlot::<Real>::inject(Real)).build(),
    ];
    for setup in beneath {
        let mut office = office();
        setup(&mut office);
        office.mail_slot().on_send().with("ann", 1).returns(1);
        assert_has(&failure(|| office.send("bea", 1)), &["no rule"]);
    }
}

#[test]
fn nor_does_an_async_one() {
    let mut office = office();
    office.mail_slot().on_fetch().around(async |orig, id| {
        tokio::task::yield_now().await;
        orig.fetch(id).await
    });
    office.mail_slot().on_fetch().with(1).returns_ok(String::new());
    assert_has(&watched_failure(|| block_on(office.fetch(2))), &["no rule", "fetch(2)"]);
}

#[test]
fn calls_through_or_a_double_takes_a_declined_call() {
    let (mut allowed, mut doubled) = (office(), office());
    allowed.mail_slot().on_send().calls_through();
    doubled.apply(Real);
    for mut office in [allowed, doubled] {
        office.mail_slot().on_send().with("ann", 1).returns(1);
        assert_eq!((office.send("ann", 1), office.send("bea", 1)), (1, REAL));
    }
}

#[test]
fn a_window_counts_only_the_calls_that_fit() {
    let mut office = office();
    office.mail_slot().on_send().returns(0);
    office.mail_slot().on_send().with("ann", Anything).nth(2).returns(1);
    assert_eq!(["ann", "bea", "ann", "ann"].map(|to| office.send(to, 1)), [0, 0, 1, 0]);
}

#[test]
fn a_conditional_around_passes_other_calls_on() {
    let mut office = office();
    office.mail_slot().on_send().with("ann", 1).around(|orig, to, n| orig.send(to, n) + 1);
    assert_eq!((office.send("ann", 1), office.send("bea", 1)), (REAL + 1, REAL));
}

#[test]
fn a_rule_without_an_action_fails_at_once() {
    let mut office = office();
    assert_has(&failure(|| drop(office.mail_slot().on_send().once())), &["has no action"]);
}
