use rolecall::prelude::*;

#[derive(Object)]
struct Article {
    #[attr(lazy = |_| 1)]
    price: u64,
}

fn main() {
    Article::builder().build();
}
