//! A shop that taxes orders from SQLite and mails receipts.

pub mod mailer;
pub mod tax;
pub mod web;

use rolecall::prelude::*;

use crate::mailer::{FileMailer, HandlesMailer, MailerSlot};
use crate::tax::{HandlesTax, SqliteTax, TaxError, TaxSlot};

/// What a customer asks for.
#[derive(Object, Debug, Clone)]
#[object(serde)]
pub struct Order {
    /// Where the receipt goes.
    #[attr(tag = "pii")]
    email: String,
    /// Whose tax applies.
    region: String,
    /// The price before tax, in cents.
    net: u32,
}

/// What a customer pays.
#[derive(Object, Debug)]
#[object(serde)]
pub struct Receipt {
    /// The tax, in cents.
    tax: u64,
    /// The price with tax, in cents.
    total: u64,
    /// Whether the receipt was mailed.
    mailed: bool,
}

/// The state of the service.
#[derive(Object, Debug)]
pub struct Shop {
    /// Orders taken
    orders: Counter,
    /// Receipts not mailed
    unmailed: Counter,
    /// How often a receipt is tried.
    #[attr(default = 2)]
    mail_attempts: u8,
    #[slot(handles, default = SqliteTax::open("shop.db").expect("shop.db cannot be opened"))]
    tax: TaxSlot<Lazy<SqliteTax>>,
    #[slot(handles, default = FileMailer::new("outbox.txt"))]
    mailer: MailerSlot<FileMailer>,
}

impl Shop {
    /// Taxes an order and mails the receipt. An order stands even if its mail fails.
    ///
    /// # Errors
    ///
    /// If the order cannot be taxed.
    pub async fn checkout(&self, order: &Order) -> Result<Receipt, TaxError> {
        let tax = self.tax_on(order.region(), order.net())?;
        let total = u64::from(order.net()) + tax;
        self.orders.inc();
        let mailed = self.mail(order.email(), &format!("You paid {total} cents.")).await;
        Ok(Receipt::builder().tax(tax).total(total).mailed(mailed).build())
    }

    async fn mail(&self, to: &str, text: &str) -> bool {
        for _ in 0..self.mail_attempts {
            if self.send(to, text).await.is_ok() {
                return true;
            }
        }
        self.unmailed.inc();
        false
    }
}
