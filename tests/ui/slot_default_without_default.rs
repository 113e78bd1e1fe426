use rolecall::prelude::*;

#[role]
trait Tax {
    fn tax(&self) -> u64;
}

struct Flat;

impl Tax for Flat {
    fn tax(&self) -> u64 {
        7
    }
}

#[derive(Object)]
struct Article {
    #[slot]
    tax: TaxSlot<Flat>,
}

fn main() {}
