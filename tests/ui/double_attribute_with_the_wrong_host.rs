use rolecall::prelude::*;

#[role]
trait Tax {
    fn tax(&self) -> u64;
}

#[derive(Object)]
struct Article {
    price: u64,
}

#[derive(Default)]
struct Flat;

#[double(Article)]
impl Tax for Flat {
    fn tax(&self) -> u64 {
        7
    }
}

fn main() {}
