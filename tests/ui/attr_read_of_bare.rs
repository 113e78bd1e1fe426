use rolecall::prelude::*;

#[derive(Object)]
struct Article {
    #[attr(bare)]
    price: u64,
}

fn main() {
    Article::builder().price(1).build().price();
}
