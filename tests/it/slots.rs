//! Slots as field types: their defaults, their size and their traits.

use std::cell::Cell;
use std::collections::HashSet;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::rc::Rc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use rolecall::prelude::*;

use crate::support::*;

#[test]
fn a_slot_over_a_zero_sized_default_is_one_word() {
    assert_eq!(size_of::<PricingSlot<Production>>(), size_of::<usize>());
    assert_eq!(size_of::<WorkSlot>(), size_of::<usize>());
}

#[test]
fn an_empty_slot_panics_by_name_until_it_gets_a_double() {
    let mut slot: PricingSlot = PricingSlot::default();
    assert_eq!(
        failure(|| slot.tax(&item())),
        "`Pricing::tax` was called on an empty slot: it has no production default and no double \
         answered.\nApply one with `.with(..)`, pass an implementation to the builder, or declare \
         the field as `PricingSlot<YourDefault>`."
    );
    PricingSlot::control(&mut slot).apply(PlusOne);
    assert!(
        failure(|| slot.tax(&item())).starts_with("`Pricing::tax` was called on an empty slot")
    );
    PricingSlot::control(&mut slot).apply(Rate(5));
    assert_eq!(slot.tax(&item()), 5);
}

#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Plain {
    size: u8,
    pricing: PricingSlot<Production>,
}

#[test]
fn a_plain_struct_compares_by_data_alone() {
    fn is_ordinary(_: &(impl Send + Sync + Unpin + UnwindSafe + RefUnwindSafe)) {}
    let (plain, mut doubled) = (Plain::default(), Plain::default());
    PricingSlot::control(&mut doubled.pricing).apply(Stub5);
    is_ordinary(&doubled);

    assert_eq!(doubled.pricing.tax(&item()), 5);
    assert_eq!(plain.cmp(&doubled), std::cmp::Ordering::Equal);
    assert_eq!(HashSet::from([plain, doubled, Plain { size: 1, ..Plain::default() }]).len(), 2);
}

#[test]
fn debug_shows_the_layers_innermost_first() {
    let mut item = item().with(Rate(1)).with(PlusOne);
    item.pricing_slot().label("one more");
    item.pricing_slot().on_total().returns(0);
    let _spy = item.pricing_slot().on_tax().spy();
    assert_eq!(
        format!("{item:?}"),
        r#"Item { name: "bolt", price: 100, pricing: PricingSlot { default: Production, layers: [Rate, PlusOne "one more", on_total.returns] } }"#
    );
}

/// A default that counts how often it is constructed; each test has its own number.
struct Database<const TEST: usize>(u64);

static OPENED: [AtomicUsize; 3] = [const { AtomicUsize::new(0) }; 3];

impl<const TEST: usize> Database<TEST> {
    fn open(factor: u64) -> Self {
        OPENED[TEST].fetch_add(1, SeqCst);
        Self(factor)
    }
}

impl<const TEST: usize> Default for Database<TEST> {
    fn default() -> Self {
        Self::open(2)
    }
}

impl<const TEST: usize> Work for Database<TEST> {
    fn run(&self, x: u64) -> u64 {
        self.0 * x
    }
}

#[test]
fn a_lazy_default_is_built_by_the_first_call_that_reaches_it() {
    let mut slot = WorkSlot::<Lazy<Database<0>>>::default();
    WorkSlot::control(&mut slot).on_run().returns(0);
    assert_eq!((slot.run(1), OPENED[0].load(SeqCst)), (0, 0));
    WorkSlot::control(&mut slot).undo();
    assert_eq!((slot.run(1), slot.run(2), OPENED[0].load(SeqCst)), (2, 4, 1));
}

#[derive(Object)]
struct Service {
    #[slot(default = Database::open(3))]
    eager: WorkSlot<Database<1>>,
    #[slot(default = Database::open(4))]
    lazy: WorkSlot<Lazy<Database<2>>>,
}

#[test]
fn an_injected_slot_never_constructs_its_default() {
    let opened = || (OPENED[1].load(SeqCst), OPENED[2].load(SeqCst));
    let mut injected = Service::builder().eager(Log::default()).build();
    injected.eager_slot().reset();
    assert_eq!((injected.eager.run(1), opened()), (10, (0, 0)));

    let service = Service::builder().build();
    assert_eq!((service.eager.run(1), service.lazy.run(1), opened()), (3, 4, (1, 1)));
}

#[derive(Default)]
struct Confined(Cell<u64>);

impl Work for Confined {
    fn run(&self, x: u64) -> u64 {
        self.0.replace(x)
    }
}

#[derive(Object)]
struct SingleThreaded {
    #[slot(handles)]
    work: WorkSlot<Confined>,
}

#[test]
fn the_default_need_not_be_sync() {
    let mut object = SingleThreaded::builder().build();
    object.work_slot().on_run().around(|orig, x| orig.run(x) + 1);
    assert_eq!((object.run(7), object.run(0)), (1, 8));
    assert_eq!(WorkSlot::from(Confined(Cell::new(3))).run(0), 3);
}

#[role(local)]
trait Gauge {
    fn read(&self) -> u64;
}

#[test]
fn a_local_role_takes_what_is_not_send() {
    let level = Rc::new(Cell::new(1));
    let (first, second) = (Rc::clone(&level), Rc::clone(&level));
    let mut slot = GaugeSlot::from_fn(move || first.get());
    GaugeSlot::control(&mut slot).on_read().around(move |orig| orig.read() + second.get());
    let levels = GaugeSlot::control(&mut slot).on_read().capture(|| Rc::new(0));
    level.set(4);
    assert_eq!((slot.read(), levels.take().len()), (8, 1));
}
