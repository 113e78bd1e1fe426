use proc_macro2::Ident;
use syn::{Generics, TraitItemType, TypeParamBound};

/// What reading a method needs to know of its role.
pub(super) struct Context<'a> {
    pub(super) name: &'a Ident,
    pub(super) generics: &'a Generics,
    pub(super) supertraits: &'a [TypeParamBound],
    pub(super) types: &'a [TraitItemType],
    pub(super) host: Option<&'a Ident>,
    pub(super) local: bool,
    pub(super) is_foreign: bool,
    pub(super) has_json: bool,
    /// Whether an `#[async_trait]` is still to come, and makes futures `Send`.
    pub(super) async_trait: Option<bool>,
}
