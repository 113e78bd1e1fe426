//! The integration tests, a module for each topic.

#![forbid(unsafe_code)]

mod applying;
mod assertions;
mod attributes;
mod contracts;
mod depth;
mod design;
mod expectations;
mod export;
mod factories;
mod import_errors;
mod imports;
mod inheritance;
mod layer_model;
mod layers;
mod lazies;
mod metadata;
mod mocks;
mod modifiers;
mod object_options;
mod registry;
mod same_data;
mod scopes;
mod seeded;
pub mod signatures;
mod slots;
mod spies;
mod support;
