//! A factory, a scope, an expectation and a contract, around one role.

#[path = "../guide/example.rs"]
#[allow(dead_code, unreachable_pub, reason = "the guide uses all of it")]
mod example;
#[path = "../guide/simple_tax.rs"]
#[allow(unreachable_pub, reason = "the guide exports it")]
mod simple_tax;

use rolecall::prelude::*;

use self::example::{Article, HandlesTax, Priced, RealTax, Tax, TaxAround, TaxSlot, bolt};
use self::simple_tax::SimpleTax;

fn gross(article: &Article) -> u64 {
    article.price() + article.calculate_tax()
}

/// Makes its own article, so a test has none to apply a role to.
fn quote() -> u64 {
    gross(&bolt())
}

fn main() {
    let articles =
        Factory::new(|n| Article::builder().name(format!("item-{n}")).price(100).build())
            .variation("dear", |b| b.price(1000))
            .with_role::<SimpleTax>();
    for article in [articles.build(), articles.vary("dear").build()] {
        println!("factory:     {} costs {}", article.name(), gross(&article));
    }

    let quotes = (scope().with_role::<SimpleTax>().run(quote), quote());
    println!("scope:       a quote is {} inside and {} outside", quotes.0, quotes.1);
    assert_eq!(quotes, (105, 115));

    let mut article = articles.build();
    let taxed_once = article.tax_slot().on_calculate_tax().spy().expect_times(1);
    gross(&article);
    println!("expectation: {}", taxed_once.calls()[0]);

    let passed = Contract::<TaxSlot<RealTax>>::new().check(|tax| {
        let tax_on = |price| tax.calculate_tax(&bolt().into_builder().price(price).build());
        assert_eq!(tax_on(0), 0);
        assert!(tax_on(200) > tax_on(100));
    });
    println!("contract:    kept by {}", passed.join(" and "));
    rolecall::registry().assert_roles_have_doubles();
}
