use rolecall::prelude::*;

#[derive(Object)]
struct Article {
    #[object(rw)]
    price: u64,
}

fn main() {}
