use rolecall::prelude::*;

#[derive(Object)]
struct Base {}

#[derive(Object)]
struct Article {
    #[attr(extends)]
    first: Base,
    #[attr(extends)]
    second: Base,
}

fn main() {}
