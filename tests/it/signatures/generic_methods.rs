use std::any::Any;
use std::fmt::{Debug, Display, Write};
use std::path::Path;
use std::str::FromStr;

use rolecall::prelude::*;

use super::{Real, Wrapper, failure};

#[role]
trait Generic {
    fn text(&self, text: impl AsRef<str>) -> String;
    fn maybe<S>(&self, text: Option<S>) -> String
    where
        S: AsRef<str>;
    fn many<S: AsRef<str>>(&self, texts: &[S]) -> String;
    fn file<P: AsRef<Path> + ?Sized>(&self, path: &P) -> String;
    fn owned(&self, text: impl Into<String> + Debug) -> String;
    fn shown(&self, value: impl Display, lent: &impl Debug) -> String;
    fn call(&self, f: impl Fn(u64) -> u64) -> u64;
    fn visit<F: FnMut(&u64)>(&self, f: F);
    fn once(&self, f: impl FnOnce() -> u64 + Send + 'static) -> u64;
    fn sum(&self, numbers: impl Iterator<Item = u64>) -> u64;
    fn total<I>(&self, numbers: I) -> u64
    where
        I: IntoIterator<Item = u64>;
    fn print(&self, out: &mut impl Write);
}

impl Generic for Real {
    fn text(&self, text: impl AsRef<str>) -> String {
        format!("{}{}", self.0, text.as_ref())
    }
    fn maybe<S: AsRef<str>>(&self, text: Option<S>) -> String {
        text.map_or_else(String::new, |it| self.text(it))
    }
    fn many<S: AsRef<str>>(&self, texts: &[S]) -> String {
        texts.iter().map(|it| self.text(it)).collect()
    }
    fn file<P: AsRef<Path> + ?Sized>(&self, path: &P) -> String {
        self.text(path.as_ref().to_string_lossy())
    }
    fn owned(&self, text: impl Into<String> + Debug) -> String {
        self.text(text.into())
    }
    fn shown(&self, value: impl Display, lent: &impl Debug) -> String {
        format!("{}{value}{lent:?}", self.0)
    }
    fn call(&self, f: impl Fn(u64) -> u64) -> u64 {
        f(self.0)
    }
    fn visit<F: FnMut(&u64)>(&self, mut f: F) {
        f(&self.0);
    }
    fn once(&self, f: impl FnOnce() -> u64 + Send + 'static) -> u64 {
        f() * self.0
    }
    fn sum(&self, numbers: impl Iterator<Item = u64>) -> u64 {
        numbers.sum::<u64>() * self.0
    }
    fn total<I: IntoIterator<Item = u64>>(&self, numbers: I) -> u64 {
        self.sum(numbers.into_iter())
    }
    fn print(&self, out: &mut impl Write) {
        write!(out, "{}", self.0).unwrap();
    }
}

impl GenericAround for Wrapper {
    fn text(&self, orig: &impl Generic, text: impl AsRef<str>) -> String {
        orig.text(text.as_ref().to_uppercase())
    }
    fn maybe<S: AsRef<str>>(&self, orig: &impl Generic, text: Option<S>) -> String {
        orig.maybe(text) + "?"
    }
    fn many<S: AsRef<str>>(&self, orig: &impl Generic, texts: &[S]) -> String {
        orig.many(&texts[1..])
    }
    fn file<P: AsRef<Path> + ?Sized>(&self, orig: &impl Generic, path: &P) -> String {
        orig.file(&path.as_ref().with_extension("b"))
    }
    fn owned(&self, orig: &impl Generic, text: impl Into<String> + Debug) -> String {
        orig.owned(text.into() + "!")
    }
    fn shown(&self, orig: &impl Generic, value: impl Display, lent: &impl Debug) -> String {
        orig.shown(format!("<{value}>"), lent)
    }
    fn call(&self, orig: &impl Generic, f: impl Fn(u64) -> u64) -> u64 {
        orig.call(|n| f(f(n)))
    }
    fn visit<F: FnMut(&u64)>(&self, orig: &impl Generic, mut f: F) {
        orig.visit(&mut f);
        f(&9);
    }
    fn once(&self, orig: &impl Generic, f: impl FnOnce() -> u64 + Send + 'static) -> u64 {
        orig.once(f) + 1
    }
    fn sum(&self, orig: &impl Generic, numbers: impl Iterator<Item = u64>) -> u64 {
        orig.sum(numbers.skip(1))
    }
    fn total<I: IntoIterator<Item = u64>>(&self, orig: &impl Generic, numbers: I) -> u64 {
        orig.total(numbers) + 1
    }
    fn print(&self, orig: &impl Generic, out: &mut impl Write) {
        orig.print(out);
        orig.print(out);
    }
}

type Slot = GenericSlot<Real>;

four_ways!(as_ref: Slot, on_text, |it| it.text(String::from("a")) => "1a", "2a", "1A");
four_ways!(
    option_of_as_ref: Slot, on_maybe,
    |it| it.maybe(Some(&String::from("a"))) => "1a", "2a", "1a?"
);
four_ways!(slice_of_as_ref: Slot, on_many, |it| it.many(&["a", "b"]) => "1a1b", "2a2b", "1b");
four_ways!(unsized_as_ref: Slot, on_file, |it| it.file("a") => "1a", "2a", "1a.b");
four_ways!(into: Slot, on_owned, |it| it.owned("a") => "1a", "2a", "1a!");
four_ways!(
    display: Slot, on_shown,
    |it| it.shown(format_args!("{}", 'a'), &7) => "1a7", "2a7", "1<a>7"
);
four_ways!(
    borrowing_closure: Slot, on_call,
    |it| { let step = 10; it.call(|n| n + step) } => 11, 12, 21
);
four_ways!(
    mutable_closure: Slot, on_visit,
    |it| { let mut seen = vec![]; it.visit(|n| seen.push(*n)); seen } => [1], [2], [1, 9]
);
four_ways!(once_closure: Slot, on_once, |it| it.once(|| 3) => 3, 6, 4);
four_ways!(iterator: Slot, on_sum, |it| it.sum([1, 2].iter().copied()) => 3, 6, 2);
four_ways!(into_iterator: Slot, on_total, |it| it.total([1, 2]) => 3, 6, 4);
four_ways!(
    writer: Slot, on_print,
    |it| { let mut out = String::new(); it.print(&mut out); out } => "1", "2", "11"
);

#[cfg(feature = "testing")]
#[test]
fn closures_and_spies_see_the_stand_ins() {
    let mut slot = Slot::default();
    let mut control = Slot::control(&mut slot);
    control.on_text().answers(|text| text.repeat(2));
    control.on_call().answers(|f| f(100));
    control.on_print().before(|_| {});
    let spies = [control.on_maybe().spy(), control.on_owned().spy(), control.on_shown().spy()];

    assert_eq!((slot.text("a"), slot.call(|n| n + 1)), ("aa".to_owned(), 101));
    slot.maybe(Some("a"));
    slot.owned('b');
    slot.shown('c', &[1]);
    let args = spies.map(|spy| spy.calls()[0].args().join(" "));
    assert_eq!(args, [r#"Some("a")"#, r#""b""#, r#""c" [1]"#]);
}

#[role(allow_unforwarded(get, put, map, array, raw, any))]
trait Cache {
    fn get<T: 'static + FromStr>(&self, key: impl AsRef<str>) -> Option<T>;
    fn put<T>(&mut self, value: T) -> u64
    where
        T: Any;
    fn map<R>(&self, f: impl Fn(u64) -> R) -> R;
    fn array<const N: usize>(&self) -> [u64; N];
    extern "C" fn raw(&self) -> u64 {
        7
    }
    fn any(&self) -> &dyn Any
    where
        Self: Sized + 'static,
    {
        self
    }
    fn size(&self) -> u64;
}

impl Cache for Real {
    fn get<T: 'static + FromStr>(&self, key: impl AsRef<str>) -> Option<T> {
        key.as_ref().parse().ok()
    }
    fn put<T: Any>(&mut self, _: T) -> u64 {
        self.0
    }
    fn map<R>(&self, f: impl Fn(u64) -> R) -> R {
        f(self.0)
    }
    fn array<const N: usize>(&self) -> [u64; N] {
        [self.0; N]
    }
    fn size(&self) -> u64 {
        self.0
    }
}

impl CacheAround for Wrapper {
    fn size(&self, orig: &impl Cache) -> u64 {
        orig.size() + 5
    }
}

four_ways!(beside_open_generics: CacheSlot<Real>, on_size, |it| it.size() => 1, 2, 6);

#[test]
fn open_generics_pass_arounds_and_stop_at_a_replacement() {
    let mut slot = CacheSlot::<Real>::default();
    CacheSlot::control(&mut slot).apply(Wrapper);
    assert_eq!(
        (slot.get("7"), slot.put('x'), slot.map(|n| n + 1), slot.array()),
        (Some(7), 1, 2, [1, 1])
    );
    assert_eq!((slot.raw(), slot.any().is::<Real>()), (7, true));

    CacheSlot::control(&mut slot).apply(Real(2));
    assert_eq!(
        failure(|| slot.get::<u8>("7")),
        "`Cache::get` cannot be dispatched to `Real`: Rust has no dynamic call for its signature.\n\
         Stub it for these type arguments with `on_get::<..>()`, after the replacement."
    );
    assert!(failure(|| slot.map(|n| n)).starts_with("`Cache::map` cannot be dispatched to `Real`"));
}

#[cfg(feature = "testing")]
#[test]
fn static_generics_are_stubbed_and_spied_for_each_type() {
    let mut slot = CacheSlot::<Real>::default();
    let mut control = CacheSlot::control(&mut slot);
    control.on_get::<u8>().returns(Some(42));
    control.on_get::<u32>().around(|orig, key| orig.get::<u32>(key).map(|n| n + 1));
    let (bytes, maps) = (control.on_get::<u8>().spy(), control.on_map().spy());
    let put = control.on_put::<char>().capture(|value| *value);

    assert_eq!(
        (slot.get("7"), slot.get("7"), slot.get("7")),
        (Some(42_u8), Some(8_u32), Some(7_i64))
    );
    assert_eq!((slot.put('x'), slot.put(1.5), slot.map(|n| n)), (1, 1, 1));
    assert_eq!((bytes.count(), maps.count(), put.values()), (1, 1, vec!['x']));

    CacheSlot::control(&mut slot).apply(Real(2));
    CacheSlot::control(&mut slot).on_get::<i64>().returns(None);
    assert_eq!(slot.get::<i64>("7"), None);
}
