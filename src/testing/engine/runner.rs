//! Running a rule's steps from code that does not know the method's signature.

use std::marker::PhantomData;

use super::step::Turn;
use crate::slot::role::misrouted;

/// Runs a step on the call's arguments.
pub(super) trait Runner {
    fn run(&mut self, turn: &Turn<'_>);
}

/// The `Invocation` `I`, whose steps have functions of the type `P`.
pub(super) struct Typed<P, I>(pub(super) I, pub(super) PhantomData<fn() -> P>);

impl<P: Fn(&mut I, &Turn<'_>) + 'static, I> Runner for Typed<P, I> {
    #[inline]
    fn run(&mut self, turn: &Turn<'_>) {
        match turn.function().downcast_ref::<P>() {
            Some(function) => function(&mut self.0, turn),
            None => turn.hides_lifetimes(),
        }
    }
}

/// The runner of a method whose rules can have no closure.
pub(super) struct NoSteps;

impl Runner for NoSteps {
    fn run(&mut self, _: &Turn<'_>) {
        misrouted()
    }
}
