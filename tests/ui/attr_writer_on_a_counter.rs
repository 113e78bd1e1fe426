use rolecall::prelude::*;

#[derive(Object)]
struct Article {
    #[attr(rw)]
    sold: Counter,
}

fn main() {}
