//! `Lazy` and `Derived` attributes.

use std::sync::Barrier;
use std::thread;

use rolecall::prelude::*;

use crate::support::*;

#[derive(Object, Clone, Debug, PartialEq)]
struct Square {
    #[attr(rw)]
    side: i64,
    #[attr(lazy = Self::measure)]
    area: Lazy<i64>,
    #[attr(lazy = |square| 2 * square.area())]
    cost: Lazy<i64>,
    #[attr(derived = Self::measure)]
    current: Derived<i64>,
    built: Counter,
}

impl Square {
    fn measure(&self) -> i64 {
        self.built.inc();
        assert!(self.side >= 0 || self.built.get() > 1, "first try");
        thread::yield_now();
        self.side * self.side
    }
}

fn square(side: i64) -> Square {
    Square::builder().side(side).build()
}

#[test]
fn a_lazy_is_built_once_or_never() {
    let (read, given) = (square(4), Square::builder().side(4).area(1).build());
    assert_eq!((read.cost(), read.area(), read.area(), read.built().get()), (32, 16, 16, 1));
    assert_eq!((given.area(), given.built().get()), (1, 0));
}

#[test]
fn racing_threads_build_it_once() {
    for _ in 0..50 {
        let (square, start) = (square(3), Barrier::new(8));
        thread::scope(|threads| {
            for _ in 0..8 {
                threads.spawn(|| {
                    start.wait();
                    assert_eq!(square.cost(), 18);
                });
            }
        });
        assert_eq!(square.built().get(), 1);
    }
}

#[test]
fn it_is_tried_again_after_a_panic() {
    let square = square(-2);
    assert_eq!((failure(|| square.cost()), square.cost()), ("first try".to_owned(), 8));
}

#[test]
fn a_lazy_stays_and_a_derived_value_follows() {
    let mut original = square(3);
    assert_eq!(
        (original.area(), original.current(), original.current(), original.built().get()),
        (9, 9, 9, 2)
    );
    let copy = original.to_builder().side(5).build();
    assert_eq!((copy.area(), copy.current()), (9, 25));
    assert_eq!(copy.into_builder().side(6).area(0).build().current(), 36);
    original.set_side(7);
    assert_eq!((original.area(), original.current()), (9, 49));
}

#[test]
fn reading_a_lazy_leaves_equality_alone() {
    let (unread, given) = (square(2), |area| Square::builder().side(2).area(area).build());
    let read = given(4);
    assert_eq!((read.cost(), &read), (8, &unread));
    assert_ne!(read, given(5));
}

#[derive(Object)]
struct Quote {
    #[attr(default, handles(fn push(&mut self, x: u64)))]
    inputs: Vec<u64>,
    #[attr(derived = |it| it.inputs.iter().map(|x| it.run(*x)).sum())]
    total: Derived<u64>,
    #[slot(handles)]
    work: WorkSlot<Log>,
}

#[test]
fn delegated_writes_and_role_changes_drop_a_derived_value() {
    let mut quote = Quote::builder().inputs(vec![1]).build();
    let mut totals = vec![quote.total()];
    quote.push(2);
    totals.push(quote.total());
    quote.apply(WorkSlot::from_fn(|x| x));
    totals.push(quote.total());
    quote.work_slot().undo();
    totals.push(quote.total());
    assert_eq!(totals, [10, 30, 3, 30]);
    assert!(Quote::meta().attribute("total").is_none());
}

#[derive(Object)]
struct Knot {
    /// Holds each of two threads inside its first builder until the other is in its own.
    meeting: Option<Barrier>,
    arrivals: Counter,
    #[attr(lazy = |knot| knot.meet().egg())]
    hen: Lazy<u8>,
    #[attr(lazy = |knot| knot.meet().hen())]
    egg: Lazy<u8>,
}

impl Knot {
    fn meet(&self) -> &Self {
        if let Some(meeting) = self.meeting.as_ref().filter(|_| self.arrivals.get() == 0) {
            meeting.wait();
            self.arrivals.inc();
        }
        self
    }
}

#[test]
fn a_cycle_panics_with_its_path() {
    assert_eq!(
        failure(|| Knot::builder().build().hen()),
        "these lazy values need each other: Knot.hen -> Knot.egg -> Knot.hen.\n\
         Compute one of them without reading the other."
    );
}

#[test]
fn a_cycle_entered_from_both_ends_does_not_deadlock() {
    let knot = Knot::builder().meeting(Barrier::new(2)).build();
    let messages = thread::scope(|threads| {
        [threads.spawn(|| failure(|| knot.hen())), threads.spawn(|| failure(|| knot.egg()))]
            .map(|it| it.join().unwrap())
    });
    assert!(
        messages
            .iter()
            .all(|it| it.contains("Knot.hen -> Knot.egg") && it.contains("Knot.egg -> Knot.hen")),
        "{messages:?}"
    );
}
