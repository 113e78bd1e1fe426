use std::cell::RefCell;
use std::fmt;
use std::future::poll_fn;
use std::pin::pin;
use std::sync::Arc;

use super::entry::{AnyRole, Carry, Entry, Finds, entry};
use super::owner::Owner;
use crate::Control;
use crate::names::short_name;
use crate::slot::double::Fresh;

thread_local! {
    static CURRENT: RefCell<Frame> = const { RefCell::new(Frame(None)) };
}

/// Starts a [`Scope`]: doubles for the objects that the code under test constructs itself.
///
/// ```
/// # use rolecall::prelude::*;
/// #[role]
/// trait Clock {
///     fn now(&self) -> u64;
/// }
///
/// #[derive(Default)]
/// struct Noon;
///
/// impl Clock for Noon {
///     fn now(&self) -> u64 {
///         12
///     }
/// }
///
/// fn hour() -> u64 {
///     let clock: ClockSlot = ClockSlot::default();
///     clock.now()
/// }
///
/// assert_eq!(scope().with_role::<Noon>().run(hour), 12);
/// ```
pub fn scope() -> Scope {
    Scope { around: None, entries: Vec::new(), owner: Owner::current() }
}

/// Doubles for every slot that starts from its default while the scope runs.
///
/// Each slot gets fresh doubles, and keeps them after the scope ends. Scopes nest, the inner one's
/// doubles outermost. A scope covers one thread or one future; [`current`](Self::current) carries
/// it into another.
#[derive(Clone)]
#[must_use = "a scope does nothing until `run` or `run_async`"]
pub struct Scope {
    /// The scopes around this one, if they were fixed by `current`.
    around: Option<Frame>,
    entries: Vec<Entry>,
    owner: Owner,
}

impl Scope {
    /// The scopes that are running here, to run again in a thread or task.
    pub fn current() -> Self {
        let around = Frame::current();
        let owner = around.owner().unwrap_or_else(Owner::current);
        Self { around: Some(around), entries: Vec::new(), owner }
    }

    /// Gives each slot of the double's role a double from `make`.
    pub fn with<R, OneRole, K>(self, make: impl Fn() -> R + Send + Sync + 'static) -> Self
    where
        AnyRole: Finds<OneRole, K, R>,
    {
        self.and(entry(make))
    }

    /// Runs `setup` on each slot of exactly the type `S`, such as `TaxSlot<RealTax>`. This is how
    /// a scope uses closure modifiers.
    pub fn with_slot<S: Carry>(
        self,
        setup: impl Fn(&mut Control<'_, S>) + Send + Sync + 'static,
    ) -> Self {
        self.and(Entry::for_slot(setup))
    }

    fn and(mut self, mut entry: Entry) -> Self {
        entry.owner = Some(self.owner.clone());
        self.entries.push(entry);
        self
    }

    /// Runs `code` in the scope, which ends when `code` returns or panics.
    #[track_caller]
    pub fn run<T>(&self, code: impl FnOnce() -> T) -> T {
        let entered = self.frame().enter();
        let result = code();
        drop(entered);
        self.owner.check();
        result
    }

    /// Runs `future` in the scope: on whichever thread polls it, and only while it is polled.
    pub fn run_async<F: IntoFuture>(&self, future: F) -> impl Future<Output = F::Output> + use<F> {
        let (scope, future) = (self.clone(), future.into_future());
        async move {
            let (frame, mut future) = (scope.frame(), pin!(future));
            poll_fn(|cx| {
                let _entered = frame.enter();
                future.as_mut().poll(cx)
            })
            .await
        }
    }

    fn frame(&self) -> Frame {
        let around = self.around.clone().unwrap_or_else(Frame::current);
        Frame(Some(around.entries().iter().chain(&self.entries).cloned().collect()))
    }
}

/// Gives scopes `with_role::<SimpleTax>()`. The type parameters are inferred.
pub trait ScopeWithRole<OneRole, K>: sealed::IsScope {
    /// Gives each slot of `R`'s role an `R::default()`.
    fn with_role<R: Fresh + 'static>(self) -> Scope
    where
        AnyRole: Finds<OneRole, K, R>,
    {
        self.scope().with(R::fresh)
    }
}

impl<OneRole, K> ScopeWithRole<OneRole, K> for Scope {}

mod sealed {
    pub trait IsScope: Sized {
        fn scope(self) -> super::Scope;
    }

    impl IsScope for super::Scope {
        fn scope(self) -> Self {
            self
        }
    }
}

impl fmt::Debug for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries = self.around.iter().flat_map(Frame::entries).chain(&self.entries);
        write!(
            f,
            "Scope[{}]",
            entries.map(|entry| short_name(entry.what.name)).collect::<Vec<_>>().join(", ")
        )
    }
}

/// The entries of all running scopes, outermost scope first.
#[derive(Clone, Default)]
pub(super) struct Frame(Option<Arc<[Entry]>>);

impl Frame {
    pub(super) fn current() -> Self {
        CURRENT.try_with(|current| current.borrow().clone()).unwrap_or(Self(None))
    }

    pub(super) fn entries(&self) -> &[Entry] {
        self.0.as_deref().unwrap_or_default()
    }

    /// The test that made the innermost scope.
    pub(super) fn owner(&self) -> Option<Owner> {
        self.entries().last()?.owner.clone()
    }

    /// Makes these the running scopes until the result drops.
    pub(super) fn enter(&self) -> Outer {
        Outer(CURRENT.replace(self.clone()))
    }
}

/// The scopes to go back to.
pub(super) struct Outer(Frame);

impl Drop for Outer {
    fn drop(&mut self) {
        CURRENT.with_borrow_mut(|current| std::mem::swap(current, &mut self.0));
    }
}
