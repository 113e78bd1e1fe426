//! The user's trait, with the two changes that `#[role]` makes to it.
//!
//! A slot boxes its doubles' futures, and stable Rust cannot ask that an implementor's future be
//! `Send` unless the trait says so. And where a method returns `dyn Role`, a test build needs a
//! hidden method to tell whether that is the receiver.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream};
use syn::{
    Attribute, ItemTrait, LitInt, Path, ReturnType, Token, TraitItem, TraitItemFn, parse_quote,
};

use super::model::{Role, Style};
use crate::syntax::types::{as_trait, last_name, mentions, verbatim};

/// The user's trait, ready to emit.
pub(super) fn emit(role: &Role) -> TokenStream {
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
    let (krate, identifies) = (&role.krate, role.identifies());
    let changes = Changes { sending, identifies, krate: krate.clone() };
    if changes.sending.is_empty() && !identifies || item.attrs.iter().all(is_built_in) {
        changes.apply(&mut item);
    } else {
        let sending = &changes.sending;
        item.attrs
            .push(parse_quote!(#[#krate::__private::api::send_futures::inline(#(#sending,)* #identifies #krate)]));
    }
    item.into_token_stream()
}

fn is_built_in(attr: &Attribute) -> bool {
    const NAMES: [&str; 8] =
        ["doc", "allow", "expect", "warn", "deny", "forbid", "must_use", "deprecated"];
    NAMES.iter().any(|name| attr.path().is_ident(name))
}

/// The attribute that makes the changes, once the trait's other attributes have seen it as written.
pub(crate) fn finish(changes: TokenStream, item: TokenStream) -> TokenStream {
    let Ok((changes, mut item)) =
        syn::parse2::<Changes>(changes).and_then(|it| Ok((it, syn::parse2(item.clone())?)))
    else {
        return item;
    };
    changes.apply(&mut item);
    item.into_token_stream()
}

struct Changes {
    /// The indices of the methods whose futures become `Send`.
    sending: Vec<usize>,
    /// Whether the trait gets the hidden method.
    identifies: bool,
    krate: Path,
}

impl Parse for Changes {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let mut sending = Vec::new();
        while input.peek(LitInt) {
            sending.push(input.parse::<LitInt>()?.base10_parse()?);
            input.parse::<Option<Token![,]>>()?;
        }
        Ok(Self {
            sending,
            identifies: input.parse::<syn::LitBool>()?.value,
            krate: input.parse()?,
        })
    }
}

impl Changes {
    fn apply(&self, item: &mut ItemTrait) {
        let methods = item.items.iter_mut().filter_map(|item| match item {
            TraitItem::Fn(method) => Some(method),
            _ => None,
        });
        for (_, method) in methods.enumerate().filter(|(index, _)| self.sending.contains(index)) {
            make_send(method, &self.krate);
        }
        let krate = &self.krate;
        item.items.extend(self.identifies.then(|| {
            parse_quote! {
                #[doc(hidden)]
                fn __implementor(&self) -> ::core::option::Option<#krate::__private::api::Implementor> {
                    #krate::__private::api::implementor(self)
                }
            }
        }));
    }
}

/// Turns an `async fn` into one that returns `impl Future + Send`. Implementors still write
/// `async fn`.
pub(super) fn make_send(method: &mut TraitItemFn, krate: &Path) {
    if method.sig.asyncness.take().is_none() {
        return;
    }
    let output = match &method.sig.output {
        ReturnType::Default => quote!(()),
        ReturnType::Type(_, ty) => quote!(#ty),
    };
    let future =
        quote!(impl ::core::future::Future<Output = #output> + #krate::__private::api::Sendable);
    method.sig.output = ReturnType::Type(Token![->](Span::call_site()), verbatim(future).into());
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
