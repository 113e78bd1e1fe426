//! Finding a call among those that a tape has.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::Path;

use super::file;
use super::mask::{Mask, Secrets};
use super::track::{Track, note_on_order, sorted};
use crate::testing::spies::log::LISTED;
use crate::testing::text::{diff, in_words};

pub(super) struct Playback {
    pub(super) tracks: Vec<Track>,
    /// For each key, the first of its tracks that is unused, or else the last.
    next: HashMap<String, usize>,
    /// For each track, the next one that is an equal call.
    later: Vec<Option<usize>>,
    is_used: Vec<bool>,
}

impl Playback {
    pub(super) fn load(path: &Path, mask: &Mask) -> Result<Self, String> {
        let mut tracks = file::read(path)?;
        let (mut next, mut later) =
            (HashMap::with_capacity(tracks.len()), vec![None; tracks.len()]);
        for (index, track) in tracks.iter_mut().enumerate().rev() {
            mask.ignore(&mut track.args);
            mask.redact(&mut track.args, &mut Secrets::default());
            later[index] = next.insert(track.key(), index);
        }
        Ok(Self { is_used: vec![false; tracks.len()], tracks, next, later })
    }

    /// The index of the track that answers `call`. With `may_repeat`, the last of several equal calls
    /// answers any more. Unless `consumes`, the next equal call gets the same track.
    pub(super) fn find(&mut self, call: &Track, may_repeat: bool, consumes: bool) -> Option<usize> {
        let next = self.next.get_mut(&call.key())?;
        let index = Some(*next).filter(|index| may_repeat || !self.is_used[*index])?;
        if consumes {
            self.is_used[index] = true;
            *next = self.later[index].unwrap_or(index);
        }
        Some(index)
    }

    /// What to say of a call that `find` has no track for.
    pub(super) fn miss(&self, call: &Track, path: &Path) -> String {
        let key = call.key();
        let equal = self.tracks.iter().filter(|track| track.key() == key).count();
        if equal > 0 {
            return format!("The tape has it {}, and this is one more.\n", in_words(equal));
        }
        let lines = |track: &Track| format!("{}\n{:#}", track.name(), sorted(&track.args));
        let wanted = lines(call);
        let distance = |(index, track): &(usize, &Track)| {
            let text = lines(track);
            let differing = text.lines().zip(wanted.lines()).filter(|(a, b)| a != b).count();
            let shared = text.bytes().zip(wanted.bytes()).take_while(|(a, b)| a == b).count();
            let is_reordered = !note_on_order(&track.args, &call.args).is_empty();
            (track.name() != call.name(), !is_reordered, differing, self.is_used[*index], !shared)
        };
        match self.tracks.iter().enumerate().min_by_key(distance) {
            None => "The tape has no calls.\n".to_owned(),
            Some((index, nearest)) => format!(
                "\nThe nearest, at {} (<), and this call (>):\n{}\n{}",
                file::place(path, index),
                diff(&lines(nearest), &wanted),
                if nearest.name() == call.name() {
                    note_on_order(&nearest.args, &call.args)
                } else {
                    ""
                }
            ),
        }
    }

    /// A list of the calls that were never made, if there are any.
    pub(super) fn unused(&self) -> Option<String> {
        let unused = || self.tracks.iter().zip(&self.is_used).filter(|(_, is_used)| !**is_used);
        let mut list = String::new();
        unused().take(LISTED).for_each(|(track, _)| _ = writeln!(list, "  {}", track.text()));
        if let more @ 1.. = unused().skip(LISTED).count() {
            _ = writeln!(list, "  and {more} more");
        }
        Some(list).filter(|list| !list.is_empty())
    }
}
