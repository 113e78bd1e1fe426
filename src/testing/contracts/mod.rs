//! Checking every double of a role against the real thing.

pub(crate) mod contract;
pub(crate) mod registry;
