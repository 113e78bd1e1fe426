#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![forbid(unsafe_code)]
#![expect(clippy::inline_always, reason = "tests run in debug builds, which inline nothing else")]
#![cfg_attr(
    not(feature = "testing"),
    expect(
        clippy::match_wildcard_for_single_variants,
        clippy::trivially_copy_pass_by_ref,
        reason = "the enums concerned have more variants with `testing`"
    )
)]

mod apply;
mod cell;
mod hosted;
mod location;
mod macros;
mod names;
mod object;
mod show;
mod slot;
#[cfg(feature = "testing")]
mod testing;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

pub use crate::apply::{Apply, Does, With, WithRole};
pub use crate::cell::{counter::Counter, derived::Derived, lazy::Lazy};
pub use crate::hosted::with_role;
pub use crate::location::Location;
#[doc(inline)]
pub use crate::macros::procedural::*;
pub use crate::object::Object;
pub use crate::object::attribute::{Attribute, AttributeKind};
pub use crate::object::meta::{Meta, SlotMeta};
pub use crate::object::read_only::NotReadOnly;
pub use crate::object::summary::{CounterSummary, counter_summary};
pub use crate::slot::control::Control;
#[cfg(feature = "testing")]
pub use crate::testing::{
    call::{Anything, Call, Outcome},
    capture::Capture,
    contract::Contract,
    expectation::Expectation,
    factory::{Factory, FactoryWithRole},
    owner::{PanicWatch, watch_panics},
    registry::{DoubleMeta, Registry, RoleMeta, registry},
    scope::{Scope, ScopeWithRole, scope},
    spy::Spy,
};

/// Everything that a module needs to declare roles and objects, and to test them.
pub mod prelude {
    #[doc(no_inline)]
    pub use crate::{
        Apply as _, Counter, Derived, Does as _, Lazy, Object, With as _, WithRole,
        counter_summary, double, role, with_role,
    };
    #[cfg(feature = "testing")]
    #[doc(no_inline)]
    pub use crate::{
        Capture, Contract, Factory, FactoryWithRole as _, ScopeWithRole as _, Spy,
        assert_call_order, assert_read_only, assert_required, assert_same_data, assert_writable,
        scope, suite,
    };

    #[cfg(not(feature = "testing"))]
    #[doc(hidden)]
    pub use crate::macros::testing_off::{
        assert_call_order, assert_read_only, assert_required, assert_same_data, assert_writable,
        suite,
    };
}
