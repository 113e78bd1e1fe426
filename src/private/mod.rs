//! What generated code uses. Nothing here is under semver.
//!
//! It is one level down because the compiler does not look that far for a path to print. So its errors
//! name an item where that is defined, and never this module.

pub mod api;
