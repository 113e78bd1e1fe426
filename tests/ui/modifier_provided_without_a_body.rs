use rolecall::prelude::*;

#[role]
trait Tax {
    fn tax(&self) -> u64;
}

fn main() {
    let mut tax = <TaxSlot>::default();
    TaxSlot::control(&mut tax).on_tax().provided();
}
