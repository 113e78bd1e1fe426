//! mockall's mocks in slots.

use mockall::automock;
use mockall::predicate::eq;
use rolecall::prelude::*;

use crate::support::failure;

#[role]
#[automock]
pub(crate) trait Rates {
    fn rate(&self, region: &str) -> u64;
}

#[derive(Object, Clone)]
pub(crate) struct Invoice {
    #[slot(handles)]
    rates: RatesSlot,
}

pub(crate) fn mock(times: usize) -> MockRates {
    let mut mock = MockRates::new();
    mock.expect_rate().with(eq("eu")).times(times).return_const(20_u64);
    mock
}

#[test]
fn a_mock_is_verified_when_its_last_host_drops() {
    let invoice = Invoice::builder().build().with(mock(2));
    let clone = invoice.clone();
    assert_eq!(invoice.rate("eu"), 20);
    drop(invoice);
    assert!(failure(|| drop(clone)).contains("called 1 time(s) which is fewer than expected 2"));
}

#[test]
fn a_mock_is_reachable_beneath_other_layers() {
    for mut invoice in
        [Invoice::builder().build().with(mock(1)), Invoice::builder().rates(mock(1)).build()]
    {
        invoice.rates_slot().on_rate().around(|orig, region| orig.rate(region) + 1);
        let spy = invoice.rates_slot().on_rate().spy();
        assert_eq!(invoice.rate("eu"), 21);

        let mock = invoice.rates_slot().double_mut::<MockRates>().unwrap();
        mock.checkpoint();
        mock.expect_rate().return_const(7_u64);
        assert_eq!((invoice.rate("us"), spy.count()), (8, 2));
        assert!(invoice.rates_slot().double_mut::<String>().is_none());
    }
}

#[test]
fn a_shared_mock_says_why_it_is_out_of_reach() {
    let mut invoice = Invoice::builder().build().with(mock(0));
    let _clone = invoice.clone();
    let message = failure(|| invoice.rates_slot().double_mut::<MockRates>().is_some());
    assert!(
        message.starts_with("`double_mut` needs sole access to `MockRates` on `Invoice.rates`")
    );
}

#[test]
fn undoing_a_mock_verifies_it_and_leaves_the_slot_whole() {
    let mut invoice = Invoice::builder().rates(RatesSlot::from_fn(|_| 1)).build().with(mock(1));
    assert!(failure(|| invoice.rates_slot().undo()).contains("fewer than expected 1"));
    assert_eq!(invoice.rate("eu"), 1);
}

#[test]
fn a_failed_verification_says_which_of_many_mocks_it_was() {
    let invoices = ["first", "second"].map(|label| {
        let mut invoice = Invoice::builder().build().with(mock(1));
        invoice.rates_slot().label(label);
        invoice
    });
    invoices[0].rate("eu");
    let message = failure(|| drop(invoices));
    assert!(
        message.starts_with("`MockRates \"second\"` on `Invoice.rates` failed as it was dropped: "),
        "{message}"
    );
}

#[test]
fn a_verification_on_another_thread_reaches_the_test() {
    let (panics, invoice) = (rolecall::watch_panics(), Invoice::builder().build().with(mock(1)));
    assert!(std::thread::spawn(|| drop(invoice)).join().is_err());
    assert!(panics.take()[0].contains("fewer than expected 1"));
}
