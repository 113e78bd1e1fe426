use std::sync::Arc;
use std::thread;

use pretty_assertions::assert_eq;
use rolecall::prelude::*;
use rolecall::{Anything, Outcome};

use crate::support::*;

#[role]
trait Mailer {
    fn send(&self, to: &str, copies: u8) -> bool;
}

#[derive(Object)]
struct Shop {
    #[slot(handles, default = MailerSlot::from_fn(|_, copies| copies > 0))]
    mailer: MailerSlot,
}

fn shop_after_two_mails() -> (Shop, Spy) {
    let mut shop = Shop::builder().build();
    let spy = shop.mailer_slot().on_send().spy();
    shop.send("ann", 1);
    shop.send("bea", 0);
    (shop, spy)
}

#[test]
fn a_spy_has_the_calls_in_order() {
    let (_shop, spy) = shop_after_two_mails();
    let calls = spy.calls();
    assert_eq!(
        (calls[1].args(), calls[1].result()),
        (&["\"bea\"".to_owned(), "0".to_owned()][..], Some("false"))
    );
    spy.assert_called();
    spy.assert_called_times(2);
    spy.assert_called_with(&[&"bea", &Anything]);
    spy.assert_calls(&[&[&"ann", &1], &[&Anything, &0]]);
}

#[test]
fn a_wrong_count_shows_the_calls() {
    let (_shop, spy) = shop_after_two_mails();
    assert_eq!(
        failure(|| spy.clone().label("receipts").assert_called_times(1)),
        r#"`Mailer::send` on `Shop.mailer` "receipts" was called 2 times, but the test expects 1.

The calls:
  1. send("ann", 1) -> true
  2. send("bea", 0) -> false

Diff < left / right > :
<calls: 1
>calls: 2
"#
    );
    assert!(failure(|| spy.assert_not_called()).contains("but the test expects 0"));
}

#[test]
fn wrong_arguments_show_a_diff() {
    let (_shop, spy) = shop_after_two_mails();
    let message = failure(|| spy.assert_called_with(&[&"ann", &2]));
    assert!(
        message.starts_with("`Mailer::send` on `Shop.mailer` was not called as `send(\"ann\", 2)`")
    );
    assert!(message.ends_with("<send(\"ann\", 2)\n>send(\"ann\", 1)\n"), "{message}");
    assert!(failure(|| spy.assert_called_with(&[&"ann"])).contains("was not called as"));

    let message = failure(|| spy.assert_calls(&[&[&Anything, &1]]));
    assert!(message.contains(" send(\"ann\", 1)\n>send(\"bea\", 0)\n"), "{message}");
}

#[test]
fn a_spy_that_saw_nothing_says_what_to_check() {
    let spy = item().pricing_slot().on_tax().spy();
    assert!(
        failure(|| spy.assert_called()).contains("Check that the code under test uses this object")
    );
}

#[test]
fn order_holds_across_slots_and_objects() {
    let (mut shop, mut item) = (Shop::builder().build(), item());
    let (mail, tax) = (shop.mailer_slot().on_send().spy(), item.pricing_slot().on_tax().spy());
    item.tax();
    shop.send("ann", 1);
    tax.assert_called_before(&mail);
    item.tax();
    assert_call_order!(tax, mail, &tax);

    assert!(
        failure(|| tax.assert_called_before(&mail))
            .contains("was called after the first call to `Mailer::send`")
    );
    let message = failure(|| assert_call_order!(mail, tax, tax));
    assert!(
        message.contains("  2. `Mailer::send` on `Shop.mailer`: send(\"ann\", 1) -> true\n"),
        "{message}"
    );
    assert!(
        failure(|| assert_call_order!(tax, mail)).starts_with("the calls are not in the order")
    );
}

#[test]
fn spies_and_captures_are_not_layers() {
    let mut item = item();
    let spy = item.pricing_slot().on_tax().spy();
    let prices = item.pricing_slot().on_tax().capture(Item::price);
    item.apply(Rate(1));
    item.tax();
    item.pricing_slot().reset();
    item.clone().tax();
    assert_eq!(
        spy.calls().iter().map(|call| call.result().unwrap()).collect::<Vec<_>>(),
        ["1", "15"]
    );
    assert_eq!((prices.take(), prices.values()), (vec![100, 100], vec![]));
}

#[test]
fn no_call_is_lost_under_eight_threads() {
    let (mut worker, _) = worker();
    worker.work_slot().on_run().answers(|x| x);
    let (spy, seen) =
        (worker.work_slot().on_run().spy(), worker.work_slot().on_run().capture(|x| *x));
    let worker = Arc::new(worker);
    thread::scope(|threads| {
        for t in 0..8 {
            let worker = &worker;
            threads.spawn(move || (0..1000).for_each(|n| _ = worker.run(t * 1000 + n)));
        }
    });
    let mut seen = seen.take();
    seen.sort_unstable();
    assert!(seen.into_iter().eq(0..8000));
    assert_eq!((spy.count(), spy.calls().len()), (8000, 8000));
    assert!(spy.calls().iter().all(|call| call.result() == Some(&call.args()[0])));
}

#[test]
fn a_panic_leaves_slot_and_spy_usable() {
    let (mut worker, _) = worker();
    let spy = worker.work_slot().on_run().spy();
    worker.work_slot().on_run().before(|x| assert!(*x > 0, "zero"));
    assert_eq!((failure(|| worker.run(0)), worker.run(1)), ("zero".to_owned(), 10));
    assert_eq!(
        (spy.calls()[0].outcome(), spy.calls()[1].result()),
        (&Outcome::Panicked, Some("10"))
    );
}

#[test]
fn memory_is_bounded_and_the_count_exact() {
    let (mut worker, _) = worker();
    worker.work_slot().on_run().answers(|x| x);
    let mut spy = |limit: Option<usize>| {
        limit.into_iter().fold(worker.work_slot().on_run().spy(), Spy::keep_last)
    };
    let spies = [spy(None), spy(Some(2)), spy(Some(0))];
    (0..10_005).for_each(|n| _ = worker.run(n));

    assert_eq!(
        spies.each_ref().map(|spy| (spy.count(), spy.calls().len())),
        [(10_005, 10_000), (10_005, 2), (10_005, 0)]
    );
    assert_eq!(spies[1].calls()[0].to_string(), "run(10003) -> 10003");
    assert!(
        failure(|| spies[1].assert_calls(&[]))
            .contains("has kept only the last 2 of its 10005 calls")
    );
    assert!(
        failure(|| spies[1].assert_called_with(&[&1]))
            .contains("(10003 earlier, of which 10003 not kept)")
    );
}
