use std::cell::Cell;
use std::sync::Barrier;
use std::thread;

use rolecall::Scope;
use rolecall::prelude::*;
use tokio::task::yield_now;

use crate::mocks::{HandlesRates, Invoice, mock};
use crate::support::*;

/// Stands for code under test, which makes its own object.
fn checkout() -> u64 {
    item().tax()
}

#[test]
fn a_scope_reaches_objects_made_inside_it_only() {
    let before = item();
    let inside = scope().with_role::<Stub5>().run(|| {
        assert_eq!((checkout(), before.tax(), before.clone().tax()), (5, 15, 15));
        item()
    });
    assert_eq!((inside.tax(), inside.does::<Stub5>(), checkout()), (5, true, 15));
}

#[test]
fn scopes_nest_beneath_the_instances_own_layers() {
    scope().with(|| Rate(2)).run(|| {
        scope().with_role::<PlusOne>().with_role::<PlusOne>().run(|| {
            let mut item = item();
            item.pricing_slot().on_tax().around(|orig, item| orig.tax(item) * 10);
            assert_eq!((item.tax(), item.does::<Rate>(), item.does::<PlusOne>()), (40, true, true));
            item.pricing_slot().reset();
            assert_eq!(
                format!("{:?}", item.pricing_slot()),
                "PricingSlot { default: Production, layers: [Rate + PlusOne + PlusOne] }"
            );
            assert_eq!(scope().with(|| Rate(7)).run(checkout), 7);
        });
        assert_eq!(checkout(), 2);
    });
}

#[test]
fn an_around_calls_through_to_any_default() {
    scope().with_role::<PlusOne>().run(|| {
        assert_eq!((checkout(), PricingSlot::<Rate>::default().tax(&item())), (16, 6));
        assert_eq!(PricingSlot::<Lazy<Rate>>::default().tax(&item()), 6);
        let empty: PricingSlot = PricingSlot::default();
        assert!(
            failure(|| empty.tax(&item()))
                .starts_with("`Pricing::tax` was called on an empty slot")
        );
    });
}

#[test]
fn an_injected_slot_is_left_alone() {
    assert_eq!(
        scope().with_role::<Stub5>().run(|| Item::builder().pricing(Rate(9)).build().tax()),
        9
    );
}

#[test]
fn closure_modifiers_mix_with_doubles_in_order() {
    let times_ten = |slot: &mut rolecall::Control<'_, PricingSlot<Production>>| {
        slot.on_tax().around(|orig, it| orig.tax(it) * 10);
    };
    assert_eq!(
        scope().with_role::<PlusOne>().with_slot(times_ten).with_role::<PlusOne>().run(checkout),
        161
    );
}

#[test]
fn each_object_gets_its_own_mock() {
    let total = scope()
        .with(|| mock(1))
        .run(|| (0..3).map(|_| Invoice::builder().build().rate("eu")).sum::<u64>());
    assert_eq!(total, 60);
}

#[derive(Default)]
struct Doubler;

impl WorkAround for Doubler {
    fn run(&self, orig: &impl Work, x: u64) -> u64 {
        if x == 0 { 0 } else { orig.run(x) * 2 }
    }
}

thread_local!(static OPENED: Cell<u8> = const { Cell::new(0) });

/// A default that makes an object of its own.
struct Database(Item);

impl Default for Database {
    fn default() -> Self {
        OPENED.set(OPENED.get() + 1);
        Self(item())
    }
}

impl Work for Database {
    fn run(&self, _: u64) -> u64 {
        self.0.tax()
    }
}

#[test]
fn the_default_is_constructed_only_when_reached_and_still_in_the_scope() {
    let slot =
        scope().with_role::<Doubler>().with_role::<Stub5>().run(WorkSlot::<Database>::default);
    assert_eq!((slot.run(0), OPENED.get()), (0, 0));
    assert_eq!((slot.run(1), slot.run(1), OPENED.get()), (10, 10, 1));
}

#[derive(Default)]
struct Confined(Cell<u64>);

impl Work for Confined {
    fn run(&self, _: u64) -> u64 {
        self.0.get()
    }
}

#[derive(Object)]
struct SingleThreaded {
    #[slot(handles)]
    work: WorkSlot<Confined>,
}

#[test]
fn a_default_that_is_not_sync_can_be_replaced_but_not_called_through() {
    let build = || SingleThreaded::builder().build();
    assert_eq!(scope().with(Log::default).run(build).run(1), 10);
    let wrapped = scope().with_role::<Doubler>().run(build);
    assert!(failure(|| wrapped.run(1)).contains("which is not `Send + Sync`"));
}

#[role]
trait Store {
    type Error;
    fn get(&self) -> Result<u8, Self::Error>;
}

impl Store for Production {
    type Error = String;
    fn get(&self) -> Result<u8, String> {
        Ok(1)
    }
}

#[derive(Object)]
struct Cupboard {
    #[slot(handles)]
    store: StoreSlot<Production>,
}

#[derive(Default)]
struct Broken;

#[double(Cupboard)]
impl Store for Broken {
    type Error = String;
    fn get(&self) -> Result<u8, String> {
        Err("broken".to_owned())
    }
}

#[test]
fn a_role_with_associated_types_is_found_through_its_host() {
    assert_eq!(
        scope().with_role::<Broken>().run(|| Cupboard::builder().build().get()),
        Err("broken".to_owned())
    );
}

#[test]
fn a_scope_ends_on_panic() {
    assert_eq!(failure(|| scope().with_role::<Stub5>().run(|| panic!("stop"))), "stop");
    assert_eq!(checkout(), 15);
}

#[test]
fn a_scope_enters_a_thread_only_when_carried() {
    scope().with_role::<PlusOne>().run(|| {
        let carried = Scope::current();
        assert_eq!(carried.run(checkout), 16);
        assert_eq!(thread::spawn(checkout).join().unwrap(), 15);
        assert_eq!(thread::spawn(move || carried.run(checkout)).join().unwrap(), 16);
    });
}

#[test]
fn many_threads_each_see_their_own_scope() {
    let all_inside = Barrier::new(32);
    thread::scope(|threads| {
        for percent in 0..32 {
            let all_inside = &all_inside;
            threads.spawn(move || {
                scope().with(move || Rate(percent)).run(|| {
                    all_inside.wait();
                    (0..200).for_each(|_| assert_eq!(checkout(), percent));
                });
                assert_eq!(checkout(), 15);
            });
        }
    });
}

async fn slow_checkouts() -> Vec<u64> {
    let mut taxes = Vec::new();
    for _ in 0..20 {
        yield_now().await;
        taxes.push(checkout());
    }
    taxes
}

async fn tasks_keep_to_their_scopes() {
    let scoped: Vec<_> = (0..16)
        .map(|n| tokio::spawn(scope().with(move || Rate(n)).run_async(slow_checkouts())))
        .collect();
    let unscoped = tokio::spawn(slow_checkouts());
    for (percent, task) in (0..).zip(scoped) {
        assert_eq!(task.await.unwrap(), [percent; 20]);
    }
    assert_eq!(unscoped.await.unwrap(), [15; 20]);
}

#[tokio::test]
async fn tasks_that_share_a_thread() {
    tasks_keep_to_their_scopes().await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn tasks_that_move_between_workers() {
    tasks_keep_to_their_scopes().await;
}

#[tokio::test]
async fn async_scopes_nest_and_are_carried_into_tasks() {
    let inner = async {
        let (carried, left) = (
            tokio::spawn(Scope::current().run_async(slow_checkouts())),
            tokio::spawn(slow_checkouts()),
        );
        (carried.await.unwrap()[0], left.await.unwrap()[0])
    };
    let taxes =
        scope().with_role::<Stub5>().run_async(scope().with_role::<PlusOne>().run_async(inner));
    assert_eq!(taxes.await, (6, 15));
}
