use rolecall::prelude::*;

trait Priced {}

#[role(host = item)]
trait Tax {
    fn tax(&self, item: &dyn Priced) -> u64;
}

#[derive(Object)]
struct Article {
    #[slot(handles)]
    tax: TaxSlot,
}

fn main() {}
