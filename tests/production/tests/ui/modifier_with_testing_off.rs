use rolecall::prelude::*;

#[role]
trait Tax {
    fn tax(&self) -> u64;
}

#[derive(Object)]
struct Article {
    #[slot(handles)]
    tax: TaxSlot,
}

fn main() {
    Article::builder().build().tax_slot().on_tax().returns(0);
}
