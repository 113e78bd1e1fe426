//! A role's functions that have no receiver.

use futures::executor::block_on;
use rolecall::prelude::*;

use crate::failure::failure;

#[role]
trait Ids {
    fn next() -> u64;
    async fn reserve(count: u64, name: impl Into<String> + Send) -> u64;
    fn prefix(&self) -> u8;
}

#[derive(Default)]
struct Fixed<const N: u64>;

impl<const N: u64> Ids for Fixed<N> {
    fn next() -> u64 {
        N
    }
    async fn reserve(count: u64, _: impl Into<String> + Send) -> u64 {
        N + count
    }
    fn prefix(&self) -> u8 {
        0
    }
}

type Slot = IdsSlot<Fixed<999>>;

#[test]
fn a_scope_s_double_answers_and_production_does_not() {
    let both = || (Slot::next(), block_on(Slot::reserve(1, "a")));
    assert_eq!(scope().with_role::<Fixed<1>>().run(both), (1, 2));
    assert_eq!(both(), (999, 1000));
}

#[test]
fn rules_are_set_up_once_and_last_for_the_scope() {
    let in_test = scope().with_slot::<Slot>(|ids| {
        ids.on_next().returns_each([1, 2]);
        ids.on_reserve().around(async |orig, count, name| orig.reserve(count, name).await * 2);
        ids.on_prefix().returns(7);
    });
    in_test.run(|| {
        assert_eq!((Slot::next(), Slot::default().prefix(), Slot::next()), (1, 7, 2));
        assert_eq!(block_on(Slot::reserve(1, "a")), 2000);
    });
}

#[test]
fn a_count_is_checked_though_the_function_is_never_called() {
    let unmet = || scope().with_slot::<Slot>(|ids| ids.on_next().once().returns(1)).run(|| {});
    assert!(failure(unmet).contains("expects exactly 1"));
}

#[test]
fn one_instance_cannot_have_the_rule() {
    let text = failure(|| Slot::control(&mut Slot::default()).on_next().returns(1));
    assert!(text.contains("scope().with_slot::<IdsSlot<..>>"), "{text}");
}

#[role]
trait Dice {
    fn roll() -> u8;
}

impl Dice for Fixed<0> {
    fn roll() -> u8 {
        4
    }
}

rolecall::suite! { forbid: [DiceSlot] }

#[test]
fn forbid_covers_a_function() {
    assert!(failure(DiceSlot::<Fixed<0>>::roll).contains("forbids"));
}
