use rolecall::prelude::*;

#[role]
trait Rows {
    fn rows(&self, table: &str) -> Box<dyn Iterator<Item = &u8> + '_>;
}

fn main() {
    let mut rows = <RowsSlot>::default();
    RowsSlot::control(&mut rows).on_rows().answers(|table| Box::new([1].iter().take(table.len())));
}
