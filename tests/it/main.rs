//! The integration tests, a module for each topic.

#![forbid(unsafe_code)]

mod applying;
mod assertions;
mod attributes;
mod contracts;
mod design;
mod expectations;
mod export;
mod factories;
mod inheritance;
mod layer_model;
mod layers;
mod lazies;
mod metadata;
mod mocks;
mod modifiers;
mod registry;
mod scopes;
pub mod signatures;
mod slots;
mod spies;
mod support;
