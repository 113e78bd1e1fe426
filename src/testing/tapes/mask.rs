//! What `redact` and `ignore` keep out of a tape.

use std::collections::{BTreeMap, HashSet};

use serde_json::Value;

use super::track::Track;
use crate::names::edits;

/// What stands for a redacted value.
const PLACEHOLDER: &str = "[redacted]";

/// A shorter secret would turn up by chance in text that has nothing to do with it.
const SHORTEST_SECRET: usize = 6;

/// The names that a tape was given.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Mask {
    pub(super) redacted: Vec<String>,
    pub(super) ignored: Vec<String>,
}

impl Mask {
    pub(super) fn redacts(&self, name: &str) -> bool {
        self.redacted.iter().any(|it| it == name)
    }

    pub(super) fn ignores(&self, name: &str) -> bool {
        self.ignored.iter().any(|it| it == name)
    }

    /// Removes the ignored fields, at any depth.
    pub(super) fn ignore(&self, value: &mut Value) {
        if self.ignored.is_empty() {
            return;
        }
        if let Value::Object(fields) = value {
            fields.retain(|name, _| !self.ignores(name));
        }
        parts(value).for_each(|part| self.ignore(part));
    }

    /// Replaces the redacted fields, at any depth. Returns the name of one that was no string.
    pub(super) fn redact(&self, value: &mut Value, secrets: &mut Secrets) -> Option<String> {
        if self.redacted.is_empty() {
            return None;
        }
        let Value::Object(fields) = value else {
            return parts(value).filter_map(|part| self.redact(part, secrets)).last();
        };
        let mut misfit = None;
        for (name, field) in fields.iter_mut().filter(|(_, field)| !field.is_null()) {
            if self.redacts(name) {
                misfit = misfit.or_else(|| (!field.is_string()).then(|| name.clone()));
                secrets.names.insert(name.clone());
                secrets.hide(field);
            } else {
                misfit = self.redact(field, secrets).or(misfit);
            }
        }
        misfit
    }

    /// A redacted name that matches nothing in these calls, and the key of a string in them that it may
    /// be a slip for. A name that is merely absent is no slip, since tests may share their settings.
    pub(super) fn slip<'t>(
        &self,
        tracks: &'t [Track],
        secrets: &Secrets,
    ) -> Option<(&str, &'t str)> {
        if self.redacted.is_empty() {
            return None;
        }
        let (mut is_text_by_key, mut rest) = (BTreeMap::<_, bool>::new(), Vec::new());
        for Track { method, args, result, changed, .. } in tracks {
            // A result that is a bare string goes by its method's name.
            if result.as_ref().is_some_and(|it| it == PLACEHOLDER || it["Ok"] == PLACEHOLDER) {
                is_text_by_key.entry(method.as_str()).or_default();
            }
            rest.extend(result.iter().chain(changed.values()).chain([args]));
        }
        while let Some(value) = rest.pop() {
            rest.extend(value.as_array().into_iter().flatten());
            for (key, field) in value.as_object().into_iter().flatten() {
                *is_text_by_key.entry(key.as_str()).or_default() |= field.is_string();
                rest.push(field);
            }
        }
        let exposed =
            is_text_by_key.iter().filter(|(key, is_text)| **is_text && !self.redacts(key));
        let is_absent = |name: &&String| {
            !is_text_by_key.contains_key(name.as_str())
                && !secrets.names.contains(*name)
                && !has_only_failed(name, tracks)
        };
        self.redacted.iter().filter(is_absent).find_map(|name| {
            let (key, _) = exposed.clone().find(|(key, _)| is_slip(name, key))?;
            Some((name.as_str(), *key))
        })
    }
}

/// Whether `method` was called and always failed, so that it had no result to redact.
fn has_only_failed(method: &str, tracks: &[Track]) -> bool {
    let mut calls = tracks.iter().filter(|track| track.method == method).peekable();
    let has_failed =
        |track: &Track| track.result.as_ref().is_some_and(|it| it.get("Err").is_some());
    calls.peek().is_some() && calls.all(has_failed)
}

/// Whether two names differ only by case, by separators, or by a typing mistake.
fn is_slip(name: &str, key: &str) -> bool {
    let [name, key] = [name, key].map(|it| it.to_lowercase().replace(['_', '-'], ""));
    edits(&name, &key) <= if name.len() < 5 { 0 } else { 2 }
}

fn parts(value: &mut Value) -> impl Iterator<Item = &mut Value> {
    let (items, fields) = match value {
        Value::Array(items) => (Some(items), None),
        Value::Object(fields) => (None, Some(fields.values_mut())),
        _ => (None, None),
    };
    items.into_iter().flatten().chain(fields.into_iter().flatten())
}

/// What has been redacted so far.
#[derive(Default)]
pub(super) struct Secrets {
    /// The strings, by their length. They are also cut out of any text that quotes them, such as a URL
    /// or an error message.
    texts: BTreeMap<usize, HashSet<String>>,
    /// The names that they had, which `ignore` may since have taken out of the calls.
    names: HashSet<String>,
}

impl Secrets {
    /// Remembers the strings in the value, and puts the placeholder in its place.
    pub(super) fn hide(&mut self, value: &mut Value) {
        match value {
            Value::String(text) if text.len() >= SHORTEST_SECRET && text != PLACEHOLDER => {
                self.texts.entry(text.len()).or_default().insert(std::mem::take(text));
            }
            _ => parts(value).for_each(|part| self.hide(part)),
        }
        *value = PLACEHOLDER.into();
    }

    pub(super) fn scrub(&self, value: &mut Value) {
        match value {
            _ if self.texts.is_empty() => return,
            Value::String(text) => *text = self.scrubbed(text),
            Value::Object(fields) => {
                let old = std::mem::take(fields).into_iter();
                *fields = old.map(|(name, field)| (self.scrubbed(&name), field)).collect();
            }
            _ => {}
        }
        parts(value).for_each(|part| self.scrub(part));
    }

    pub(super) fn scrubbed(&self, text: &str) -> String {
        let (mut clean, mut rest) = (String::new(), text);
        while let Some(first) = rest.chars().next() {
            let starts = |(length, secrets): &(&usize, &HashSet<_>)| {
                rest.get(..**length).is_some_and(|start| secrets.contains(start))
            };
            let length = self.texts.iter().rev().find(starts).map(|(length, _)| *length);
            clean.push_str(length.map_or(&rest[..first.len_utf8()], |_| PLACEHOLDER));
            rest = &rest[length.unwrap_or(first.len_utf8())..];
        }
        clean
    }
}
