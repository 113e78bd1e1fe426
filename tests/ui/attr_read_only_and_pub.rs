use rolecall::prelude::*;

#[derive(Object)]
struct Article {
    #[attr(ro)]
    pub price: u64,
}

fn main() {}
