use rolecall::prelude::*;

#[derive(Object)]
struct Article {
    #[attr(handles(len))]
    tags: Vec<String>,
}

fn main() {}
