//! `#[role(Name)]` on an inherent impl: a trait of its public methods, and an impl of that.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::{
    Attribute, FnArg, ImplItem, ImplItemFn, ItemImpl, ItemTrait, Pat, ReturnType, Safety,
    Signature, Visibility, parse_quote,
};

use super::emit::signature;
use super::model::Role;
use super::receiver::Receiver;
use super::selves::{SelfResult, associated};
use crate::syntax::types::{self, is_ident, last_name, mentions};
use crate::syntax::visit::{Visitor, Walks};
use crate::syntax::{Lists, attrs};

/// Whether a trait can have the function: it is visible outside, and is ordinary safe Rust.
pub(super) fn is_exposed(vis: &Visibility, sig: &Signature) -> bool {
    !matches!(vis, Visibility::Inherited)
        && !matches!(sig.safety, Safety::Unsafe(_))
        && sig.abi.is_none()
}

/// The function as a trait declares it: with its docs and conditions, and no patterns.
pub(super) fn declare(attrs: &[Attribute], sig: &Signature) -> TokenStream {
    let mut sig = Signature { constness: None, ..sig.clone() };
    for input in &mut sig.inputs {
        match input {
            FnArg::Receiver(receiver) => receiver.mutability = None,
            FnArg::Typed(param) => {
                *param.pat = match &*param.pat {
                    Pat::Ident(syn::PatIdent { ident, .. }) => parse_quote!(#ident),
                    _ => parse_quote!(_),
                };
            }
        }
    }
    let (conditions, notices) =
        (attrs::conditions(attrs), attrs::named(attrs, &["doc", "deprecated", "must_use"]));
    quote!(#conditions #notices #sig;)
}

fn methods(block: &ItemImpl) -> impl Iterator<Item = &ImplItemFn> {
    let name = types::path(&block.self_ty).map(last_name).unwrap_or_default();
    let is_constructor = move |sig: &Signature| {
        sig.receiver().is_none() && (mentions(sig, "Self") || mentions(&sig.output, &name))
    };
    block.items.iter().filter_map(move |item| match item {
        ImplItem::Fn(it) if is_exposed(&it.vis, &it.sig) && !is_constructor(&it.sig) => Some(it),
        _ => None,
    })
}

pub(super) fn to_trait(name: &Ident, block: &ItemImpl) -> syn::Result<ItemTrait> {
    let widest =
        methods(block).map(|it| &it.vis).max_by_key(|it| matches!(it, Visibility::Public(_)));
    let Some(vis) = widest else {
        let advice = "this impl has no `pub` method to make a role of; make one `pub`";
        return Err(syn::Error::new_spanned(&block.self_ty, advice));
    };
    let declared = methods(block).map(|method| {
        let mut sig = method.sig.clone();
        name_the_type(&mut sig, block);
        if sig.receiver().is_none() {
            sig.generics
                .make_where_clause()
                .predicates
                .push(parse_quote!(Self: ::core::marker::Sized));
        }
        declare(&method.attrs, &sig)
    });
    let Lists { params, predicates, .. } = Lists::of(&block.generics);
    let doc = format!("The public methods of `{}`, as a role.", types::display(&block.self_ty));
    let conditions = attrs::conditions(&block.attrs);
    syn::parse2(quote! {
        #[doc = #doc]
        #conditions
        #[allow(private_interfaces, async_fn_in_trait)]
        #vis trait #name<#params> where #predicates { #(#declared)* }
    })
}

/// `Self` in the impl means its own type, also in the trait. Only a fluent result stays `Self`.
fn name_the_type(sig: &mut Signature, block: &ItemImpl) {
    struct Name<'a>(&'a syn::Type);
    impl Visitor for Name<'_> {
        fn visit_receiver_mut(&mut self, _: &mut syn::Receiver) {}

        fn visit_type_mut(&mut self, ty: &mut syn::Type) {
            if is_ident(ty, "Self") {
                *ty = self.0.clone();
            } else if associated(ty).is_none() {
                syn::visit_mut::visit_type_mut(self.walker(), ty);
            }
        }
    }
    let receiver = sig.receiver().and_then(Receiver::parse).map(|(form, _)| form);
    let output = sig.output.clone();
    Name(&block.self_ty).visit_signature_mut(sig);
    if let ReturnType::Type(_, ty) = &output {
        if let Some(SelfResult::Chained { .. }) = SelfResult::of(ty, receiver, &[]) {
            sig.output = output;
        }
    }
}

/// The impl of the role, each method of which calls the inherent one.
pub(super) fn implement(role: &Role, block: &ItemImpl) -> TokenStream {
    let (Lists { params, args, predicates, .. }, ty) = (&role.generics, &block.self_ty);
    let (name, conditions) = (&role.item.ident, attrs::conditions(&block.attrs));
    let methods = role.methods.iter().map(|method| {
        let (name, receiver) = (method.name(), method.receiver.map(|_| quote!(self,)));
        signature::forwarder(role, method, &quote!(<#ty>::#name), &quote!(#receiver))
    });
    let threads = role.sends().then(|| quote!(Self: ::core::marker::Send + ::core::marker::Sync,));
    let threads = threads.filter(|_| !params.is_empty());
    quote! {
        #conditions
        #[allow(deprecated, clippy::all, clippy::pedantic, clippy::nursery)]
        impl<#params> #name<#args> for #ty where #predicates #threads { #(#methods)* }
    }
}
