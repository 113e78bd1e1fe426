use rolecall::prelude::*;

#[derive(Object)]
struct Article {
    name: String,
    price: u64,
}

fn main() {
    Article::builder().name("bolt").build();
}
