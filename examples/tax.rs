//! One article gets another tax role; its siblings and its data stay as they were.

use rolecall::prelude::*;

trait Priced {
    fn price(&self) -> u64;
}

#[role(host = item)]
trait Tax {
    fn calculate_tax(&self, item: &dyn Priced) -> u64;
}

/// Stands for the component that is tied to a database.
#[derive(Debug, Clone, Default)]
struct RealTax;

impl Tax for RealTax {
    fn calculate_tax(&self, item: &dyn Priced) -> u64 {
        item.price() * 15 / 100
    }
}

#[derive(Object, Debug, Clone, PartialEq)]
struct Article {
    name: String,
    price: u64,
    #[attr(rw, default = 1)]
    quantity: u32,
    #[slot(handles)]
    tax: TaxSlot<RealTax>,
}

impl Priced for Article {
    fn price(&self) -> u64 {
        self.price
    }
}

#[derive(Default)]
struct SimpleTax;

#[double(Article)]
impl TaxAround for SimpleTax {
    fn calculate_tax(&self, _orig: &impl Tax, item: &dyn Priced) -> u64 {
        item.price() * 5 / 100
    }
}

/// Adds a fee of 2 to whatever lies beneath.
struct Surcharge;

impl TaxAround for Surcharge {
    fn calculate_tax(&self, orig: &impl Tax, item: &dyn Priced) -> u64 {
        orig.calculate_tax(item) + 2
    }
}

fn show(what: &str, article: &Article) {
    let (name, price, tax) = (article.name(), article.price(), article.calculate_tax());
    println!("{what:<24} {name:<7} price {price:>3}  tax {tax:>2}");
}

fn main() {
    let articles = [("bolt", 100), ("nut", 40), ("washer", 20)]
        .map(|(name, price)| Article::builder().name(name).price(price).build());
    for article in &articles {
        show("production", article);
    }

    let bolt = &articles[0];
    let simple = with_role::<SimpleTax>(bolt.clone());
    let surcharged = bolt.clone().with(Surcharge);
    println!();
    show("with_role::<SimpleTax>", &simple);
    show("its sibling", bolt);
    show("an around, 2 on top", &surcharged);
    assert_eq!([&simple, bolt, &surcharged].map(Article::calculate_tax), [5, 15, 17]);

    assert_same_data!(bolt, simple);
    assert_same_data!(bolt, surcharged);
    assert_read_only!(Article, name, price);
    println!("\nThe data is unchanged:\n{simple:?}");
}
