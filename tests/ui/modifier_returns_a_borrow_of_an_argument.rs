use rolecall::prelude::*;

#[role]
trait Lexer {
    fn letters<'a>(&self, text: &'a str) -> std::str::Chars<'a>;
}

fn main() {
    let mut lexer = <LexerSlot>::default();
    LexerSlot::control(&mut lexer).on_letters().answers(|text| text.chars());
    LexerSlot::control(&mut lexer).on_letters().returns("ab".chars());
}
