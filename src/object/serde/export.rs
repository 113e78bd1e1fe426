//! Writing an object's attributes through serde.

use serde::ser::{Error, SerializeStruct, Serializer};

use crate::object::meta::{Attribute, Meta, Object};
use crate::object::reflect::Address;

/// Writes single attributes.
#[diagnostic::on_unimplemented(
    message = "the parent `{Self}` cannot be exported",
    note = "put `#[object(serde)]` on the parent too"
)]
pub trait Export: Object {
    /// Writes the attribute at `at` under its key.
    ///
    /// # Errors
    ///
    /// Whatever the format reports.
    fn export_attribute<S: SerializeStruct>(
        &self,
        at: Address,
        out: &mut S,
    ) -> Result<(), S::Error>;
}

/// The body of `Serialize::serialize`.
///
/// # Errors
///
/// Whatever the format reports.
pub fn export<T: Export, S: Serializer>(object: &T, serializer: S) -> Result<S::Ok, S::Error> {
    let meta = T::meta();
    let exported = exported(meta).map_err(S::Error::custom)?;
    let mut out = serializer.serialize_struct(meta.name(), exported.len())?;
    for attribute in exported {
        object.export_attribute(attribute.address_in(meta), &mut out)?;
    }
    out.end()
}

/// The exported attributes, or what is wrong with their keys. The derive sees only one struct, so it
/// cannot tell that a key is also a parent's.
pub(super) fn exported(meta: Meta) -> Result<Vec<Attribute>, String> {
    let all: Vec<_> = meta.attributes().filter(Attribute::is_exported).collect();
    for renamed in all.iter().filter(|it| it.key() != it.name()) {
        let key = renamed.key();
        if let Some(other) = all.iter().find(|it| it.key() == key && it.name() != renamed.name()) {
            return Err(format!("`{renamed}` and `{other}` have the key `{key}`; rename one"));
        }
    }
    Ok(all)
}
