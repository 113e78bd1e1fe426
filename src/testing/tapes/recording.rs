//! The calls of a tape that is recording, and its claim on the file.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{env, io};

use fs4::{FileExt, TryLockError};

use super::file;
use super::mask::{Mask, Secrets};
use super::track::Track;

pub(super) struct Recording {
    /// In the order in which the calls began.
    pub(super) tracks: Vec<Track>,
    /// The first call that could not be recorded.
    pub(super) spoiled_by: Option<String>,
    /// Locked while this records. The system frees the lock if the process is killed.
    claim: File,
}

impl Recording {
    pub(super) fn start(path: &Path) -> Result<Self, String> {
        let shown = path.display();
        let cannot = |error| format!("the tape {shown} cannot be recorded: {error}.");
        let claim = claim_file(path).map_err(cannot)?;
        match FileExt::try_lock(&claim) {
            Ok(()) => Ok(Self { tracks: Vec::new(), spoiled_by: None, claim }),
            Err(TryLockError::Error(error)) => Err(cannot(error)),
            Err(TryLockError::WouldBlock) => Err(format!(
                "the tape {shown} is being recorded by another test or another `Tape`.\nGive each \
                 test a file of its own, and the slots of one test the same `Tape`."
            )),
        }
    }

    /// Writes the file. The calls are sorted, so that the order of threads or tasks changes no byte.
    pub(super) fn save(&self, path: &Path, mask: &Mask, secrets: &Secrets) -> Result<(), String> {
        let kept = format!("the tape {} was left as it was", path.display());
        if let Some(call) = &self.spoiled_by {
            return Err(format!("{kept}, since a call of {call} failed while it was recording."));
        }
        let mut tracks = self.tracks.clone();
        for track in &mut tracks {
            let values = track.result.iter_mut().chain(track.changed.values_mut());
            values.chain([&mut track.args]).for_each(|value| secrets.scrub(value));
        }
        if let Some((name, key)) = mask.slip(&tracks, secrets) {
            return Err(format!(
                "{kept}, since `redact(\"{name}\")` found nothing, and `{key}` would be in the \
                 file.\nWrite `redact(\"{key}\")`, or remove that `redact` if `{key}` is no secret."
            ));
        }
        tracks.sort_by_cached_key(Track::key);
        file::write(path, &tracks)
            .map_err(|error| format!("{kept}, since writing failed: {error}."))
    }
}

impl Drop for Recording {
    fn drop(&mut self) {
        // Closing is not enough while a child process that is starting shares the file.
        _ = FileExt::unlock(&self.claim);
    }
}

/// A file that stands for the tape in every process, and is outside the user's repository.
fn claim_file(path: &Path) -> io::Result<File> {
    let folder = path.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let mut hasher = DefaultHasher::new();
    (folder.canonicalize()?, path.file_name()).hash(&mut hasher);
    let claim = env::temp_dir().join(format!("rolecall-tape-{:016x}.lock", hasher.finish()));
    File::options().append(true).create(true).open(&claim).or_else(|_| File::open(&claim))
}
