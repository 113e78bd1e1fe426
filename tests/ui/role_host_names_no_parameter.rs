use rolecall::prelude::*;

#[role(host = artcle)]
trait Tax {
    fn tax(&self, article: &u64) -> u64;
}

fn main() {}
