use rolecall::prelude::*;

#[role]
trait Tax {
    fn tax(&self) -> u64;
}

#[derive(Default)]
struct RealTax;

fn main() {
    let _slot = <TaxSlot<RealTax> as Default>::default();
}
