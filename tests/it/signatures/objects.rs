//! Kinds of struct that `#[derive(Object)]` takes.

use std::fmt::Display;

use rolecall::prelude::*;

use super::Real;

#[role]
trait Scale {
    fn scale(&self) -> u64;
}

impl Scale for Real {
    fn scale(&self) -> u64 {
        self.0
    }
}

#[derive(Object, Clone)]
struct Generic<'a, T: Display, const N: usize = 2>
where
    T: Copy,
{
    #[attr(copy)]
    label: &'a str,
    #[attr(rw)]
    items: [T; N],
    #[attr(lazy = |it| format!("{}{}", it.label, it.items[0]))]
    first: Lazy<String>,
    #[slot(handles)]
    scale: ScaleSlot<Real>,
}

#[test]
fn generic_and_borrowing() {
    let label = String::from("n");
    let mut it = Generic::builder().label(&label).items([1, 2]).build().with(Real(2));
    it.set_items([3, 4]);
    assert_eq!((it.label(), it.first(), it.scale()), ("n", "n3", 2));
    assert_eq!(it.to_builder().items([5, 6]).build().items(), &[5, 6]);
    assert_eq!(Generic::<u8>::meta().attribute("label").unwrap().type_name(), "&'a str");
}

#[derive(Object)]
struct OverDefault<D: Scale + Default + Send + Sync + 'static> {
    #[slot(handles)]
    scale: ScaleSlot<D>,
}

#[test]
fn generic_over_the_default() {
    assert_eq!(OverDefault::<Real>::builder().build().scale(), 1);
}

struct Opaque(u8);

#[derive(Object)]
struct Demanding {
    opaque: Opaque,
    callback: Box<dyn Fn() -> u8>,
    next: Option<Box<Self>>,
    #[cfg(any())]
    absent: NoSuchType,
    #[cfg(test)]
    #[cfg_attr(all(), attr(default = 3))]
    present: u8,
}

impl Drop for Demanding {
    fn drop(&mut self) {
        self.present = 0;
    }
}

#[test]
fn fields_with_no_traits_under_cfg_in_a_struct_with_drop() {
    let it = Demanding::builder().opaque(Opaque(1)).callback(Box::new(|| 2)).build();
    let it = it.into_builder().opaque(Opaque(4)).build();
    assert_eq!(
        (it.opaque().0, it.callback()(), it.present(), it.next().is_none()),
        (4, 2, 3, true)
    );
    let texts: Vec<_> =
        Demanding::meta().attributes().map(|attribute| attribute.text(&it)).collect();
    assert_eq!(texts, [None, None, None, Some("3".to_owned())]);
}

macro_rules! wide {
    ($($field:ident)*) => {
        #[derive(Object)]
        struct Wide {
            $($field: usize,)*
        }

        #[test]
        fn a_hundred_required_fields() {
            let mut numbers = 0..;
            let wide = Wide::builder()$(.$field(numbers.next().unwrap()))*.build();
            assert_eq!(vec![$(wide.$field()),*], (0..100).collect::<Vec<_>>());
        }
    };
}

wide!(
    f00 f01 f02 f03 f04 f05 f06 f07 f08 f09 f10 f11 f12 f13 f14 f15 f16 f17 f18 f19
    f20 f21 f22 f23 f24 f25 f26 f27 f28 f29 f30 f31 f32 f33 f34 f35 f36 f37 f38 f39
    f40 f41 f42 f43 f44 f45 f46 f47 f48 f49 f50 f51 f52 f53 f54 f55 f56 f57 f58 f59
    f60 f61 f62 f63 f64 f65 f66 f67 f68 f69 f70 f71 f72 f73 f74 f75 f76 f77 f78 f79
    f80 f81 f82 f83 f84 f85 f86 f87 f88 f89 f90 f91 f92 f93 f94 f95 f96 f97 f98 f99
);

#[derive(
    Object,
    bon::Builder,
    serde::Serialize,
    serde::Deserialize,
    Debug,
    PartialEq,
    Eq,
    Hash,
    PartialOrd,
    Ord,
    Default,
)]
#[object(no_builder)]
struct Crowded {
    #[serde(rename = "n")]
    number: u8,
    #[slot(handles)]
    #[serde(skip)]
    #[builder(default)]
    scale: ScaleSlot<Real>,
}

#[test]
fn beside_other_derives() {
    let it = Crowded::builder().number(7).build().with(Real(2));
    assert_eq!((it.number(), it.scale()), (7, 2));
    assert_eq!(serde_json::to_string(&it).unwrap(), r#"{"n":7}"#);
    assert_eq!(serde_json::from_str::<Crowded>(r#"{"n":7}"#).unwrap(), it);
}

#[derive(Object)]
struct Empty;

/// Has the names of rolecall's own types.
mod lookalikes {
    pub(super) struct Counter(pub(super) u8);
    pub(super) struct TimeSlot(pub(super) u8);
    pub(super) struct Cell<T>(pub(super) T);
}

#[derive(Object)]
struct Lookalike {
    counter: lookalikes::Counter,
    time: lookalikes::TimeSlot,
    cell: lookalikes::Cell<u8>,
}

#[test]
fn unit_structs_and_lookalike_types() {
    use lookalikes::{Cell, Counter, TimeSlot};
    let Empty = Empty::builder().build();
    let it = Lookalike::builder().counter(Counter(1)).time(TimeSlot(2)).cell(Cell(3)).build();
    assert_eq!((it.counter().0, it.time().0, it.cell().0), (1, 2, 3));
    assert!(Lookalike::meta().attributes().all(|attribute| attribute.is_read_only()));
}
