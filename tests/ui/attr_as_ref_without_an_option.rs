#[derive(rolecall::Object)]
struct Line {
    #[attr(as_ref)]
    price: u8,
}

fn main() {}
