struct Gateway;

#[rolecall::role]
impl Gateway {
    pub fn charge(&self) {}
}

fn main() {}
