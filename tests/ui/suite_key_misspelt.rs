use rolecall::prelude::*;

#[role]
trait Tax {
    fn tax(&self) -> u64;
}

suite! { forbids: [TaxSlot] }

fn main() {}
