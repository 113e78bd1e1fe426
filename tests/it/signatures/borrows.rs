use std::borrow::Cow;

use rolecall::prelude::*;

use super::Wrapper;

struct Real(u64);

impl Default for Real {
    fn default() -> Self {
        Self(1)
    }
}

impl Real {
    fn word(&self) -> &'static str {
        if self.0 == 1 { "one" } else { "two" }
    }
}

#[role]
trait Borrows {
    fn name(&self) -> &str;
    fn count(&mut self) -> &mut u64;
    fn checked(&self, key: &str) -> Result<&str, String>;
    fn all(&self) -> Vec<&u64>;
    fn tail<'a>(&self, text: &'a str) -> &'a str;
    fn pick<'a>(&self, a: &'a str, b: &'a str) -> &'a str;
    fn or<'a>(&'a self, other: Option<&'a str>) -> &'a str;
    fn shorter<'a, 'b: 'a>(&self, a: &'a str, b: &'b str) -> &'a str;
    #[allow(mismatched_lifetime_syntaxes)]
    fn hidden(&self, suffix: &str) -> Cow<str>;
    #[allow(mismatched_lifetime_syntaxes)]
    fn digits(&self) -> std::slice::Iter<u64>;
    fn boxed(&self) -> Box<dyn Iterator<Item = &u64> + '_>;
}

impl Borrows for Real {
    fn name(&self) -> &str {
        self.word()
    }
    fn count(&mut self) -> &mut u64 {
        &mut self.0
    }
    fn checked(&self, key: &str) -> Result<&str, String> {
        if key.is_empty() { Err("empty".into()) } else { Ok(self.word()) }
    }
    fn all(&self) -> Vec<&u64> {
        vec![&self.0]
    }
    fn tail<'a>(&self, text: &'a str) -> &'a str {
        &text[usize::try_from(self.0).unwrap()..]
    }
    fn pick<'a>(&self, a: &'a str, b: &'a str) -> &'a str {
        if self.0 == 1 { a } else { b }
    }
    fn or<'a>(&'a self, other: Option<&'a str>) -> &'a str {
        other.unwrap_or(self.word())
    }
    fn shorter<'a, 'b: 'a>(&self, a: &'a str, b: &'b str) -> &'a str {
        self.pick(a, b)
    }
    fn hidden(&self, _: &str) -> Cow<'_, str> {
        self.word().into()
    }
    fn digits(&self) -> std::slice::Iter<'_, u64> {
        std::slice::from_ref(&self.0).iter()
    }
    fn boxed(&self) -> Box<dyn Iterator<Item = &u64> + '_> {
        Box::new(self.digits())
    }
}

impl BorrowsAround for Wrapper {
    fn name<'a>(&'a self, orig: &'a impl Borrows) -> &'a str {
        &orig.name()[1..]
    }
    fn count<'a>(&'a mut self, orig: &'a mut impl Borrows) -> &'a mut u64 {
        let count = orig.count();
        *count += 5;
        count
    }
    fn checked<'a>(&'a self, orig: &'a impl Borrows, _: &str) -> Result<&'a str, String> {
        orig.checked("")
    }
    fn all<'a>(&'a self, orig: &'a impl Borrows) -> Vec<&'a u64> {
        orig.all().repeat(2)
    }
    fn tail<'a>(&self, orig: &impl Borrows, text: &'a str) -> &'a str {
        orig.tail(orig.tail(orig.tail(text)))
    }
    fn pick<'a>(&self, orig: &impl Borrows, a: &'a str, b: &'a str) -> &'a str {
        orig.pick(&a[1..], b)
    }
    fn or<'a>(&'a self, orig: &'a impl Borrows, other: Option<&'a str>) -> &'a str {
        &orig.or(other)[1..]
    }
    fn shorter<'a, 'b: 'a>(&self, orig: &impl Borrows, a: &'a str, b: &'b str) -> &'a str {
        orig.shorter(&a[1..], b)
    }
    fn hidden<'a>(&'a self, orig: &'a impl Borrows, suffix: &str) -> Cow<'a, str> {
        (orig.hidden(suffix).into_owned() + suffix).into()
    }
    fn boxed<'a>(&'a self, orig: &'a impl Borrows) -> Box<dyn Iterator<Item = &'a u64> + 'a> {
        Box::new(orig.boxed().chain(&[9]))
    }
}

type Slot = BorrowsSlot<Real>;

four_ways!(from_self: Slot, on_name, |it| it.name().to_owned() => "one", "two", "ne");
four_ways!(mutable: Slot, on_count, |it| *it.count() => 1, 2, 6);
four_ways!(
    in_a_result: Slot, on_checked,
    |it| format!("{:?}", it.checked("k")) => "Ok(\"one\")", "Ok(\"two\")", "Err(\"empty\")"
);
four_ways!(in_a_vec: Slot, on_all, |it| format!("{:?}", it.all()) => "[1]", "[2]", "[1, 1]");
four_ways!(from_an_argument: Slot, on_tail, |it| it.tail("abcd") => "bcd", "cd", "d");
four_ways!(named: Slot, on_pick, |it| it.pick("ab", "cd") => "ab", "cd", "b");
four_ways!(named_on_self: Slot, on_or, |it| it.or(None).to_owned() => "one", "two", "ne");
four_ways!(bounded: Slot, on_shorter, |it| it.shorter("ab", "cd") => "ab", "cd", "b");
four_ways!(hidden: Slot, on_hidden, |it| it.hidden("!").into_owned() => "one", "two", "one!");
four_ways!(hidden_in_any_type: Slot, on_digits, |it| it.digits().sum::<u64>() => 1, 2, 1);
four_ways!(in_a_box: Slot, on_boxed, |it| it.boxed().sum::<u64>() => 1, 2, 10);

#[cfg(feature = "testing")]
#[test]
fn closures_may_borrow_from_orig_and_from_arguments() {
    let mut slot = Slot::default();
    let mut control = Slot::control(&mut slot);
    control.on_name().returns("stub");
    control.on_name().around(|orig| &orig.name()[1..]);
    control.on_count().around(|orig| {
        *orig.count() += 1;
        orig.count()
    });
    control.on_checked().answers(|key| Err(key.to_owned()));
    control.on_all().returns(vec![&7]);
    control.on_pick().answers(|_, b| b);
    control.on_tail().returns("fixed");
    control.on_hidden().answers(|suffix| suffix.repeat(2).into());
    control.on_digits().around(Borrows::digits);
    control.on_boxed().around(|orig| Box::new(orig.boxed().chain(orig.boxed())));

    assert_eq!(*slot.count(), 2);
    assert_eq!((slot.name(), slot.pick("a", "b"), slot.tail("x")), ("tub", "b", "fixed"));
    assert_eq!((slot.checked("k"), slot.all()), (Err("k".to_owned()), vec![&7]));
    assert_eq!(slot.hidden("!"), "!!");
    assert_eq!((slot.digits().count(), slot.boxed().count()), (1, 2));
}

#[cfg(feature = "testing")]
#[test]
fn a_boxed_future_that_borrows_self_can_be_stubbed() {
    use std::future::Future;
    use std::pin::Pin;

    type BoxFuture<'a, T> = Pin<Box<dyn Future<Output = T> + Send + 'a>>;

    #[role]
    trait Sizes {
        fn size(&self, key: String) -> BoxFuture<'_, usize>;
    }

    let mut slot = SizesSlot::from_fn(|key| Box::pin(async move { key.len() }));
    assert_eq!(super::block_on(slot.size("ab".into())), 2);
    SizesSlot::control(&mut slot).on_size().answers(|_| Box::pin(async { 7 }));
    assert_eq!(super::block_on(slot.size("ab".into())), 7);
    SizesSlot::control(&mut slot).on_size().returns_once(Box::pin(async { 8 }));
    assert_eq!(super::block_on(slot.size("ab".into())), 8);
}
