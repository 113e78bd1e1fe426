#[derive(rolecall::Object)]
#[object(serde, rename_all = "camel")]
struct Line {
    unit_price: u8,
}

fn main() {}
