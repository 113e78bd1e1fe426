//! `suite!` holds for a whole binary, so it has one of its own. This one shows that the table works
//! under `forbid(unsafe_code)`.

#![forbid(unsafe_code)]

use std::thread;

use rolecall::prelude::*;

#[path = "it/signatures/failure.rs"]
mod failure;
use failure::failure;

#[role]
trait Tax {
    fn tax(&self) -> u64;
}

#[role]
trait Mailer {
    fn send(&self) -> u64;
}

#[role]
trait Clock {
    fn now(&self) -> u64;
}

/// A default that no test may construct.
#[derive(Clone)]
struct Live;

impl Default for Live {
    fn default() -> Self {
        panic!("the production default was constructed")
    }
}

impl Tax for Live {
    fn tax(&self) -> u64 {
        15
    }
}

impl Mailer for Live {
    fn send(&self) -> u64 {
        0
    }
}

#[derive(Object, Clone)]
struct Shop {
    #[slot(handles)]
    tax: TaxSlot<Live>,
    #[slot(handles)]
    mailer: MailerSlot<Live>,
}

#[derive(Default)]
struct SimpleTax;

impl TaxAround for SimpleTax {
    fn tax(&self, _: &impl Tax) -> u64 {
        5
    }
}

struct Times(u64);

impl TaxAround for Times {
    fn tax(&self, orig: &impl Tax) -> u64 {
        orig.tax() * 10 + self.0
    }
}

#[derive(Default)]
struct Relay;

#[double]
impl MailerAround for Relay {}

#[derive(Default)]
struct At<const HOUR: u64>;

impl<const HOUR: u64> Clock for At<HOUR> {
    fn now(&self) -> u64 {
        HOUR
    }
}

rolecall::suite! { forbid: [MailerSlot], with_role: [SimpleTax, At<1>] }
rolecall::suite! { with_role: [At<2>], }

fn shop() -> Shop {
    Shop::builder().build()
}

#[test]
fn doubles_hold_on_every_thread_and_no_default_is_constructed() {
    assert_eq!((shop().tax(), thread::spawn(|| shop().clone().tax()).join().unwrap()), (5, 5));
}

#[test]
fn precedence_is_suite_then_scopes_then_the_instance() {
    let mut shop =
        scope().with(|| Times(1)).run(|| scope().with(|| Times(2)).run(shop)).with(Times(3));
    assert_eq!(shop.tax(), 5123);
    shop.tax_slot().reset();
    assert_eq!(shop.tax(), 512);
}

#[test]
fn a_forbidden_default_panics_before_it_is_reached() {
    let expected = "`Mailer::send` would reach the production default, which this test binary's \
                    `suite!` forbids.\nDouble it: `.with(..)` or `.with_role::<..>()` on the object, \
                    `on_send()` on its slot, or `rolecall::scope()` if the code under test \
                    constructs the object.";
    for shop in [shop(), shop().with(Relay), scope().with_role::<Relay>().run(shop)] {
        assert_eq!(failure(|| shop.send()), expected);
    }
}

#[test]
fn a_forbidden_role_can_be_doubled_or_injected() {
    assert_eq!(shop().with(MailerSlot::from_fn(|| 1)).send(), 1);
    assert_eq!(Shop::builder().mailer(MailerSlot::from_fn(|| 2)).tax(Live).build().tax(), 15);
}

#[test]
fn a_forbidden_call_on_another_thread_fails_the_test() {
    let shop = shop();
    assert!(thread::scope(|threads| threads.spawn(|| shop.send()).join()).is_err());
    assert!(failure(|| drop(shop)).contains("which this test binary's `suite!` forbids"));
}

#[test]
fn a_contract_does_not_run_a_forbidden_default() {
    let message = failure(|| Contract::<MailerSlot<Live>>::new().check(|mailer| _ = mailer.send()));
    assert!(
        message.contains("`Live`: `Mailer::send` would reach the production default"),
        "{message}"
    );
}

#[test]
fn conflicting_entries_are_named() {
    let message = failure(<ClockSlot>::default);
    assert!(
        message.starts_with(
            "`suite!` has more than one double for the role `Clock`: `At<1>` (tests/suite.rs:"
        ),
        "{message}"
    );
    assert!(message.contains(") and `At<2>` (tests/suite.rs:"), "{message}");
}
