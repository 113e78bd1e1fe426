use rolecall::prelude::*;

#[role]
trait Disk {
    async fn free(&self) -> std::io::Result<u64>;
}

fn main() {
    let mut disk = <DiskSlot>::default();
    DiskSlot::control(&mut disk).on_free().returns(Ok(7));
}
