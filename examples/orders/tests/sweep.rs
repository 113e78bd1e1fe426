//! One sweep finds each bug, and passes on the mended service.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use orders::{Bug, Down, OrderError, Orders, Payments, Stock};
use rstest::rstest;

/// The warehouse and the bank.
#[derive(Default, Clone)]
struct World {
    reserved: Arc<Mutex<BTreeSet<u32>>>,
    charges: Arc<Mutex<BTreeSet<String>>>,
}

impl Stock for World {
    fn reserve(&self, order: u32) -> Result<(), Down> {
        self.reserved.lock().unwrap().insert(order);
        Ok(())
    }

    fn release(&self, order: u32) -> Result<(), Down> {
        self.reserved.lock().unwrap().remove(&order);
        Ok(())
    }
}

impl Payments for World {
    fn charge(&self, key: &str, _: u32) -> Result<(), Down> {
        self.charges.lock().unwrap().insert(key.to_owned());
        Ok(())
    }
}

impl World {
    fn orders(&self, bug: Option<Bug>) -> Orders {
        Orders::builder().bug(bug).stock(self.clone()).payments(self.clone()).build()
    }

    fn reserved_and_charged(&self) -> (usize, usize) {
        (self.reserved.lock().unwrap().len(), self.charges.lock().unwrap().len())
    }
}

fn sweep(bug: Option<Bug>, depth: usize) -> usize {
    let report = rolecall::sweep().depth(depth).run(|faults| {
        let world = World::default();
        let mut orders = world.orders(bug);
        orders.stock_slot().on_reserve().may_fail(faults, || Down);
        orders.stock_slot().on_release().may_fail(faults, || Down);
        orders.payments_slot().on_charge().may_fail(faults, || Down);

        let result = orders.place(7, 500);

        let (reserved, charged) = world.reserved_and_charged();
        assert!(charged <= 1, "the customer is charged twice");
        assert!(result.is_err() || (reserved, charged) == (1, 1), "a placed order is incomplete");
        assert!(result != Err(OrderError::RolledBack) || reserved == 0, "goods stay reserved");
    });
    report.runs()
}

#[rstest]
fn the_happy_path_sees_no_bug(
    #[values(Bug::RetryChargesTwice, Bug::StockNotReleased, Bug::RollbackErrorSwallowed)] bug: Bug,
) {
    let world = World::default();
    assert_eq!(world.orders(Some(bug)).place(7, 500), Ok(()));
    assert_eq!(world.reserved_and_charged(), (1, 1));
}

#[test]
#[should_panic = "The simplest is `Payments::charge #1 lost reply`"]
fn the_sweep_finds_the_double_charge() {
    sweep(Some(Bug::RetryChargesTwice), 2);
}

#[test]
#[should_panic = "The simplest is `Payments::charge #1 outage`"]
fn the_sweep_finds_the_stock_that_is_not_released() {
    sweep(Some(Bug::StockNotReleased), 2);
}

#[test]
#[should_panic = "`Stock::reserve #1 lost reply, Stock::release #1 refused`"]
fn the_sweep_finds_the_swallowed_rollback_error() {
    sweep(Some(Bug::RollbackErrorSwallowed), 2);
}

#[test]
fn that_one_needs_two_faults() {
    assert_eq!(sweep(Some(Bug::RollbackErrorSwallowed), 1), 7);
}

#[test]
fn the_mended_service_passes() {
    assert_eq!(sweep(None, 2), 22);
}
