//! The layer rules.

use rolecall::prelude::*;

use crate::support::*;

#[test]
fn the_newest_layer_is_outermost() {
    assert_eq!(item().with(PlusOne).with(Rate(5)).tax(), 5);
    assert_eq!(item().with(Rate(5)).with(PlusOne).tax(), 6);
    assert_eq!(item().with(PlusOne).with(PlusOne).tax(), 17);
}

#[test]
fn undo_removes_one_layer_at_a_time() {
    let mut item = item().with(Rate(5)).with(PlusOne);
    assert_eq!(item.tax(), 6);
    assert_eq!((item.pricing_slot().undo(), item.tax()), (true, 5));
    assert_eq!((item.pricing_slot().undo(), item.tax()), (true, 15));
    assert_eq!((item.pricing_slot().undo(), item.tax()), (false, 15));
}

#[test]
fn reset_returns_to_what_the_object_was_built_with() {
    let mut item = Item::builder().pricing(Rate(9)).build().with(Stub5).with(PlusOne);
    item.pricing_slot().reset();
    assert_eq!(item.tax(), 9);

    let mut layered = PricingSlot::<Production>::default();
    PricingSlot::control(&mut layered).apply(PlusOne);
    let mut item = Item::builder().pricing(layered).build().with(Stub5);
    item.pricing_slot().reset();
    assert_eq!(item.tax(), 16);
}

#[test]
fn a_clone_starts_with_the_same_layers_and_then_goes_its_own_way() {
    let mut original = item().with(Rate(3));
    let clone = original.clone().with(PlusOne);
    original.pricing_slot().reset();
    assert_eq!((original.tax(), clone.tax()), (15, 4));
}

#[test]
fn a_thousand_layers_are_called_cloned_and_dropped() {
    let mut item = item();
    for _ in 0..500 {
        item.apply(PlusOne);
        item.pricing_slot().on_tax().around(|orig, item| orig.tax(item) + 1);
    }
    assert_eq!((item.tax(), item.clone().total()), (1015, 1115));
}

#[role]
trait Tally {
    fn add(&mut self) -> u64;
}

#[derive(Clone, Default)]
struct Count(u64);

impl Tally for Count {
    fn add(&mut self) -> u64 {
        self.0 += 1;
        self.0
    }
}

#[derive(Clone)]
struct Tens(u64);

impl Tally for Tens {
    fn add(&mut self) -> u64 {
        self.0 += 10;
        self.0
    }
}

#[derive(Default)]
struct Stateless;

impl TallyAround for Stateless {}

#[derive(Object, Clone)]
struct Door {
    #[slot(handles)]
    tally: TallySlot<Count>,
}

#[test]
fn a_mutating_call_on_a_shared_double_says_so() {
    let mut door = Door::builder().build().with(Tens(0));
    let clone = door.clone();
    assert_eq!(
        failure(|| door.add()),
        "`Tally::add` needs sole access to `Tens` on `Door.tally`, which is shared with a clone of \
         the object.\nGive each clone its own with `apply_cloned(..)` or \
         `TallySlot::inject_cloned(..)`, or drop the clone first."
    );
    drop(clone);
    assert_eq!(door.add(), 10);
}

#[test]
fn each_clone_can_have_its_own() {
    let mut applied = Door::builder().build();
    applied.tally_slot().apply_cloned(Tens(0));
    let doors = [
        (applied, 20),
        (Door::builder().tally(TallySlot::<Count>::inject_cloned(Tens(0))).build(), 20),
        (Door::builder().tally(Count(5)).build(), 7),
        (Door::builder().build().with_role::<Stateless>(), 2),
        (Door::builder().build().with(TallySlot::from_fn(|| 8)), 8),
        (Door::builder().tally(TallySlot::from_fn(|| 9)).build(), 9),
    ];
    for (mut door, second) in doors {
        door.add();
        let mut clone = door.clone();
        assert_eq!((door.add(), clone.add()), (second, second));
    }
}
