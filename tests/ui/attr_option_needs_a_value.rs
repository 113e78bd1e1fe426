use rolecall::prelude::*;

#[derive(Object)]
struct Article {
    #[attr(tag)]
    price: u64,
}

fn main() {}
