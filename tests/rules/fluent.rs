//! Methods through which the receiver comes back.

use rolecall::prelude::*;

use crate::support::{assert_has, failure};

#[role]
trait Query {
    fn filter(&mut self, column: &str) -> &mut dyn Query;
    fn try_filter(&mut self) -> Result<&mut dyn Query, String>;
    fn view(&self) -> &dyn Query;
    fn other(&self) -> &dyn Query;
    fn clone_box(&self) -> Box<dyn Query>;
    fn run(&self) -> u32;
}

#[derive(Default, Clone)]
struct Rows(u32);

impl Query for Rows {
    fn filter(&mut self, _: &str) -> &mut dyn Query {
        self.0 += 1;
        self
    }
    fn try_filter(&mut self) -> Result<&mut dyn Query, String> {
        Ok(self)
    }
    fn view(&self) -> &dyn Query {
        self
    }
    fn other(&self) -> &dyn Query {
        &Rows(77)
    }
    fn clone_box(&self) -> Box<dyn Query> {
        Box::new(self.clone())
    }
    fn run(&self) -> u32 {
        self.0
    }
}

fn stubbed() -> QuerySlot<Rows> {
    let mut query = QuerySlot::default();
    QuerySlot::control(&mut query).on_run().around(|orig| orig.run() + 10);
    query
}

#[test]
fn a_chain_that_would_skip_the_layers_fails_with_the_line_that_mends_it() {
    assert_has(&failure(|| stubbed().filter("age").run()), &["on_filter().returns_self()"]);
    assert_has(&failure(|| stubbed().try_filter().is_ok()), &["on_try_filter().returns_self()"]);
    assert_has(&failure(|| stubbed().clone_box().run()), &["on_clone_box().answers(..)"]);

    let mut query = stubbed();
    let mut control = QuerySlot::control(&mut query);
    control.on_filter().returns_self();
    control.on_try_filter().returns_self();
    control.on_clone_box().answers(|| Box::new(Rows(5)));
    assert_eq!(query.filter("age").try_filter().unwrap().filter("name").run(), 12);
    assert_eq!(query.clone_box().run(), 5);
}

#[test]
fn calls_through_allows_the_escape() {
    let mut query = stubbed();
    QuerySlot::control(&mut query).on_filter().calls_through();
    assert_eq!(query.filter("age").run(), 1);
}

#[test]
fn a_shared_receiver_comes_back_as_the_slot_and_another_implementor_as_itself() {
    assert_eq!((stubbed().view().run(), stubbed().other().run()), (10, 77));
    assert_eq!(QuerySlot::<Rows>::default().filter("age").run(), 1);
}

#[role]
trait Request {
    fn header(&mut self, name: &str) -> &mut Self;
    fn send(&self) -> u32;
}

impl Request for Rows {
    fn header(&mut self, _: &str) -> &mut Self {
        self.0 += 1;
        self
    }
    fn send(&self) -> u32 {
        self.0
    }
}

#[test]
fn a_fake_and_a_mock_answer_a_link_that_returns_self() {
    let mut request = RequestSlot::<Rows>::default();
    RequestSlot::control(&mut request).apply(Rows(5));
    assert_eq!(request.header("accept").send(), 6);

    let (mut request, mock) = rolecall::mock::<RequestSlot>();
    mock.on_header().with("accept").once().returns_self();
    mock.on_send().returns(1);
    assert_eq!(request.header("accept").send(), 1);
}
