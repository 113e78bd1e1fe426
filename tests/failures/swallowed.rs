//! What must not take a posted failure away.

use futures::executor::block_on;
use rolecall::prelude::*;

#[role]
trait Mailer {
    async fn send(&self, to: u8);
}

fn mailer() -> MailerSlot {
    let mut mailer: MailerSlot = MailerSlot::default();
    MailerSlot::control(&mut mailer).on_send().answers(async |to| assert!(to != 1, "bad address"));
    mailer
}

#[tokio::test]
#[should_panic = "bad address"]
async fn a_drop_in_a_later_task() {
    let (_watch, mailer) = (rolecall::watch_panics(), mailer());
    for to in [1, 2] {
        let mailer = mailer.clone();
        _ = tokio::spawn(async move { mailer.send(to).await }).await;
    }
}

#[test]
#[should_panic = "bad address"]
fn a_drop_during_a_caught_panic() {
    let _watch = rolecall::watch_panics();
    let (first, second) = (mailer(), mailer());
    _ = std::thread::spawn(move || block_on(first.send(1))).join();
    _ = std::panic::catch_unwind(move || {
        let _held = second;
        panic!("expected")
    });
}

#[tokio::test]
#[should_panic = "expects exactly 1"]
async fn a_task_that_is_still_pending_at_the_end() {
    let _watch = rolecall::watch_panics();
    let (mailer, mock) = rolecall::mock::<MailerSlot>();
    mock.on_send().once().returns(());
    tokio::spawn(async move {
        std::future::pending::<()>().await;
        drop(mailer);
    });
}

#[test]
fn an_earlier_posted_panic_on_the_same_thread() {
    let (watch, mut mailer) = (rolecall::watch_panics(), mailer());
    MailerSlot::control(&mut mailer)
        .on_send()
        .with(2)
        .answers(async |_| std::panic::resume_unwind(Box::new(())));
    for to in [1, 2] {
        _ = std::panic::catch_unwind(|| block_on(mailer.send(to)));
    }
    assert_eq!(watch.take().len(), 2);
}
