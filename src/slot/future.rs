//! Calling an async closure in such a way that its future is known to be `Send`.
//!
//! Stable Rust cannot bound the future of an `AsyncFn`. But every async closure is also a
//! `FnOnce`, whose output can be bounded, so a modifier clones the closure for each call.

/// An async closure of `Args` whose future is `Send`.
pub trait SendCall<Args, R> {
    /// The future.
    type Future: Future<Output = R> + Send;

    /// Calls it.
    fn send_call(self, args: Args) -> Self::Future;
}

macro_rules! send_calls {
    () => { send_calls!(@impl); };
    ($first:ident $($rest:ident)*) => {
        send_calls!(@impl $first $($rest)*);
        send_calls!($($rest)*);
    };
    (@impl $($arg:ident)*) => {
        impl<Closure, Fut, $($arg),*> SendCall<($($arg,)*), Fut::Output> for Closure
        where
            Closure: FnOnce($($arg),*) -> Fut,
            Fut: Future + Send,
        {
            type Future = Closure::Output;

            #[allow(non_snake_case, reason = "the types name their values")]
            fn send_call(self, ($($arg,)*): ($($arg,)*)) -> Fut {
                self($($arg),*)
            }
        }
    };
}

send_calls!(A B C D E F G H I J K L M N O P Q R S T);
