//! `#[object(serde)]`.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use super::reflect::by_address_among;
use super::{Cx, assemble};
use crate::syntax::types::mentions;
use crate::syntax::{located, plain};

pub(super) fn impls(cx: &Cx<'_>) -> Option<TokenStream> {
    let (krate, option) = (&cx.object.krate, cx.object.serde.as_ref()?);
    let off = syn::Error::new(
        option.span(),
        "`serde` needs rolecall's `serde` feature; list rolecall with `features = [\"serde\"]`",
    );
    let (export, import, off) = (export(cx), import(cx), off.to_compile_error());
    Some(quote!(#krate::__if_serde! { { #export #import } else { #off } }))
}

/// `own` on each exported type, and `inherited` on the parent, where they depend on a generic
/// parameter. A concrete type needs no bound, and is better reported at its field.
fn bounds(cx: &Cx<'_>, own: &TokenStream, inherited: &TokenStream) -> TokenStream {
    let generics = &cx.object.generics;
    let lifetimes = generics.lifetimes().map(|it| &it.lifetime.ident);
    let names: Vec<_> = generics
        .type_params()
        .map(|it| &it.ident)
        .chain(generics.const_params().map(|it| &it.ident))
        .chain(lifetimes)
        .collect();
    let is_generic = |ty: &&syn::Type| names.iter().any(|name| mentions(ty, &name.to_string()));
    // A bound on a type that contains the struct would need itself.
    let is_recursive =
        |ty: &syn::Type| mentions(ty, "Self") || mentions(ty, &cx.object.ident.to_string());
    let types = cx
        .object
        .data()
        .filter(|it| it.is_exported)
        .map(|it| &it.ty)
        .filter(is_generic)
        .filter(|ty| !is_recursive(ty));
    let (parent, predicates) =
        (cx.object.parent.iter().map(|it| &it.field.ty).filter(is_generic), &cx.predicates);
    quote!(#(#types: #own,)* #(#parent: #inherited,)* #predicates)
}

fn export(cx: &Cx<'_>) -> TokenStream {
    let Cx { params, ty, .. } = cx;
    let bounds = bounds(cx, &quote!(__p::serde::Serialize), &quote!(__p::Export));
    let parent = cx.object.parent.as_ref().map(|parent| &parent.field.ty);
    let write = by_address_among(
        cx,
        cx.object.data().filter(|it| it.is_exported),
        |field| quote!(<#parent as __p::Export>::export_attribute(&self.#field, __at.up(), __out)),
        |attribute| {
            let (name, ty, value) =
                (plain(&attribute.field.ident), &attribute.ty, cx.value(attribute, quote!(self)));
            quote!(__out.serialize_field::<#ty>(#name, #value))
        },
    );
    quote! {
        impl<#params> __p::Export for #ty where #bounds {
            fn export_attribute<__S: __p::serde::ser::SerializeStruct>(&self, __at: __p::Address, __out: &mut __S) -> __p::Result<(), __S::Error> {
                #write
            }
        }

        impl<#params> __p::serde::Serialize for #ty where #bounds {
            fn serialize<__S: __p::serde::Serializer>(&self, __serializer: __S) -> __p::Result<__S::Ok, __S::Error> {
                __p::export(self, __serializer)
            }
        }
    }
}

fn import(cx: &Cx<'_>) -> TokenStream {
    let Cx { params, ty, .. } = cx;
    let bounds = bounds(cx, &quote!(__p::serde::Deserialize<'__de>), &quote!(__p::Import<'__de>));
    let parent = cx.object.parent.as_ref().map(|parent| &parent.field.ty);
    let read = by_address_among(
        cx,
        cx.object.data().filter(|it| it.is_exported),
        |field| quote!(<#parent as __p::Import<'__de>>::import_attribute(&mut __parts.#field, __at.up(), __value)),
        |attribute| {
            let (field, ty) = (&attribute.field.ident, assemble::part_type(cx, attribute));
            let read = quote_spanned!(located(attribute.ty.span())=> <#ty as __p::serde::Deserialize<'__de>>::deserialize);
            quote!(#read(__value).map(|__value| __parts.#field = __p::Some(__value)))
        },
    );
    quote! {
        impl<'__de, #params> __p::Import<'__de> for #ty where #bounds {
            fn import_attribute<__De: __p::serde::Deserializer<'__de>>(__parts: &mut Self::Parts, __at: __p::Address, __value: __De) -> __p::Result<(), __De::Error> {
                #read
            }
        }

        impl<'__de, #params> __p::serde::Deserialize<'__de> for #ty where #bounds {
            fn deserialize<__De: __p::serde::Deserializer<'__de>>(__deserializer: __De) -> __p::Result<Self, __De::Error> {
                static __KEYS: __p::OnceLock<__p::Vec<&'static __p::str>> = __p::OnceLock::new();
                __p::import(&__KEYS, __deserializer)
            }
        }
    }
}
