use rolecall::prelude::*;

#[derive(Object)]
struct Article(u64);

fn main() {}
