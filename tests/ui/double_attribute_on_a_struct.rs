use rolecall::prelude::*;

#[double(Article)]
struct Flat;

fn main() {}
