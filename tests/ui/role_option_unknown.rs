use rolecall::prelude::*;

#[role(threadsafe)]
trait Tax {
    fn tax(&self) -> u64;
}

fn main() {
    let _slot: TaxSlot = TaxSlot::default();
}
