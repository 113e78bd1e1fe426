use rolecall::prelude::*;

#[derive(Object)]
enum Article {
    Bolt,
}

fn main() {}
