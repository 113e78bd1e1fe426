use rolecall::prelude::*;

#[role]
trait Tax {
    fn tax(&self) -> u64;
}

#[derive(Default)]
struct RealTax;

#[derive(Object)]
struct Article {
    #[slot(handles)]
    tax: TaxSlot<RealTax>,
}

fn main() {}
