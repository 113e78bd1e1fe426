//! Doubles for the objects of a sibling crate.

#![deny(warnings)]
#![forbid(unsafe_code)]

use model::{Article, HandlesTax, Priced, Tax, TaxAround};
use rolecall::prelude::*;
use rstest::{fixture, rstest};

#[derive(Default)]
struct SimpleTax;

#[double(Article)]
impl TaxAround for SimpleTax {
    fn calculate_tax(&self, _orig: &impl Tax, item: &dyn Priced) -> u64 {
        item.price() * 5 / 100
    }
}

#[fixture]
fn article() -> Article {
    Article::builder().name("bolt").price(100).build()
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
