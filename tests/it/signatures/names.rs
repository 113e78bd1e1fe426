//! Methods and fields with names that the generated API uses too.

use rolecall::prelude::*;

use super::{Real, Wrapper};

macro_rules! role_with_methods {
    ($($name:ident)*) => {
        #[role]
        #[allow(clippy::wrong_self_convention, clippy::new_ret_no_self)]
        trait Clashing {
            $(fn $name(&self) -> u64;)*
        }

        impl Clashing for Real {
            $(fn $name(&self) -> u64 { self.0 })*
        }

        #[derive(Object)]
        struct Host {
            #[slot(handles)]
            role: ClashingSlot<Real>,
        }

        #[test]
        fn a_roles_methods_win_on_the_slot_and_on_the_host() {
            let mut host = Host::builder().build();
            host.role_slot().apply(Real(2));
            $(assert_eq!((host.role.$name(), host.$name()), (2, 2), stringify!($name));)*
        }
    };
}

role_with_methods!(
    set reset spy undo apply with with_role does control inject production from_fn label stack
    as_any route new builder meta double_mut on_set handled
);

impl ClashingAround for Wrapper {
    fn spy(&self, orig: &impl Clashing) -> u64 {
        orig.spy() + 5
    }
}

four_ways!(a_method_called_spy: ClashingSlot<Real>, on_spy, |it| it.spy() => 1, 2, 6);

#[role]
trait Reader {
    fn read(&self) -> u64;
}

#[role]
trait Scanner {
    fn read(&self) -> char;
}

#[derive(Object)]
struct Both {
    #[slot(handles)]
    reader: ReaderSlot,
    #[slot(handles)]
    scanner: ScannerSlot,
}

#[test]
fn two_roles_share_a_method_name() {
    let both =
        Both::builder().build().with(ReaderSlot::from_fn(|| 1)).with(ScannerSlot::from_fn(|| 'a'));
    assert_eq!((HandlesReader::read(&both), HandlesScanner::read(&both)), (1, 'a'));
}

#[derive(Object, Clone)]
struct Fields {
    meta: u8,
    with: u8,
    apply: u8,
    does: u8,
    with_role: u8,
    to_builder: u8,
    value: u8,
    #[attr(default = 8)]
    default: u8,
    #[attr(setter = build_number)]
    build: u8,
    #[attr(reader = made_by)]
    builder: u8,
}

#[test]
fn an_objects_fields_win() {
    let builder = Fields::builder().meta(1).with(2).apply(3).does(4).with_role(5).to_builder(6);
    let it = builder.value(7).build_number(9).builder(10).build();
    let read = [
        it.meta(),
        it.with(),
        it.apply(),
        it.does(),
        it.with_role(),
        it.to_builder(),
        it.value(),
        it.default(),
        it.build(),
        it.made_by(),
    ];
    assert_eq!(read, [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
    assert_eq!(<Fields as Object>::meta().attributes().count(), 10);
}
