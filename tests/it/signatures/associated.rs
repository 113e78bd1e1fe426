use std::fmt::Debug;

use rolecall::prelude::*;

use super::{Real, Wrapper, failure};

#[role(allow_unforwarded(keys, merge, doubled, split))]
trait Store {
    type Error: Debug;
    type Keys<'a>: Iterator<Item = &'a u64>
    where
        Self: 'a;
    const NAME: &'static str;
    const LIMIT: u64 = 10;

    fn get(&self, key: u64) -> Result<u64, Self::Error>;
    fn explain(&self, error: &<Self as Store>::Error) -> String;
    fn keys(&self) -> Self::Keys<'_>;
    fn version() -> u64;
    fn open(n: u64) -> Result<Self, Self::Error>
    where
        Self: Sized;
    fn merge(&self, other: &Self) -> u64;
    fn doubled(self) -> Self;
    fn add(&mut self, n: u64) -> &mut Self;
    fn split(&self) -> (Self, Self)
    where
        Self: Sized;
}

impl Store for Real {
    type Error = String;
    type Keys<'a> = std::iter::Once<&'a u64>;
    const NAME: &'static str = "real";
    const LIMIT: u64 = 20;

    fn get(&self, key: u64) -> Result<u64, String> {
        key.checked_sub(self.0).ok_or_else(|| "low".to_owned())
    }
    fn explain(&self, error: &String) -> String {
        format!("{}{error}", self.0)
    }
    fn keys(&self) -> Self::Keys<'_> {
        std::iter::once(&self.0)
    }
    fn version() -> u64 {
        3
    }
    fn open(n: u64) -> Result<Self, String> {
        Ok(Self(n))
    }
    fn merge(&self, other: &Self) -> u64 {
        self.0 + other.0
    }
    fn doubled(self) -> Self {
        Self(self.0 * 2)
    }
    fn add(&mut self, n: u64) -> &mut Self {
        self.0 += n;
        self
    }
    fn split(&self) -> (Self, Self) {
        (Self(self.0), Self(self.0))
    }
}

impl StoreAround for Wrapper {
    type Error = String;

    fn get(&self, orig: &impl Store<Error = String>, key: u64) -> Result<u64, String> {
        orig.get(key - 5)
    }
    fn explain(&self, orig: &impl Store<Error = String>, error: &String) -> String {
        orig.explain(error) + "!"
    }
}

type Slot = StoreSlot<Real>;

four_ways!(in_a_result: Slot, on_get, |it| it.get(5) => Ok(4), Ok(3), Err("low".to_owned()));
four_ways!(in_an_argument: Slot, on_explain, |it| it.explain(&"e".to_owned()) => "1e", "2e", "1e!");
four_ways!(lazy: StoreSlot<Lazy<Real>>, on_get, |it| it.get(7) => Ok(6), Ok(5), Ok(1));

#[test]
fn items_without_a_receiver_come_from_the_default() {
    assert_eq!((Slot::NAME, Slot::LIMIT, Slot::version()), ("real", 20, 3));
    assert_eq!(Slot::open(4).unwrap().keys().next(), Some(&4));
    assert_eq!(StoreSlot::<Lazy<Real>>::open(4).unwrap().get(4), Ok(0));
}

#[test]
fn self_in_a_signature_means_the_default() {
    let mut slot = Slot::default().doubled();
    assert_eq!(slot.add(1).add(2).merge(&Slot::default()), 6);
}

#[test]
fn a_result_of_self_never_loses_layers_silently() {
    let mut slot = Slot::default();
    Slot::control(&mut slot).apply(Wrapper);
    assert!(failure(|| slot.split()).starts_with("`Store::split` cannot be called through a slot"));
    assert!(
        failure(|| slot.doubled()).ends_with("Its result would lose the layers: call it first.")
    );
}

#[derive(Object)]
struct Service {
    #[slot(handles)]
    store: Slot,
}

#[test]
fn a_host_has_the_slots_associated_types() {
    let service = Service::builder().build();
    assert_eq!((service.get(0), service.keys().count()), (Err("low".to_owned()), 1));
}

#[cfg(feature = "testing")]
#[test]
fn closures_use_the_defaults_associated_types() {
    let mut service = Service::builder().build();
    service.store_slot().on_get().returns(Err("down".to_owned()));
    assert_eq!(service.get(9), Err("down".to_owned()));
}

#[role]
trait Constructor {
    fn inject(n: u64) -> Self;
    fn read(&self) -> u64;
}

impl Constructor for Real {
    fn inject(n: u64) -> Self {
        Self(n)
    }
    fn read(&self) -> u64 {
        self.0
    }
}

#[test]
fn a_roles_function_wins_over_the_slots() {
    assert_eq!(ConstructorSlot::<Real>::inject(8).read(), 8);
    assert!(
        failure(|| <ConstructorSlot>::inject(8))
            .starts_with("`Constructor::inject` was called on an empty slot")
    );
}
