//! What the table does not show of the actions.

use std::error::Error;
use std::rc::Rc;
use std::sync::Arc;

use futures::future::{BoxFuture, FutureExt};
use rolecall::prelude::*;

use crate::support::*;

#[role]
trait Store {
    fn load(&self) -> Result<u8, Box<dyn Error>>;
    fn name(&self) -> Result<&str, Box<dyn Error>>;
    fn later(&self) -> BoxFuture<'_, u8>;
    fn buffer(&mut self) -> &mut Vec<u8>;
}

#[test]
fn the_error_need_not_be_clone_or_send() {
    let (store, mock) = rolecall::mock::<StoreSlot>();
    mock.on_load().returns_ok(2);
    mock.on_load().first(1).fails_with(|| "gone".into());
    mock.on_name().returns_ok("ann");
    assert_eq!(store.load().unwrap_err().to_string(), "gone");
    assert_eq!((store.load().unwrap(), store.name().unwrap()), (2, "ann"));
}

#[test]
fn pending_never_finishes() {
    let ((store, stub), (mail, mock)) =
        (rolecall::mock::<StoreSlot>(), rolecall::mock::<MailSlot>());
    stub.on_later().pending();
    mock.on_fetch().pending();
    assert!(store.later().now_or_never().is_none() && mail.fetch(1).now_or_never().is_none());
}

#[test]
fn a_mutable_result_is_kept_between_calls() {
    let (mut store, mock) = rolecall::mock::<StoreSlot>();
    mock.on_buffer().returns_mut(vec![1]);
    store.buffer().push(2);
    assert_eq!(store.buffer(), &[1, 2]);
}

#[test]
fn a_closure_that_calls_itself_fails_by_name() {
    let (mail, mock) = rolecall::mock::<MailSlot>();
    let mail = Arc::new(mail);
    let again = Arc::downgrade(&mail);
    mock.on_send().answers_mut(move |to, copies| again.upgrade().unwrap().send(to, copies));
    assert_has(&failure(|| mail.send("ann", 1)), &["`Mail::send` was called from inside"]);
}

#[role(local)]
trait Screen {
    fn title(&self) -> Rc<str>;
}

#[test]
fn a_local_role_keeps_what_is_not_send() {
    let (screen, mock) = rolecall::mock::<ScreenSlot>();
    mock.on_title().returns(Rc::from("home"));
    assert_eq!(&*screen.title(), "home");
}
