//! An article list to JSON and back, with the tax slot left out.
//!
//! Give it a JSON file of articles to import that instead: `cargo run --example export -- FILE`.

use std::error::Error;
use std::process::ExitCode;

use rolecall::prelude::*;

#[role]
trait Tax {
    fn on(&self, price: u64) -> u64;
}

#[derive(Default)]
struct RealTax;

impl Tax for RealTax {
    fn on(&self, price: u64) -> u64 {
        price * 15 / 100
    }
}

#[derive(Object)]
#[object(serde)]
struct Article {
    name: String,
    price: u64,
    #[attr(rw, default = 1)]
    quantity: u32,
    #[slot]
    tax: TaxSlot<RealTax>,
}

fn exported() -> serde_json::Result<String> {
    let bolt = Article::builder().name("bolt").price(100).build();
    let nut = Article::builder().name("nut").price(40).quantity(8).build();
    // The double changes nothing in the export.
    serde_json::to_string_pretty(&[bolt.with(TaxSlot::from_fn(|_| 0)), nut])
}

fn run() -> Result<(), Box<dyn Error>> {
    let json = match std::env::args().nth(1) {
        Some(path) => std::fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?,
        None => exported().inspect(|json| println!("{json}\n"))?,
    };
    // Some editors start a file with a byte-order mark, which JSON does not allow.
    let articles: Vec<Article> = serde_json::from_str(json.trim_start_matches('\u{feff}'))?;
    for article in articles {
        let (name, quantity, tax) =
            (article.name(), article.quantity(), article.tax.on(article.price()));
        println!("imported {quantity} of {name}, taxed {tax} by the production default");
    }
    Ok(())
}

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
