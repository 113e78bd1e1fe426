use rolecall::prelude::*;

#[role]
trait Parser<'a> {
    fn parse(&self, text: &'a str);
}

fn main() {}
