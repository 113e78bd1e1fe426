//! What makes an attribute not read-only.

use std::fmt;

use super::reflect::{AttributeInfo, AttributeKind};

/// A reason that an attribute is not read-only.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum NotReadOnly {
    /// It is `bare`.
    NoReader,
    /// It has this writer.
    Writer(&'static str),
    /// Its field is `pub`, `pub(crate)` or the like.
    PublicField,
    /// It is a [`Counter`](crate::Counter).
    Counter,
    /// This delegated method takes `&mut self`.
    MutatingDelegation(&'static str),
    /// Its type is or contains this interior-mutable type.
    InteriorMutability(&'static str),
}

pub(super) fn reasons(info: &AttributeInfo) -> Vec<NotReadOnly> {
    let mut reasons = Vec::new();
    reasons.extend(info.reader.is_none().then_some(NotReadOnly::NoReader));
    reasons.extend(info.writer.map(NotReadOnly::Writer));
    reasons.extend(info.public.then_some(NotReadOnly::PublicField));
    reasons.extend(info.mutators.iter().copied().map(NotReadOnly::MutatingDelegation));
    if info.kind == AttributeKind::Counter {
        reasons.push(NotReadOnly::Counter);
    } else {
        reasons
            .extend(interior_mutability((info.resolved_ty)()).map(NotReadOnly::InteriorMutability));
    }
    reasons
}

/// The first known interior-mutable type in `full`, a name from `type_name`. That has aliases and
/// type arguments resolved, and tells `std::cell::Cell` from a spreadsheet's `Cell`.
fn interior_mutability(full: &str) -> Option<&str> {
    full.split(|c: char| !(c.is_alphanumeric() || "_:".contains(c))).find_map(|path| {
        let (module, name) = path.rsplit_once("::")?;
        let known = matches!(name, "Mutex" | "ReentrantMutex" | "RwLock" | "OnceCell" | "OnceLock")
            || (module == "core::cell" && matches!(name, "Cell" | "RefCell" | "UnsafeCell"))
            || (module.contains("atomic") && name.starts_with("Atomic"))
            || path == std::any::type_name::<crate::Counter>();
        known.then_some(name)
    })
}

impl fmt::Display for NotReadOnly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoReader => f.write_str("it has no reader"),
            Self::Writer(name) => write!(f, "it has the writer `{name}`"),
            Self::PublicField => f.write_str("its field is `pub`"),
            Self::Counter => f.write_str("it is a counter"),
            Self::MutatingDelegation(name) => write!(f, "the delegated `{name}` takes `&mut self`"),
            Self::InteriorMutability(name) => write!(f, "its type holds a `{name}`"),
        }
    }
}
