//! Sweeps: running a test once for each way in which each of its calls can fail.

pub(crate) mod fault;
pub(crate) mod faults;
mod may_fail;
mod progress;
mod run;
pub(crate) mod search;
pub(crate) mod sweep;
