#![deny(warnings)]

use rolecall::prelude::*;

use super::{Real, Wrapper};

/// Documented.
#[role]
#[must_use]
trait Attributed {
    #[cfg(any())]
    fn absent(&self, missing: NoSuchType) -> u64;

    #[cfg_attr(all(), cfg(any()))]
    async fn also_absent(&self) -> NoSuchType;

    #[cfg(test)]
    /// Documented.
    #[must_use]
    #[cfg_attr(all(), doc(alias = "here"))]
    fn present(&self) -> u64;

    #[deprecated = "use `present`"]
    fn old(&self) -> u64;

    #[inline]
    #[expect(non_snake_case)]
    fn Shouting(&self, #[allow(unused_variables)] Loud: u64) -> u64 {
        1
    }
}

impl Attributed for Real {
    fn present(&self) -> u64 {
        self.0
    }
    fn old(&self) -> u64 {
        self.0
    }
}

impl AttributedAround for Wrapper {
    fn present(&self, orig: &impl Attributed) -> u64 {
        orig.present() + orig.Shouting(0) + 4
    }
}

four_ways!(under_cfg: AttributedSlot<Real>, on_present, |it| it.present() => 1, 2, 6);

#[derive(Object)]
struct Host {
    #[slot(handles)]
    role: AttributedSlot<Real>,
}

#[test]
#[expect(deprecated, reason = "the host's method is deprecated too")]
fn a_host_repeats_deprecation() {
    assert_eq!(Host::builder().build().old(), 1);
}

#[test]
#[expect(unused_must_use, reason = "the host's method is `must_use` too")]
fn a_host_repeats_must_use() {
    let host = Host::builder().build();
    host.present();
    assert_eq!(host.present(), 1);
}
