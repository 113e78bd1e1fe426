//! Tapes: recording a role's calls to a file, and answering from it.

pub(crate) mod call;
pub(crate) mod codec;
pub(crate) mod errors;
mod file;
pub(crate) mod layer;
mod mask;
pub(crate) mod mode;
mod playback;
mod recording;
mod reel;
pub(crate) mod tape;
mod track;
