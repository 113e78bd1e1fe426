//! The errors that serde has no format for: `io::Error`, and those that only wrap a `dyn Error`.

use std::error::Error;
use std::io::{self, ErrorKind};
use std::ops::Deref;
use std::{fmt, iter};

use serde::Deserialize;
use serde_json::{Value, json};

use super::codec::{Format, Probe};

/// The second way to find a format.
pub trait ByKind<T> {
    /// Its kind and its message.
    fn __format(&self) -> Option<Format<T>>;
}

impl ByKind<io::Error> for &&Probe<io::Error> {
    fn __format(&self) -> Option<Format<io::Error>> {
        Some(Format { write: |error| Ok(write_io(error)), read: read_io, is_summary: true })
    }
}

fn write_io(error: &io::Error) -> Value {
    let mut json = json!({ "kind": format!("{:?}", error.kind()), "message": error.to_string() });
    if let Some(code) = error.raw_os_error() {
        json["os"] = code.into();
    }
    json
}

fn read_io(json: &Value) -> Result<Box<io::Error>, String> {
    let (Some(kind), Some(message)) = (json["kind"].as_str(), json["message"].as_str()) else {
        return Err("expected a `kind` and a `message`".to_owned());
    };
    // On another system the same number may be another error.
    let native = i32::deserialize(&json["os"]).ok().map(io::Error::from_raw_os_error);
    if let Some(native) = native.filter(|native| write_io(native) == *json) {
        return Ok(Box::new(native));
    }
    // The kinds that Rust has no stable name for are those of some system error.
    let of_the_system = (1..200).map(|code| io::Error::from_raw_os_error(code).kind());
    let found =
        PORTABLE_KINDS.into_iter().chain(of_the_system).find(|it| format!("{it:?}") == kind);
    let kind = found.ok_or_else(|| format!("there is no kind `{kind}`"))?;
    Ok(Box::new(io::Error::new(kind, message)))
}

macro_rules! kinds {
    ($($kind:ident)*) => { [$(ErrorKind::$kind),*] };
}

const PORTABLE_KINDS: [ErrorKind; 38] = kinds!(
    NotFound PermissionDenied ConnectionRefused ConnectionReset HostUnreachable NetworkUnreachable
    ConnectionAborted NotConnected AddrInUse AddrNotAvailable NetworkDown BrokenPipe AlreadyExists
    WouldBlock NotADirectory IsADirectory DirectoryNotEmpty ReadOnlyFilesystem StaleNetworkFileHandle
    InvalidInput InvalidData TimedOut WriteZero StorageFull NotSeekable QuotaExceeded FileTooLarge
    ResourceBusy ExecutableFileBusy Deadlock CrossesDevices TooManyLinks ArgumentListTooLong
    Interrupted Unsupported UnexpectedEof OutOfMemory Other
);

/// The third way, for `anyhow::Error`, `Box<dyn Error>` and their like.
pub trait ByMessages<T> {
    /// Its message, and those of its sources.
    fn __format(&self) -> Option<Format<T>>;
}

impl<E: Deref<Target: Error> + From<Replayed>> ByMessages<E> for &Probe<E> {
    fn __format(&self) -> Option<Format<E>> {
        let write = |error: &E| {
            let sources = iter::successors(error.source(), |source| (*source).source());
            let messages = iter::once(error.to_string()).chain(sources.map(ToString::to_string));
            Ok(json!({ "messages": messages.collect::<Vec<_>>() }))
        };
        let read = |json: &Value| {
            let messages = Vec::<String>::deserialize(&json["messages"]).unwrap_or_default();
            let link = |source, message| Some(Box::new(Replayed { message, source }));
            let error = messages.into_iter().rev().fold(None, link);
            Ok(Box::new(E::from(*error.ok_or("expected a list of `messages`")?)))
        };
        Some(Format { write, read, is_summary: true })
    }
}

/// An error of which only the messages were recorded.
#[derive(Debug)]
pub struct Replayed {
    message: String,
    source: Option<Box<Self>>,
}

impl fmt::Display for Replayed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl Error for Replayed {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(self.source.as_deref()?)
    }
}
