//! The entries of `#[attr(handles(..))]`.

use proc_macro2::Ident;
use syn::parse::ParseStream;
use syn::{Attribute, FnArg, Pat, ReceiverKind, Signature, Token};

/// `fn name(&self, ..) -> T`, with `= target` if the field's method has another name. A derive
/// cannot look the signature up.
pub(super) struct Delegation {
    pub(super) attrs: Vec<Attribute>,
    pub(super) sig: Signature,
    pub(super) target: Ident,
    pub(super) args: Vec<Ident>,
    pub(super) mutates: bool,
}

pub(super) fn parse_all(input: ParseStream<'_>) -> syn::Result<Vec<Delegation>> {
    let mut all = Vec::new();
    while !input.is_empty() {
        all.push(parse(input)?);
        if input.parse::<Option<Token![;]>>()?.is_none() && !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
    }
    Ok(all)
}

fn parse(input: ParseStream<'_>) -> syn::Result<Delegation> {
    let (attrs, sig): (_, Signature) = (Attribute::parse_outer(input)?, input.parse()?);
    let target = match input.parse::<Option<Token![=]>>()? {
        Some(_) => input.parse()?,
        None => sig.ident.clone(),
    };
    let Some(ReceiverKind::Reference(_, _, mutability)) =
        sig.receiver().map(|receiver| &receiver.kind)
    else {
        return Err(syn::Error::new(
            sig.ident.span(),
            "a delegated method takes `&self` or `&mut self`",
        ));
    };
    let args = sig.inputs.iter().filter_map(|input| match input {
        FnArg::Receiver(_) => None,
        FnArg::Typed(param) => Some(match &*param.pat {
            Pat::Ident(pat) => Ok(pat.ident.clone()),
            other => Err(syn::Error::new_spanned(other, "expected a name for the parameter")),
        }),
    });
    Ok(Delegation {
        args: args.collect::<syn::Result<_>>()?,
        mutates: mutability.is_some(),
        attrs,
        sig,
        target,
    })
}
