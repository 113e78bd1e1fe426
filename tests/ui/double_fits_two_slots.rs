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
    home: TaxSlot,
    #[slot]
    abroad: TaxSlot,
}

fn main() {
    let _article = Article::builder().build().with(Flat);
}
