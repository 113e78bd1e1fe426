//! The type of a new builder's state, and the path into it for each required field. The runtime's
//! `object::state` describes the tree.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Cx;
use crate::syntax::{disowned, plain};

/// The leaves of the tree, in order.
pub(super) struct Required<'a>(Vec<&'a Ident>);

impl<'a> Required<'a> {
    pub(super) fn of(cx: &Cx<'a>) -> Self {
        let data = cx.object.data().filter(|it| it.is_required()).map(|it| &it.field);
        let slots = cx.object.slots.iter().filter(|it| it.is_required).map(|it| &it.field);
        Self(data.chain(slots).filter_map(|field| field.setter.as_ref()).collect())
    }

    /// A type named after each leaf, for the error when it is missing.
    pub(super) fn markers(&self) -> TokenStream {
        let names: Vec<_> = self.0.iter().map(|name| disowned(name)).collect();
        let hashes = self.0.iter().map(|name| hash(name));
        quote! {
            type __O = __p::Bit<false>;
            type __I = __p::Bit<true>;

            #[allow(non_camel_case_types)]
            mod __required {
                #(pub struct #names;)*
            }

            #(impl __p::Named for __required::#names { type Hash = #hashes; })*
        }
    }

    pub(super) fn unset(&self, cx: &Cx<'_>) -> TokenStream {
        let own = tree(
            &self.0.iter().map(|name| quote!(__p::Missing<__required::#name>)).collect::<Vec<_>>(),
        );
        let Some(parent) = &cx.object.parent else { return own };
        let ty = &parent.field.ty;
        let inherited =
            parent.presets.iter().fold(quote!(<#ty as __p::Build>::Unset), |state, (name, _)| {
                let hash = hash(name);
                quote!(<#state as __p::Preset<#hash>>::Out)
            });
        quote!((#inherited, #own))
    }

    /// The path to the leaf of `setter`, if it has one.
    pub(super) fn path(&self, cx: &Cx<'_>, setter: &Ident) -> Option<TokenStream> {
        let path = path(self.0.iter().position(|name| *name == setter)?, self.0.len());
        Some(if cx.object.parent.is_some() { quote!(__p::Right<#path>) } else { path })
    }
}

fn tree(leaves: &[TokenStream]) -> TokenStream {
    match leaves {
        [] => quote!(__p::Set),
        [leaf] => leaf.clone(),
        _ => {
            let (left, right) = leaves.split_at(leaves.len() / 2);
            let (left, right) = (tree(left), tree(right));
            quote!((#left, #right))
        }
    }
}

fn path(index: usize, leaves: usize) -> TokenStream {
    let half = leaves / 2;
    let (step, rest) = match leaves {
        1 => return quote!(__p::Here),
        _ if index < half => (quote!(Left), path(index, half)),
        _ => (quote!(Right), path(index - half, leaves - half)),
    };
    quote!(__p::#step<#rest>)
}

/// The 32-bit FNV-1a hash of a name, as a tree of bits. Were two names of one object to collide, a
/// missing attribute would be reported at run time rather than by the compiler.
fn hash(name: &Ident) -> TokenStream {
    let hash = plain(name)
        .bytes()
        .fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    tree(
        &(0..u32::BITS)
            .map(|bit| if hash >> bit & 1 == 1 { quote!(__I) } else { quote!(__O) })
            .collect::<Vec<_>>(),
    )
}
