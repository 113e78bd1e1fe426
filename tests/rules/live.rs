//! The live handle, and `mock`.

use std::sync::Arc;

use futures::FutureExt;
use rolecall::Live;
use rolecall::prelude::*;

use crate::support::*;

#[test]
fn its_rules_sit_where_its_layer_is_and_clones_share_them() {
    fn shareable<T: Clone + Send + Sync + 'static>(it: T) -> T {
        it
    }
    let mut office = office();
    let live: Live<MailSlot<Real>> = shareable(office.mail_slot().live());
    let clone = office.clone();
    office.mail_slot().on_send().around(|orig, to, copies| orig.send(to, copies) + 1);
    live.on_send().returns(5);
    assert_eq!((office.send("ann", 1), clone.send("ann", 1)), (6, 5));
    live.reset();
    assert_eq!(clone.send("ann", 1), REAL);
}

#[test]
fn a_call_in_progress_keeps_its_rule() {
    let ((mail, mock), gate) = (rolecall::mock::<MailSlot>(), Arc::new(tokio::sync::Notify::new()));
    let waited = Arc::clone(&gate);
    mock.on_fetch().answers(async move |_| {
        waited.notified().await;
        Ok("old".to_owned())
    });
    let mut call = Box::pin(mail.fetch(1));
    assert!(call.as_mut().now_or_never().is_none());
    mock.reset();
    gate.notify_one();
    assert_eq!(call.now_or_never().unwrap().unwrap(), "old");
}

#[test]
fn a_mock_never_reaches_its_named_default() {
    let (mut mail, _mock) = rolecall::mock::<MailSlot<Real>>();
    MailSlot::control(&mut mail).reset();
    assert_has(&failure(|| mail.send("ann", 1)), &["no rule", "mock.on_send().returns(..)"]);
}

#[role(type Error = String)]
trait Parser {
    type Error;
    async fn parse(&self) -> Result<u8, Self::Error>;
}

struct NeverBuilt;

impl Parser for NeverBuilt {
    type Error = u8;
    async fn parse(&self) -> Result<u8, u8> {
        unreachable!()
    }
}

#[tokio::test]
async fn associated_types_come_from_the_option_or_a_named_default() {
    let (parser, mock) = rolecall::mock::<ParserSlot>();
    mock.on_parse().fails_with(|| "bad".to_owned());
    assert_eq!(parser.parse().await, Err("bad".to_owned()));

    let (parser, mock) = rolecall::mock::<ParserSlot<NeverBuilt>>();
    mock.on_parse().fails_with(|| 7);
    assert_eq!(parser.parse().await, Err(7));
}

#[test]
fn one_handle_reaches_every_slot_of_a_scope() {
    let (in_test, live) = scope().live::<MailSlot<Real>>();
    let (inside, outside) = (in_test.run(|| [office(), office()]), office());
    live.on_send().times(2).returns(1);
    assert_eq!(inside.each_ref().map(|it| it.send("ann", 1)), [1, 1]);
    assert_eq!(outside.send("ann", 1), REAL);
}

#[tokio::test]
async fn an_around_s_orig_has_the_handle_s_older_rules_for_every_method() {
    let (mail, mock) = rolecall::mock::<MailSlot>();
    mock.on_send().returns(1);
    mock.on_fetch().returns_ok("a".to_owned());
    for _ in 0..2 {
        mock.on_fetch().around(async |orig, id| {
            tokio::task::yield_now().await;
            Ok(format!("{}{}", orig.fetch(id).await?, orig.send("ann", 1)))
        });
        mock.on_send().around(|orig, to, copies| orig.send(to, copies) + 1);
    }
    let (one, other) = tokio::join!(mail.fetch(1), mail.fetch(2));
    assert_eq!([one.unwrap(), other.unwrap()], ["a12", "a12"]);
}

#[test]
fn its_layer_is_one_to_undo() {
    let mut office = office();
    office.mail_slot().live().on_send().returns(1);
    assert_eq!(format!("{:?}", office.mail_slot()).matches("live").count(), 1);
    assert_eq!([office.mail_slot().undo(), office.mail_slot().undo()], [true, false]);
}
