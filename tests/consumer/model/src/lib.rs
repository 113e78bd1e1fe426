//! Production code, in a crate with no tests of its own.

#![deny(warnings)]
#![forbid(unsafe_code)]

// `.ci/consumer` copies this from the guide.
include!("example.rs");
