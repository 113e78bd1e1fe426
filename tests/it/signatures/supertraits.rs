use std::fmt::{self, Debug, Display};
use std::io::{self, Write};

use rolecall::prelude::*;

use super::{Real, Wrapper};

#[role]
trait Marked: Send + Sync + 'static + Debug + Clone {
    fn marked(&self) -> u64;
}

impl Marked for Real {
    fn marked(&self) -> u64 {
        self.0
    }
}

impl MarkedAround for Wrapper {
    fn marked(&self, orig: &impl Marked) -> u64 {
        let orig = orig.clone();
        std::thread::spawn(move || orig.marked() + 5).join().unwrap()
    }
}

four_ways!(standard: MarkedSlot<Real>, on_marked, |it| it.marked() => 1, 2, 6);

trait Named {
    fn name(&self) -> String;
}

impl Named for Real {
    fn name(&self) -> String {
        format!("r{}", self.0)
    }
}

impl Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

#[role(
    supertrait(Named { fn name(&self) -> String; }),
    supertrait(Display { fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result; }),
    allow_unforwarded(Named),
)]
trait Greeter: Named + Display {
    fn greet(&self) -> String;
}

impl Greeter for Real {
    fn greet(&self) -> String {
        format!("hi {}", self.name())
    }
}

impl GreeterAround for Wrapper {
    fn name(&self, orig: &impl Greeter) -> String {
        orig.name().to_uppercase()
    }
    fn greet(&self, orig: &impl Greeter) -> String {
        format!("{} {orig}", orig.greet())
    }
}

four_ways!(restated: GreeterSlot<Real>, on_name, |it| it.name() => "r1", "r2", "R1");
four_ways!(restated_foreign: GreeterSlot<Real>, on_fmt, |it| it.to_string() => "#1", "#2", "#1");
four_ways!(
    beside_restated: GreeterSlot<Lazy<Real>>, on_greet,
    |it| it.greet() => "hi r1", "hi r2", "hi r1 #1"
);

#[role]
trait Audited
where
    Self: Named,
{
    fn audit(&self) -> String;
}

impl Audited for Real {
    fn audit(&self) -> String {
        self.name()
    }
}

impl<D: Named> Named for AuditedSlot<D> {
    fn name(&self) -> String {
        Self::production(self).map_or_else(|| "a double".to_owned(), Named::name)
    }
}

impl AuditedAround for Wrapper {
    fn audit(&self, orig: &impl Audited) -> String {
        orig.audit() + &orig.name()
    }
}

four_ways!(
    implemented_by_hand: AuditedSlot<Real>, on_audit,
    |it| it.audit() + &it.name() => "r1r1", "r2a double", "r1r1r1"
);

#[role(foreign = std::io::Write)]
trait Sink {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize>;
    fn flush(&mut self) -> io::Result<()>;
}

impl Write for Real {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        Ok(buf.len().min(usize::try_from(self.0).unwrap()))
    }
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl SinkAround for Wrapper {
    fn write(&mut self, orig: &mut impl Write, buf: &[u8]) -> io::Result<usize> {
        orig.write_all(buf).map(|()| buf.len())
    }
}

four_ways!(foreign: SinkSlot<Real>, on_write, |it| it.write(b"abc").unwrap() => 1, 2, 3);

#[test]
fn a_foreign_trait_takes_foreign_implementors() {
    let mut slot = SinkSlot::from(io::sink());
    SinkSlot::control(&mut slot).apply(Vec::new());
    write!(slot, "{}", 42).unwrap();
    assert_eq!(SinkSlot::control(&mut slot).double::<Vec<u8>>().unwrap(), b"42");

    let mut empty: SinkSlot = SinkSlot::default();
    assert!(
        super::failure(|| empty.flush()).starts_with("`Sink::flush` was called on an empty slot")
    );
}

#[role]
trait Comparable: Default + PartialEq {
    fn comparable(&self) -> u64;
}

impl Comparable for Real {
    fn comparable(&self) -> u64 {
        self.0
    }
}

impl ComparableAround for Wrapper {}

four_ways!(
    default_and_equality: ComparableSlot<Real>, on_comparable,
    |it| it.comparable() => 1, 2, 1
);
