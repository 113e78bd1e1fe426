#[rolecall::role]
trait Rates {
    fn rate(&self) -> u8;
}

fn main() {
    RatesSlot::control(&mut <RatesSlot>::default()).tape("rates.json");
}
