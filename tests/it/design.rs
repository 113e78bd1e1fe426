//! The whole idea in one test, with the doubles apart from the production code.

mod production {
    use rolecall::prelude::*;

    pub(super) trait Priced {
        fn price(&self) -> u64;
    }

    #[role(host = item)]
    pub(super) trait Tax {
        fn calculate_tax(&self, item: &dyn Priced) -> u64;
    }

    #[derive(Debug, Clone, Default)]
    pub(super) struct RealTax;

    impl Tax for RealTax {
        fn calculate_tax(&self, item: &dyn Priced) -> u64 {
            item.price() * 15 / 100
        }
    }

    #[derive(Object, Debug, Clone, PartialEq)]
    pub(super) struct Article {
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
}

use production::{Article, HandlesTax, Priced, Tax, TaxAround, TaxSlot};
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
    assert_eq!(article, doubled);
}

#[rstest]
fn closures_need_no_annotations(mut article: Article) {
    let spy = article.tax_slot().on_calculate_tax().spy();
    let prices = article.tax_slot().on_calculate_tax().capture(|item| item.price());
    article.tax_slot().on_calculate_tax().returns(0);
    article.tax_slot().on_calculate_tax().answers(|item| item.price() / 10);
    article.tax_slot().on_calculate_tax().around(|orig, item| orig.calculate_tax(item) + 1);
    article.tax_slot().on_calculate_tax().before(|item| assert_eq!(item.price(), 100));
    article.tax_slot().on_calculate_tax().after(|result| assert_eq!(*result, 11));

    assert_eq!(article.calculate_tax(), 11);
    assert_eq!(prices.values(), [100]);
    assert_eq!(spy.calls()[0].to_string(), "calculate_tax(<&dyn Priced>) -> 11");
    assert_eq!(article.with(TaxSlot::from_fn(|item| item.price())).calculate_tax(), 100);
}
