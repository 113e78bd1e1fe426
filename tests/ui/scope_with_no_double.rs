use rolecall::prelude::*;

#[role]
trait Tax {
    fn tax(&self) -> u64;
}

#[derive(Default)]
struct Stranger;

fn main() {
    scope().with_role::<Stranger>().run(|| ());
}
