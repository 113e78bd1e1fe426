//! Verified fakes.

use std::collections::BTreeMap;

use rolecall::prelude::*;

use crate::support::failure;

#[role]
trait Store {
    fn put(&mut self, key: u8, value: u8);
    fn get(&self, key: u8) -> Option<u8>;
}

#[derive(Default)]
struct Disk(BTreeMap<u8, u8>);

impl Store for Disk {
    fn put(&mut self, key: u8, value: u8) {
        self.0.insert(key, value);
    }
    fn get(&self, key: u8) -> Option<u8> {
        self.0.get(&key).copied()
    }
}

/// Has drifted: the first value for a key wins.
#[derive(Default)]
struct List(Vec<(u8, u8)>);

#[double]
impl Store for List {
    fn put(&mut self, key: u8, value: u8) {
        self.0.push((key, value));
    }
    fn get(&self, key: u8) -> Option<u8> {
        self.0.iter().find(|it| it.0 == key).map(|it| it.1)
    }
}

struct Counting(u32);

#[double(slot = StoreSlot<Disk>, default = Counting(0))]
impl StoreAround for Counting {
    fn put(&mut self, orig: &mut impl Store, key: u8, value: u8) {
        self.0 += 1;
        orig.put(key, value);
    }
}

fn keeps_a_value(mut store: impl Store) {
    store.put(1, 2);
    assert_eq!((store.get(1), store.get(9)), (Some(2), None));
}

fn overwrites(mut store: impl Store) {
    store.put(1, 2);
    store.put(1, 3);
    assert!(store.get(1) == Some(3), "stale");
}

#[test]
fn the_default_and_every_registered_double_are_checked() {
    assert_eq!(
        Contract::<StoreSlot<Disk>>::new().check(keeps_a_value),
        ["Disk", "List", "Counting"]
    );
    assert_eq!(Contract::<StoreSlot>::new().except::<Counting>().check(keeps_a_value), ["List"]);
}

#[test]
fn the_failure_names_each_implementation_that_breaks_it() {
    let contract = Contract::<StoreSlot<Disk>>::over(Disk::default)
        .also("amnesiac", |slot| slot.on_get().returns(None));
    assert_eq!(
        failure(|| contract.check(overwrites)),
        "2 of 4 implementations of `Store` broke the contract:\n\n  `List`: stale\n\n  `amnesiac`: stale\n\n\
         Fix them, or leave out one that breaks it on purpose with `.except::<..>()`."
    );
}

#[test]
fn implementations_can_be_left_out_but_not_all_doubles() {
    let contract = || Contract::<StoreSlot<Disk>>::new().except::<List>();
    assert_eq!(contract().except::<Disk>().check(overwrites), ["Counting"]);
    assert!(
        failure(|| contract().except::<Counting>().check(overwrites))
            .contains("found no double of `Store`")
    );
}

#[test]
fn a_scope_does_not_reach_into_a_contract() {
    let passed = scope()
        .with_role::<List>()
        .run(|| Contract::<StoreSlot<Disk>>::new().except::<List>().check(overwrites));
    assert_eq!(passed, ["Disk", "Counting"]);
}

#[role]
trait Ping {
    async fn ping(&self) -> u8;
}

impl Ping for Disk {
    async fn ping(&self) -> u8 {
        1
    }
}

#[derive(Default)]
struct Down;

#[double]
impl Ping for Down {
    async fn ping(&self) -> u8 {
        tokio::task::yield_now().await;
        panic!("down")
    }
}

#[test]
fn contracts_can_be_async() {
    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    let contract = Contract::<PingSlot<Disk>>::new();
    let message = failure(|| {
        runtime.block_on(contract.check_async(async |slot| assert_eq!(slot.ping().await, 1)))
    });
    assert!(
        message.starts_with(
            "1 of 2 implementations of `Ping` broke the contract:\n\n  `Down`: down\n"
        ),
        "{message}"
    );
}
