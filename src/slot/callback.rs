//! Stand-ins for arguments that are async closures, which Rust has no trait object for.
//!
//! Where a `Box<dyn Fn>` that returns a boxed future can stand for one, it does. These traits are for
//! the rest: a closure that borrows its arguments, or that changes what it captured.

use std::pin::Pin;

/// A boxed future that need not be `Send`.
pub type LocalFuture<'f, T> = Pin<Box<dyn Future<Output = T> + 'f>>;

/// A boxed future that is `Send`.
pub type SendFuture<'f, T> = Pin<Box<dyn Future<Output = T> + Send + 'f>>;

/// Boxes a future that need not be `Send`.
pub fn box_local<'f, F: Future + 'f>(future: F) -> LocalFuture<'f, F::Output> {
    Box::pin(future)
}

/// Boxes a future that is `Send`.
pub fn box_send<'f, F: Future + Send + 'f>(future: F) -> SendFuture<'f, F::Output> {
    Box::pin(future)
}

macro_rules! callbacks {
    ($($once:ident $mutable:ident $shared:ident ($($arg:ident: $A:ident),*);)*) => {$(
        callbacks!(@one $once AsyncFnOnce self [self: Box<Self>] $($arg $A)*);
        callbacks!(@one $mutable AsyncFnMut self [&'f mut self] $($arg $A)*);
        callbacks!(@one $shared AsyncFn self [&'f self] $($arg $A)*);
    )*};
    (@one $name:ident $kind:ident $this:ident [$($receiver:tt)*] $($arg:ident $A:ident)*) => {
        /// An async closure, which a rule runs with `callback.call(..).await`.
        pub trait $name<$($A,)* R> {
            /// Calls it.
            fn call<'f>($($receiver)*, $($arg: $A),*) -> LocalFuture<'f, R>
            where
                Self: 'f,
                $($A: 'f),*;
        }

        impl<F: $kind($($A),*) -> R, $($A,)* R> $name<$($A,)* R> for F {
            fn call<'f>($($receiver)*, $($arg: $A),*) -> LocalFuture<'f, R>
            where
                Self: 'f,
                $($A: 'f),*
            {
                Box::pin(async move { $this($($arg),*).await })
            }
        }
    };
}

callbacks! {
    AsyncFnOnce0 AsyncFnMut0 AsyncFn0 ();
    AsyncFnOnce1 AsyncFnMut1 AsyncFn1 (a: A);
    AsyncFnOnce2 AsyncFnMut2 AsyncFn2 (a: A, b: B);
    AsyncFnOnce3 AsyncFnMut3 AsyncFn3 (a: A, b: B, c: C);
}
