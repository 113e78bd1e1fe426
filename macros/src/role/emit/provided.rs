//! Copies of the trait's provided bodies, for `provided()`. The slot's impl overrides the originals.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::context::Cx;
use crate::role::declaration::make_send;
use crate::role::model::Method;

fn name(method: &Method) -> Ident {
    format_ident!("__provided_{}", method.index)
}

/// The path of the method's copy, if it has one.
pub(super) fn path(cx: &Cx<'_>, method: &Method) -> Option<TokenStream> {
    let (args, slot, name) = (cx.args, &cx.slot, name(method));
    (cx.testing && method.has_runnable_body()).then(|| quote!(<#slot as __Provided<#args>>::#name))
}

pub(super) fn copies(cx: &Cx<'_>) -> Option<TokenStream> {
    let Cx { params, args, predicates, role_trait, .. } = cx;
    let copies =
        cx.role.methods.iter().filter(|it| cx.testing && it.has_runnable_body()).map(|method| {
            let mut copy = method.declared.clone();
            copy.sig.ident = name(method);
            copy.attrs.clear();
            if method.sends() {
                make_send(&mut copy, &cx.role.krate);
            }
            let conditions = &method.conditions;
            quote!(#conditions #copy)
        });
    let copies: Vec<_> = copies.collect();
    (!copies.is_empty()).then(|| {
        quote! {
            trait __Provided<#params>: #role_trait where #predicates { #(#copies)* }
            impl<#params __T: #role_trait> __Provided<#args> for __T where #predicates {}
        }
    })
}
