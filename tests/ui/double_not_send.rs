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

struct Flat(std::rc::Rc<u64>);

impl Tax for Flat {
    fn tax(&self) -> u64 {
        7
    }
}

fn main() {
    let _article = Article::builder().build().with(Flat(7.into()));
}
