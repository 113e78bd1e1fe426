//! `#[object(serde)]`: an object as one flat struct of its data attributes.

pub(crate) mod export;
pub(crate) mod import;
