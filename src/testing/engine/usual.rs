//! The body of the usual method, with `testing` on. `slot::usual` has it for a production build.
//!
//! It takes the steps that `#[role]` spells out for any other method: begin, ask, route and end.
//! Only the routing depends on the role, so methods that have one signature share the rest.

use std::any::Any;
use std::marker::PhantomData;
use std::mem;

use super::call::Call;
use super::dispatch::{Dispatch, is_unhindered, selector};
use super::ending::{Ending, Follower};
use super::harness::Testing;
use super::invocation::{Async, Invocation, Style};
use super::runner::Typed;
use super::shortcut::outright;
use super::step::Turn;
use super::walk::Met;
use crate::arity::for_each_arity;
use crate::show::Printer;
use crate::slot::callback::SendFuture;
use crate::slot::either::Either;
use crate::slot::future::{Reply, SendLayered, SendReply, send_future, send_routed};
use crate::slot::link::Link;
use crate::slot::production::{HasDefault, RealOf};
use crate::slot::role::MethodId;
use crate::slot::route::Route;
use crate::slot::usual::{Arguments, OnDefault, OnDouble, Onward};
use crate::testing::failures::last_panic;
use crate::testing::text::texts;

/// A tuple of arguments, which is printed only when a spy or a failure needs it.
pub trait Printed: Arguments {
    /// The way to print each.
    type Printers: Copy + Send;

    /// The text of each.
    fn texts(&self, printers: Self::Printers) -> Vec<String>;
}

macro_rules! printed {
    ($module:ident $(($index:tt $A:ident $M:ident $K:ident))*) => {
        impl<$($A),*> Printed for ($($A,)*) {
            type Printers = ($(Printer<$A>,)*);

            #[allow(unused_variables, reason = "there may be no arguments")]
            fn texts(&self, printers: Self::Printers) -> Vec<String> {
                texts(&[$(printers.$index(&self.$index)),*])
            }
        }
    };
}

for_each_arity!(printed);

/// The usual methods whose steps have functions of the type `P`.
pub struct Ruled<P>(PhantomData<P>);

/// How a call that is not async goes on.
pub enum Called<'s, Real, A, T> {
    /// It has ended.
    Returned(T),
    /// The generated method is to call the default, so that `#[track_caller]` reaches that.
    ToDefault(Ending<'s, T>, &'s Real, A),
}

/// A slot with its type hidden, and the method that was called on it.
struct Callee<'s>(&'s dyn Any, &'s dyn Link<Testing>, MethodId);

impl<P: 'static> Ruled<P> {
    /// A method that is not async. Its stack frame is one that each around adds, so it is kept small.
    #[inline]
    #[track_caller]
    pub fn call<'s: 'f, 'f, S, A: Printed + 'f, T: 'f>(
        slot: &'s S,
        method: usize,
        args: A,
        double: fn(&'s S::Object, &'s dyn Any, A) -> T,
        printers: A::Printers,
        printer: Printer<T>,
    ) -> Called<'s, RealOf<S>, A, T>
    where
        S: HasDefault<Harness = Testing> + 'static,
        P: Fn(&mut Invocation<'s, 'f, &'s dyn Any, A, T>, &Turn<'_>),
    {
        if let Some(real) = bare(slot) {
            return Called::ToDefault(Ending::IDLE, real, args);
        }
        match outright(slot.stack(), selector(method)) {
            Some(ref met) => {
                Called::Returned(Self::answer(met, MethodId(S::ROLE, method), slot, args))
            }
            None => Self::decided(slot, method, args, double, printers, printer),
        }
    }

    /// The same, where no rule answers outright.
    #[inline(never)]
    #[track_caller]
    fn decided<'s: 'f, 'f, S, A: Printed + 'f, T: 'f>(
        slot: &'s S,
        method: usize,
        args: A,
        double: fn(&'s S::Object, &'s dyn Any, A) -> T,
        printers: A::Printers,
        printer: Printer<T>,
    ) -> Called<'s, RealOf<S>, A, T>
    where
        S: HasDefault<Harness = Testing> + 'static,
        P: Fn(&mut Invocation<'s, 'f, &'s dyn Any, A, T>, &Turn<'_>),
    {
        let callee = Callee(slot, slot.stack(), MethodId(S::ROLE, method));
        match Self::result(&callee, args, printers, printer) {
            Ok(result) => Called::Returned(result),
            Err((ending, args)) => match slot.stack().route::<S::Access>(method) {
                Route::Real(real) => Called::ToDefault(ending, real, args),
                Route::Double(it, inner) => Called::Returned(ending.end(double(it, inner, args))),
            },
        }
    }

    /// An `async fn`.
    #[inline]
    pub fn future<'s, S, A, R>(
        slot: &'s S,
        method: usize,
        args: A,
        real: OnDefault<'s, S, A, R>,
        double: OnDouble<S, A, R::Output>,
        printers: A::Printers,
        printer: Printer<R::Output>,
    ) -> impl Future<Output = R::Output> + Send
    where
        S: HasDefault<Harness = Testing> + Sync + 'static,
        A: Printed + Send,
        R: Future + Send,
        P: for<'f> Fn(&mut Invocation<'s, 'f, &'s dyn Any, A, R::Output, Async>, &Turn<'_>),
    {
        send_future(match bare(slot) {
            Some(default) => Either::Real(args.call(real, default)),
            None => Either::Layered(SendLayered(
                is_early(slot, method),
                (Onward::<S, A, R> { slot, method, real, double }, args, printers, printer),
                |(onward, args, printers, printer), moment| {
                    Self::routed(onward, args, printers, printer, moment.is_early)
                },
            )),
        })
    }

    /// The same under `#[async_trait]`.
    #[inline]
    pub fn boxed<'s: 'f, 'f, S, A, T: 'f>(
        slot: &'s S,
        method: usize,
        args: A,
        real: OnDefault<'s, S, A, SendFuture<'f, T>>,
        double: OnDouble<S, A, T>,
        printers: A::Printers,
        printer: Printer<T>,
    ) -> SendFuture<'f, T>
    where
        S: HasDefault<Harness = Testing> + Sync + 'static,
        A: Printed + Send + 'f,
        P: Fn(&mut Invocation<'s, 'f, &'s dyn Any, A, T, Async>, &Turn<'_>),
    {
        if let Some(default) = bare(slot) {
            return args.call(real, default);
        }
        let onward = Onward::<S, A, SendFuture<'f, T>> { slot, method, real, double };
        let is_early = is_early(slot, method);
        let route = move || Self::routed(onward, args, printers, printer, is_early);
        send_routed(is_early, Box::new(route))
    }

    #[inline]
    fn routed<'s: 'f, 'f, S, A: Printed + 'f, R: Future + Send + 'f>(
        onward: Onward<'s, S, A, R>,
        args: A,
        printers: A::Printers,
        printer: Printer<R::Output>,
        is_early: bool,
    ) -> (SendReply<'f, R::Output>, Follower<R::Output>)
    where
        S: HasDefault<Harness = Testing> + 'static,
        P: Fn(&mut Invocation<'s, 'f, &'s dyn Any, A, R::Output, Async>, &Turn<'_>),
    {
        let callee = Callee(onward.slot, onward.slot.stack(), MethodId(S::ROLE, onward.method));
        match Self::reply(&callee, args, printers, printer, is_early) {
            Ok(reply) => reply,
            Err((call, args)) => call.hand_over(printer, onward.pass(args)),
        }
    }

    /// The rules' result, or else the call and its arguments.
    #[inline]
    #[track_caller]
    fn result<'s: 'f, 'f, A: Printed + 'f, T: 'f>(
        callee: &Callee<'s>,
        args: A,
        printers: A::Printers,
        printer: Printer<T>,
    ) -> Result<T, (Ending<'s, T>, A)>
    where
        P: Fn(&mut Invocation<'s, 'f, &'s dyn Any, A, T>, &Turn<'_>),
    {
        let Callee(slot, link, method) = *callee;
        let call =
            Call::begin_any(link, method, selector(method.1), &|| args.texts(printers), false);
        let mut call = Dispatch::<P>::of(call);
        match call.ask_hidden(link, slot, args) {
            Ok(result) => Ok(call.end(printer, result)),
            Err(args) => Err((call.ending(printer), args)),
        }
    }

    /// The same for an async call.
    #[inline]
    #[expect(clippy::type_complexity, reason = "two pairs, each taken apart by its one caller")]
    fn reply<'s: 'f, 'f, A: Printed + 'f, T: 'f>(
        callee: &Callee<'s>,
        args: A,
        printers: A::Printers,
        printer: Printer<T>,
        is_early: bool,
    ) -> Result<(SendReply<'f, T>, Follower<T>), (Dispatch<'s, P>, A)>
    where
        P: Fn(&mut Invocation<'s, 'f, &'s dyn Any, A, T, Async>, &Turn<'_>),
    {
        let Callee(slot, link, method) = *callee;
        if let Some(met) = if is_early { None } else { outright(link, selector(method.1)) } {
            return Ok(match Self::answer::<A, T, Async>(&met, method, slot, args) {
                Reply::Now(output) => (Reply::Now(output), Follower::idle(printer)),
                later @ Reply::Later(_) => (later, Call::answering(method, met).follower(printer)),
            });
        }
        let texts = || args.texts(printers);
        let mut call =
            Dispatch::<P>::of(Call::begin_any(link, method, selector(method.1), &texts, is_early));
        match call.ask_hidden::<A, T, Async>(link, slot, args) {
            Ok(reply) => Ok(call.hand_over(printer, reply)),
            Err(args) => Err((call, args)),
        }
    }

    /// Runs the action of a rule that answers outright. That needs no [`Call`] unless it panics.
    #[inline]
    fn answer<'s: 'f, 'f, A: 'f, T: 'f, St: Style>(
        met: &Met<'_>,
        method: MethodId,
        slot: &'s dyn Any,
        args: A,
    ) -> St::Reply<'f, T>
    where
        P: Fn(&mut Invocation<'s, 'f, &'s dyn Any, A, T, St>, &Turn<'_>),
    {
        last_panic::forget();
        let on_panic = Blame(method, met);
        let reply = Typed::<P, _>::new(args).answer(slot, &met.action(method));
        mem::forget(on_panic);
        reply
    }
}

/// The default, if the call may go straight to it.
#[inline]
fn bare<S: HasDefault + 'static>(slot: &S) -> Option<&RealOf<S>> {
    if is_unhindered() { slot.stack().bare::<S::Access>() } else { None }
}

/// Whether an async call is routed at once, rather than at its first poll.
#[inline]
fn is_early<S: HasDefault<Harness = Testing> + 'static>(slot: &S, method: usize) -> bool {
    slot.stack().is_unruled(method, false) && slot.stack().is_ready::<S::Access>(method)
}

/// Reports a panic in a rule, as a running [`Call`] does when it drops.
struct Blame<'a, 's>(MethodId, &'a Met<'s>);

impl Drop for Blame<'_, '_> {
    #[cold]
    fn drop(&mut self) {
        drop(Call::answering(self.0, self.1.clone()));
    }
}
