use rolecall::prelude::*;

#[role(host = item)]
trait Tax {
    fn tax(&self, item: &mut u64) -> u64;
}

fn main() {}
