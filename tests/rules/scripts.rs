//! Rules in an `Order`.

use futures::executor::block_on;
use rolecall::{Anything, Order};

use crate::support::*;

#[test]
fn equal_calls_take_their_turns_oldest_first() {
    let ((mail, mock), order) = (rolecall::mock::<MailSlot>(), Order::new());
    mock.on_send().in_order(&order).times(2).returns(1);
    mock.on_fetch().in_order(&order).returns_ok("x".to_owned());
    mock.on_send().in_order(&order).returns(2);

    assert_eq!([mail.send("ann", 1), mail.send("ann", 1)], [1, 1]);
    assert_eq!(block_on(mail.fetch(1)).unwrap(), "x");
    assert_eq!(mail.send("ann", 1), 2);
}

#[test]
fn a_call_out_of_turn_shows_where_the_script_stands() {
    let (mut first, mut second, order) = (office(), office(), Order::new());
    first.mail_slot().on_send().with("ann", Anything).in_order(&order).returns(1);
    second.mail_slot().on_send().in_order(&order).calls_through();

    let text = failure(|| second.send("bea", 1));
    assert_has(
        &text,
        &["`Mail::send(\"bea\", 1)` is out of turn", "-> 1. `on_send().with(\"ann\""],
    );
    assert_eq!((first.send("ann", 1), second.send("bea", 1)), (1, REAL));
}

#[test]
fn a_script_that_is_not_finished_fails() {
    let (mut office, order) = (office(), Order::new());
    office.mail_slot().on_send().in_order(&order).returns(1);
    assert_has(&failure(|| drop(office)), &["expects exactly 1"]);
}
