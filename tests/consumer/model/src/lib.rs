//! Production code, in a crate with no tests of its own.

#![deny(warnings)]
#![forbid(unsafe_code)]

use rolecall::prelude::*;

pub trait Priced {
    fn price(&self) -> u64;
}

#[role(host = item)]
pub trait Tax {
    fn calculate_tax(&self, item: &dyn Priced) -> u64;
}

#[derive(Debug, Clone, Default)]
pub struct RealTax;

impl Tax for RealTax {
    fn calculate_tax(&self, item: &dyn Priced) -> u64 {
        item.price() * 15 / 100
    }
}

#[derive(Object, Debug, Clone, PartialEq)]
pub struct Article {
    name: String,
    price: u64,
    #[attr(rw, default = 1)]
    quantity: u32,
    #[slot(handles)]
    tax: TaxSlot<RealTax>,
}

impl Priced for Article {
    fn price(&self) -> u64 {
        self.price
    }
}
