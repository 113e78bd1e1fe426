//! A factory, a scope, an expectation and a contract, around one role.

use rolecall::prelude::*;

#[role]
trait Tax {
    fn tax_on(&self, price: u64) -> u64;
}

#[derive(Default)]
struct RealTax;

impl Tax for RealTax {
    fn tax_on(&self, price: u64) -> u64 {
        price * 15 / 100
    }
}

#[derive(Object)]
struct Article {
    name: String,
    price: u64,
    #[slot(handles)]
    tax: TaxSlot<RealTax>,
}

impl Article {
    fn gross(&self) -> u64 {
        self.price + self.tax_on(self.price)
    }
}

/// Makes its own article, so a test has none to apply a role to.
fn quote(price: u64) -> u64 {
    Article::builder().name("quoted").price(price).build().gross()
}

#[derive(Default)]
struct SimpleTax;

#[double(Article)]
impl Tax for SimpleTax {
    fn tax_on(&self, price: u64) -> u64 {
        price / 20
    }
}

fn main() {
    let articles =
        Factory::new(|n| Article::builder().name(format!("item-{n}")).price(100).build())
            .variation("dear", |b| b.price(1000))
            .with_role::<SimpleTax>();
    for article in [articles.build(), articles.vary("dear").build()] {
        println!("factory:     {} costs {}", article.name(), article.gross());
    }

    let quotes = (scope().with_role::<SimpleTax>().run(|| quote(100)), quote(100));
    println!("scope:       a quote is {} inside and {} outside", quotes.0, quotes.1);
    assert_eq!(quotes, (105, 115));

    let mut article = articles.build();
    let taxed_once = article.tax_slot().on_tax_on().spy().expect_times(1);
    article.gross();
    println!("expectation: {}", taxed_once.calls()[0]);

    let passed = Contract::<TaxSlot<RealTax>>::new().check(|tax| {
        assert_eq!(tax.tax_on(0), 0);
        assert!(tax.tax_on(200) > tax.tax_on(100));
    });
    println!("contract:    kept by {}", passed.join(" and "));
    rolecall::registry().assert_roles_have_doubles();
}
