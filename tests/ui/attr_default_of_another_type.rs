use rolecall::prelude::*;

#[derive(Object)]
struct Article {
    #[attr(default = "one")]
    price: u64,
}

fn main() {}
