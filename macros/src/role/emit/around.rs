//! The `Around` trait.

use proc_macro2::TokenStream;
use quote::quote;
use syn::parse_quote;

use super::{Cx, signature};
use crate::role::lifetimes::{self, lifetime};
use crate::role::model::{Method, Returns};
use crate::role::receiver::Receiver;
use crate::role::selves::Reown;
use crate::role::shape::is_lifetime_free;
use crate::syntax::plain;

pub(super) fn declaration(cx: &Cx<'_>) -> TokenStream {
    let Cx { vis, lints, around_name, name, predicates, .. } = cx;
    let declared = &cx.role.generics.declared;
    let doc = format!(
        "Wraps `{name}`. Each method gets `orig`, the layers beneath, and by default calls it, so a \
         double writes only what it changes."
    );
    let types = cx.role.bound_types().map(|ty| {
        let (ident, bounds) = (&ty.ident, &ty.bounds);
        let doc = format!("The `{name}::{ident}` of the slots that this wraps.");
        quote!(#[doc = #doc] type #ident: #bounds;)
    });
    let layered = cx.role.methods.iter().filter(|method| method.layered().is_some());
    let methods = layered.filter_map(|it| Some(method(cx, it, it.receiver?)));
    quote! {
        #[doc = #doc]
        #lints
        #[allow(dead_code)]
        #vis trait #around_name<#declared> where #predicates {
            #(#types)*
            #(#methods)*
        }
    }
}

fn method(cx: &Cx<'_>, method: &Method, receiver: Receiver) -> TokenStream {
    let private = &cx.private;
    let mut sig = Reown { types: &cx.role.types, owner: quote!(Self) }.signature(&method.sig);
    let mut this = signature::named_receiver(method);
    if this.is_none() && receiver.borrows() && may_borrow(method) {
        this = Some(lifetime("'slot"));
        sig.generics.params.insert(0, parse_quote!(#this));
    }
    signature::set_receiver(cx, &mut sig, method, this.as_ref());
    let role = cx.agreeing(cx.trait_name(), &quote!(Self));
    let orig = receiver.ty(private, this.as_ref(), quote!(impl #role));
    sig.inputs.insert(1, parse_quote!(orig: #orig));
    if receiver == Receiver::Value {
        sig.generics.make_where_clause().predicates.push(parse_quote!(Self: #private::Sized));
    }
    signature::desugar(cx, &mut sig, method);

    let (name, conditions, turbofish) =
        (method.name(), &method.conditions, signature::turbofish(method));
    let (owner, args) =
        (cx.as_owner(quote!(_), method), method.params.iter().map(|param| &param.name));
    let doc = format!("Wraps `{}`.", plain(name));
    quote!(#[doc = #doc] #conditions #sig { #owner::#name #turbofish(orig, #(#args),*) })
}

/// Whether the result may borrow from the receiver, and so from `orig`.
fn may_borrow(method: &Method) -> bool {
    match method.returns {
        Returns::Value => !is_lifetime_free(&method.output),
        // An async signature cannot hide a lifetime, but `impl Future + '_` shows one.
        Returns::Future { .. } => match &method.sig.output {
            syn::ReturnType::Type(_, written) => !lifetimes::of(written).is_empty(),
            syn::ReturnType::Default => false,
        },
        Returns::Opaque(_) | Returns::Unnameable => true,
    }
}
