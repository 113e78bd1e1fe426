use std::fmt::Display;

use rolecall::prelude::*;

use super::{Real, Wrapper, failure};

#[role]
trait Lines {
    fn lines(&self) -> impl Iterator<Item = u64> + '_;
    fn borrowed(&self) -> impl DoubleEndedIterator<Item = &u64> + Send;
    fn matching(&self, digits: &str) -> impl Iterator<Item = u64>;
    fn checked(&self, ok: bool) -> Result<impl Iterator<Item = u64>, String>;
    fn title(&self) -> impl Display;
    fn adder(&self) -> impl Fn(u64) -> u64 + 'static;
    fn consume(self) -> impl Iterator<Item = u64>;
}

impl Lines for Real {
    fn lines(&self) -> impl Iterator<Item = u64> + '_ {
        (1..).map(|n| n * self.0)
    }
    fn borrowed(&self) -> impl DoubleEndedIterator<Item = &u64> + Send {
        std::iter::once(&self.0)
    }
    fn matching(&self, digits: &str) -> impl Iterator<Item = u64> {
        digits.bytes().map(|b| u64::from(b - b'0') * self.0)
    }
    fn checked(&self, ok: bool) -> Result<impl Iterator<Item = u64>, String> {
        if ok { Ok(self.lines().take(1)) } else { Err("no".into()) }
    }
    fn title(&self) -> impl Display {
        self.0
    }
    fn adder(&self) -> impl Fn(u64) -> u64 + 'static {
        let n = self.0;
        move |m| m + n
    }
    fn consume(self) -> impl Iterator<Item = u64> {
        std::iter::once(self.0)
    }
}

impl LinesAround for Wrapper {
    fn lines<'a>(&'a self, orig: &'a impl Lines) -> impl Iterator<Item = u64> + 'a {
        orig.lines().skip(2)
    }
    fn borrowed<'a>(
        &'a self,
        orig: &'a impl Lines,
    ) -> impl DoubleEndedIterator<Item = &'a u64> + Send {
        orig.borrowed().chain(&[9])
    }
    fn matching(&self, orig: &impl Lines, digits: &str) -> impl Iterator<Item = u64> {
        orig.matching(&digits[1..])
    }
    fn checked(&self, orig: &impl Lines, ok: bool) -> Result<impl Iterator<Item = u64>, String> {
        orig.checked(!ok)
    }
    fn title(&self, orig: &impl Lines) -> impl Display {
        format!("<{}>", orig.title())
    }
    fn adder(&self, orig: &impl Lines) -> impl Fn(u64) -> u64 + 'static {
        let add = orig.adder();
        move |n| add(n) * 10
    }
    fn consume(self, orig: impl Lines) -> impl Iterator<Item = u64> {
        orig.consume().map(|n| n + 5)
    }
}

type Slot = LinesSlot<Real>;

four_ways!(
    endless_iterator: Slot, on_lines,
    |it| it.lines().take(2).collect::<Vec<_>>() => [1, 2], [2, 4], [3, 4]
);
four_ways!(
    borrowed_items: Slot, on_borrowed,
    |it| it.borrowed().next_back().copied() => Some(1), Some(2), Some(9)
);
four_ways!(
    borrowing_an_argument: Slot, on_matching,
    |it| it.matching("34").sum::<u64>() => 7, 14, 4
);
four_ways!(
    in_a_result: Slot, on_checked,
    |it| it.checked(true).map(Iterator::sum::<u64>).ok() => Some(1), Some(2), None
);
four_ways!(display: Slot, on_title, |it| it.title().to_string() => "1", "2", "<1>");
four_ways!(closure: Slot, on_adder, |it| it.adder()(3) => 4, 5, 40);
four_ways!(from_a_consumed_slot: Slot, on_consume, |it| it.consume().sum::<u64>() => 1, 2, 6);

#[test]
fn a_slot_with_no_default_panics_by_name() {
    let slot: LinesSlot = LinesSlot::default();
    assert!(
        failure(|| slot.lines().count()).starts_with("`Lines::lines` was called on an empty slot")
    );
}

#[cfg(feature = "testing")]
#[test]
fn stubs_give_anything_that_iterates() {
    let mut slot = Slot::default();
    let mut control = Slot::control(&mut slot);
    control.on_lines().returns(vec![7, 8]);
    control.on_lines().around(|orig| Box::new(orig.lines().map(|n| n + 1)));
    control.on_borrowed().answers(|| [&4]);
    control.on_matching().answers(|digits| 0..digits.len() as u64);
    control.on_checked().answers(|_| Ok(Box::new(5..7)));
    control.on_title().returns("stub");

    assert_eq!(slot.lines().collect::<Vec<_>>(), [8, 9]);
    assert_eq!((slot.borrowed().sum::<u64>(), slot.matching("abc").sum::<u64>()), (4, 3));
    assert_eq!(
        (slot.checked(false).unwrap().sum::<u64>(), slot.title().to_string()),
        (11, "stub".to_owned())
    );
}

trait Shape {
    fn sides(&self) -> u64;
}

impl Shape for u64 {
    fn sides(&self) -> u64 {
        *self
    }
}

#[role(allow_unforwarded(shape))]
trait Shapes {
    fn shape(&self) -> impl Shape;
    fn count(&self) -> u64;
}

impl Shapes for Real {
    fn shape(&self) -> impl Shape {
        self.0
    }
    fn count(&self) -> u64 {
        self.0
    }
}

impl ShapesAround for Wrapper {
    fn count(&self, orig: &impl Shapes) -> u64 {
        orig.count() + 5
    }
}

four_ways!(
    beside_an_opaque_type_of_the_users: ShapesSlot<Real>, on_count,
    |it| it.count() => 1, 2, 6
);

#[test]
fn an_opaque_type_of_the_users_passes_arounds_and_stops_at_a_replacement() {
    let mut slot = ShapesSlot::<Real>::default();
    ShapesSlot::control(&mut slot).apply(Wrapper);
    assert_eq!(slot.shape().sides(), 1);
    ShapesSlot::control(&mut slot).apply(Real(2));
    assert!(
        failure(|| slot.shape().sides())
            .starts_with("`Shapes::shape` cannot be dispatched to `Real`")
    );
}
