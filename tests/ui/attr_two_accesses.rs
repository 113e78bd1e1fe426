use rolecall::prelude::*;

#[derive(Object)]
struct Article {
    #[attr(ro, rw)]
    price: u64,
}

fn main() {}
