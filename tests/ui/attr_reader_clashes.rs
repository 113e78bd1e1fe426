use rolecall::prelude::*;

#[derive(Object)]
struct Article {
    #[attr(rw)]
    price: u64,
    set_price: bool,
}

fn main() {}
