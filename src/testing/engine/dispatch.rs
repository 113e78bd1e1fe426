//! The first steps of a slot's method: `begin`, and then `ask`.

use std::any::{Any, TypeId};
use std::marker::PhantomData;
use std::ops::Deref;

use super::call::{Call, Holder, Next, audience};
use super::declined::Memo;
use super::harness::{Part, Testing};
use super::invocation::{Invocation, Style, taken};
use super::runner::{NoSteps, Runner, Typed};
use super::shortcut::is_surely_ruled;
use super::step::Turn;
use super::walk::Walk;
use crate::show::Shown;
use crate::slot::future::Moment;
use crate::slot::link::Link;
use crate::slot::role::MethodId;
use crate::slot::stack::{Slot, Stack};
use crate::testing::spies::log::Selector;

/// A method by its index, and for a `'static` generic one also by its type arguments.
pub trait Selects: Copy {
    /// Which method, and which types.
    fn select(self) -> (usize, Option<TypeId>);
}

impl Selects for usize {
    #[inline]
    fn select(self) -> (usize, Option<TypeId>) {
        (self, None)
    }
}

impl Selects for (usize, TypeId) {
    fn select(self) -> (usize, Option<TypeId>) {
        (self.0, Some(self.1))
    }
}

#[inline]
pub(crate) fn selector(method: impl Selects) -> Selector {
    let (method, types) = method.select();
    Selector { method, types }
}

/// A call in progress. `P` is the type of its steps' functions, or `()` if it can have none.
pub struct Dispatch<'s, P>(pub(crate) Call<'s>, PhantomData<fn() -> P>);

/// What the rules make of a call.
pub enum Asked<R, A, Reply> {
    /// One of them answered.
    Answered(Reply),
    /// None did, so here are the receiver and the arguments back.
    Passed(R, A),
}

impl<S: Slot<Harness = Testing>> Stack<S> {
    /// Begins a call, and shows it to the method's spies.
    #[inline]
    pub fn begin<P>(&self, method: impl Selects, args: &[Shown<'_>]) -> Dispatch<'_, P> {
        let selector = selector(method);
        let method = MethodId(S::ROLE, selector.method);
        Dispatch(Call::begin(self, method, selector, args, false), PhantomData)
    }

    /// The same for an async call.
    #[inline]
    pub fn begin_at<P, T>(
        &self,
        moment: &Moment<'_, T>,
        method: impl Selects,
        args: &[Shown<'_>],
    ) -> Dispatch<'_, P> {
        let selector = selector(method);
        let method = MethodId(S::ROLE, selector.method);
        Dispatch(Call::begin(self, method, selector, args, moment.is_early), PhantomData)
    }

    /// Whether no rule is waiting for this async call's first poll. If `may_watch`, conditional
    /// spies and captures do not count.
    #[inline]
    pub fn is_unruled(&self, method: impl Selects, may_watch: bool) -> bool {
        let selector = selector(method);
        !is_surely_ruled(self, selector)
            && meets_no_rule(self, MethodId(S::ROLE, selector.method), selector, may_watch)
    }
}

fn meets_no_rule(
    link: &dyn Link<Testing>,
    method: MethodId,
    call: Selector,
    may_watch: bool,
) -> bool {
    let mut walk = Walk::new(link, call, Some(method.reach()), true);
    let is_closed = |part: &Part| matches!(part, Part::Forbidden | Part::Unstubbed);
    walk.next().is_none() && !walk.end().is_some_and(|tag| is_closed(&tag.harness.part)) && {
        let audience = audience(link, call);
        !audience.has_nevers && (may_watch || audience.watchers.is_empty())
    }
}

/// Whether a call to a bare default may skip [`Stack::begin`]: no around is calling through with
/// a call that a stub turned down.
#[inline]
pub fn is_unhindered() -> bool {
    !Memo::may_exist()
}

impl<'c, P: 'static> Dispatch<'c, P> {
    #[inline]
    pub(super) fn of(call: Call<'c>) -> Self {
        Self(call, PhantomData)
    }

    /// Lets go of the slot, so that the call can change or consume it.
    #[inline]
    pub fn detached(self) -> Dispatch<'static, P> {
        Dispatch(self.0.detached(), PhantomData)
    }

    /// Gives the call to the rules.
    #[inline]
    #[track_caller]
    pub fn ask<'s: 'f, 'f, R, A, T, St: Style>(
        &mut self,
        receiver: R,
        args: A,
    ) -> Asked<R, A, St::Reply<'f, T>>
    where
        P: Fn(&mut Invocation<'s, 'f, R, A, T, St>, &Turn<'_>),
        R: Deref<Target: Slot<Harness = Testing>> + 'f,
        A: 'f,
        T: 'f,
    {
        let mut it = Typed::<P, _>::new(args);
        match self.0.action(receiver.stack(), &mut it) {
            Some(turn) => Asked::Answered(it.answer(receiver, &turn)),
            None => Asked::Passed(receiver, taken(&mut it.0.args)),
        }
    }

    /// The same for `&self`, which the rules get with its type hidden.
    #[inline]
    #[track_caller]
    pub fn ask_by_ref<'s: 'f, 'f, S, A: 'f, T: 'f, St: Style>(
        &mut self,
        slot: &'s S,
        args: A,
    ) -> Asked<&'s S, A, St::Reply<'f, T>>
    where
        P: Fn(&mut Invocation<'s, 'f, &'s dyn Any, A, T, St>, &Turn<'_>),
        S: Slot<Harness = Testing> + 'static,
    {
        match self.ask_hidden(slot.stack(), slot, args) {
            Ok(reply) => Asked::Answered(reply),
            Err(args) => Asked::Passed(slot, args),
        }
    }

    /// The rules' reply, or else the arguments back.
    #[inline]
    #[track_caller]
    pub(super) fn ask_hidden<'s: 'f, 'f, A: 'f, T: 'f, St: Style>(
        &mut self,
        link: &dyn Link<Testing>,
        slot: &'s dyn Any,
        args: A,
    ) -> Result<St::Reply<'f, T>, A>
    where
        P: Fn(&mut Invocation<'s, 'f, &'s dyn Any, A, T, St>, &Turn<'_>),
    {
        let mut it = Typed::<P, _>::new(args);
        match self.0.action(link, &mut it) {
            Some(turn) => Ok(it.answer(slot, &turn)),
            None => Err(taken(&mut it.0.args)),
        }
    }

    /// Gives a call whose rules can have no closure to those rules.
    #[inline]
    #[track_caller]
    pub fn decide<S: Slot<Harness = Testing>>(&mut self, stack: &Stack<S>) {
        if self.0.next == Next::Undecided {
            self.0.decide(stack, &mut NoSteps);
        }
    }

    /// Whether a `provided()` rule has taken the call.
    #[inline]
    pub fn runs_provided(&self) -> bool {
        self.0.next == Next::Provided
    }
}

impl Call<'_> {
    /// The turn of the action that is to answer, if there is one.
    #[inline]
    #[track_caller]
    fn action(&mut self, link: &dyn Link<Testing>, runner: &mut dyn Runner) -> Option<Turn<'_>> {
        if self.next == Next::Undecided {
            self.decide(link, runner);
        }
        match &self.holder {
            Holder::Rule(met) if self.next == Next::Answer => Some(met.action(self.method)),
            _ => None,
        }
    }
}
