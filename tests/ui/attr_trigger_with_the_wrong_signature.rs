use rolecall::prelude::*;

#[derive(Object)]
struct Article {
    #[attr(rw, trigger = changed)]
    price: u64,
}

fn changed(_: &mut Article) {}

fn main() {}
