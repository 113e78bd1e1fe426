use rolecall::prelude::*;

#[role(local)]
trait Tax {
    fn tax(&self) -> impl Future<Output = u64> + Send;
}

fn main() {}
