//! The role that most of these tests share.

use rolecall::prelude::*;

pub(crate) use crate::failure::{assert_has, failure};

#[role]
pub(crate) trait Mail {
    fn send(&self, to: &str, copies: u32) -> u32;
    async fn fetch(&self, id: u32) -> anyhow::Result<String>;
}

/// What the real `send` returns.
pub(crate) const REAL: u32 = 100;

#[derive(Default, Clone)]
pub(crate) struct Real;

impl Mail for Real {
    fn send(&self, _: &str, _: u32) -> u32 {
        REAL
    }

    async fn fetch(&self, id: u32) -> anyhow::Result<String> {
        Ok(format!("real {id}"))
    }
}

#[derive(Object, Clone)]
pub(crate) struct Office {
    #[slot(handles)]
    mail: MailSlot<Real>,
}

pub(crate) fn office() -> Office {
    Office::builder().build()
}

/// The failure of `code`, which is also posted to the test if it comes from an async call.
pub(crate) fn watched_failure<T>(code: impl FnOnce() -> T) -> String {
    let watch = rolecall::watch_panics();
    let message = failure(code);
    assert_eq!(watch.take().len(), 1);
    message
}
