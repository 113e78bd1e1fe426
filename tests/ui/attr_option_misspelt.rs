use rolecall::prelude::*;

#[derive(Object)]
struct Article {
    #[attr(defualt = 1)]
    quantity: u32,
}

fn main() {
    Article::builder().build();
}
