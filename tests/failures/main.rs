//! A failure reaches its own test, and no other.

#![forbid(unsafe_code)]

#[path = "../it/signatures/failure.rs"]
mod failure;
mod matrix;
mod strangers;
mod swallowed;
