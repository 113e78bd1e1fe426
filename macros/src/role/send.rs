//! Making the futures of a role's `async fn`s `Send`.
//!
//! A slot boxes its doubles' futures, and stable Rust cannot ask that an implementor's future be
//! `Send` unless the trait says so. This is the one change that `#[role]` makes to a trait.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Attribute, ItemTrait, LitInt, ReturnType, Token, TraitItem, TraitItemFn, parse_quote};

use super::model::{Role, Style};
use crate::syntax::types::{as_trait, last_name, mentions};

/// The user's trait, ready to emit.
pub(super) fn declaration(role: &Role) -> TokenStream {
    let mut item = role.item.clone();
    if role.sends() {
        for marker in [quote!(Send), quote!(Sync)] {
            let is_marker = |bound| last_name(bound) == marker.to_string();
            if !role
                .item
                .supertraits
                .iter()
                .filter_map(as_trait)
                .any(|bound| is_marker(&bound.path))
            {
                item.colon_token.get_or_insert_default();
                item.supertraits.push(parse_quote!(::core::marker::#marker));
            }
        }
    }
    let own = role.methods.iter().filter(|method| method.supertrait.is_none());
    let sending: Vec<_> =
        own.filter(|m| m.sends() && m.style() == Some(Style::AsyncFn)).map(|m| m.index).collect();
    if sending.is_empty() || item.attrs.iter().all(is_built_in) {
        rewrite_all(&mut item, &sending);
    } else {
        let krate = &role.krate;
        item.attrs.push(parse_quote!(#[#krate::__private::send_futures::inline(#(#sending),*)]));
    }
    item.into_token_stream()
}

fn is_built_in(attr: &Attribute) -> bool {
    const NAMES: [&str; 8] =
        ["doc", "allow", "expect", "warn", "deny", "forbid", "must_use", "deprecated"];
    NAMES.iter().any(|name| attr.path().is_ident(name))
}

/// The attribute that does the rewrite last, given the indices of the methods.
pub(crate) fn expand(methods: TokenStream, item: TokenStream) -> TokenStream {
    let methods =
        Punctuated::<LitInt, Token![,]>::parse_terminated.parse2(methods).unwrap_or_default();
    let methods: Vec<_> = methods.iter().filter_map(|index| index.base10_parse().ok()).collect();
    syn::parse2(item.clone()).map_or(item, |mut item| {
        rewrite_all(&mut item, &methods);
        item.into_token_stream()
    })
}

fn rewrite_all(item: &mut ItemTrait, indices: &[usize]) {
    let methods = item.items.iter_mut().filter_map(|item| match item {
        TraitItem::Fn(method) => Some(method),
        _ => None,
    });
    methods
        .enumerate()
        .filter(|(index, _)| indices.contains(index))
        .for_each(|(_, method)| rewrite(method));
}

/// Turns an `async fn` into one that returns `impl Future + Send`. Implementors still write
/// `async fn`.
pub(super) fn rewrite(method: &mut TraitItemFn) {
    if method.sig.asyncness.take().is_none() {
        return;
    }
    let output = match &method.sig.output {
        ReturnType::Default => quote!(()),
        ReturnType::Type(_, ty) => quote!(#ty),
    };
    method.sig.output =
        parse_quote!(-> impl ::core::future::Future<Output = #output> + ::core::marker::Send);
    if let Some(body) = &mut method.default {
        // The early `return` tells the block its type, so that `?` and coercions work as before.
        let hint = (!mentions(&output, "impl")).then(|| {
            quote! {
                if let ::core::option::Option::Some(__output) =
                    ::core::option::Option::None::<#output>
                {
                    #[allow(unreachable_code)]
                    return __output;
                }
            }
        });
        let statements = &body.stmts;
        *body = parse_quote!({ async move { #hint #(#statements)* } });
    }
}
