//! Running a rule's steps from code that does not know the method's signature.

use std::marker::PhantomData;

use super::invocation::{Invocation, Style, taken};
use super::step::Turn;
use crate::slot::role::misrouted;

/// Runs a step on the call's arguments.
pub(super) trait Runner {
    fn run(&mut self, turn: &Turn<'_>);
}

/// The `Invocation` `I`, whose steps have functions of the type `P`.
pub(super) struct Typed<P, I>(pub(super) I, pub(super) PhantomData<fn() -> P>);

impl<'s, 'f, P, R, A, T, St: Style> Typed<P, Invocation<'s, 'f, R, A, T, St>>
where
    P: Fn(&mut Invocation<'s, 'f, R, A, T, St>, &Turn<'_>) + 'static,
{
    #[inline]
    pub(super) fn new(args: A) -> Self {
        Self(Invocation::new(Some(args), None), PhantomData)
    }

    /// Runs an action.
    #[inline]
    pub(super) fn answer(&mut self, receiver: R, turn: &Turn<'_>) -> St::Reply<'f, T> {
        self.0.receiver = Some(receiver);
        self.run(turn);
        taken(&mut self.0.reply)
    }
}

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
