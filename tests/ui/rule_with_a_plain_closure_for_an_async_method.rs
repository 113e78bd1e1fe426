#[rolecall::role]
trait Users {
    fn count(&self, region: &str) -> u8;
    fn load(&self) -> Result<u8, Box<dyn std::error::Error>>;
    async fn age(&self, id: u64) -> u8;
}

fn main() {
    let (_users, mock) = rolecall::mock::<UsersSlot>();
    mock.on_age().answers(|_| 5_u8);
}
