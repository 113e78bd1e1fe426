use rolecall::prelude::*;

#[derive(Object)]
struct Article {
    build: u64,
}

fn main() {}
