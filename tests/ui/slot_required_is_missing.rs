use rolecall::prelude::*;

#[role]
trait Tax {
    fn tax(&self) -> u64;
}

#[derive(Object)]
struct Article {
    #[slot(required)]
    tax: TaxSlot,
}

fn main() {
    Article::builder().build();
}
