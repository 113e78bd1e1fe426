//! The roles, objects and doubles that several topics share.

use std::sync::{Arc, Mutex};

use rolecall::prelude::*;

pub(crate) use crate::signatures::failure;

#[role(host = item)]
pub(crate) trait Pricing {
    fn tax(&self, item: &Item) -> u64;
    fn total(&self, item: &Item) -> u64;
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Production;

impl Pricing for Production {
    fn tax(&self, item: &Item) -> u64 {
        item.price * 15 / 100
    }
    fn total(&self, item: &Item) -> u64 {
        item.price + item.tax()
    }
}

#[derive(Object, Debug, Clone, PartialEq)]
#[object(serde)]
pub(crate) struct Item {
    #[attr(default = "bolt")]
    name: String,
    #[attr(default = 100)]
    price: u64,
    #[slot(handles)]
    pricing: PricingSlot<Production>,
}

pub(crate) fn item() -> Item {
    Item::builder().build()
}

/// An around that gives 5% and never calls the original.
#[derive(Default)]
pub(crate) struct Stub5;

#[double(Item)]
impl PricingAround for Stub5 {
    fn tax(&self, _: &impl Pricing, item: &Item) -> u64 {
        item.price() * 5 / 100
    }
}

/// A replacement that gives this many percent, 5 by default.
pub(crate) struct Rate(pub(crate) u64);

impl Default for Rate {
    fn default() -> Self {
        Self(5)
    }
}

impl Pricing for Rate {
    fn tax(&self, item: &Item) -> u64 {
        item.price() * self.0 / 100
    }
    fn total(&self, item: &Item) -> u64 {
        item.price() + item.tax()
    }
}

#[derive(Default)]
pub(crate) struct PlusOne;

impl PricingAround for PlusOne {
    fn tax(&self, orig: &impl Pricing, item: &Item) -> u64 {
        orig.tax(item) + 1
    }
}

#[role]
pub(crate) trait Work {
    fn run(&self, x: u64) -> u64;
}

/// What happened, in order.
#[derive(Clone, Default)]
pub(crate) struct Log(Arc<Mutex<Vec<String>>>);

impl Log {
    pub(crate) fn push(&self, line: impl Into<String>) {
        self.0.lock().unwrap().push(line.into());
    }
    pub(crate) fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }
}

impl Work for Log {
    fn run(&self, x: u64) -> u64 {
        self.push(format!("body({x})"));
        10 * x
    }
}

#[derive(Object, Clone)]
pub(crate) struct Worker {
    #[slot(handles)]
    work: WorkSlot<Log>,
}

pub(crate) fn worker() -> (Worker, Log) {
    let log = Log::default();
    (Worker::builder().work(log.clone()).build(), log)
}
