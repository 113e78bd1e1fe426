//! Failures that cannot be lost.

use std::sync::Arc;
use std::thread;

use rolecall::prelude::*;
use rolecall::watch_panics;

use crate::support::*;

#[test]
fn an_expectation_is_checked_when_it_drops() {
    let mut item = item();
    let met = [
        item.pricing_slot().on_tax().spy().expect_times(1),
        item.pricing_slot().on_tax().spy().expect_at_least(1),
        item.pricing_slot().on_tax().spy().expect_at_most(1),
    ];
    let line = line!() + 1;
    let too_few = item.pricing_slot().on_tax().spy().label("checkout").expect_times(2);
    let too_many = item.pricing_slot().on_tax().spy().expect_at_most(0);
    let _living_on: Spy = too_few.clone();
    item.tax();

    drop(met);
    let message = failure(|| drop(too_few));
    let start = format!(
        "`Pricing::tax` on `Item.pricing` \"checkout\" was called once, but the expectation at \
         {}:{line}:",
        file!()
    );
    assert!(
        message.starts_with(&start) && message.contains("is exactly 2.\n\nThe calls:\n  1. tax("),
        "{message}"
    );
    assert!(failure(|| drop(too_many)).contains("is exactly 0"));
}

fn failing_item() -> Item {
    let mut item = item();
    item.pricing_slot().on_tax().answers(|_| panic!("no rate"));
    item.pricing_slot().label("eu");
    item.with(PlusOne)
}

fn call_on_a_worker(item: impl std::borrow::Borrow<Item> + Send + 'static) {
    let worker = thread::Builder::new().name("worker".into()).spawn(move || item.borrow().tax());
    assert!(worker.unwrap().join().is_err());
}

#[test]
fn a_panic_on_another_thread_fails_the_test_when_the_object_drops() {
    let item = Arc::new(failing_item());
    call_on_a_worker(Arc::clone(&item));
    assert_eq!(
        failure(|| drop(item)),
        "a double failed where this test might not have seen it:\n\n\
         `Pricing::tax` panicked in `on_tax.answers \"eu\"` on `Item.pricing` on thread `worker`: no rate\n\n\
         If the test expects that, collect the failure with `rolecall::watch_panics().take()`."
    );
}

#[test]
fn or_when_any_other_handle_of_the_test_drops() {
    let spy = item().pricing_slot().on_tax().spy();
    call_on_a_worker(failing_item());
    assert!(failure(|| spy.assert_not_called()).contains("no rate"));

    let watch = watch_panics();
    call_on_a_worker(failing_item());
    assert!(failure(|| drop(watch)).contains("no rate"));

    let in_a_scope = || scope().run(|| call_on_a_worker(failing_item()));
    assert!(failure(in_a_scope).contains("no rate"));
}

#[test]
fn a_scopes_double_reports_to_the_test_that_made_the_scope() {
    let scope = scope()
        .with_slot::<PricingSlot<Production>>(|slot| slot.on_tax().answers(|_| panic!("scoped")));
    let carried = scope.clone();
    assert!(thread::spawn(move || carried.run(|| item().tax())).join().is_err());
    assert!(failure(|| drop(scope)).contains("scoped"));
}

#[test]
fn an_expectation_dropped_on_another_thread_still_fails_the_test() {
    let mut item = item();
    let expectation = item.pricing_slot().on_tax().spy().expect_times(1);
    assert!(thread::spawn(move || drop(expectation)).join().is_err());
    assert!(failure(|| drop(item)).contains("is exactly 1"));
}

#[test]
fn an_expected_panic_can_be_collected() {
    let item = Arc::new(failing_item());
    call_on_a_worker(Arc::clone(&item));
    assert_eq!(watch_panics().take().len(), 1);
}

#[test]
fn nothing_panics_again_while_unwinding_or_is_left_over() {
    let message = failure(|| {
        let mut item = failing_item();
        let _unmet = item.pricing_slot().on_total().spy().expect_times(1);
        call_on_a_worker(item.clone());
        panic!("first");
    });
    assert_eq!((&*message, watch_panics().take().len()), ("first", 0));
}

#[role]
trait Mailer {
    async fn send(&self);
}

#[tokio::test]
async fn a_panic_in_a_detached_task_on_the_tests_own_thread_is_not_lost() {
    let mut mailer: MailerSlot = MailerSlot::default();
    MailerSlot::control(&mut mailer).on_send().answers(async || panic!("bounced"));
    let in_task = mailer.clone();
    assert!(tokio::spawn(async move { in_task.send().await }).await.is_err());
    assert!(failure(|| drop(mailer)).contains("`Mailer::send` panicked in `on_send.answers`"));
}

#[tokio::test]
async fn a_watch_also_hears_a_synchronous_double_in_such_a_task() {
    let (watch, item) = (watch_panics(), failing_item());
    assert!(tokio::spawn(async move { item.tax() }).await.is_err());
    assert_eq!(watch.take().len(), 1);
}
