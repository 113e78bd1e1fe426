//! Objects: their metadata, builders and export.

pub(crate) mod builder;
pub(crate) mod invalid;
pub(crate) mod meta;
pub(crate) mod read_only;
pub(crate) mod reflect;
#[cfg(feature = "serde")]
pub(crate) mod serde;
pub(crate) mod state;
pub(crate) mod summary;
