//! The field types that change through `&self`.

pub(crate) mod counter;
pub(crate) mod derived;
pub(crate) mod lazy;
mod once;
