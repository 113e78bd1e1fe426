//! The `Tape` that a test holds.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::mode::TapeMode;
use super::reel::{Reel, Settings, Stage};
use crate::testing::lock::lock;

/// A file of recorded calls, which one or more slots record to or answer from.
///
/// Give it to `tape` on a slot's control handle. For a tape with no options, give that the path.
///
/// ```
/// use rolecall::{Tape, TapeMode};
///
/// #[rolecall::role(tape)]
/// trait Rates {
///     fn rate(&self, region: &str, token: &str) -> u32;
/// }
///
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("rates.json");
/// let tape = Tape::new(path).redact("token").mode(TapeMode::Record);
/// let mut rates = RatesSlot::from_fn(|_, _| 20);
/// RatesSlot::control(&mut rates).tape(&tape);
///
/// assert_eq!(rates.rate("eu", "s3cret"), 20);
/// ```
///
/// The tape ends when it and its last slot have dropped, or as a [`watch_panics`](crate::watch_panics)
/// that is older than it ends. A recording is written then, and a replay looks for unused calls.
#[derive(Clone)]
pub struct Tape {
    pub(super) reel: Arc<Reel>,
    pub(super) label: Option<String>,
}

impl Tape {
    /// A tape in the file at `path`, which if relative starts from the package's root.
    pub fn new(path: impl AsRef<Path>) -> Self {
        Self { reel: Reel::new(settings(path.as_ref())), label: None }
    }

    /// Sets the mode, whatever `ROLECALL_TAPES` and `CI` say.
    #[must_use]
    #[track_caller]
    pub fn mode(self, mode: TapeMode) -> Self {
        self.set(|settings| settings.mode = Some(mode))
    }

    /// Keeps an argument of this name, or a field at any depth, out of the file and out of the tape's
    /// failures. In a result it must be a string, and replays as `[redacted]`.
    ///
    /// A recording fails if the name matches nothing, but is close to that of a string on the tape.
    #[must_use]
    #[track_caller]
    pub fn redact(self, name: impl Into<String>) -> Self {
        self.set(|settings| settings.mask.redacted.push(name.into()))
    }

    /// Leaves an argument of this name, or a field at any depth, out of comparisons. An ignored
    /// argument need not be `Serialize`.
    #[must_use]
    #[track_caller]
    pub fn ignore(self, name: impl Into<String>) -> Self {
        self.set(|settings| settings.mask.ignored.push(name.into()))
    }

    /// Lets a replay end with recorded calls that were never made.
    #[must_use]
    #[track_caller]
    pub fn allow_unused(self) -> Self {
        self.set(|settings| settings.allows_unused = true)
    }

    /// The same tape, for a slot whose calls must be told from those of another slot of its role.
    #[must_use]
    pub fn label(&self, label: impl Into<String>) -> Self {
        Self { reel: Arc::clone(&self.reel), label: Some(label.into()) }
    }

    #[track_caller]
    fn set(self, change: impl FnOnce(&mut Settings)) -> Self {
        let mut state = lock(&self.reel.state);
        let is_closed = matches!(state.stage, Stage::Closed);
        assert!(is_closed, "a slot has this tape already.\nSet the tape's options first.");
        change(&mut state.settings);
        drop(state);
        self
    }
}

fn settings(path: &Path) -> Settings {
    Settings { path: path.to_owned(), ..Settings::default() }
}

impl From<&Self> for Tape {
    fn from(tape: &Self) -> Self {
        tape.clone()
    }
}

macro_rules! paths {
    ($($path:ty),*) => {$(
        /// The slots of one test that are given the same path share one tape.
        impl From<$path> for Tape {
            fn from(path: $path) -> Self {
                Self { reel: Reel::shared(settings(path.as_ref())), label: None }
            }
        }
    )*};
}

paths!(&str, String, &String, &Path, PathBuf, &PathBuf);

impl fmt::Debug for Tape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Tape").field(&lock(&self.reel.state).settings.path).finish()
    }
}
