//! Each form of applying a double.

use rolecall::prelude::*;

use crate::support::*;

#[test]
fn a_stub_changes_one_instance_and_production_never_runs() {
    let (older, mut stubbed) = (item(), item());
    stubbed.pricing_slot().on_tax().before(|_| panic!("the layers beneath ran"));
    let stubbed = with_role::<Stub5>(stubbed);
    assert_eq!((older.tax(), stubbed.tax(), item().tax()), (15, 5, 15));
}

#[test]
fn every_form_applies() {
    let (mut by_apply, mut by_slot) = (item(), item());
    by_apply.apply(Rate(3));
    by_slot.pricing_slot().apply(PlusOne);
    let taxes = [
        item().with_role::<Stub5>().tax(),
        item().with_role::<Rate>().tax(),
        item().with(Rate(9)).tax(),
        by_apply.tax(),
        by_slot.tax(),
    ];
    assert_eq!(taxes, [5, 5, 9, 3, 16]);
}

#[test]
fn does_tells_what_is_applied() {
    let (sibling, mut item) = (item(), item());
    assert!(!item.does::<Stub5>());
    item.apply(Stub5);
    item.apply(PlusOne);
    assert_eq!(
        (item.does::<Stub5>(), item.does::<Rate>(), sibling.does::<Stub5>()),
        (true, false, false)
    );
    item.pricing_slot().reset();
    assert!(!item.pricing_slot().does::<Stub5>());
}

#[test]
fn a_call_through_the_host_sees_the_layers() {
    assert_eq!((item().total(), item().with(Stub5).total()), (115, 105));
}

#[role]
trait Voice {
    fn speak(&self) -> String;
}

#[derive(Object)]
struct Duet {
    #[slot]
    high: VoiceSlot,
    #[slot]
    low: VoiceSlot,
    #[slot]
    work: WorkSlot,
}

/// Plays two roles.
#[derive(Default)]
struct Parrot;

impl Voice for Parrot {
    fn speak(&self) -> String {
        "hello".to_owned()
    }
}

impl Work for Parrot {
    fn run(&self, x: u64) -> u64 {
        x
    }
}

#[test]
fn the_slot_is_inferred_or_named() {
    let mut duet = Duet::builder().build().with(Log::default());
    duet.high_slot().apply(Parrot);
    duet.low_slot().apply(VoiceSlot::from_fn(|| "hum".to_owned()));
    assert_eq!(
        (duet.high.speak(), duet.low.speak(), duet.work.run(2)),
        ("hello".into(), "hum".into(), 20)
    );
    duet.work_slot().apply(Parrot);
    assert_eq!(duet.work.run(2), 2);
}

#[derive(Object)]
struct Bird {
    #[slot(default = VoiceSlot::from_fn(|| "quack".to_owned()))]
    call: VoiceSlot,
}

impl Voice for Bird {
    fn speak(&self) -> String {
        self.call.speak()
    }
}

#[derive(Object)]
struct Pond {
    #[slot(handles, required)]
    bird: VoiceSlot,
}

#[test]
fn a_pond_delegates_to_its_bird() {
    let bird = || Bird::builder().build();
    assert_eq!(Pond::builder().bird(bird()).build().speak(), "quack");
    assert_eq!(Pond::builder().bird(bird().with_role::<Parrot>()).build().speak(), "hello");
    assert!(Pond::meta().attribute("bird").is_none());
}

struct Echo<const N: usize>(&'static str);

#[double(Pond, default = Echo("ho"))]
impl<const N: usize> Voice for Echo<N> {
    fn speak(&self) -> String {
        self.0.repeat(N)
    }
}

#[test]
fn a_double_can_be_generic_and_say_how_it_is_made() {
    assert_eq!(with_role::<Echo<2>>(Pond::builder().bird(Parrot).build()).speak(), "hoho");
}

#[role(host = till)]
trait Ledger {
    fn record(&mut self, till: &Till, amount: u64) -> u64;
    fn peek(&self) -> u64;
}

#[derive(Default)]
struct Sum(u64);

impl Ledger for Sum {
    fn record(&mut self, till: &Till, amount: u64) -> u64 {
        self.0 += if amount == 0 { till.peek() } else { amount * till.rate };
        self.0
    }
    fn peek(&self) -> u64 {
        self.0
    }
}

#[derive(Object)]
struct Till {
    rate: u64,
    #[slot(handles)]
    ledger: LedgerSlot<Sum>,
}

#[test]
fn a_mutating_method_gets_the_host_and_the_slot_survives_a_panic() {
    let mut till = Till::builder().rate(2).build();
    assert_eq!((till.record(1), till.record(2)), (2, 6));
    assert!(
        failure(|| till.record(0)).starts_with("`Ledger::peek` was called through the host while")
    );
    assert_eq!(till.peek(), 6);
}
