use rolecall::prelude::*;

#[derive(Object)]
struct Base {}

#[derive(Object)]
#[object(serde)]
struct Article {
    #[attr(extends)]
    base: Base,
}

fn main() {}
