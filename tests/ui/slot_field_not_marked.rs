use rolecall::prelude::*;

#[role]
trait Tax {
    fn tax(&self) -> u64;
}

#[derive(Object)]
struct Article {
    tax: TaxSlot,
}

fn main() {}
