//! The one seam between a slot and the `testing` feature.
//!
//! Every layer's tag holds a value of the slot's harness type. `#[role]` picks that type, and with
//! `testing` it keeps rules, spies and the owning test there.

use super::tag::Tag;

/// What a layer's tag holds for the tests, and what they learn of the layer's life.
pub trait Harness: Clone + Send + Sync + 'static {
    /// For a double that is being applied.
    fn applied() -> Self;

    /// For an implementation that is being injected.
    fn injected() -> Self;

    /// A layer is dropping. This must call `drop_double`.
    fn release(tag: &Tag<Self>, drop_double: &mut dyn FnMut());
}

/// The harness of a production build.
#[derive(Clone)]
pub struct NoHarness;

impl Harness for NoHarness {
    fn applied() -> Self {
        Self
    }

    fn injected() -> Self {
        Self
    }

    fn release(_: &Tag<Self>, drop_double: &mut dyn FnMut()) {
        drop_double();
    }
}
