use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::sync::atomic::AtomicU32;
use std::sync::{Arc, Mutex, RwLock};

use rolecall::prelude::*;
use rolecall::{AttributeKind, NotReadOnly};

use crate::support::*;

/// A customer.
#[derive(Object)]
struct Customer {
    /// The full name,
    /// as given.
    #[attr(tag = "pii", tag = "indexed")]
    name: String,
    #[attr(default, no_export)]
    orders: HashMap<String, Vec<u32>>,
    #[attr(lazy = |it| it.name.len(), tag = "pii")]
    length: Lazy<usize>,
    visits: Counter,
    /// Does the work.
    #[slot(handles)]
    work: WorkSlot,
}

#[test]
fn attributes_describe_themselves() {
    let meta = Customer::meta();
    let described: Vec<_> = meta
        .attributes()
        .map(|it| (it.name(), it.type_name(), it.kind(), it.is_exported()))
        .collect();
    assert_eq!(
        described,
        [
            ("name", "String", AttributeKind::Required, true),
            ("orders", "HashMap<String, Vec<u32>>", AttributeKind::Optional, false),
            ("length", "usize", AttributeKind::Lazy, true),
            ("visits", "Counter", AttributeKind::Counter, true),
        ]
    );
    let name = meta.attribute("name").unwrap();
    assert_eq!(
        (name.doc(), name.tags(), name.reader(), name.writer()),
        ("The full name,\nas given.", &["pii", "indexed"][..], Some("name"), None)
    );
    assert_eq!(
        (meta.name(), meta.doc(), meta.location().file()),
        ("Customer", "A customer.", file!())
    );

    let work = meta.slots().next().unwrap();
    assert_eq!(
        (work.name(), work.doc(), work.role(), work.is_handled(), work.is_required()),
        ("work", "Does the work.", "Work", true, false)
    );
}

#[test]
fn queries_by_tag_and_kind_give_values() {
    struct Pii;
    impl AsRef<str> for Pii {
        fn as_ref(&self) -> &'static str {
            "pii"
        }
    }

    let (meta, customer) = (Customer::meta(), Customer::builder().name("Ann").visits(2).build());
    let texts: Vec<_> = meta.attributes_tagged(Pii).filter_map(|it| it.text(&customer)).collect();
    assert_eq!(texts, ["\"Ann\"", "3"]);

    let length = meta.attributes_of_kind(AttributeKind::Lazy).next().unwrap();
    assert_eq!((length.value::<usize>(&customer), length.value::<u8>(&customer)), (Some(&3), None));
    let counters: Vec<_> =
        meta.counters(&customer).map(|(it, counter)| (it.name(), counter.get())).collect();
    assert_eq!(counters, [("visits", 2)]);
    assert!(
        failure(|| length.text(&item())).starts_with("`Customer.length` was read from a `Item`")
    );
}

type Aliased = Arc<Mutex<u8>>;

#[derive(Object)]
#[object(no_builder)]
struct Leaky<T> {
    plain: u8,
    #[attr(rw)]
    writable: u8,
    #[attr(ro, writer = change)]
    named_writer: u8,
    pub(crate) public: u8,
    counter: Counter,
    #[attr(bare, handles(fn len(&self) -> usize))]
    delegated: Vec<u8>,
    #[attr(handles(fn clear(&mut self)))]
    cleared: Vec<u8>,
    cell: Cell<u8>,
    nested: Option<Vec<RefCell<u8>>>,
    aliased: Aliased,
    lock: Arc<RwLock<u8>>,
    foreign_lock: tokio::sync::Mutex<u8>,
    atomic: Arc<AtomicU32>,
    counters: Vec<Counter>,
    generic: T,
}

#[test]
fn read_only_is_honest() {
    use NotReadOnly::*;
    let reasons: Vec<Vec<_>> =
        Leaky::<Cell<u8>>::meta().attributes().map(|it| it.why_not_read_only().collect()).collect();
    let atomic = reasons[12][0];
    assert!(matches!(atomic, InteriorMutability(name) if name.starts_with("Atomic")));
    assert_eq!(
        reasons,
        [
            &[][..],
            &[Writer("set_writable")],
            &[Writer("change")],
            &[PublicField],
            &[Counter],
            &[NoReader],
            &[MutatingDelegation("clear")],
            &[InteriorMutability("Cell")],
            &[InteriorMutability("RefCell")],
            &[InteriorMutability("Mutex")],
            &[InteriorMutability("RwLock")],
            &[InteriorMutability("Mutex")],
            &[atomic],
            &[InteriorMutability("Counter")],
            &[InteriorMutability("Cell")],
        ]
    );
    assert_read_only!(Leaky<u8>, plain, generic);
    assert_eq!(
        failure(|| assert_read_only!(Leaky<u8>, delegated)),
        "`Leaky.delegated` is not read-only: it has no reader."
    );
}
