//! Code that has no trait or no instance, and signatures with streams and callbacks.

#![forbid(unsafe_code)]

mod callbacks;
#[path = "../it/signatures/failure.rs"]
mod failure;
mod functions;
mod impls;
mod modules;
mod streams;
