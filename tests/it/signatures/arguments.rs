use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};
use std::rc::Rc;

use rolecall::prelude::*;

use super::{Real, Wrapper};

/// Neither `Clone` nor `Debug`.
struct Token(u64);

#[role]
#[allow(clippy::too_many_arguments, clippy::many_single_char_names)]
trait Arguments {
    fn owned(&self, token: Token) -> u64;
    fn not_send(&self, shared: Rc<u64>) -> u64;
    fn fill(&self, out: &mut Vec<u64>);
    fn slice(&self, numbers: &[u64]) -> u64;
    fn object(&self, value: &dyn Display) -> String;
    fn nested(&self, region: Option<&str>) -> u64;
    fn invariant(&self, words: &mut Vec<&str>, more: Option<&mut Vec<&str>>) -> u64;
    fn hidden(&self, f: &mut Formatter, text: Cow<str>) -> fmt::Result;
    fn callback(&self, call: &dyn Fn(&str) -> u64) -> u64;
    fn sixteen(
        &self,
        a: u8,
        b: u8,
        c: u8,
        d: u8,
        e: u8,
        f: u8,
        g: u8,
        h: u8,
        i: u8,
        j: u8,
        k: u8,
        l: u8,
        m: u8,
        n: u8,
        o: &str,
        p: u8,
    ) -> u64;
    fn never(&self) -> !;

    fn cost(&self, (w, h): (u32, u32), _: bool, mut n: u8) -> u32 {
        n += 1;
        w * h * u32::from(n)
    }
}

#[allow(clippy::many_single_char_names)]
impl Arguments for Real {
    fn owned(&self, token: Token) -> u64 {
        self.0 * token.0
    }
    fn not_send(&self, shared: Rc<u64>) -> u64 {
        self.0 * *shared
    }
    fn fill(&self, out: &mut Vec<u64>) {
        out.push(self.0);
    }
    fn slice(&self, numbers: &[u64]) -> u64 {
        self.0 * numbers.iter().sum::<u64>()
    }
    fn object(&self, value: &dyn Display) -> String {
        format!("{}{value}", self.0)
    }
    fn nested(&self, region: Option<&str>) -> u64 {
        self.0 * region.map_or(0, str::len) as u64
    }
    fn invariant(&self, words: &mut Vec<&str>, _: Option<&mut Vec<&str>>) -> u64 {
        words.push("x");
        self.0
    }
    fn hidden(&self, f: &mut Formatter, text: Cow<str>) -> fmt::Result {
        write!(f, "{}{text}", self.0)
    }
    fn callback(&self, call: &dyn Fn(&str) -> u64) -> u64 {
        call(&format!("{}0", self.0))
    }
    fn sixteen(
        &self,
        a: u8,
        b: u8,
        c: u8,
        d: u8,
        e: u8,
        f: u8,
        g: u8,
        h: u8,
        i: u8,
        j: u8,
        k: u8,
        l: u8,
        m: u8,
        n: u8,
        o: &str,
        p: u8,
    ) -> u64 {
        self.0 * u64::from(a + b + c + d + e + f + g + h + i + j + k + l + m + n + p)
            + o.len() as u64
    }
    fn never(&self) -> ! {
        panic!("stop {}", self.0)
    }
    fn cost(&self, (w, h): (u32, u32), _: bool, _: u8) -> u32 {
        u32::try_from(self.0).unwrap() * w * h
    }
}

#[allow(clippy::many_single_char_names)]
impl ArgumentsAround for Wrapper {
    fn owned(&self, orig: &impl Arguments, token: Token) -> u64 {
        orig.owned(Token(token.0 + 1))
    }
    fn not_send(&self, orig: &impl Arguments, shared: Rc<u64>) -> u64 {
        orig.not_send(shared) + 1
    }
    fn fill(&self, orig: &impl Arguments, out: &mut Vec<u64>) {
        orig.fill(out);
        out.push(9);
    }
    fn slice(&self, orig: &impl Arguments, numbers: &[u64]) -> u64 {
        orig.slice(&numbers[1..])
    }
    fn object(&self, orig: &impl Arguments, value: &dyn Display) -> String {
        orig.object(&format!("<{value}>"))
    }
    fn nested(&self, orig: &impl Arguments, region: Option<&str>) -> u64 {
        orig.nested(region) + 1
    }
    fn invariant(
        &self,
        orig: &impl Arguments,
        words: &mut Vec<&str>,
        more: Option<&mut Vec<&str>>,
    ) -> u64 {
        orig.invariant(words, more) + 5
    }
    fn hidden(&self, orig: &impl Arguments, f: &mut Formatter, text: Cow<str>) -> fmt::Result {
        orig.hidden(f, text + "!")
    }
    fn callback(&self, orig: &impl Arguments, call: &dyn Fn(&str) -> u64) -> u64 {
        orig.callback(&|text| call(text) + 1)
    }
    fn sixteen(
        &self,
        orig: &impl Arguments,
        a: u8,
        b: u8,
        c: u8,
        d: u8,
        e: u8,
        f: u8,
        g: u8,
        h: u8,
        i: u8,
        j: u8,
        k: u8,
        l: u8,
        m: u8,
        n: u8,
        o: &str,
        p: u8,
    ) -> u64 {
        orig.sixteen(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p + 1)
    }
    fn never(&self, orig: &impl Arguments) -> ! {
        orig.never()
    }
    fn cost(&self, orig: &impl Arguments, (w, h): (u32, u32), flag: bool, n: u8) -> u32 {
        orig.cost((w + 1, h), flag, n)
    }
}

type Slot = ArgumentsSlot<Real>;

struct Printed(Slot);

impl Display for Printed {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.hidden(f, "a".into())
    }
}

fn sixteen_ones(slot: &Slot) -> u64 {
    slot.sixteen(1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, "x", 1)
}

four_ways!(owned: Slot, on_owned, |it| it.owned(Token(3)) => 3, 6, 4);
four_ways!(not_send: Slot, on_not_send, |it| it.not_send(Rc::new(3)) => 3, 6, 4);
four_ways!(
    mutable: Slot, on_fill,
    |it| { let mut out = vec![]; it.fill(&mut out); out } => [1], [2], [1, 9]
);
four_ways!(slice: Slot, on_slice, |it| it.slice(&[1, 2]) => 3, 6, 2);
four_ways!(trait_object: Slot, on_object, |it| it.object(&'a') => "1a", "2a", "1<a>");
four_ways!(nested_borrow: Slot, on_nested, |it| it.nested(Some("abc")) => 3, 6, 4);
four_ways!(invariant_borrows: Slot, on_invariant, |it| it.invariant(&mut vec![], None) => 1, 2, 6);
four_ways!(hidden_lifetimes: Slot, on_hidden, |it| Printed(it).to_string() => "1a", "2a", "1a!");
four_ways!(
    callback: Slot, on_callback,
    |it| it.callback(&|text| text.parse().unwrap()) => 10, 20, 11
);
four_ways!(sixteen: Slot, on_sixteen, |it| sixteen_ones(&it) => 16, 31, 17);
four_ways!(
    never_returns: Slot, on_never,
    |it| super::failure(|| it.never()) => "stop 1", "stop 2", "stop 1"
);
four_ways!(patterns: Slot, on_cost, |it| it.cost((2, 3), true, 0) => 6, 12, 9);

#[cfg(feature = "testing")]
#[test]
fn closures_need_no_annotations() {
    let mut slot = Slot::default();
    let mut control = Slot::control(&mut slot);
    control.on_owned().answers(|token| token.0 + 100);
    let tokens = control.on_owned().capture(|token| token.0);
    control.on_not_send().around(|orig, shared| orig.not_send(Rc::clone(&shared)) + *shared);
    control.on_fill().answers(|out| out.push(7));
    control.on_nested().answers(|region| region.unwrap().len() as u64 * 100);
    control.on_invariant().answers(|words, more| (words.len() + more.unwrap().len()) as u64);
    control.on_hidden().around(|orig, f, text| f.write_str("[").and(orig.hidden(f, text)));
    control
        .on_sixteen()
        .answers(|a, _, _, _, _, _, _, _, _, _, _, _, _, _, o, _| u64::from(a) + o.len() as u64);
    control.on_cost().provided();

    let mut out = vec![];
    slot.fill(&mut out);
    assert_eq!(out, [7]);
    assert_eq!((slot.owned(Token(3)), tokens.values()), (103, vec![3]));
    assert_eq!(
        (slot.not_send(Rc::new(3)), slot.nested(Some("eu")), sixteen_ones(&slot)),
        (6, 200, 2)
    );
    assert_eq!(slot.invariant(&mut vec!["a"], Some(&mut vec!["b"])), 2);
    assert_eq!(slot.cost((2, 3), true, 1), 12);
    assert_eq!(Printed(slot).to_string(), "[1a");
}
