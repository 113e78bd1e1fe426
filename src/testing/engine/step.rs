//! The typed parts of a rule: each condition, and the action.

use std::any::Any;
use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::state::{Borrowed, State};
use crate::slot::role::MethodId;

/// A function that is given the call, and what it keeps between calls.
pub(crate) struct Step {
    /// A function pointer of the type that the slot's method names.
    function: Box<dyn Any + Send + Sync>,
    pub(crate) state: State,
    /// Tells it from every other step.
    pub(crate) serial: usize,
}

impl Step {
    pub(crate) fn new(function: Box<dyn Any + Send + Sync>, state: State) -> Arc<Self> {
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        Arc::new(Self { function, state, serial: NEXT.fetch_add(1, Relaxed) })
    }
}

/// An argument by its position, as text.
pub(crate) type Argument = (usize, String);

/// What a condition says of a call.
#[derive(Default)]
pub(crate) enum Verdict {
    #[default]
    Fits,
    /// With the arguments that are to blame, where it knows them.
    Misfits(Vec<Argument>),
    /// It fits, and these arguments print better than the slot could print them.
    Prints(Vec<Argument>),
}

/// One run of a step.
pub struct Turn<'a> {
    pub(crate) step: &'a Arc<Step>,
    pub(crate) method: MethodId,
    /// How many links down the rule's layer is, or for an around its `orig`.
    pub(crate) depth: usize,
    pub(crate) verdict: Cell<Verdict>,
}

impl<'a> Turn<'a> {
    #[inline]
    pub(crate) fn new(step: &'a Arc<Step>, method: MethodId, depth: usize) -> Self {
        Self { step, method, depth, verdict: Cell::default() }
    }

    #[inline]
    pub(crate) fn state<T: 'static>(&self) -> Borrowed<'a, T> {
        self.step.state.get()
    }

    /// The step's function.
    #[inline]
    pub(crate) fn function(&self) -> &'a dyn Any {
        &*self.step.function
    }

    /// The one way in which a rule's view of a signature can differ from the slot's.
    #[cold]
    pub(crate) fn hides_lifetimes(&self) -> ! {
        panic!(
            "a rule cannot take `{}`, because its arguments hide several lifetimes.\nWrite them \
             out in the trait, as in `Parser<'_, '_>`.",
            self.method
        )
    }
}
