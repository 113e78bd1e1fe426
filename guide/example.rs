use rolecall::prelude::*;

/// What the tax role needs of its host.
pub trait Priced {
    /// The price before tax.
    fn price(&self) -> u64;
}

/// Works out tax.
#[role(host = item)]
pub trait Tax {
    /// The tax on `item`.
    fn calculate_tax(&self, item: &dyn Priced) -> u64;
}

/// The production default: 15%.
#[derive(Debug, Clone, Default)]
pub struct RealTax;

impl Tax for RealTax {
    fn calculate_tax(&self, item: &dyn Priced) -> u64 {
        item.price() * 15 / 100
    }
}

/// Data, and one slot.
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

/// A bolt that costs 100.
pub fn bolt() -> Article {
    Article::builder().name("bolt").price(100).build()
}
