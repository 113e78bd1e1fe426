//! What a slot's generated method calls: `begin`, then `ask`, then `end`.

use std::any::TypeId;
use std::marker::PhantomData;
use std::ops::Deref;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use super::call::{Call, Holder, Next, audience};
use super::decide::Runner;
use super::declined::Memo;
use super::harness::{Part, TestTag, Testing};
use super::invocation::{Invocation, Plain, Style, taken};
use super::rule::Effect;
use super::step::Turn;
use super::walk::Walk;
use crate::show::{Printer, Show, Shown};
use crate::slot::future::{Follow, Moment};
use crate::slot::link::Link;
use crate::slot::role::{MethodId, misrouted};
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
        Dispatch(Call::begin((self.top_tag(), self), method, selector, args, false), PhantomData)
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
        Dispatch(
            Call::begin((self.top_tag(), self), method, selector, args, moment.is_early),
            PhantomData,
        )
    }

    /// Whether no rule is waiting for this async call's first poll. If `may_watch`, conditional
    /// spies and captures do not count.
    #[inline]
    pub fn is_unruled(&self, method: impl Selects, may_watch: bool) -> bool {
        let selector = selector(method);
        is_unruled(self, MethodId(S::ROLE, selector.method), selector, may_watch)
    }

    #[inline]
    fn top_tag(&self) -> Option<&Arc<TestTag>> {
        match self.layer() {
            Some((layer, _)) => Some(&layer.tag),
            None => None,
        }
    }
}

fn is_unruled(link: &dyn Link<Testing>, method: MethodId, call: Selector, may_watch: bool) -> bool {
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

impl Call<'_> {
    /// The turn of the action that is to answer.
    #[inline]
    fn action(&self) -> Turn<'_> {
        let Holder::Rule(met) = &self.holder else { misrouted() };
        match &met.rule.effect {
            Effect::Around(step) => {
                Turn::new(step, self.method, met.depth + usize::from(met.beneath.is_none()))
            }
            Effect::Answers(step) | Effect::MayFail(_, step) => {
                Turn::new(step, self.method, met.depth)
            }
            _ => misrouted(),
        }
    }

    /// Shows the reply to the `after` rules, innermost first. They may know a better way to print it.
    #[inline]
    fn after<Reply, T>(
        &mut self,
        show: After<Reply, T>,
        printer: &mut Printer<T>,
        mut reply: Reply,
    ) -> Reply {
        while let Some((step, met)) = self.details.as_mut().and_then(|it| it.afters.pop()) {
            if let Some(met) = met {
                self.holder = Holder::Rule(met);
            }
            reply = show(&Turn::new(&step, self.method, 0), printer, reply);
        }
        reply
    }

    #[inline]
    fn finish<T>(&mut self, show: After<T, T>, mut printer: Printer<T>, mut result: T) -> T {
        if self.details.is_some() {
            result = self.after(show, &mut printer, result);
            self.end(printer(&result));
        } else {
            self.suspend();
        }
        result
    }

    #[inline]
    fn hand_over<'f, T, St: Style>(
        mut self,
        show: After<St::Reply<'f, T>, T>,
        mut printer: Printer<T>,
        reply: St::Reply<'f, T>,
    ) -> (St::Reply<'f, T>, Follower<T>) {
        if St::is_now(&reply) && self.details.is_none() {
            self.suspend();
            return (reply, Follower(None, printer));
        }
        (self.after(show, &mut printer, reply), Follower(Some(self.waiting()), printer))
    }

    /// The call, for its future to keep.
    fn waiting(mut self) -> Box<Call<'static>> {
        self.suspend();
        Box::new(self.detached())
    }
}

/// Runs an `after` step. It hides the receiver and the arguments, so that the code around it is
/// compiled once for each type of result.
type After<Reply, T> = fn(&Turn<'_>, &mut Printer<T>, Reply) -> Reply;

/// An [`Invocation`] whose steps have functions of the type `P`.
struct Typed<P, I>(I, PhantomData<fn() -> P>);

impl<P: Fn(&mut I, &Turn<'_>) + 'static, I> Runner for Typed<P, I> {
    #[inline]
    fn run(&mut self, turn: &Turn<'_>) {
        match turn.function().downcast_ref::<P>() {
            Some(function) => function(&mut self.0, turn),
            None => turn.hides_lifetimes(),
        }
    }
}

/// The [`After`] of one signature.
fn after<'s: 'f, 'f, P, R: 'f, A: 'f, T: 'f, St: Style>(
    turn: &Turn<'_>,
    printer: &mut Printer<T>,
    reply: St::Reply<'f, T>,
) -> St::Reply<'f, T>
where
    P: Fn(&mut Invocation<'s, 'f, R, A, T, St>, &Turn<'_>) + 'static,
{
    let mut it = Typed::<P, _>(Invocation::new(None, Some(reply)), PhantomData);
    it.run(turn);
    if let Some(better) = it.0.printer {
        *printer = better;
    }
    taken(&mut it.0.reply)
}

/// The runner of a method whose rules can have no closure.
struct Untyped;

impl Runner for Untyped {
    fn run(&mut self, _: &Turn<'_>) {
        misrouted()
    }
}

impl<P: 'static> Dispatch<'_, P> {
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
        let mut it = Typed::<P, _>(Invocation::new(Some(args), None), PhantomData);
        if self.0.next == Next::Undecided {
            self.0.decide(receiver.stack(), &mut it);
        }
        if self.0.next != Next::Answer {
            return Asked::Passed(receiver, taken(&mut it.0.args));
        }
        it.0.receiver = Some(receiver);
        it.run(&self.0.action());
        Asked::Answered(taken(&mut it.0.reply))
    }

    /// Ends a call that has returned.
    #[inline]
    pub fn end<'s: 'f, 'f, R: 'f, A: 'f, T: 'f>(&mut self, printer: Printer<T>, result: T) -> T
    where
        P: Fn(&mut Invocation<'s, 'f, R, A, T>, &Turn<'_>),
    {
        self.0.finish(after::<P, R, A, T, Plain>, printer, result)
    }

    /// Hands an async call over to its future.
    #[inline]
    pub fn hand_over<'s: 'f, 'f, R: 'f, A: 'f, T: 'f, St: Style>(
        self,
        printer: Printer<T>,
        reply: St::Reply<'f, T>,
    ) -> (St::Reply<'f, T>, Follower<T>)
    where
        P: Fn(&mut Invocation<'s, 'f, R, A, T, St>, &Turn<'_>),
    {
        self.0.hand_over::<T, St>(after::<P, R, A, T, St>, printer, reply)
    }

    /// Ends a call that can have no `after`.
    #[inline]
    pub fn end_with(&mut self, result: Shown<'_>) {
        self.0.end(result);
    }

    /// What follows an async call that can have no `after`.
    #[inline]
    pub fn follower<T>(self, printer: Printer<T>) -> Follower<T> {
        Follower(Some(self.0.waiting()), printer)
    }

    /// Gives a call whose rules can have no closure to those rules.
    #[inline]
    #[track_caller]
    pub fn decide<S: Slot<Harness = Testing>>(&mut self, stack: &Stack<S>) {
        if self.0.next == Next::Undecided {
            self.0.decide(stack, &mut Untyped);
        }
    }

    /// Whether a `provided()` rule has taken the call.
    #[inline]
    pub fn runs_provided(&self) -> bool {
        self.0.next == Next::Provided
    }
}

/// An async call while its future runs, unless nothing is left to do for it.
pub struct Follower<T>(Option<Box<Call<'static>>>, Printer<T>);

impl<T> Follow<T> for Follower<T> {
    fn poll(&mut self, poll: &mut dyn FnMut()) {
        match &mut self.0 {
            Some(call) => call.resume(poll),
            None => poll(),
        }
    }

    #[inline]
    fn end(&mut self, output: &T) {
        if let Some(call) = &mut self.0 {
            call.end(self.1(output));
        }
    }
}

/// A boxed future that a double returned, whose panic is put down to that double.
struct Followed<F: ?Sized>(Pin<Box<F>>, Call<'static>);

impl<F: Future + ?Sized> Future for Followed<F> {
    type Output = F::Output;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<F::Output> {
        let Self(future, call) = &mut *self;
        let mut poll = Poll::Pending;
        call.resume(&mut || poll = future.as_mut().poll(cx));
        poll
    }
}

/// Wraps the result of a call, if that is a boxed future.
pub(crate) type Wrap<T, P> = fn(Dispatch<'_, P>, T) -> T;

macro_rules! boxed_futures {
    ($($future:ty),*) => {$(
        impl<'f, T: 'f> Show<'_, Pin<Box<$future>>> {
            /// The way to follow this future.
            pub fn __follow<P>(self) -> Wrap<Pin<Box<$future>>, P> {
                |Dispatch(call, _), future| {
                    if call.needs_following() { Box::pin(Followed(future, call.detached())) } else { future }
                }
            }
        }
    )*};
}

boxed_futures!(dyn Future<Output = T> + Send + 'f, dyn Future<Output = T> + 'f);

/// The fallback of `Show::__follow`, for a type that only has the name of a boxed future.
pub trait NotABoxedFuture<T>: Sized {
    /// Leaves the result as it is.
    fn __follow<P>(self) -> Wrap<T, P> {
        |_, result| result
    }
}

impl<T> NotABoxedFuture<T> for Show<'_, T> {}
