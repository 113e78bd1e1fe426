//! Extends an object of another crate.

use model::{Article, HandlesTax};

#[derive(rolecall::Object)]
struct Book {
    #[attr(extends(price = 20))]
    article: Article,
    isbn: String,
}

fn main() {
    let book = Book::builder().name("Dune").isbn("0441").build();
    assert_eq!((book.name(), book.isbn(), book.calculate_tax()), ("Dune", "0441", 3));
}
