use rolecall::prelude::*;

#[role]
trait Ids {
    async fn next(&self) -> u64;
}

fn main() {
    let (mut ids, mut offset) = (<IdsSlot>::default(), 0);
    IdsSlot::control(&mut ids).on_next().around(async move |orig| {
        offset += 1;
        orig.next().await + offset
    });
}
