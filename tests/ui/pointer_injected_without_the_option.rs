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
    let _: AuditSlot = AuditSlot::inject(Arc::new(Memory));
}
