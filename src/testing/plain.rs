//! The closure modifiers of plain methods, compiled once here rather than in every user's crate.
//!
//! A plain method is synchronous, takes `&self` or `&mut self` and up to four arguments, and
//! shows no borrow in its result. For any other, `#[role]` generates these same modifiers.
//!
//! Closures must work for every lifetime of an argument, so an argument's type is passed as a
//! function pointer type that returns it, for `Lend` to fill in.

use std::any::Any;
use std::marker::PhantomData;
use std::ops::Deref;
use std::sync::Arc;

use super::capture::{Capture, Sink};
use super::method::{Method, Repeatable};
use super::spy::Spy;
use super::unavailable::HasBody;
use crate::slot::Slot;
use crate::slot::host::Identity;
use crate::slot::lend::{Lend, Lends};
use crate::slot::route::misrouted;

/// An argument: `'o` is the lifetime of its outer reference, and `'i` any inside that.
pub trait Arg<'o, 'i> {
    /// Its type.
    type Passed;
    /// What `before` and `capture` get a reference to.
    type Seen: ?Sized;

    /// Borrows it.
    fn see(passed: &Self::Passed) -> &Self::Seen;
}

/// An argument that is not a reference. `F` is `fn(&()) -> T`.
pub struct ByValue<F>(PhantomData<F>);

impl<'i, F: Lend<'i>> Arg<'_, 'i> for ByValue<F> {
    type Passed = F::Out;
    type Seen = F::Out;

    fn see(passed: &F::Out) -> &F::Out {
        passed
    }
}

/// An argument that is a reference. `F` is `for<'o> fn(&'o ()) -> fn(&()) -> &'o T`.
pub struct ByRef<F>(PhantomData<F>);

impl<'o, 'i, F: Lend<'o, Out: Lend<'i, Out: Deref>>> Arg<'o, 'i> for ByRef<F> {
    type Passed = Lends<'i, F::Out>;
    type Seen = <Self::Passed as Deref>::Target;

    fn see(passed: &Self::Passed) -> &Self::Seen {
        passed
    }
}

type Passed<'o, 'i, A> = <A as Arg<'o, 'i>>::Passed;
type Seen<'o, 'i, A> = <A as Arg<'o, 'i>>::Seen;

macro_rules! plain_method {
    (
        $name:ident $closure:ident [$($mut:tt)?]
        $($arg:ident: $A:ident $o:lifetime $i:lifetime),*
    ) => {
        type $closure<S, $($A,)* R> = Box<
            dyn for<'s, $($o, $i),*> Fn(&'s $($mut)? S, $(Passed<$o, $i, $A>),*) -> Lends<'s, R>
                + Send
                + Sync,
        >;

        /// The modifiers of one method. [`Control`](crate::Control) describes them.
        ///
        /// `Call` is the method as a function pointer. The type has no bounds, so that a role pays
        /// to have them checked only for the methods that a test modifies.
        #[must_use = "choose a modifier, such as `.returns(..)` or `.spy()`"]
        pub struct $name<'a, S: Slot, Call, Types>(
            #[doc(hidden)] pub Method<'a, S>,
            #[doc(hidden)] pub Call,
            #[doc(hidden)] pub PhantomData<Types>,
        );

        impl<S: Slot, Call, Types> $name<'_, S, Call, Types> {
            /// Records every call from now on.
            pub fn spy(mut self) -> Spy {
                self.0.spy()
            }

            #[doc(hidden)]
            pub fn provided<T>(self) -> T
            where
                S: HasBody<T>,
            {
                misrouted()
            }
        }

        impl<S, Call, $($A,)* R> $name<'_, S, Call, ($($A,)* R,)>
        where
            S: Slot<Any = dyn Any + Send + Sync> + 'static,
            Call: Identity<
                This = for<'s, $($o, $i),*> fn(&'s $($mut)? S, $(Passed<$o, $i, $A>),*)
                    -> Lends<'s, R>,
            >,
            $($A: for<'o, 'i> Arg<'o, 'i> + 'static,)*
            R: for<'s> Lend<'s> + 'static,
        {
            #[inline]
            fn layer(self, name: &'static str, closure: $closure<S, $($A,)* R>) {
                self.0.layer(name, Arc::new(closure));
            }

            /// Answers with the closure, which gets `orig` and then the arguments.
            pub fn around(
                self,
                around: impl for<'s, $($o, $i),*> Fn(&'s $($mut)? S, $(Passed<$o, $i, $A>),*)
                    -> Lends<'s, R>
                    + Send
                    + Sync
                    + 'static,
            ) {
                self.layer("around", Box::new(around));
            }

            /// Answers with the closure, which gets the arguments.
            pub fn answers<V>(
                self,
                answer: impl for<$($o, $i),*> Fn($(Passed<$o, $i, $A>),*) -> V
                    + Send
                    + Sync
                    + 'static,
            ) where
                R: for<'s> Lend<'s, Out = V>,
            {
                self.layer("answers", Box::new(move |_, $($arg),*| answer($($arg),*)));
            }

            /// Answers with a clone of `value`.
            pub fn returns<V: Repeatable + Send + Sync + 'static>(self, value: V)
            where
                R: for<'s> Lend<'s, Out = V>,
            {
                self.layer("returns", Box::new(move |_, $(_: Passed<'_, '_, $A>),*| value.clone()));
            }

            /// Answers with `value`, and fails a second call.
            pub fn returns_once<V: Send + 'static>(self, value: V)
            where
                R: for<'s> Lend<'s, Out = V>,
            {
                let value = self.0.once(value);
                self.layer(
                    "returns_once",
                    Box::new(move |_, $(_: Passed<'_, '_, $A>),*| value.take()),
                );
            }

            /// Shows the closure the arguments, then calls through.
            pub fn before(
                self,
                before: impl for<$($o, $i),*> Fn($(&Seen<$o, $i, $A>),*) + Send + Sync + 'static,
            ) {
                let call = *self.1.__this();
                self.layer("before", Box::new(move |orig, $($arg),*| {
                    before($($A::see(&$arg)),*);
                    call(orig, $($arg),*)
                }));
            }

            /// Calls through, then shows the closure the result.
            pub fn after(self, after: impl for<'s> Fn(&Lends<'s, R>) + Send + Sync + 'static) {
                let call = *self.1.__this();
                self.layer("after", Box::new(move |orig, $($arg),*| {
                    let result = call(orig, $($arg),*);
                    after(&result);
                    result
                }));
            }

            /// Keeps what the closure makes of each call's arguments.
            pub fn capture<V: Send + 'static>(
                self,
                pick: impl for<$($o, $i),*> Fn($(&Seen<$o, $i, $A>),*) -> V + Send + Sync + 'static,
            ) -> Capture<V> {
                let (call, (sink, capture)) = (*self.1.__this(), Sink::open());
                let closure: $closure<S, $($A,)* R> = Box::new(move |orig, $($arg),*| {
                    sink.push(pick($($A::see(&$arg)),*));
                    call(orig, $($arg),*)
                });
                self.0.add_capture(Arc::new(closure));
                capture
            }
        }
    };
}

macro_rules! plain_methods {
    ($($by_ref:ident $ref_closure:ident $by_mut:ident $mut_closure:ident ($($args:tt)*))*) => {$(
        plain_method!($by_ref $ref_closure [] $($args)*);
        plain_method!($by_mut $mut_closure [mut] $($args)*);
    )*};
}

plain_methods! {
    On0 Fn0 OnMut0 FnMut0 ()
    On1 Fn1 OnMut1 FnMut1 (a: A 'ao 'ai)
    On2 Fn2 OnMut2 FnMut2 (a: A 'ao 'ai, b: B 'bo 'bi)
    On3 Fn3 OnMut3 FnMut3 (a: A 'ao 'ai, b: B 'bo 'bi, c: C 'co 'ci)
    On4 Fn4 OnMut4 FnMut4 (a: A 'ao 'ai, b: B 'bo 'bi, c: C 'co 'ci, d: D 'do_ 'di)
}
