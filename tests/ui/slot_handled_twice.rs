use rolecall::prelude::*;

#[role]
trait Tax {
    fn tax(&self) -> u64;
}

#[derive(Object)]
struct Article {
    #[slot(handles)]
    home: TaxSlot,
    #[slot(handles)]
    abroad: TaxSlot,
}

fn main() {}
