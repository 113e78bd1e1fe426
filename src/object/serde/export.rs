use serde::ser::{SerializeStruct, Serializer};

use crate::object::meta::{Attribute, Object};
use crate::object::reflect::Address;

/// Writes single attributes.
#[diagnostic::on_unimplemented(
    message = "the parent `{Self}` cannot be exported",
    note = "put `#[object(serde)]` on the parent too"
)]
pub trait Export: Object {
    /// Writes the attribute at `at` under its name.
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
    let exported: Vec<_> = meta.attributes().filter(Attribute::is_exported).collect();
    let mut out = serializer.serialize_struct(meta.name(), exported.len())?;
    for attribute in exported {
        object.export_attribute(attribute.address_in(meta), &mut out)?;
    }
    out.end()
}
