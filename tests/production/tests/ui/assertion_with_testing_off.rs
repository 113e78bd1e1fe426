use rolecall::prelude::*;

#[derive(Object)]
struct Article {
    price: u64,
}

fn main() {
    assert_read_only!(Article, price);
}
