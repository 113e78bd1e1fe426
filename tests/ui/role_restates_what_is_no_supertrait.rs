use rolecall::prelude::*;

trait Named {}

#[role(supertrait(Named { fn name(&self); }))]
trait Tax {
    fn tax(&self) -> u64;
}

fn main() {}
