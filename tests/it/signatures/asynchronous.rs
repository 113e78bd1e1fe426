use std::future::Future;
use std::rc::Rc;
use std::sync::Arc;

use async_trait::async_trait;
use rolecall::prelude::*;
use tokio::task::yield_now;

use super::{Real, Wrapper, block_on, spawned};

#[role]
trait Native {
    type Error;

    async fn fetch(&self, key: &str) -> Result<u64, Self::Error>;
    async fn bump(&mut self, by: u64) -> u64;
    async fn name(&self, key: &str) -> &u64;
    async fn pick<'a>(&self, a: &'a str, b: &'a str) -> &'a str;
    async fn finish(self) -> u64;
    async fn generic(&self, text: impl AsRef<str> + Send) -> String;
    async fn not_send(&self, n: Rc<u64>) -> u64;
    fn explicit(&self, key: &str) -> impl Future<Output = u64> + Send;
    fn detached(&self, key: &str) -> impl Future<Output = u64> + Send + 'static;

    async fn twice(&self, key: &str) -> Result<Box<dyn ToString + Send>, Self::Error>
    where
        Self::Error: Send,
    {
        Ok(Box::new(self.fetch(key).await? + self.fetch(key).await?))
    }
}

impl Native for Real {
    type Error = String;

    async fn fetch(&self, key: &str) -> Result<u64, String> {
        yield_now().await;
        Ok(self.0 * key.len() as u64)
    }
    async fn bump(&mut self, by: u64) -> u64 {
        self.0 += by;
        self.0
    }
    async fn name(&self, _: &str) -> &u64 {
        &self.0
    }
    async fn pick<'a>(&self, a: &'a str, b: &'a str) -> &'a str {
        if self.0 == 1 { a } else { b }
    }
    async fn finish(self) -> u64 {
        self.0
    }
    async fn generic(&self, text: impl AsRef<str> + Send) -> String {
        format!("{}{}", self.0, text.as_ref())
    }
    async fn not_send(&self, n: Rc<u64>) -> u64 {
        yield_now().await;
        self.0 * *n
    }
    async fn explicit(&self, key: &str) -> u64 {
        self.0 * key.len() as u64
    }
    fn detached(&self, key: &str) -> impl Future<Output = u64> + Send + 'static {
        std::future::ready(self.0 * key.len() as u64)
    }
}

impl NativeAround for Wrapper {
    type Error = String;

    async fn fetch(&self, orig: &impl Native<Error = String>, key: &str) -> Result<u64, String> {
        Ok(orig.fetch(key).await? + 1)
    }
    async fn bump(&mut self, orig: &mut impl Native<Error = String>, by: u64) -> u64 {
        orig.bump(by).await;
        orig.bump(by).await
    }
    async fn name<'a>(&'a self, orig: &'a impl Native<Error = String>, key: &str) -> &'a u64 {
        orig.name(key).await.max(&9)
    }
    async fn pick<'a>(
        &self,
        orig: &impl Native<Error = String>,
        a: &'a str,
        b: &'a str,
    ) -> &'a str {
        orig.pick(&a[1..], b).await
    }
    async fn finish(self, orig: impl Native<Error = String>) -> u64 {
        orig.finish().await + 5
    }
    async fn generic(
        &self,
        orig: &impl Native<Error = String>,
        text: impl AsRef<str> + Send,
    ) -> String {
        orig.generic(text).await + "!"
    }
    async fn not_send(&self, orig: &impl Native<Error = String>, n: Rc<u64>) -> u64 {
        orig.not_send(n).await + 1
    }
    async fn explicit(&self, orig: &impl Native<Error = String>, key: &str) -> u64 {
        orig.explicit(key).await + 1
    }
    fn detached(
        &self,
        orig: &impl Native<Error = String>,
        _: &str,
    ) -> impl Future<Output = u64> + Send + 'static {
        orig.detached("longer")
    }
}

type Slot = NativeSlot<Real>;

four_ways!(
    borrowed_argument_and_associated_error: Slot, on_fetch,
    |it| spawned(async move { it.fetch(&String::from("abc")).await }) => Ok(3), Ok(6), Ok(4)
);
four_ways!(mutable: Slot, on_bump, |it| spawned(async move { it.bump(10).await }) => 11, 12, 21);
four_ways!(
    borrowed_result: Slot, on_name,
    |it| spawned(async move { let n = it.name(&String::from("k")).await; *n }) => 1, 2, 9
);
four_ways!(
    named_lifetime: Slot, on_pick,
    |it| spawned(async move { it.pick("ab", "cd").await }) => "ab", "cd", "b"
);
four_ways!(by_value: Slot, on_finish, |it| spawned(it.finish()) => 1, 2, 6);
four_ways!(
    generic_argument: Slot, on_generic,
    |it| spawned(async move { it.generic("a").await }) => "1a", "2a", "1a!"
);
four_ways!(argument_not_send: Slot, on_not_send, |it| block_on(it.not_send(Rc::new(3))) => 3, 6, 4);
four_ways!(
    impl_future: Slot, on_explicit,
    |it| spawned(async move { it.explicit("abc").await }) => 3, 6, 4
);
four_ways!(static_future: Slot, on_detached, |it| block_on(it.detached("abc")) => 3, 6, 6);
four_ways!(
    provided: Slot, on_twice,
    |it| spawned(async move { it.twice("abc").await.unwrap().to_string() }) => "6", "12", "6"
);

/// The same role with `#[async_trait]` on either side of `#[role]`.
macro_rules! with_async_trait {
    ($module:ident, #[$first:meta] #[$second:meta]) => {
        mod $module {
            use super::*;

            #[$first]
            #[$second]
            trait Boxed {
                async fn send(&self, to: &str, copies: Option<&[u64]>) -> u64;
                async fn bump(&mut self, note: impl Into<String> + Send);
                async fn name<'a>(&'a self, other: &'a u64) -> &'a u64;
                async fn shared(self: Arc<Self>) -> u64;
                fn plain(&self) -> u64;

                async fn twice(&self, to: &str) -> u64 {
                    self.send(to, None).await * 2
                }
            }

            #[async_trait]
            impl Boxed for Real {
                async fn send(&self, to: &str, _: Option<&[u64]>) -> u64 {
                    self.0 * to.len() as u64
                }
                async fn bump(&mut self, note: impl Into<String> + Send) {
                    self.0 += note.into().len() as u64;
                }
                async fn name<'a>(&'a self, other: &'a u64) -> &'a u64 { other.max(&self.0) }
                async fn shared(self: Arc<Self>) -> u64 { self.0 }
                fn plain(&self) -> u64 { self.0 }
            }

            #[async_trait]
            impl BoxedAround for Wrapper {
                async fn send(&self, orig: &impl Boxed, to: &str, copies: Option<&[u64]>) -> u64 {
                    orig.send(to, copies).await + 1
                }
                async fn bump(&mut self, orig: &mut impl Boxed, note: impl Into<String> + Send) {
                    orig.bump(note.into().repeat(5)).await;
                }
                async fn name<'a>(&'a self, orig: &'a impl Boxed, _: &'a u64) -> &'a u64 {
                    orig.name(&9).await
                }
                async fn shared(self: Arc<Self>, orig: Arc<impl Boxed>) -> u64 {
                    orig.shared().await + 5
                }
            }

            type Slot = BoxedSlot<Real>;

            four_ways!(
                by_ref: Slot, on_send,
                |it| spawned(async move { it.send("abc", None).await }) => 3, 6, 4
            );
            four_ways!(
                by_mut: Slot, on_bump,
                |it| spawned(async move { it.bump("a").await; it.plain() }) => 2, 3, 6
            );
            four_ways!(
                borrowed: Slot, on_name,
                |it| spawned(async move { *it.name(&0).await }) => 1, 2, 9
            );
            four_ways!(shared: Slot, on_shared, |it| spawned(Arc::new(it).shared()) => 1, 2, 6);
            four_ways!(
                provided: Slot, on_twice,
                |it| spawned(async move { it.twice("abc").await }) => 6, 12, 6
            );

            #[derive(Object)]
            struct Host {
                #[slot(handles)]
                boxed: Slot,
            }

            #[test]
            fn through_a_host() {
                let host = Host::builder().build().with(Wrapper);
                assert_eq!(spawned(async move { host.send("abc", None).await }), 4);
            }

            #[cfg(feature = "testing")]
            #[test]
            fn with_closures() {
                let mut host = Host::builder().build();
                host.boxed_slot().on_send().answers(async |to, _| to.len() as u64 * 100);
                host.boxed_slot().on_twice().provided();
                assert_eq!(spawned(async move { host.twice("ab").await }), 400);
            }
        }
    };
}

with_async_trait!(role_first, #[role] #[async_trait]);
with_async_trait!(async_trait_first, #[async_trait] #[role]);

#[role(local)]
#[async_trait(?Send)]
trait Local {
    async fn read(&self, n: Rc<u64>) -> u64;
}

#[role(local)]
trait LocalNative {
    async fn read(&self) -> u64;
}

#[test]
fn a_local_async_closure_keeps_its_state() {
    let counting = |last: std::cell::Cell<u64>| async move || last.replace(last.get() + 1);
    let two_reads =
        |slot: &LocalNativeSlot| block_on(async { [slot.read().await, slot.read().await] });
    assert_eq!(two_reads(&LocalNativeSlot::from_fn(counting(1.into()))), [1, 2]);

    #[cfg(feature = "testing")]
    {
        let mut slot = LocalNativeSlot::default();
        LocalNativeSlot::control(&mut slot).on_read().answers(counting(5.into()));
        assert_eq!(two_reads(&slot), [5, 6]);
    }
}

#[test]
fn local_roles_take_doubles_that_are_not_send() {
    let shared = Rc::new(4);
    let boxed = LocalSlot::from_fn({
        let shared = Rc::clone(&shared);
        async move |n| *n + *shared
    });
    let native = LocalNativeSlot::from_fn(async move || {
        yield_now().await;
        *shared
    });
    assert_eq!((block_on(boxed.read(Rc::new(1))), block_on(native.read())), (5, 4));
}

#[role]
trait Queue<T> {
    async fn push(&self, item: T) -> u64;
}

impl<T: Send> Queue<T> for Real {
    async fn push(&self, _: T) -> u64 {
        self.0
    }
}

impl<T: Send> QueueAround<T> for Wrapper {
    async fn push(&self, orig: &impl Queue<T>, item: T) -> u64 {
        orig.push(item).await + 5
    }
}

four_ways!(
    generic_role: QueueSlot<char, Lazy<Real>>, on_push,
    |it| spawned(async move { it.push('a').await }) => 1, 2, 6
);

trait Priced {
    fn price(&self) -> u64;
}

#[role(host = item)]
trait Quote {
    async fn quote(&self, item: &(dyn Priced + Sync)) -> u64;
    async fn remember(&mut self, item: &Article);
    async fn here(&self, item: &dyn Priced) -> u64;
}

impl Quote for Real {
    async fn quote(&self, item: &(dyn Priced + Sync)) -> u64 {
        self.0 * item.price()
    }
    async fn remember(&mut self, item: &Article) {
        yield_now().await;
        self.0 += item.price;
    }
    async fn here(&self, item: &dyn Priced) -> u64 {
        item.price()
    }
}

#[derive(Object)]
struct Article {
    price: u64,
    #[slot(handles)]
    quote: QuoteSlot<Real>,
}

impl Priced for Article {
    fn price(&self) -> u64 {
        self.price
    }
}

#[test]
fn the_host_is_passed_to_async_methods() {
    let mut article = Article::builder().price(3).build();
    assert_eq!(block_on(article.here()), 3);
    assert_eq!(
        spawned(async move {
            article.remember().await;
            article.quote().await
        }),
        12
    );
}

#[cfg(feature = "testing")]
mod modifiers {
    use std::sync::Mutex;
    use std::time::Duration;

    use rolecall::Outcome;
    use tokio::sync::Notify;
    use tokio::time::timeout;

    use super::*;

    #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
    async fn a_stub_stays_pending_until_told() {
        let (mut slot, release) = (Slot::default(), Arc::new(Notify::new()));
        let released = Arc::clone(&release);
        Slot::control(&mut slot).on_fetch().answers(async move |key| {
            released.notified().await;
            Ok(key.len() as u64 * 100)
        });
        let spy = Slot::control(&mut slot).on_fetch().spy();

        assert!(timeout(Duration::from_millis(10), slot.fetch("a")).await.is_err());
        let task = tokio::spawn(async move { slot.fetch("ab").await });
        release.notify_one();
        assert_eq!(task.await.unwrap(), Ok(200));

        let outcomes: Vec<_> = spy.calls().iter().map(|call| call.outcome().clone()).collect();
        assert_eq!(outcomes, [Outcome::Cancelled, Outcome::Returned("Ok(200)".to_owned())]);
    }

    #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
    async fn every_modifier_works_on_an_async_method() {
        let (mut slot, log) = (Slot::default(), Arc::new(Mutex::new(Vec::new())));
        let (before, after) = (Arc::clone(&log), Arc::clone(&log));
        let mut control = Slot::control(&mut slot);
        control.on_fetch().returns(Ok(10));
        control.on_fetch().around(async |orig, key| Ok(orig.fetch(key).await? + key.len() as u64));
        control.on_fetch().before(move |key| before.lock().unwrap().push(key.to_owned()));
        control.on_fetch().after(move |result| after.lock().unwrap().push(format!("{result:?}")));
        control.on_twice().provided();
        control.on_bump().answers(|by: u64| async move { by.pow(2) });
        control.on_name().returns(&7);
        control.on_explicit().around(async |orig, key| orig.explicit(key).await + 1);
        let keys = control.on_fetch().capture(str::len);

        let task = tokio::spawn(async move {
            let twice = slot.twice("ab").await.unwrap().to_string();
            (twice, slot.bump(3).await, *slot.name("k").await, slot.explicit("a").await)
        });
        assert_eq!(task.await.unwrap(), ("24".to_owned(), 9, 7, 2));
        assert_eq!(*log.lock().unwrap(), ["ab", "Ok(12)", "ab", "Ok(12)"]);
        assert_eq!(keys.values(), [2, 2]);
    }

    #[test]
    fn a_future_that_is_never_polled_is_not_a_call() {
        let mut slot = Slot::default();
        let spy = Slot::control(&mut slot).on_fetch().spy();
        drop(slot.fetch("a"));
        assert_eq!(spy.count(), 0);
    }
}

#[role]
#[async_trait]
trait Closing {
    async fn close(self, reason: &(impl std::fmt::Debug + Sync)) -> String;

    async fn verb(&self) -> &str {
        "close"
    }
}

#[async_trait]
impl Closing for Real {
    async fn close(self, reason: &(impl std::fmt::Debug + Sync)) -> String {
        format!("{}{reason:?}", self.0)
    }
}

#[async_trait]
impl ClosingAround for Wrapper {
    async fn close(self, orig: impl Closing, reason: &(impl std::fmt::Debug + Sync)) -> String {
        orig.close(reason).await + "!"
    }
}

four_ways!(
    boxed_by_value: ClosingSlot<Real>, on_close,
    |it| spawned(it.close(&0)) => "10", "20", "10!"
);
four_ways!(
    boxed_elided_result: ClosingSlot<Real>, on_verb,
    |it| block_on(it.verb()).len() => 5, 5, 5
);
