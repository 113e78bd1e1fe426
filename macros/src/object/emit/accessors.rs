//! Readers, writers, delegated methods, and the `Deref` to a parent's.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::{FnArg, ReceiverKind, parse_quote};

use super::Cx;
use crate::object::delegation::Delegation;
use crate::object::model::Attribute;
use crate::syntax::types::is_string;
use crate::syntax::{disowned, plain};

pub(super) fn impls(cx: &Cx<'_>) -> TokenStream {
    let Cx { params, ty, predicates, .. } = cx;
    let methods = cx.object.attributes.iter().map(|attribute| {
        let reader = attribute.reader.as_ref().map(|name| reader(cx, attribute, name));
        let writer = attribute.writer.as_ref().map(|name| writer(cx, attribute, name));
        let delegations = attribute.delegations.iter().map(|it| delegation(cx, attribute, it));
        quote!(#reader #writer #(#delegations)*)
    });
    let parent = cx.object.parent.as_ref().map(|parent| {
        let (field, parent, clear) =
            (&parent.field.ident, &parent.field.ty, cx.clear_derived(quote!(self)));
        quote! {
            impl<#params> __p::Deref for #ty where #predicates {
                type Target = #parent;

                fn deref(&self) -> &#parent {
                    &self.#field
                }
            }

            impl<#params> __p::DerefMut for #ty where #predicates {
                fn deref_mut(&mut self) -> &mut #parent {
                    #clear
                    &mut self.#field
                }
            }
        }
    });
    quote! {
        impl<#params> #ty where #predicates {
            #(#methods)*
        }
        #parent
    }
}

/// The names of all methods that the derive puts on the struct for its fields.
pub(super) fn names(cx: &Cx<'_>) -> Vec<String> {
    let of_attribute = |it: &'_ Attribute| {
        let delegated = it.delegations.iter().map(|delegation| &delegation.sig.ident);
        it.reader.iter().chain(&it.writer).chain(delegated).map(plain).collect::<Vec<_>>()
    };
    let controls = cx.object.slots.iter().flat_map(|slot| &slot.control).map(plain);
    cx.object.attributes.iter().flat_map(of_attribute).chain(controls).collect()
}

fn reader(cx: &Cx<'_>, attribute: &Attribute, name: &Ident) -> TokenStream {
    let (vis, name, notices) = (&cx.vis, disowned(name), &attribute.field.notices);
    let (ty, value) = (&attribute.ty, cx.value(attribute, quote!(self)));
    let (output, body) = match &attribute.lent_option {
        Some(inner) if is_string(inner) => {
            (quote!(__p::Option<&__p::str>), quote!(#value.as_deref()))
        }
        Some(inner) => (quote!(__p::Option<&#inner>), quote!(#value.as_ref())),
        None if attribute.by_value => (quote!(#ty), quote!(*#value)),
        None if is_string(ty) => (quote!(&__p::str), value),
        None => (quote!(&#ty), value),
    };
    // The first paragraph only: the rest may hold examples, which would be tested twice.
    let summary =
        attribute.field.doc.split("\n\n").next().filter(|it| !it.is_empty() && !it.contains("```"));
    let doc = summary
        .map_or_else(|| format!("Reads `{}`.", plain(&attribute.field.ident)), str::to_owned);
    quote!(#[doc = #doc] #notices #[inline] #vis fn #name(&self) -> #output { #body })
}

fn writer(cx: &Cx<'_>, attribute: &Attribute, name: &Ident) -> TokenStream {
    let (vis, name, notices, field) =
        (&cx.vis, disowned(name), &attribute.field.notices, &attribute.field.ident);
    let ((ty, value), clear) = (cx.argument(attribute), cx.clear_derived(quote!(self)));
    let body = match cx.trigger(attribute, quote!(self), &quote!(__p::Some(__old))) {
        Some(trigger) => {
            quote!(let __old = __p::replace(&mut self.#field, #value); #clear #trigger)
        }
        None => quote!(self.#field = #value; #clear),
    };
    let doc = format!("Writes `{}`.", plain(field));
    quote!(#[doc = #doc] #notices #vis fn #name(&mut self, value: #ty) { #body })
}

fn delegation(cx: &Cx<'_>, attribute: &Attribute, delegation: &Delegation) -> TokenStream {
    let Delegation { attrs, target, args, .. } = delegation;
    let (vis, field, mut sig) = (&cx.vis, &attribute.field.ident, delegation.sig.clone());
    sig.ident = disowned(&sig.ident);
    if let Some(FnArg::Receiver(receiver)) = sig.inputs.first_mut() {
        if let ReceiverKind::Reference(_, lifetime, mutability) = &receiver.kind {
            *receiver = parse_quote!(&#lifetime #mutability self);
        }
    }
    let this = if delegation.mutates {
        let clear = cx.clear_derived(quote!(self));
        quote!(#clear self.#field)
    } else {
        cx.value(attribute, quote!(self))
    };
    let wait = sig.asyncness.map(|_| quote!(.await));
    let is_documented = attrs.iter().any(|attr| attr.path().is_ident("doc"));
    let doc = (!is_documented)
        .then(|| format!("Calls `{}` on `{}`.", plain(target), plain(field)))
        .into_iter();
    quote!(#(#[doc = #doc])* #(#attrs)* #vis #sig { #this.#target(#(#args),*) #wait })
}
