use rolecall::prelude::*;

#[derive(Object)]
struct Base {
    name: String,
    size: u8,
}

#[derive(Object)]
struct Article {
    #[attr(extends(size = 1))]
    base: Base,
}

fn main() {
    Article::builder().build();
}
