//! The end of a call: its `after` rules and its spies see the result, now or when its future has one.

use std::marker::PhantomData;
use std::pin::Pin;
use std::task::{Context, Poll};

use super::call::{Call, Holder};
use super::dispatch::Dispatch;
use super::invocation::{Invocation, Plain, Style, taken};
use super::runner::{Runner, Typed};
use super::step::Turn;
use crate::show::{Printer, Show, Shown};
use crate::slot::future::Follow;

impl<'c, P: 'static> Dispatch<'c, P> {
    /// Ends a call that has returned.
    #[inline]
    pub fn end<'s: 'f, 'f, R: 'f, A: 'f, T: 'f>(&mut self, printer: Printer<T>, result: T) -> T
    where
        P: Fn(&mut Invocation<'s, 'f, R, A, T>, &Turn<'_>),
    {
        self.0.finish(after::<P, R, A, T, Plain>, printer, result)
    }

    /// What is left of a call that is passed on.
    #[inline]
    pub(super) fn ending<'s: 'f, 'f, R: 'f, A: 'f, T: 'f>(
        mut self,
        printer: Printer<T>,
    ) -> Ending<'c, T>
    where
        P: Fn(&mut Invocation<'s, 'f, R, A, T>, &Turn<'_>),
    {
        if self.0.details.is_none() && !self.0.needs_following() {
            self.0.suspend();
            return Ending::IDLE;
        }
        Ending(Some((Box::new(self.0), after::<P, R, A, T, Plain>, printer)))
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
        self.0.follower(printer)
    }
}

/// A call that waits for its result, which is a `T`. Each around has one on the stack, so it is small.
pub struct Ending<'s, T>(Option<Unfinished<'s, T>>);

type Unfinished<'s, T> = (Box<Call<'s>>, After<T, T>, Printer<T>);

impl<T> Ending<'_, T> {
    /// For a call that nothing is left to do for.
    pub(super) const IDLE: Self = Self(None);

    /// Ends it.
    #[inline]
    pub fn end(self, result: T) -> T {
        match self.0 {
            Some((mut call, after, printer)) => call.finish(after, printer, result),
            None => result,
        }
    }
}

/// Runs an `after` step. It hides the receiver and the arguments, so that the code around it is
/// compiled once for each type of result.
type After<Reply, T> = fn(&Turn<'_>, &mut Printer<T>, Reply) -> Reply;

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

impl Call<'_> {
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
            return (reply, Follower::idle(printer));
        }
        (self.after(show, &mut printer, reply), self.follower(printer))
    }

    pub(super) fn follower<T>(mut self, printer: Printer<T>) -> Follower<T> {
        self.suspend();
        Follower(Some(Box::new(self.detached())), printer)
    }
}

/// An async call while its future runs, unless nothing is left to do for it.
pub struct Follower<T>(Option<Box<Call<'static>>>, Printer<T>);

impl<T> Follower<T> {
    #[inline]
    pub(super) fn idle(printer: Printer<T>) -> Self {
        Self(None, printer)
    }
}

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
                |dispatch, future| {
                    let call = dispatch.0;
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
