use std::pin::Pin;
use std::rc::Rc;
use std::sync::Arc;

use rolecall::prelude::*;

use super::{Real, Wrapper, failure};

#[role]
trait Owned {
    fn by_ref(&self) -> u64;
    fn by_mut(&mut self) -> u64;
    fn by_value(self) -> u64;
    fn boxed(self: Box<Self>) -> u64;
    fn pinned(self: Pin<&mut Self>) -> u64;
    fn pinned_box(self: Pin<Box<Self>>) -> u64;
}

impl Owned for Real {
    fn by_ref(&self) -> u64 {
        self.0
    }
    fn by_mut(&mut self) -> u64 {
        self.0 *= 10;
        self.0
    }
    fn by_value(self) -> u64 {
        self.0
    }
    fn boxed(self: Box<Self>) -> u64 {
        self.0
    }
    fn pinned(mut self: Pin<&mut Self>) -> u64 {
        self.by_mut()
    }
    fn pinned_box(self: Pin<Box<Self>>) -> u64 {
        self.0
    }
}

impl OwnedAround for Wrapper {
    fn by_ref(&self, orig: &impl Owned) -> u64 {
        orig.by_ref() + 5
    }
    fn by_mut(&mut self, orig: &mut impl Owned) -> u64 {
        orig.by_mut() + orig.by_mut()
    }
    fn by_value(self, orig: impl Owned) -> u64 {
        orig.by_value() + 5
    }
    fn boxed(self: Box<Self>, orig: Box<impl Owned>) -> u64 {
        orig.boxed() + 5
    }
    fn pinned(self: Pin<&mut Self>, orig: Pin<&mut impl Owned>) -> u64 {
        orig.pinned() + 5
    }
    fn pinned_box(self: Pin<Box<Self>>, orig: Pin<Box<impl Owned>>) -> u64 {
        orig.pinned_box() + 5
    }
}

four_ways!(by_ref: OwnedSlot<Real>, on_by_ref, |it| it.by_ref() => 1, 2, 6);
four_ways!(by_mut: OwnedSlot<Real>, on_by_mut, |it| it.by_mut() => 10, 20, 110);
four_ways!(by_value: OwnedSlot<Real>, on_by_value, |it| it.by_value() => 1, 2, 6);
four_ways!(boxed: OwnedSlot<Real>, on_boxed, |it| Box::new(it).boxed() => 1, 2, 6);
four_ways!(pinned: OwnedSlot<Real>, on_pinned, |it| Pin::new(&mut it).pinned() => 10, 20, 15);
four_ways!(pinned_box: OwnedSlot<Real>, on_pinned_box, |it| Box::pin(it).pinned_box() => 1, 2, 6);
four_ways!(lazy_by_mut: OwnedSlot<Lazy<Real>>, on_by_mut, |it| it.by_mut() => 10, 20, 110);
four_ways!(lazy_by_value: OwnedSlot<Lazy<Real>>, on_by_value, |it| it.by_value() => 1, 2, 6);

#[role]
trait Shared {
    fn shared(self: Arc<Self>) -> u64;
    fn lent(self: &Arc<Self>) -> u64;
    fn bump(&mut self);
}

impl Shared for Real {
    fn shared(self: Arc<Self>) -> u64 {
        self.0
    }
    fn lent(self: &Arc<Self>) -> u64 {
        self.0
    }
    fn bump(&mut self) {
        self.0 += 1;
    }
}

impl SharedAround for Wrapper {
    fn shared(self: Arc<Self>, orig: Arc<impl Shared>) -> u64 {
        orig.shared() + 5
    }
    fn lent(self: &Arc<Self>, orig: &Arc<impl Shared>) -> u64 {
        orig.lent() + 5
    }
}

four_ways!(in_an_arc: SharedSlot<Real>, on_shared, |it| Arc::new(it).shared() => 1, 2, 6);
four_ways!(in_a_borrowed_arc: SharedSlot<Real>, on_lent, |it| Arc::new(it).lent() => 1, 2, 6);

#[role]
trait Counted {
    fn counted(self: Rc<Self>) -> u64;
}

impl Counted for Real {
    fn counted(self: Rc<Self>) -> u64 {
        self.0
    }
}

impl CountedAround for Wrapper {
    fn counted(self: Rc<Self>, orig: Rc<impl Counted>) -> u64 {
        orig.counted() + 5
    }
}

four_ways!(in_an_rc: CountedSlot<Real>, on_counted, |it| Rc::new(it).counted() => 1, 2, 6);

#[test]
fn a_clone_has_its_own_default_even_when_that_is_in_an_arc() {
    let original = SharedSlot::from(Real(1));
    let mut clone = original.clone();
    clone.bump();
    assert_eq!((Arc::new(original).shared(), Arc::new(clone).shared()), (1, 2));
}

#[test]
fn a_shared_double_is_not_consumed() {
    let mut slot = OwnedSlot::<Real>::default();
    OwnedSlot::control(&mut slot).apply(Real(2));
    let clone = slot.clone();
    assert!(
        failure(|| slot.by_value()).starts_with("`Owned::by_value` needs sole access to `Real`")
    );
    assert_eq!(clone.by_value(), 2);
}

#[cfg(feature = "testing")]
#[test]
fn closures_get_orig_in_the_form_of_the_receiver() {
    let slot = || {
        let mut slot = OwnedSlot::<Real>::default();
        let mut control = OwnedSlot::control(&mut slot);
        control.on_by_mut().around(|orig| orig.by_mut() + 1);
        control.on_by_value().around(|orig| orig.by_value() + 2);
        control.on_boxed().around(|orig| orig.boxed() + 3);
        control.on_pinned().around(|orig| orig.pinned() + 4);
        slot
    };
    let results = [
        slot().by_mut(),
        slot().by_value(),
        Box::new(slot()).boxed(),
        Pin::new(&mut slot()).pinned(),
    ];
    assert_eq!(results, [11, 3, 4, 14]);

    let mut shared = SharedSlot::<Real>::default();
    SharedSlot::control(&mut shared).on_shared().around(|orig| orig.shared() + 7);
    assert_eq!(Arc::new(shared).shared(), 8);
}
