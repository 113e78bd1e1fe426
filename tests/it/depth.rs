//! A stack of any depth.

use rolecall::role;
use rstest::rstest;

use crate::support::*;

#[test]
fn a_million_layers_are_called_past_cloned_printed_and_dropped() {
    const LAYERS: u64 = 1_000_000;
    let mut item = item();
    for total in 1..=LAYERS {
        item.pricing_slot().on_total().returns(total);
        assert_eq!(item.total(), total);
    }
    assert_eq!(item.clone().tax(), 15);
    assert_eq!(format!("{item:?}").matches("on_total").count() as u64, LAYERS);
}

#[role]
trait Meter {
    async fn read(&self, from: u64) -> u64;
}

struct PlusOne;

impl MeterAround for PlusOne {
    async fn read(&self, orig: &impl Meter, from: u64) -> u64 {
        orig.read(from).await + 1
    }
}

/// A test's thread has 2 MiB of stack.
#[rstest]
fn hundreds_of_async_arounds_fit_on_the_stack(#[values(false, true)] as_rules: bool) {
    let mut meter = MeterSlot::from_fn(async |from| from);
    let mut control = MeterSlot::control(&mut meter);
    for _ in 0..800 {
        if as_rules {
            control.on_read().around(async |orig, from| orig.read(from).await + 1);
        } else {
            control.apply(PlusOne);
        }
    }
    assert_eq!(futures::executor::block_on(meter.read(0)), 800);
}
