//! The bounds on a generic type, wherever they are written.

use proc_macro2::Ident;
use syn::{Generics, TypeParamBound};

use crate::syntax::{bounds_on, predicates};

/// The bounds on the type parameter `name`, inline and in the `where` clause.
pub(super) fn bounds_of<'a>(
    generics: &'a Generics,
    name: &'a Ident,
) -> impl Iterator<Item = &'a TypeParamBound> {
    let inline = generics
        .type_params()
        .filter(move |param| param.ident == *name)
        .flat_map(|param| &param.bounds);
    let trailing = predicates(generics).filter_map(|it| bounds_on(it, &name.to_string()));
    inline.chain(trailing.flatten())
}
