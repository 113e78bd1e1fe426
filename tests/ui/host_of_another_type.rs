use rolecall::prelude::*;

struct Invoice;

#[role(host = item)]
trait Tax {
    fn tax(&self, item: &Invoice) -> u64;
}

#[derive(Object)]
struct Article {
    #[slot(handles)]
    tax: TaxSlot,
}

fn main() {}
