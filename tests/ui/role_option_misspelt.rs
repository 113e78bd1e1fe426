use rolecall::prelude::*;

#[role(hots = item)]
trait Tax {
    fn tax(&self, item: &u64) -> u64;
}

fn main() {}
