use std::sync::Arc;

#[rolecall::role]
trait Audit {
    fn note(&self);
}

struct Memory;

impl Audit for Memory {
    fn note(&self) {}
}

fn main() {
    AuditSlot::control(&mut <AuditSlot>::default()).apply(Arc::new(Memory));
}
