//! Arguments that are async callbacks or ranges.

use std::ops::{Bound, RangeBounds};

use futures::future::{BoxFuture, FutureExt};
use rolecall::prelude::*;

#[role(local)]
trait Runner {
    async fn once(&self, work: impl AsyncFnOnce(u8) -> u8) -> u8;
    async fn lend(&self, work: impl AsyncFnOnce(&mut u8)) -> u8;
}

#[role]
trait Pool {
    async fn retry<F, Fut>(&self, work: F) -> u8
    where
        F: Fn() -> Fut + Send + Sync,
        Fut: Future<Output = u8> + Send;
    async fn within(&self, work: impl for<'c> FnOnce(&'c u8) -> BoxFuture<'c, u8> + Send) -> u8;
    fn has(&self, range: impl RangeBounds<u8>) -> bool;
}

#[derive(Default)]
struct Base(u8);

impl Runner for Base {
    async fn once(&self, work: impl AsyncFnOnce(u8) -> u8) -> u8 {
        work(self.0).await
    }
    async fn lend(&self, work: impl AsyncFnOnce(&mut u8)) -> u8 {
        let mut value = self.0;
        work(&mut value).await;
        value
    }
}

impl Pool for Base {
    async fn retry<F, Fut>(&self, work: F) -> u8
    where
        F: Fn() -> Fut + Send + Sync,
        Fut: Future<Output = u8> + Send,
    {
        work().await + self.0
    }
    async fn within(&self, work: impl for<'c> FnOnce(&'c u8) -> BoxFuture<'c, u8> + Send) -> u8 {
        work(&self.0).await
    }
    fn has(&self, range: impl RangeBounds<u8>) -> bool {
        range.contains(&self.0)
    }
}

#[tokio::test]
async fn a_fake_runs_them() {
    let (mut runner, mut pool) = (RunnerSlot::<Base>::default(), PoolSlot::<Base>::default());
    RunnerSlot::control(&mut runner).apply(Base(5));
    PoolSlot::control(&mut pool).apply(Base(5));
    let local = 1;
    assert_eq!(runner.once(async |n| n + local).await, 6);
    assert_eq!(runner.lend(async |n| *n += local).await, 6);
    assert_eq!(pool.retry(|| async { local }).await, 6);
    assert_eq!(pool.within(|n| async move { n + 1 }.boxed()).await, 6);
    assert!(pool.has(5..) && !pool.has(..5));
}

#[tokio::test]
async fn a_rule_runs_them() {
    let ((runner, stub), (pool, mock)) =
        (rolecall::mock::<RunnerSlot>(), rolecall::mock::<PoolSlot>());
    stub.on_once().answers(async |work| work(2).await);
    stub.on_lend().answers(async |work| {
        let mut value = 2;
        work.call(&mut value).await;
        value
    });
    mock.on_retry().answers(async |work| work().await + work().await);
    mock.on_within().answers(async |work| work(&2).await);
    mock.on_has().answers(|range| range.0 == Bound::Included(&1));
    assert_eq!((runner.once(async |n| n + 1).await, runner.lend(async |n| *n += 1).await), (3, 3));
    assert_eq!(pool.retry(|| async { 2 }).await, 4);
    assert_eq!(pool.within(|n| async move { n + 1 }.boxed()).await, 3);
    assert!(pool.has(1..) && !pool.has(2..));
}
