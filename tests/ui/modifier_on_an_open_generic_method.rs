use rolecall::prelude::*;

#[role(allow_unforwarded(put))]
trait Store {
    fn put<T: Ord>(&self, value: T) -> bool;
}

fn main() {
    let mut store = <StoreSlot>::default();
    StoreSlot::control(&mut store).on_put().around(|orig, value| orig.put(value));
}
