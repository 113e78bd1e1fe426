//! The whole idea in one test, with the doubles apart from the production code.

#[path = "../../guide/example.rs"]
#[allow(dead_code, unreachable_pub, reason = "the guide uses all of it")]
mod example;
#[path = "../../guide/simple_tax.rs"]
#[allow(unreachable_pub, reason = "the guide exports it")]
mod simple_tax;

use rolecall::prelude::*;
use rstest::{fixture, rstest};

use self::example::*;
use self::simple_tax::SimpleTax;

#[fixture]
fn article() -> Article {
    bolt()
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
