//! An override is never skipped in silence: it is forwarded, or the warning's way round works.

use std::io::{self, Write};
use std::ops::Deref;

use rolecall::role;

use super::{Real, failure};

#[role(allow_unforwarded(transaction))]
trait Conn: Sync {
    fn run(&mut self, sql: &'static str);

    fn transaction(&mut self, work: impl FnOnce(&mut Self))
    where
        Self: Sized,
    {
        work(self);
    }

    fn atomically(&mut self, work: &mut dyn FnMut(&mut dyn Conn));

    fn allows(&self, _user: &str) -> bool
    where
        Self: Sync,
    {
        true
    }
}

#[derive(Default)]
struct Postgres(Vec<&'static str>);

impl Conn for Postgres {
    fn run(&mut self, sql: &'static str) {
        self.0.push(sql);
    }
    fn transaction(&mut self, work: impl FnOnce(&mut Self)) {
        self.run("BEGIN");
        work(self);
        self.run("COMMIT");
    }
    fn atomically(&mut self, work: &mut dyn FnMut(&mut dyn Conn)) {
        self.transaction(|conn| work(conn));
    }
    fn allows(&self, user: &str) -> bool {
        user == "admin"
    }
}

#[test]
fn each_way_round_reaches_the_override() {
    let mut conn = ConnSlot::<Postgres>::default();
    conn.atomically(&mut |conn| conn.run("INSERT"));
    ConnSlot::control(&mut conn).production_mut().unwrap().transaction(|conn| conn.run("UPDATE"));
    let log = &ConnSlot::production(&conn).unwrap().0;
    assert_eq!(*log, ["BEGIN", "INSERT", "COMMIT", "BEGIN", "UPDATE", "COMMIT"]);
    assert!(!conn.allows("guest"));
}

#[role(foreign = io::Write)]
trait Sink {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize>;
    fn flush(&mut self) -> io::Result<()>;
}

/// Takes a whole buffer or nothing.
#[derive(Default)]
struct Atomic;

impl Write for Atomic {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(io::Error::other("in pieces"))
    }
    fn write_all(&mut self, _: &[u8]) -> io::Result<()> {
        Ok(())
    }
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_standard_trait_s_provided_method_is_forwarded_unasked() {
    assert!(SinkSlot::<Atomic>::default().write_all(b"a").is_ok());
    assert!(<SinkSlot>::inject(Atomic).write_all(b"a").is_ok());
}

trait Fallible {
    type Error;
}

#[role]
trait Line: Fallible {
    fn raise(&self) -> Result<u64, Self::Error>;
}

impl Fallible for Real {
    type Error = String;
}

impl Line for Real {
    fn raise(&self) -> Result<u64, String> {
        Ok(self.0)
    }
}

impl<D: Fallible> Fallible for LineSlot<D> {
    type Error = D::Error;
}

#[test]
fn a_supertrait_s_associated_type_is_forwarded() {
    let mut line = LineSlot::<Real>::default();
    assert_eq!(line.raise(), Ok(1));
    LineSlot::control(&mut line).apply(Real(2));
    assert_eq!(line.raise(), Ok(2));
}

mod tower {
    pub(super) trait Service<Request> {
        fn call(&self, request: Request) -> u64;
    }
}

#[role(foreign = tower::Service<Request>, allow_unforwarded(Service))]
trait Handler<Request> {
    fn call(&self, request: Request) -> u64;
}

impl tower::Service<u64> for Real {
    fn call(&self, request: u64) -> u64 {
        self.0 + request
    }
}

#[role(blanket)]
trait Named {
    fn name(&self) -> u64;
}

impl<T: Deref<Target = Real>> Named for T {
    fn name(&self) -> u64 {
        self.0
    }
}

#[test]
fn a_generic_foreign_trait_and_a_blanket_impl_can_be_roles() {
    assert_eq!(tower::Service::call(&HandlerSlot::<u64, Real>::default(), 2), 3);
    assert_eq!(NamedSlot::<Box<Real>>::default().name(), 1);
}

#[role(allow_unforwarded(echo))]
trait Open {
    fn echo<T: Clone>(&self, value: T) -> (T, u64);
}

impl Open for Real {
    fn echo<T: Clone>(&self, value: T) -> (T, u64) {
        (value, self.0)
    }
}

#[test]
fn what_only_a_default_can_answer_fails_by_name_when_injected() {
    assert!(failure(|| <OpenSlot>::inject(Real(2)).echo('a')).contains("`OpenSlot<Fake>`"));
    assert_eq!(OpenSlot::<Real>::inject(Real(2)).echo('a'), ('a', 2));
}
