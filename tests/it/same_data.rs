//! `assert_same_data!` passes exactly when the readers agree.

use rolecall::prelude::*;

use crate::support::failure;

#[derive(Object, Debug, PartialEq)]
struct Line {
    #[attr(lazy = |_: &Self| 1)]
    total: Lazy<u32>,
}

#[derive(Object)]
struct Holder<T> {
    value: T,
}

#[derive(Object)]
struct Order {
    lines: Vec<Option<Line>>,
}

#[test]
fn a_nested_lazy_is_built_and_compared() {
    let order = |line| Order::builder().lines(vec![Some(line)]).build();
    let (unbuilt, given) =
        (|| Line::builder().build(), |total| Line::builder().total(total).build());
    assert_same_data!(order(unbuilt()), order(given(1)));
    assert!(
        failure(|| assert_same_data!(order(unbuilt()), order(given(9))))
            .contains("differ in `lines`")
    );

    let (left, right) = (
        Holder::builder().value((unbuilt(),)).build(),
        Holder::builder().value((given(1),)).build(),
    );
    assert!(failure(|| assert_same_data!(left, right)).contains("Read it on both sides first"));
    left.value().0.total();
    assert_same_data!(left, right);
}

#[derive(Object)]
struct Shelf {
    #[attr(default = 1)]
    size: u32,
}

#[derive(Object)]
struct WideShelf {
    #[attr(extends)]
    shelf: Shelf,
    #[attr(default = 3)]
    size: u32,
}

#[test]
fn a_parent_differs_from_a_child_that_has_data_of_its_own() {
    let (shelf, wide) = (Shelf::builder().build(), WideShelf::builder().build());
    assert!(failure(|| assert_same_data!(shelf, wide)).contains("differ in `size`"));
    assert_same_data!(shelf, *wide);
}

#[test]
fn a_nan_is_the_same_as_a_nan_and_as_nothing_else() {
    let holding = |value: f64| Holder::builder().value(vec![value]).build();
    assert_same_data!(holding(f64::NAN), holding(f64::NAN));
    assert!(failure(|| assert_same_data!(holding(f64::NAN), holding(1.0))).contains("differ"));
}
