//! When counts are checked, and what their failures say.

use rolecall::Anything;
use rolecall::prelude::*;

use crate::support::*;

#[test]
fn too_few_fail_as_the_last_sharer_drops() {
    let mut office = office();
    office.mail_slot().on_send().with("ann", 1).times(2).returns(1);
    let line = format!("{}:{}", file!(), line!() - 1);
    office.send("ann", 1);
    let clone = office.clone();
    drop(office);
    assert_has(
        &failure(|| drop(clone)),
        &[&line, "once, but expects exactly 2", "send(\"ann\", 1)"],
    );
}

#[test]
fn a_rule_that_was_undone_or_reset_is_still_checked() {
    let mut office = office();
    office.mail_slot().on_send().once().returns(1);
    office.mail_slot().undo();
    assert_has(&failure(|| drop(office)), &["0 times"]);

    let (mail, mock) = rolecall::mock::<MailSlot>();
    mock.on_send().once().returns(1);
    mock.reset();
    assert_has(&failure(|| drop((mail, mock))), &["0 times"]);
}

#[test]
fn verify_clears_nothing() {
    let (mail, mock) = rolecall::mock::<MailSlot>();
    mock.on_send().times(1..).returns(1);
    assert_has(&failure(|| mock.verify()), &["at least 1"]);
    assert_has(&failure(|| mock.verify()), &["at least 1"]);
    mail.send("ann", 1);
    mock.verify();
}

#[test]
fn verify_finds_one_too_many_whose_panic_was_caught() {
    let mut office = office();
    office.mail_slot().on_send().once().returns(1);
    office.send("ann", 1);
    failure(|| office.send("ann", 1));
    assert_has(&failure(|| office.mail_slot().verify()), &["2 times"]);
}

#[test]
fn a_watch_checks_a_leaked_slot() {
    let text = failure(|| {
        let _watch = rolecall::watch_panics();
        Box::leak(Box::new(office())).mail_slot().on_send().once().returns(1);
    });
    assert_has(&text, &["expects exactly 1"]);
}

#[test]
fn dropping_the_handle_early_neither_fails_nor_skips_the_check() {
    let mocked = || {
        let (mail, mock) = rolecall::mock::<MailSlot>();
        mock.on_send().once().returns(1);
        mail
    };
    assert_eq!(mocked().send("ann", 1), 1);
    assert_has(&failure(|| drop(mocked())), &["0 times"]);
}

#[test]
fn no_later_rule_or_double_hides_never() {
    let mut office = office();
    office.mail_slot().on_send().with("ann", Anything).never();
    drop(office.mail_slot().on_send().with("bea", Anything).times(0));
    office.apply(Real);
    office.mail_slot().on_send().returns(1);
    assert_eq!(office.send("cy", 1), 1);
    for to in ["ann", "bea"] {
        assert_has(&failure(|| office.send(to, 1)), &["one too many"]);
    }
}

#[test]
fn an_expectation_bound_to_nothing_still_forbids() {
    let mut office = office();
    let _ = office.mail_slot().on_send().spy().expect_times(0);
    assert_has(&failure(|| office.send("ann", 1)), &["the expectation at"]);
}

#[test]
fn an_impossible_count_is_refused() {
    let mut office = office();
    assert_has(&failure(|| office.mail_slot().on_send().times(..0).returns(1)), &["never()"]);
    assert_has(&failure(|| office.mail_slot().on_send().nth(0).returns(1)), &["nth(1)"]);
}
