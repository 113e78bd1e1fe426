//! What happens to a call in a slot under test. None of it depends on the role's types, but for
//! the lines in `invocation`, `dispatch` and `usual` that carry the arguments.

pub(crate) mod board;
pub(crate) mod book;
pub(crate) mod call;
pub(crate) mod count;
pub(crate) mod decide;
pub(crate) mod declined;
pub(crate) mod dispatch;
pub(crate) mod ending;
pub(crate) mod fluent;
pub(crate) mod harness;
pub(crate) mod invocation;
pub(crate) mod rule;
mod runner;
pub(crate) mod script;
mod shortcut;
pub(crate) mod state;
pub(crate) mod step;
pub(crate) mod usual;
pub(crate) mod walk;
