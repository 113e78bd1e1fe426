//! Doubles for the objects of a sibling crate.

#![deny(warnings)]
#![forbid(unsafe_code)]

// `.ci/consumer` copies this from the guide.
mod double {
    include!("../src/simple_tax.rs");
}

use double::SimpleTax;
use model::{Article, HandlesTax, Priced, Tax, TaxAround};
use rolecall::prelude::*;
use rstest::{fixture, rstest};

#[fixture]
fn article() -> Article {
    model::bolt()
}

#[rstest]
fn simple_tax_changes_behaviour_and_nothing_else(article: Article) {
    let doubled = with_role::<SimpleTax>(article.clone());
    assert_eq!((article.calculate_tax(), doubled.calculate_tax()), (15, 5));
    assert_same_data!(article, doubled);
    assert_read_only!(Article, price);
}

#[test]
fn scopes_spies_and_the_registry_cross_crates() {
    let mut article = scope().with_role::<SimpleTax>().run(article);
    let _once = article.tax_slot().on_calculate_tax().spy().expect_times(1);
    assert_eq!(article.calculate_tax(), 5);
    rolecall::registry().within("model").assert_roles_have_doubles();
}
