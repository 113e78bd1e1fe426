#[derive(rolecall::Object)]
#[object(serde)]
struct Line {
    price: u8,
    #[attr(rename = "price")]
    cost: u8,
}

fn main() {}
