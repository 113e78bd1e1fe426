//! A stack of any depth.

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
