//! One call on its way through a tape: `begin`, then `replay` or the real call and `record`.

use std::sync::Arc;
use std::thread;

use serde_json::{Map, Value};

use super::codec::{Assigner, Codec, Json, ResultCodec};
use super::file::{self, MOST_LEVELS};
use super::mode::how_to_record;
use super::reel::{Reel, Stage, State};
use super::tape::Tape;
use super::track::{Track, are_equal, note_on_order, sorted};
use crate::slot::role::{MethodId, misrouted};
use crate::testing::lock::lock;
use crate::testing::text::diff;

/// A call that a tape has begun.
pub struct TapedCall {
    reel: Arc<Reel>,
    method: MethodId,
    /// The call. In a replay it has the recorded outcome.
    track: Track,
    /// Its place among the tape's calls.
    index: usize,
    replays: bool,
    /// Whether the real call has begun and not ended.
    is_running: bool,
}

impl Tape {
    /// Finds the call on the tape, or makes room for it.
    pub fn __begin<const N: usize>(&self, method: MethodId, args: [(&str, Json); N]) -> TapedCall {
        let mut call = self.call(method);
        let begun = call.begin(&mut args.into_iter(), &mut lock(&self.reel.state));
        call.or_fail(begun);
        call.is_running = !call.replays;
        call
    }

    /// Fails a call whose result cannot be made from a file.
    pub fn __refuse(&self, method: MethodId) -> ! {
        self.call(method).fail(&format!(
            "`{method}` cannot go on a tape: its result borrows, or is an `impl Trait`.\nGive it a \
             rule after the tape, such as `on_{}().answers(..)`, or return an owned value.",
            method.name()
        ))
    }

    fn call(&self, method: MethodId) -> TapedCall {
        let (role, name) = (method.0.name.to_owned(), method.name().to_owned());
        let track = Track { role, label: self.label.clone(), method: name, ..Track::default() };
        let reel = Arc::clone(&self.reel);
        TapedCall { reel, method, track, index: 0, replays: false, is_running: false }
    }
}

impl TapedCall {
    fn begin(
        &mut self,
        args: &mut dyn Iterator<Item = (&str, Json)>,
        state: &mut State,
    ) -> Result<(), String> {
        let State { settings, stage, secrets, is_settled } = state;
        let (mask, method, mut named) = (&settings.mask, self.method, Map::new());
        for (name, json) in args {
            let json = json.and_then(shallow);
            if mask.ignores(name) && !mask.redacts(name) {
                continue;
            }
            let json = json.or_else(|why| match () {
                () if mask.redacts(name) => Ok(true.into()),
                () => Err(format!(
                    "a tape cannot hold the argument `{name}` of `{method}`: {why}.\nLeave it out \
                     with `Tape::new(..).ignore(\"{name}\")`."
                )),
            });
            named.insert(name.to_owned(), json?);
        }
        self.track.args = named.into();
        mask.redact(&mut self.track.args, secrets);
        mask.ignore(&mut self.track.args);
        secrets.scrub(&mut self.track.args);

        self.replays = matches!(stage, Stage::Replaying(_));
        match stage {
            Stage::Recording(recording) => {
                (self.index, *is_settled) = (recording.tracks.len(), false);
                recording.tracks.push(self.track.clone());
            }
            Stage::Replaying(playback) | Stage::Checking(playback) => {
                let owner = &self.reel.owner;
                let found =
                    playback.find(&self.track, owner.has_faults(), !owner.loses_reply(method));
                self.index = found.ok_or_else(|| {
                    format!(
                        "the call {} is not on the tape {}.\n{}If the call is right, the tape is \
                         out of date. {}",
                        self.track.text(),
                        settings.path.display(),
                        playback.miss(&self.track, &settings.path),
                        how_to_record()
                    )
                })?;
                if self.replays {
                    let Track { result, changed, .. } = &playback.tracks[self.index];
                    (self.track.result, self.track.changed) = (result.clone(), changed.clone());
                }
            }
            Stage::Closed | Stage::Broken(_) => misrouted(),
        }
        Ok(())
    }

    /// Whether the tape answers it.
    pub fn replays(&self) -> bool {
        self.replays
    }

    /// In a replay, waits for ever if the recorded call never finished.
    pub async fn finishes(&self) {
        if self.track.result.is_none() {
            std::future::pending::<()>().await;
        }
    }

    /// The recorded result.
    pub fn replay<R, T, E>(&self, codec: &ResultCodec<R, T, E>) -> R {
        let recorded = self.track.result.as_ref().ok_or_else(|| "there is none".to_owned());
        recorded.and_then(|json| codec.read(json)).unwrap_or_else(|why| self.misfit("result", &why))
    }

    /// Restores a `&mut` argument in a replay, and otherwise notes what the call left in it.
    pub fn changed<T: ?Sized>(
        &mut self,
        name: &str,
        codec: &Codec<T>,
        assign: Option<Assigner<T>>,
        argument: &mut T,
    ) {
        let is_ignored = lock(&self.reel.state).settings.mask.ignores(name);
        let Some(assign) = assign.filter(|_| codec.0.is_some()) else {
            return self.unrestorable(name);
        };
        if !self.replays {
            let json = codec.write(argument).and_then(shallow);
            let json = json.unwrap_or_else(|why| self.unrecordable(&format!("`{name}`"), &why));
            self.track.changed.insert(name.to_owned(), json);
        } else if let Some(json) = self.track.changed.get(name) {
            let value =
                codec.read(json).unwrap_or_else(|why| self.misfit(&format!("`{name}`"), &why));
            if !assign(argument, value) {
                self.misfit(&format!("`{name}`"), "its length differs");
            }
        } else if !is_ignored {
            self.misfit(&format!("`{name}`"), "there is none");
        }
    }

    /// Fails for an argument that the call may change and a replay cannot, unless it is ignored.
    pub fn unrestorable(&self, name: &str) {
        if !lock(&self.reel.state).settings.mask.ignores(name) {
            self.fail(&format!(
                "a tape cannot restore the argument `{name}` of `{}`, which must be a plain `&mut T` \
                 whose `T` is `Serialize + DeserializeOwned`.\nLeave it out with \
                 `Tape::new(..).ignore(\"{name}\")`.",
                self.method
            ));
        }
    }

    /// Puts the real result on the tape, or checks it against the tape's, and gives it back.
    pub fn record<R, T, E>(mut self, codec: &ResultCodec<R, T, E>, result: R) -> R {
        let json = codec.write(&result).and_then(shallow);
        self.track.result = Some(json.unwrap_or_else(|why| self.unrecordable("result", &why)));
        let (reel, reads) = (Arc::clone(&self.reel), |json: &Value| codec.read(json).is_ok());
        let ended = self.end(&mut lock(&reel.state), &reads, &|json| codec.is_equal(&result, json));
        self.or_fail(ended);
        self.is_running = false;
        result
    }

    fn end(
        &mut self,
        state: &mut State,
        reads: &dyn Fn(&Value) -> bool,
        is_equal: &dyn Fn(&Value) -> bool,
    ) -> Result<(), String> {
        let State { settings, stage, secrets, is_settled } = state;
        let (mask, method) = (&settings.mask, self.method);
        let Some(result) = &mut self.track.result else { misrouted() };
        let whole = if result.get("Ok").is_some() { &mut result["Ok"] } else { &mut *result };
        if whole.is_string() && mask.redacts(method.name()) {
            secrets.hide(whole);
        }
        let mut changed = Value::Object(std::mem::take(&mut self.track.changed));
        let misfit = mask.redact(result, secrets).or(mask.redact(&mut changed, secrets));
        secrets.scrub(result);
        secrets.scrub(&mut changed);
        if misfit.is_some() || !mask.redacted.is_empty() && !reads(result) {
            let part = misfit.map_or_else(|| "a part".to_owned(), |name| format!("`{name}`"));
            return Err(format!(
                "a tape cannot redact {part} of the result of `{method}`: a replay could not give \
                 the placeholder in its place.\nRedact only what is a plain string."
            ));
        }
        self.track.changed = changed.as_object_mut().map(std::mem::take).unwrap_or_default();

        match stage {
            Stage::Recording(recording) => {
                (recording.tracks[self.index], *is_settled) = (self.track.clone(), false);
                Ok(())
            }
            Stage::Checking(playback) => {
                let recorded = &playback.tracks[self.index];
                let [old, new] = [recorded, &self.track].map(|track| {
                    let mut outcome = track.outcome();
                    outcome
                        .as_object_mut()
                        .into_iter()
                        .flat_map(Map::values_mut)
                        .for_each(|it| mask.ignore(it));
                    sorted(&outcome)
                });
                let is_reordered = are_equal(&old["changed"], &new["changed"], false)
                    && are_equal(&old, &new, true)
                    && recorded.result.as_ref().is_some_and(is_equal);
                if is_reordered || are_equal(&old, &new, false) {
                    return Ok(());
                }
                Err(format!(
                    "the real {} has drifted from the tape {}, at {}.\n\nThe tape (<) and the real \
                     thing (>):\n{}\n{}If the new answer is right, the tape is out of date. {}",
                    self.track.text(),
                    settings.path.display(),
                    file::place(&settings.path, self.index),
                    diff(&format!("{old:#}"), &format!("{new:#}")),
                    note_on_order(&old, &new),
                    how_to_record()
                ))
            }
            _ => misrouted(),
        }
    }

    fn unrecordable(&self, part: &str, why: &str) -> ! {
        self.fail(&format!(
            "a tape cannot hold the {part} of `{}`: {why}.\nA replay would differ from the real \
             call. Change the type or its serde attributes, or give the method a rule after the tape.",
            self.method
        ))
    }

    fn misfit(&self, part: &str, why: &str) -> ! {
        let path = lock(&self.reel.state).settings.path.clone();
        self.fail(&format!(
            "the tape {}, at {}, has a {part} that no longer fits `{}`: {why}.\n{}",
            path.display(),
            file::place(&path, self.index),
            self.method,
            how_to_record()
        ))
    }

    fn or_fail(&self, result: Result<(), String>) {
        if let Err(failure) = result {
            self.fail(&failure);
        }
    }

    fn fail(&self, failure: &str) -> ! {
        self.spoil();
        let failure = lock(&self.reel.state).secrets.scrubbed(failure);
        self.reel.owner.fail(failure, self.method.0.asynchronous.contains(&self.method.1))
    }

    fn spoil(&self) {
        if let Stage::Recording(recording) = &mut lock(&self.reel.state).stage {
            recording.spoiled_by.get_or_insert_with(|| self.track.name());
        }
    }
}

/// A real call that panics spoils a recording. One that is cancelled stays on it, unfinished.
impl Drop for TapedCall {
    fn drop(&mut self) {
        if self.is_running && thread::panicking() {
            self.spoil();
        }
    }
}

/// The value, if a tape's reader would take its depth.
fn shallow(value: Value) -> Json {
    fn fits(value: &Value, levels: usize) -> bool {
        match value {
            Value::Array(items) => levels > 0 && items.iter().all(|it| fits(it, levels - 1)),
            Value::Object(fields) => levels > 0 && fields.values().all(|it| fits(it, levels - 1)),
            _ => true,
        }
    }
    Some(value)
        .filter(|value| fits(value, MOST_LEVELS))
        .ok_or_else(|| format!("it nests deeper than the limit of {MOST_LEVELS} levels"))
}
