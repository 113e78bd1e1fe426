#[rolecall::role]
trait Page {
    async fn show(&self);
}

struct Dom(*const u8);

impl Page for Dom {
    async fn show(&self) {}
}

fn main() {}
