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

struct Stranger;

fn main() {
    let _article = Article::builder().build().with(Stranger);
}
