//! The procedural macros of [rolecall](https://docs.rs/rolecall), which re-exports and documents
//! them. Each goes parse, check, emit, and still emits what it can beside an error.

#![forbid(unsafe_code)]

mod double;
mod object;
mod role;
mod syntax;
#[cfg(test)]
mod tests;

use proc_macro::TokenStream;

/// This is the build for production code.
#[proc_macro_attribute]
pub fn role(options: TokenStream, item: TokenStream) -> TokenStream {
    role::expand(options.into(), item.into(), false).into()
}

/// This is the build with closure modifiers and spies.
#[proc_macro_attribute]
pub fn role_with_testing(options: TokenStream, item: TokenStream) -> TokenStream {
    role::expand(options.into(), item.into(), true).into()
}

/// The last step of `#[role]`, put off until the trait's other attributes have seen it as written.
#[doc(hidden)]
#[proc_macro_attribute]
pub fn send_futures(methods: TokenStream, item: TokenStream) -> TokenStream {
    role::send::expand(methods.into(), item.into()).into()
}

/// It leaves the impl as written.
#[proc_macro_attribute]
pub fn double(options: TokenStream, item: TokenStream) -> TokenStream {
    double::expand(options.into(), item.into()).into()
}

/// It takes a struct with named fields.
#[proc_macro_derive(Object, attributes(object, attr, slot))]
pub fn derive_object(item: TokenStream) -> TokenStream {
    object::expand(item.into()).into()
}
