//! `#[role(pointers)]`.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering::SeqCst};

use async_trait::async_trait;
use rolecall::prelude::*;

#[role(pointers)]
#[async_trait]
trait Audit: Send + Sync {
    async fn note(&self, code: u8);

    fn name(&self) -> &'static str {
        "unnamed"
    }
}

#[derive(Default)]
struct Sum(AtomicU8);

#[async_trait]
impl Audit for Sum {
    async fn note(&self, code: u8) {
        self.0.fetch_add(code, SeqCst);
    }

    fn name(&self) -> &'static str {
        "sum"
    }
}

#[derive(Object)]
struct Desk {
    #[slot(handles)]
    audit: AuditSlot,
}

#[tokio::test]
async fn one_implementation_is_injected_applied_and_the_default() {
    let sum = Arc::new(Sum::default());
    let erased: Arc<dyn Audit> = sum.clone();
    Desk::builder().audit(Arc::clone(&erased)).build().note(1).await;
    Desk::builder().build().with(Arc::clone(&sum)).note(2).await;

    let mut slot = AuditSlot::from(erased);
    let spy = AuditSlot::control(&mut slot).on_note().spy();
    slot.note(4).await;
    assert_eq!((sum.0.load(SeqCst), spy.count(), slot.name()), (7, 1, "sum"));
}

#[role(pointers, local)]
trait Tally {
    fn add(&mut self) -> u8;
}

impl Tally for u8 {
    fn add(&mut self) -> u8 {
        *self += 1;
        *self
    }
}

#[test]
fn a_box_forwards_what_takes_self_mutably() {
    let mut slot: TallySlot = TallySlot::inject(Box::new(1_u8) as Box<dyn Tally>);
    assert_eq!(slot.add(), 2);
}
