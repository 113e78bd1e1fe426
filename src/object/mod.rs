//! Objects: their metadata, builders and export.

pub(crate) mod attribute;
pub(crate) mod builder;
pub(crate) mod meta;
pub(crate) mod read_only;
pub(crate) mod reflect;
#[cfg(feature = "serde")]
pub(crate) mod serde;
pub(crate) mod state;
pub(crate) mod summary;

use self::meta::Meta;
use self::reflect::Reflect;

/// A struct with `#[derive(Object)]`. Only the derive implements this.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a rolecall object",
    note = "add `#[derive(Object)]` to the struct"
)]
pub trait Object: Reflect {
    /// The struct's attributes and slots. It needs no instance.
    fn meta() -> Meta {
        Meta(Self::__INFO)
    }
}
