use rolecall::prelude::*;

use super::{Real, Wrapper};

#[role(allow_unforwarded(convert))]
trait Billing {
    fn rate(&self) -> u64;

    fn due(&self, n: u64) -> u64 {
        n * self.rate()
    }

    fn schedule(&self) -> impl Iterator<Item = u64> {
        (1..3).map(|n| self.due(n))
    }

    fn convert<T: From<u64>>(&self) -> T {
        self.rate().into()
    }
}

impl Billing for Real {
    fn rate(&self) -> u64 {
        self.0
    }
}

impl BillingAround for Wrapper {
    fn rate(&self, _: &impl Billing) -> u64 {
        7
    }
    fn due(&self, orig: &impl Billing, n: u64) -> u64 {
        orig.due(n) + 1
    }
}

// The wrapper's `rate` is not seen, since the default makes that call on itself.
four_ways!(the_body_is_kept: BillingSlot<Real>, on_due, |it| it.due(3) => 3, 6, 4);

#[test]
fn the_defaults_own_override_runs() {
    struct Flat;
    impl Billing for Flat {
        fn rate(&self) -> u64 {
            1
        }
        fn due(&self, _: u64) -> u64 {
            99
        }
    }
    assert_eq!(BillingSlot::from(Flat).due(3), 99);
}

#[cfg(feature = "testing")]
#[test]
fn the_body_can_see_a_stub_applied_before_or_after() {
    let mut slot = BillingSlot::<Real>::default();
    BillingSlot::control(&mut slot).on_rate().returns(5);
    assert_eq!(slot.due(3), 3);

    let mut control = BillingSlot::control(&mut slot);
    control.on_due().provided();
    control.on_schedule().provided();
    let (due, rate) = (control.on_due().spy(), control.on_rate().spy());
    assert_eq!(slot.due(3), 15);
    assert_call_order!(due, rate);

    BillingSlot::control(&mut slot).on_rate().returns(6);
    assert_eq!(slot.schedule().collect::<Vec<_>>(), [6, 12]);
}

#[cfg(feature = "testing")]
#[test]
fn a_provided_open_generic_can_run_over_a_replacement() {
    let mut slot = BillingSlot::<Real>::default();
    BillingSlot::control(&mut slot).apply(Real(2));
    BillingSlot::control(&mut slot).on_convert().provided();
    assert_eq!(slot.convert::<u128>(), 2);
}
