//! Factories, as rstest fixtures.

use rolecall::prelude::*;
use rstest::{fixture, rstest};

use crate::mocks::{HandlesRates, Invoice, mock};
use crate::support::*;

#[fixture]
fn items(#[default(100)] price: u64) -> Factory<Item> {
    Factory::new(move |n| Item::builder().name(format!("item-{n}")).price(price).build())
        .variation("dear", |b| b.price(1000))
        .variation("nut", |b| b.name("nut"))
        .variation("cheap", |b| b.price(20))
}

#[fixture]
fn stubbed(items: Factory<Item>) -> Factory<Item> {
    items.with_role::<Stub5>()
}

#[rstest]
fn the_sequence_counts_from_one_and_is_shared(items: Factory<Item>) {
    let mut built =
        vec![items.build(), items.clone().with_role::<Stub5>().build_with(|b| b.price(5))];
    built.extend(items.vary("dear").build_many(2));
    let seen: Vec<_> = built.iter().map(|it| (it.name(), it.price())).collect();
    assert_eq!(seen, [("item-1", 100), ("item-2", 5), ("item-3", 1000), ("item-4", 1000)]);
}

#[rstest]
fn variations_compose_and_the_later_wins(stubbed: Factory<Item>) {
    let item = stubbed.vary("dear").vary("nut").vary("cheap").build();
    assert_eq!((item.name(), item.price(), item.tax()), ("nut", 20, 1));
    assert_eq!(stubbed.vary("dear").set(|b| b.price(40)).build_with(|b| b.name("x")).tax(), 2);
    assert_eq!(
        failure(|| stubbed.vary("deer")),
        "the factory of `Item` has no variation `deer`. Did you mean `dear`? It has `cheap`, \
         `dear`, `nut`."
    );
}

#[rstest]
fn roles_change_no_data(items: Factory<Item>, stubbed: Factory<Item>) {
    let (real, doubled) = (items.build(), stubbed.build());
    assert_same_data!(real, doubled);
    assert_eq!((real.tax(), doubled.tax()), (15, 5));
}

#[rstest]
#[case::by_type(Factory::with_role::<Stub5>, 10)]
#[case::by_value(|items: Factory<Item>| items.with(|| Rate(1)), 2)]
#[case::by_closure(|items: Factory<Item>| items.each(|it| it.pricing_slot().on_tax().returns(7)), 7)]
fn each_kind_of_double(
    #[with(200)] items: Factory<Item>,
    #[case] double: fn(Factory<Item>) -> Factory<Item>,
    #[case] tax: u64,
) {
    assert_eq!(double(items).build().tax(), tax);
}

#[rstest]
fn an_around_over_several_doubles(
    items: Factory<Item>,
    #[values(Rate(0), Rate(3), Rate(9))] rate: Rate,
) {
    let percent = rate.0;
    assert_eq!(items.build().with(rate).with(PlusOne).tax(), percent + 1);
}

#[test]
fn every_object_gets_its_own_mock() {
    let invoices = Factory::new(|_| Invoice::builder().build()).with(|| mock(1));
    let [used, unused] = [invoices.build(), invoices.build()];
    assert_eq!(used.rate("eu"), 20);
    drop(used);
    assert!(failure(|| drop(unused)).contains("fewer than expected 1"));
}

#[derive(Object)]
struct Order {
    number: u64,
    lines: Vec<Item>,
}

#[rstest]
fn factories_nest(stubbed: Factory<Item>) {
    let orders =
        Factory::new(move |n| Order::builder().number(n).lines(stubbed.build_many(2)).build());
    let second = orders.build_many(2).remove(1);
    assert_eq!(
        (second.number(), second.lines()[1].name(), second.lines()[1].tax()),
        (2, "item-4", 5)
    );
}

#[fixture]
async fn watched(stubbed: Factory<Item>) -> (Item, Spy) {
    tokio::task::yield_now().await;
    let mut item = stubbed.build();
    let spy = item.pricing_slot().on_tax().spy();
    (item, spy)
}

#[rstest]
#[tokio::test]
async fn an_async_fixture_hands_back_object_and_spy(#[future] watched: (Item, Spy)) {
    let (mut item, spy) = watched.await;
    item.pricing_slot().on_tax().returns(0);
    assert_eq!((item.total(), spy.count()), (100, 1));
}

#[fixture]
#[once]
fn shared() -> Factory<Item> {
    stubbed::default()
}

#[rstest]
fn a_factory_can_be_a_once_fixture(shared: &Factory<Item>) {
    assert_eq!(shared.build().tax(), 5);
}
