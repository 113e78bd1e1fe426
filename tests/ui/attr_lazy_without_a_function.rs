use rolecall::prelude::*;

#[derive(Object)]
struct Article {
    price: Lazy<u64>,
}

fn main() {
    Article::builder().build();
}
