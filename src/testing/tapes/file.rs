//! Tape format 1 on disk. The guide's page on tapes describes it.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::mode::how_to_record;
use super::track::{Track, sorted, with_integers};

const FORMAT: u64 = 1;

const MOST_BYTES: u64 = 256 << 20;

/// How deep a value may nest. With the levels around it, that is within what `serde_json` reads.
pub(super) const MOST_LEVELS: usize = 100;

/// The tape's calls, or a failure that names the file, the place and the cure.
pub(super) fn read(path: &Path) -> Result<Vec<Track>, String> {
    let fail = |fault: &str| format!("the tape {} {fault}\n{}", path.display(), how_to_record());
    let text = text_of(path).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => fail("does not exist."),
        _ => fail(&format!("cannot be read: {error}.")),
    })?;
    let mut file: Value = serde_json::from_str(&text).map_err(|it| fail(&damage(&text, &it)))?;
    match file.get("format").and_then(|format| with_integers(format).as_u64()) {
        Some(FORMAT) => {}
        Some(newer @ 2..) => {
            let line = text.lines().position(|line| line.contains("\"format\"")).unwrap_or(0) + 1;
            return Err(format!(
                "the tape {} has format {newer} at line {line}, and this rolecall reads format \
                 {FORMAT}.\nUpdate rolecall.",
                path.display()
            ));
        }
        _ => return Err(fail("is not a tape: from line 1 on, it has no `\"format\": 1`.")),
    }
    let Some(Value::Array(calls)) = file.get_mut("calls").map(Value::take) else {
        return Err(fail("is not a tape: from line 1 on, it has no list of `\"calls\"`."));
    };
    let read = |(number, call)| {
        track(call)
            .map_err(|fault| fail(&format!("is damaged at {}: {fault}.", place(path, number))))
    };
    calls.into_iter().enumerate().map(read).collect()
}

/// The file's text, whichever Unicode encoding an editor gave it.
fn text_of(path: &Path) -> io::Result<String> {
    let (file, mut bytes) = (File::open(path)?, Vec::new());
    if file.metadata()?.len() <= MOST_BYTES {
        file.take(MOST_BYTES + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 <= MOST_BYTES {
            let text = decode(bytes).map_err(io::Error::other)?;
            return Ok(text.strip_prefix('\u{feff}').map(str::to_owned).unwrap_or(text));
        }
    }
    Err(too_large())
}

fn too_large() -> io::Error {
    io::Error::other(format!("it is larger than the limit of {} MiB", MOST_BYTES >> 20))
}

fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let unit: fn([u8; 2]) -> u16 = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => u16::from_be_bytes,
        _ => {
            return String::from_utf8(bytes).map_err(|error| {
                let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
                format!("line {} is not UTF-8", valid.split(|byte| *byte == b'\n').count())
            });
        }
    };
    let mut text = String::new();
    for char in char::decode_utf16(bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]))) {
        text.push(char.map_err(|_| format!("line {} is not UTF-16", text.lines().count()))?);
    }
    Ok(text)
}

/// Says why the text is not JSON.
fn damage(text: &str, error: &serde_json::Error) -> String {
    let is_marker =
        |line: &str| ["<<<<<<<", "=======", ">>>>>>>"].iter().any(|it| line.starts_with(it));
    let line = error.line().max(1);
    match text.lines().position(is_marker) {
        Some(line) => format!(
            "has a merge marker at line {}. Resolve the conflict, or start afresh.",
            line + 1
        ),
        None if error.is_eof() => {
            format!("is cut off at line {line}. Restore it, or start afresh.")
        }
        None if error.to_string().starts_with("recursion limit") => {
            format!("nests deeper than the limit of {MOST_LEVELS} levels at line {line}.")
        }
        None => format!("is not JSON: {error}. Mend that line, or start afresh."),
    }
}

fn track(call: Value) -> Result<Track, String> {
    let Value::Object(fields) = call else { return Err("a call must be an object".to_owned()) };
    let (mut track, mut is_unfinished) = (Track::default(), false);
    for (name, value) in fields {
        match (&*name, value) {
            ("role", Value::String(role)) => track.role = role,
            ("label", Value::String(label)) => track.label = Some(label),
            ("method", Value::String(method)) => track.method = method,
            ("args", args @ Value::Object(_)) => track.args = args,
            ("result", result) => track.result = Some(result),
            ("changed", Value::Object(changed)) => track.changed = changed,
            ("unfinished", Value::Bool(true)) => is_unfinished = true,
            ("label" | "changed" | "unfinished", _) => {
                return Err(format!("its `{name}` is wrong"));
            }
            // A note of the user's does no harm. What is needed is checked below.
            _ => {}
        }
    }
    let needs = [
        ("role", track.role.is_empty()),
        ("method", track.method.is_empty()),
        ("args", track.args.is_null()),
        ("result", track.result.is_none() && !is_unfinished),
    ];
    match needs.iter().find(|(_, is_missing)| *is_missing) {
        Some((name, _)) => Err(format!("the call has no valid `{name}`")),
        None => Ok(track),
    }
}

/// Where the call with this index is. Only a failure asks, so this reads the file again.
pub(super) fn place(path: &Path, index: usize) -> String {
    let line = || {
        let text = text_of(path).ok()?;
        let file: BTreeMap<String, &RawValue> = serde_json::from_str(&text).ok()?;
        let calls: Vec<&RawValue> = serde_json::from_str(file.get("calls")?.get()).ok()?;
        let offset = calls.get(index)?.get().as_ptr().addr() - text.as_ptr().addr();
        Some(format!(", line {}", text[..offset].split('\n').count()))
    };
    format!("call {}{}", index + 1, line().unwrap_or_default())
}

/// Replaces the file whole, or leaves it as it was.
pub(super) fn write(path: &Path, tracks: &[Track]) -> io::Result<()> {
    let calls: Vec<_> = tracks.iter().map(call_text).collect();
    let calls =
        if calls.is_empty() { String::new() } else { format!("\n{}\n  ", calls.join(",\n")) };
    let text = format!("{{\n  \"format\": {FORMAT},\n  \"calls\": [{calls}]\n}}\n");
    if text.len() as u64 > MOST_BYTES {
        return Err(too_large());
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // Unlike tempfile's own, a file made this way has the usual permissions.
    let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    file.write_all(text.as_bytes())?;
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|error| error.error)
}

/// A call with its fields in the order in which a reviewer reads them.
fn call_text(track: &Track) -> String {
    let Track { role, label, method, args, result, changed } = track.clone();
    let fields = [
        ("role", Some(role.into())),
        ("label", label.map(Value::String)),
        ("method", Some(method.into())),
        ("args", Some(args)),
        ("unfinished", result.is_none().then_some(Value::Bool(true))),
        ("result", result),
        ("changed", Some(changed).filter(|it| !Map::is_empty(it)).map(Value::Object)),
    ];
    let lines = fields.iter().filter_map(|(name, value)| {
        let value = format!("{:#}", sorted(value.as_ref()?)).replace('\n', "\n      ");
        Some(format!("      \"{name}\": {value}"))
    });
    format!("    {{\n{}\n    }}", lines.collect::<Vec<_>>().join(",\n"))
}
