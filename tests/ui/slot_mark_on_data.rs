use rolecall::prelude::*;

#[derive(Object)]
struct Article {
    #[slot]
    price: u64,
}

fn main() {}
