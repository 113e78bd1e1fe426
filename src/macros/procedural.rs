//! The procedural macros. Their docs are in the guide's reference, included here.

#[doc = include_str!("double.md")]
pub use rolecall_macros::double;

#[doc = include_str!("object.md")]
pub use rolecall_macros::Object;

// `#[role]` comes in two builds. Passing its test support through `__if_testing!` would cost every
// production build the time to generate code that is then thrown away.
#[cfg(not(feature = "testing"))]
#[doc = include_str!("role.md")]
pub use rolecall_macros::role;

#[cfg(feature = "testing")]
#[doc = include_str!("role.md")]
#[cfg_attr(docsrs, doc(auto_cfg = false))]
pub use rolecall_macros::role_with_testing as role;
