//! The scopes that are running on this thread.

use std::cell::RefCell;
use std::sync::Arc;

use super::entry::Entry;
use crate::testing::failures::owner::{Carrying, Owner};

thread_local! {
    static CURRENT: RefCell<Option<Arc<[Entry]>>> = const { RefCell::new(None) };
}

/// The entries of some running scopes, outermost scope first.
#[derive(Clone, Default)]
pub(crate) struct Frame(Option<Arc<[Entry]>>);

impl Frame {
    pub(crate) fn current() -> Self {
        Self(CURRENT.try_with(|current| current.borrow().clone()).unwrap_or_default())
    }

    pub(crate) fn of<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> Self {
        Self(Some(entries.into_iter().cloned().collect()))
    }

    pub(crate) fn entries(&self) -> &[Entry] {
        self.0.as_deref().unwrap_or_default()
    }

    /// Makes these the running scopes, and `owner` the running test, until the result drops.
    pub(crate) fn enter(&self, owner: Option<&Owner>) -> Outer {
        let outer = CURRENT.try_with(|current| current.replace(self.0.clone()));
        Outer { frame: Self(outer.unwrap_or_default()), _owner: owner.map(Owner::carry) }
    }
}

/// The scopes to go back to.
pub(crate) struct Outer {
    frame: Frame,
    _owner: Option<Carrying>,
}

impl Drop for Outer {
    fn drop(&mut self) {
        drop(CURRENT.try_with(|current| current.replace(self.frame.0.take())));
    }
}
