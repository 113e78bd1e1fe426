//! Typed and waiting spies, and transcripts.

use std::sync::Arc;
use std::time::Duration;
use std::{fmt, thread};

use futures::executor::block_on;
use rolecall::Anything;
use rolecall::prelude::*;

use crate::support::*;

#[derive(PartialEq)]
struct Secret(u8);

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("***")
    }
}

#[role]
trait Vault {
    fn open(&self, key: Secret);

    fn open_twice(&self, key: u8) {
        self.open(Secret(key));
        self.open(Secret(key));
    }
}

#[test]
fn a_typed_spy_tells_apart_what_prints_alike() {
    let (vault, mock) = rolecall::mock::<VaultSlot>();
    mock.on_open().returns(());
    let right = mock.on_open().with(Secret(1)).spy();
    vault.open(Secret(2));
    assert_has(&failure(|| right.assert_called()), &["did not fit", "open(***)"]);
    vault.open(Secret(1));
    right.assert_called_times(1);
}

#[test]
fn a_capture_on_a_provided_method_hides_nothing() {
    let (vault, mock) = rolecall::mock::<VaultSlot>();
    mock.on_open().returns(());
    mock.on_open_twice().provided();
    let (opens, _keys) = (mock.on_open().spy(), mock.on_open_twice().capture(|key| *key));
    vault.open_twice(1);
    opens.assert_called_times(2);
}

#[test]
fn a_test_waits_for_a_thread() {
    let mut office = office();
    let to_ann = office.mail_slot().on_send().with("ann", Anything).spy();
    assert_has(&failure(|| to_ann.wait_for(1, Duration::ZERO)), &["Mail::send"]);
    thread::spawn(move || ["ann", "bea", "ann"].map(|to| office.send(to, 1)));
    to_ann.wait_for(2, Duration::from_secs(60));
    to_ann.assert_called_times(2);
}

#[tokio::test]
async fn a_test_waits_for_a_task_to_finish_its_calls() {
    let (mail, mock) = rolecall::mock::<MailSlot>();
    mock.on_fetch().answers(async |_| {
        tokio::task::yield_now().await;
        Ok(String::new())
    });
    let (fetches, mail) = (mock.on_fetch().spy(), Arc::new(mail));
    for id in 0..2 {
        let mail = Arc::clone(&mail);
        tokio::spawn(async move { mail.fetch(id).await });
    }
    fetches.called(2).await;
    assert!(fetches.calls().iter().all(|call| call.to_string().contains("Ok")));
}

#[test]
fn transcripts_merge_in_call_order() {
    let (mut office, (vault, mock)) = (office(), rolecall::mock::<VaultSlot>());
    mock.on_open().returns(());
    let both = office.mail_slot().transcript().merge(&mock.transcript());
    office.send("ann", 1);
    vault.open(Secret(1));
    block_on(office.fetch(2)).unwrap();
    assert_eq!(
        both.to_string(),
        "Mail::send(\"ann\", 1) -> 100\nVault::open(***) -> ()\nMail::fetch(2) -> Ok(\"real 2\")\n"
    );
}
