//! Every condition, count and action, on every kind of method, from every kind of handle.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};

use async_trait::async_trait;
use futures::executor::block_on;
use futures::future::{BoxFuture, FutureExt};
use rolecall::prelude::*;
use rolecall::{Anything, Order};

use crate::support::failure;

type Out = Result<u32, String>;

/// One test for each row: the rules, and what the calls with these arguments give. The real method
/// gives `Ok(100 + n)`, and the text of an `Err` is a part of the error or of the panic.
macro_rules! rows {
    ($kind:tt) => {
        rows! { @each $kind
            with: |it| { it.with(1).returns_ok(5); } => [1 => Ok(5), 2 => Err("no rule")];
            anything: |it| { it.with(Anything).returns_ok(5); } => [9 => Ok(5)];
            when: |it| { it.when(|n| *n > 1).returns_ok(5); } => [2 => Ok(5), 1 => Err("no rule")];
            first: |it| { it.first(2).fails_with(|| "no".into()); }
                => [1 => Err("no"), 1 => Err("no"), 1 => Ok(101)];
            nth: |it| { it.nth(2).returns_ok(5); } => [1 => Ok(101), 1 => Ok(5), 1 => Ok(101)];
            in_order: |it| { it.in_order(&Order::new()).returns_ok(5); }
                => [1 => Ok(5), 1 => Err("out of turn")];
            once: |it| { it.once().calls_through(); } => [1 => Ok(101), 1 => Err("one too many")];
            times: |it| { it.times(..=2).returns_ok(5); }
                => [1 => Ok(5), 1 => Ok(5), 1 => Err("one too many")];
            never: |it| { it.with(2).never(); } => [1 => Ok(101), 2 => Err("one too many")];
            returns_each: |it| { it.returns_each([Ok(1), Ok(2)]); }
                => [1 => Ok(1), 1 => Ok(2), 1 => Err("last value")];
            answers_mut: |it| { let mut sum = 0; it.answers_mut(move |n| { sum += n; Ok(sum) }); }
                => [1 => Ok(1), 2 => Ok(3)];
            answers_once: |it| { it.answers_once(|n| Ok(n)); } => [4 => Ok(4), 4 => Err("called again")];
            before: |it| { it.with(1).before(|_| panic!("seen")); } => [2 => Ok(102), 1 => Err("seen")];
        }
    };
    (@each $kind:tt $($name:ident: |$it:ident| $rule:block => $calls:tt;)*) => {$(
        rows!(@one $kind $name $it $rule $calls);
    )*};
    (@one [$slot:ty, [$($on:tt)*], $call:path] $name:ident $it:ident $rule:block [$($n:literal => $out:expr),*]) => {
        #[test]
        fn $name() {
            type Slot = $slot;
            let (call, expected) = ($call, [$(($n, $out)),*]);
            let setup = |control: &mut rolecall::Control<'_, Slot>| { let $it = control.$($on)*(); $rule };

            let mut slot = Slot::default();
            setup(&mut Slot::control(&mut slot));
            check("slot", slot, call, &expected);

            let mut slot = Slot::default();
            let live = Slot::control(&mut slot).live();
            { let $it = live.$($on)*(); $rule }
            check("live", slot, call, &expected);

            let factory = Factory::new(|_| Slot::default()).each(move |it| setup(&mut Slot::control(it)));
            check("factory", factory.build(), call, &expected);
            check("scope", scope().with_slot::<Slot>(setup).run(Slot::default), call, &expected);
        }
    };
}

fn check<S>(
    handle: &str,
    mut slot: S,
    call: fn(&mut S, u32) -> Out,
    rows: &[(u32, Result<u32, &str>)],
) {
    let watch = rolecall::watch_panics();
    for (n, expected) in rows {
        match expected {
            Ok(value) => assert_eq!(call(&mut slot, *n), Ok(*value), "{handle}"),
            Err(part) => {
                let text = failure(|| call(&mut slot, *n).unwrap());
                assert!(text.contains(part), "{handle}: {text}");
            }
        }
    }
    watch.take();
}

#[derive(Default)]
struct Real;

/// A module for one kind of method.
macro_rules! kind {
    ($name:ident $(#[$attr:meta])* [$($options:tt)*] [$($on:tt)*] { $($sig:tt)* } $body:block |$slot:ident, $n:ident| $call:expr) => {
        mod $name {
            use super::*;

            #[role($($options)*)]
            $(#[$attr])*
            trait Kind {
                $($sig)*;
            }

            $(#[$attr])*
            impl Kind for Real {
                $($sig)* $body
            }

            fn call($slot: &mut KindSlot<Real>, $n: u32) -> Out {
                $call
            }

            rows!([KindSlot<Real>, [$($on)*], call]);
        }
    };
}

kind!(plain [] [on_get] { fn get(&self, n: u32) -> Out } { Ok(100 + n) } |it, n| it.get(n));
kind!(mutable [] [on_get] { fn get(&mut self, n: u32) -> Out } { Ok(100 + n) } |it, n| it.get(n));
kind!(local [local] [on_get] { async fn get(&self, n: u32) -> Out } { Ok(100 + n) }
    |it, n| block_on(it.get(n)));
kind!(async_fn [] [on_get] { async fn get(&self, n: u32) -> Out } { Ok(100 + n) }
    |it, n| block_on(it.get(n)));
kind!(boxed_by_macro #[async_trait] [] [on_get] { async fn get(&mut self, n: u32) -> Out }
    { Ok(100 + n) } |it, n| block_on(it.get(n)));
kind!(impl_future [] [on_get] { fn get(&self, n: u32) -> impl Future<Output = Out> + Send }
    { std::future::ready(Ok(100 + n)) } |it, n| block_on(it.get(n)));
kind!(box_future [] [on_get] { fn get(&self, n: u32) -> BoxFuture<'_, Out> }
    { std::future::ready(Ok(100 + n)).boxed() } |it, n| block_on(it.get(n)));
kind!(stand_in [] [on_get] { fn get(&self, n: impl Into<u32>) -> Out } { Ok(100 + n.into()) }
    |it, n| it.get(n));
kind!(borrowed [] [on_get] { fn get(&self, n: u32) -> Result<u32, std::borrow::Cow<'_, str>> } { Ok(100 + n) }
    |it, n| it.get(n).map_err(String::from));
kind!(typed [allow_unforwarded(get)] [on_get::<u8>] { fn get<T: 'static>(&self, n: u32) -> Out }
    { Ok(100 + n) } |it, n| it.get::<u8>(n));

#[role]
trait Wide {
    #[expect(clippy::too_many_arguments, reason = "that is what is tested")]
    async fn mix(
        &self,
        a: u8,
        b: &str,
        c: &[u8],
        d: Option<&str>,
        e: String,
        f: &mut u8,
        g: char,
    ) -> Out;
}

#[test]
fn many_arguments_take_every_closure() {
    let (wide, mock) = rolecall::mock::<WideSlot>();
    let (seen, mut f) = (Arc::new(AtomicU32::new(0)), 0);
    let count = Arc::clone(&seen);
    mock.on_mix().with(1, "b", [2], Some("d"), "e", 0, 'g').answers(async |a, _, _, _, _, f, _| {
        *f = a;
        Ok(7)
    });
    mock.on_mix().when(|_, b, _, _, _, _, g| b == "b" && *g == 'g').after(move |result| {
        count.store(*result.as_ref().unwrap(), SeqCst);
    });
    mock.on_mix()
        .once()
        .around(async |orig, a, b, c, d, e, f, g| Ok(orig.mix(a, b, c, d, e, f, g).await? + 1));

    assert_eq!(block_on(wide.mix(1, "b", &[2], Some("d"), "e".into(), &mut f, 'g')), Ok(8));
    assert_eq!((f, seen.load(SeqCst)), (1, 7));
}
