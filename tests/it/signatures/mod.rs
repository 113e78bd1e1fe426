//! Every kind of trait and struct that the macros take.
//!
//! `tests/production` compiles this module again, on edition 2021 and with `testing` off.

/// Tests one method in four ways: the default runs, a replacement runs, an around calls through,
/// and a spy counts. The module has a `Real(n)` whose default is `Real(1)`, and a `Wrapper`.
macro_rules! four_ways {
    (
        $name:ident: $slot:ty, $on:ident,
        |$it:ident| $call:expr => $default:expr, $replaced:expr, $wrapped:expr
    ) => {
        #[test]
        #[allow(unused_mut, reason = "only some receivers need it")]
        fn $name() {
            let call = |mut $it: $slot| $call;
            assert_eq!(call(<$slot>::default()), $default, "default");

            let mut slot = <$slot>::default();
            <$slot>::control(&mut slot).apply(Real(2));
            assert_eq!(call(slot), $replaced, "replacement");

            let mut slot = <$slot>::default();
            <$slot>::control(&mut slot).apply(Wrapper);
            assert_eq!(call(slot), $wrapped, "around");

            #[cfg(feature = "testing")]
            {
                let mut slot = <$slot>::default();
                let spy = <$slot>::control(&mut slot).$on().spy();
                assert_eq!(call(slot), $default, "under a spy");
                assert_eq!(spy.count(), 1);
            }
        }
    };
}

mod arguments;
mod associated;
mod asynchronous;
mod attributes;
mod borrows;
mod differential;
mod failure;
mod forwarding;
mod generic_methods;
mod generic_roles;
mod hygiene;
pub mod lints;
mod mockall_stacking;
mod names;
mod objects;
mod opaque;
mod provided;
mod receivers;
mod supertraits;
mod usual;

pub(crate) use self::failure::failure;

/// An implementor whose results depend on its number.
#[derive(Debug, Clone, PartialEq)]
struct Real(u64);

impl Default for Real {
    fn default() -> Self {
        Self(1)
    }
}

/// An around that calls through.
#[derive(Default)]
struct Wrapper;

fn block_on<F: std::future::Future>(future: F) -> F::Output {
    tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(future)
}

/// Runs `future` as a task on a worker thread, which needs it to be `Send`.
fn spawned<T: Send + 'static>(future: impl std::future::Future<Output = T> + Send + 'static) -> T {
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(2)
        .enable_time()
        .build()
        .unwrap();
    runtime.block_on(runtime.spawn(future)).unwrap()
}
