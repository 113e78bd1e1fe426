use rolecall::prelude::*;

#[derive(Object)]
#[object(serde)]
struct Article {
    price: u64,
}

fn main() {}
