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

struct Plus;

impl TaxAround for Plus {}

fn main() {
    Article::builder().tax(Plus).build();
}
