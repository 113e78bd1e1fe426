//! `#[role]`.

mod async_trait;
mod emit;
mod lifetimes;
mod model;
mod parse;
mod receiver;
mod selves;
pub(crate) mod send;
mod shape;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::Item;

use crate::syntax::Errors;

const BELOW_AUTOMOCK: &str = "put `#[role]` above `#[automock]`, which copies the attributes below it \
                              to places where no macro may stand";

pub(crate) fn expand(options: TokenStream, item: TokenStream, testing: bool) -> TokenStream {
    let mut errors = Errors::default();
    let emitted = match syn::parse2(item.clone()) {
        Ok(Item::Trait(parsed)) => {
            parse::role(options, parsed, testing, &mut errors).map(|role| emit::all(&role))
        }
        Ok(Item::Struct(mock)) if mock.ident.to_string().starts_with("Mock") => {
            errors.check(Err(syn::Error::new(Span::call_site(), BELOW_AUTOMOCK)))
        }
        // The mock's other items, which that one error covers.
        Ok(Item::Impl(item)) if item.self_ty.to_token_stream().to_string().starts_with("Mock") => {
            None
        }
        Ok(Item::Mod(item)) if item.ident.to_string().starts_with("__mock") => None,
        Ok(_) => errors.check(Err(syn::Error::new(
            Span::call_site(),
            "`#[role]` goes on a trait; on a struct use `#[derive(Object)]`, on an impl \
             `#[double]`",
        ))),
        Err(error) => errors.check(Err(error)),
    };
    let emitted = emitted.unwrap_or(item);
    quote!(#emitted #errors)
}
