//! Closure modifiers.

use pretty_assertions::assert_eq;

use crate::support::*;

fn add_role(worker: &mut Worker, log: &Log, n: u8) {
    let (around, before, after) = (log.clone(), log.clone(), log.clone());
    worker.work_slot().on_run().around(move |orig, x| {
        around.push(format!("r{n}-in"));
        let result = orig.run(x);
        around.push(format!("r{n}-out"));
        result
    });
    worker.work_slot().on_run().before(move |_| before.push(format!("b{n}")));
    worker.work_slot().on_run().after(move |_| after.push(format!("a{n}")));
}

#[test]
fn modifiers_nest_in_the_order_applied() {
    let (mut worker, log) = worker();
    add_role(&mut worker, &log, 1);
    add_role(&mut worker, &log, 2);
    assert_eq!(worker.run(1), 10);
    assert_eq!(
        log.take(),
        ["b2", "r2-in", "b1", "r1-in", "body(1)", "r1-out", "a1", "r2-out", "a2"]
    );
}

#[test]
fn layers_beneath_an_around_see_its_arguments() {
    let (mut worker, log) = worker();
    let (before, after) = (log.clone(), log.clone());
    worker.work_slot().on_run().before(move |x| before.push(format!("before({x})")));
    worker.work_slot().on_run().after(move |result| after.push(format!("after({result})")));
    worker.work_slot().on_run().around(|orig, x| orig.run(x + 1) + 3);
    assert_eq!(worker.run(1), 23);
    assert_eq!(log.take(), ["before(2)", "body(2)", "after(20)"]);
}

#[test]
fn a_before_that_fails_stops_the_body_and_the_afters() {
    let (mut worker, log) = worker();
    let (inner, outer) = (log.clone(), log.clone());
    worker.work_slot().on_run().after(move |_| inner.push("inner"));
    worker.work_slot().on_run().before(|_| panic!("no"));
    worker.work_slot().on_run().after(move |_| outer.push("outer"));
    assert_eq!(failure(|| worker.run(1)), "no");
    assert!(log.take().is_empty());
}

#[test]
fn an_around_may_call_orig_often() {
    let (mut worker, log) = worker();
    worker.work_slot().on_run().around(|orig, x| (0..x).map(|n| orig.run(n)).sum());
    assert_eq!((worker.run(3), log.take().len()), (30, 3));
}

#[test]
fn the_last_stub_wins_and_the_other_methods_stay_real() {
    let mut item = item();
    item.pricing_slot().on_tax().returns(1);
    item.pricing_slot().on_tax().answers(|item| item.price() / 50);
    assert_eq!((item.tax(), item.total()), (2, 102));
}

#[test]
fn returns_once_fails_the_second_call() {
    let mut item = item();
    item.pricing_slot().on_tax().returns_once(1);
    assert_eq!(item.tax(), 1);
    assert!(
        failure(|| item.tax()).starts_with("`Pricing::tax` was called again after `returns_once`")
    );
}

#[test]
fn a_modifier_may_call_back_into_its_slot() {
    let mut item = item();
    let spy = item.pricing_slot().on_tax().spy();
    let (seen, taxes) = (spy.clone(), item.pricing_slot().on_total().capture(HandlesPricing::tax));
    item.pricing_slot().on_tax().answers(move |_| seen.count() as u64);
    assert_eq!((item.total(), taxes.values(), spy.count()), (102, vec![1], 2));
}
