use rolecall::prelude::*;

#[role]
trait Ids {
    async fn next(&self) -> u64;
}

fn main() {
    let (mut ids, mut last) = (<IdsSlot>::default(), 0);
    IdsSlot::control(&mut ids).on_next().answers(async move || {
        last += 1;
        last
    });
}
