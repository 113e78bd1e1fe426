//! What must last as long as a scope, though the setup of one of its slots made it.
//!
//! A scope runs its setup for each slot. A tape that the setup names by its path would otherwise end
//! with the first of those slots, and start again with the next.

use std::any::Any;
use std::cell::RefCell;
use std::sync::{Arc, Mutex};

use crate::testing::lock::lock;

type Keepsake = Arc<dyn Any + Send + Sync>;

thread_local! {
    static CURRENT: RefCell<Option<Keepsakes>> = const { RefCell::new(None) };
}

#[derive(Clone, Default)]
pub(super) struct Keepsakes(Arc<Mutex<Vec<Keepsake>>>);

impl Keepsakes {
    /// Runs `setup`, and holds whatever it asks to [`keep`].
    pub(super) fn collect(&self, setup: &mut dyn FnMut()) {
        struct Outer(Option<Keepsakes>);
        impl Drop for Outer {
            fn drop(&mut self) {
                drop(CURRENT.try_with(|current| current.replace(self.0.take())));
            }
        }
        let _outer = Outer(CURRENT.try_with(|it| it.replace(Some(self.clone()))).ok().flatten());
        setup();
    }
}

/// Has the scope whose setup is running, if there is one, hold `value`.
#[cfg_attr(not(feature = "json"), expect(dead_code, reason = "only tapes ask"))]
pub(crate) fn keep(value: Keepsake) {
    if let Some(keepsakes) = CURRENT.try_with(|current| current.borrow().clone()).ok().flatten() {
        let mut kept = lock(&keepsakes.0);
        if !kept.iter().any(|other| Arc::ptr_eq(other, &value)) {
            kept.push(value);
        }
    }
}
