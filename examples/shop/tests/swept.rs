//! A checkout on the real database and the real outbox, with each call failed in turn.

use std::{fs, io};

use shop::mailer::FileMailer;
use shop::tax::{SqliteTax, TaxError};
use shop::{Order, Shop};

#[tokio::test]
async fn whatever_fails_an_order_is_counted_once_and_mailed_at_most_once() {
    let order = Order::builder().email("ann@example.com").region("north").net(1000).build();
    let sweep = rolecall::sweep().depth(2).run_async(async |faults| {
        let outbox = tempfile::NamedTempFile::new().unwrap();
        let (tax, mailer) = (SqliteTax::open(":memory:").unwrap(), FileMailer::new(outbox.path()));
        let mut shop = Shop::builder().tax(tax).mailer(mailer).build();
        shop.tax_slot().on_tax_on().may_fail(faults, || TaxError::Unavailable("locked".into()));
        shop.mailer_slot().on_send().may_fail(faults, || io::Error::other("disk"));

        let receipt = shop.checkout(&order).await;

        let mails = fs::read_to_string(outbox.path()).unwrap().lines().count();
        assert_eq!(shop.orders().get(), i64::from(receipt.is_ok()));
        assert!(mails <= usize::from(receipt.is_ok()), "{mails} receipts were mailed");
        assert!(mails == 1 || !receipt.is_ok_and(|receipt| receipt.mailed()));
    });
    assert_eq!(sweep.await.calls(), 2);
}
