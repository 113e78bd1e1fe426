//! The signature tests again, without their `testing` parts.

#![forbid(unsafe_code)]

#[cfg(test)]
#[path = "../../it/signatures/mod.rs"]
pub mod signatures;
