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

struct Flat;

#[double(Article)]
impl Tax for Flat {
    fn tax(&self) -> u64 {
        7
    }
}

fn main() {
    let _article = with_role::<Flat>(Article::builder().build());
}
