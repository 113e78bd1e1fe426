//! Making objects for tests, and asserting on their data.

pub(crate) mod assert;
pub(crate) mod factory;
pub(crate) mod same_data;
pub(crate) mod settle;
