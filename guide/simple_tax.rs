use rolecall::double;

use super::{Article, Priced, Tax, TaxAround};

/// A double that gives 5%.
#[derive(Default)]
pub struct SimpleTax;

#[double(Article)]
impl TaxAround for SimpleTax {
    fn calculate_tax(&self, _orig: &impl Tax, item: &dyn Priced) -> u64 {
        item.price() * 5 / 100
    }
}
