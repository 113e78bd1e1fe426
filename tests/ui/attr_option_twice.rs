use rolecall::prelude::*;

#[derive(Object)]
struct Article {
    #[attr(default = 1, default = 2)]
    price: u64,
}

fn main() {}
