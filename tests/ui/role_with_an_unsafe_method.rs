use rolecall::prelude::*;

#[role]
trait Tax {
    unsafe fn tax(&self) -> u64;
}

fn main() {}
