use rolecall::prelude::*;

#[derive(Object)]
struct Article {
    price: u64,
}

fn main() {
    Article::builder().price(1).build().set_price(2);
}
