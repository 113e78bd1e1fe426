//! The procedural macros of [rolecall](https://docs.rs/rolecall), which re-exports and documents
//! them. Each goes parse, check, emit, and still emits what it can beside an error.

#![forbid(unsafe_code)]

mod double;
mod object;
mod role;
mod syntax;
#[cfg(test)]
mod tests;

use std::panic::{AssertUnwindSafe, catch_unwind};

use proc_macro::TokenStream;

/// This is the build for production code.
#[proc_macro_attribute]
pub fn role(options: TokenStream, item: TokenStream) -> TokenStream {
    guarded(item.clone(), || role::expand(options.into(), item.into(), false))
}

/// This is the build with closure modifiers and spies.
#[proc_macro_attribute]
pub fn role_with_testing(options: TokenStream, item: TokenStream) -> TokenStream {
    guarded(item.clone(), || role::expand(options.into(), item.into(), true))
}

/// The last step of `#[role]`, put off until the trait's other attributes have seen it as written.
#[doc(hidden)]
#[proc_macro_attribute]
pub fn send_futures(methods: TokenStream, item: TokenStream) -> TokenStream {
    guarded(item.clone(), || role::send::expand(methods.into(), item.into()))
}

/// It leaves the impl as written.
#[proc_macro_attribute]
pub fn double(options: TokenStream, item: TokenStream) -> TokenStream {
    guarded(item.clone(), || double::expand(options.into(), &item.into()))
}

/// It takes a struct with named fields.
#[proc_macro_derive(Object, attributes(object, attr, slot))]
pub fn derive_object(item: TokenStream) -> TokenStream {
    guarded(TokenStream::new(), || object::expand(item.into()))
}

/// No input is known to panic. Should syntax newer than this crate do so, the user keeps the item.
fn guarded(
    mut item: TokenStream,
    expand: impl FnOnce() -> proc_macro2::TokenStream,
) -> TokenStream {
    const FAULT: &str =
        "rolecall cannot expand this item; please report that as a bug, with the item";
    catch_unwind(AssertUnwindSafe(expand)).map_or_else(
        |_| {
            item.extend(TokenStream::from(quote::quote!(::core::compile_error!(#FAULT);)));
            item
        },
        Into::into,
    )
}
