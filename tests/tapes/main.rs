//! Tapes.

#![forbid(unsafe_code)]

mod environment;
#[path = "../it/signatures/failure.rs"]
mod failure;
mod files;
mod masks;
mod matching;
#[path = "../it/seeded.rs"]
mod seeded;
mod signatures;
mod support;
mod values;
