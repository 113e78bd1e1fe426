//! The provided methods of the standard traits, which a role gets without restating them.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Path, TraitItemFn, parse_quote};

use crate::syntax::types::{last_name, mentions};

/// The provided methods of the trait, each with what to run when the slot has layers. `None` if the
/// trait is not known. `restated` tells `io::Write` from `fmt::Write`.
pub(in crate::role) fn provided(
    path: &Path,
    restated: &[&TraitItemFn],
) -> Option<Vec<(TraitItemFn, TokenStream)>> {
    let has = |name: &str| restated.iter().any(|method| method.sig.ident == name);
    let is_foreign =
        |name| ["tokio", "futures", "embedded_io"].contains(&name) && mentions(path, name);
    if ["tokio", "futures", "embedded_io"].into_iter().any(is_foreign) || !has_std_results(restated)
    {
        return None;
    }
    let (io, fmt) = (quote!(::std::io), quote!(::core::fmt));
    let methods = match &*last_name(path) {
        "Write" if has("write_str") => quote! {
            fn write_char(&mut self, c: char) -> #fmt::Result;
            fn write_fmt(&mut self, args: #fmt::Arguments<'_>) -> #fmt::Result;
        },
        "Write" if has("write") && has("flush") => quote! {
            fn write_vectored(&mut self, bufs: &[#io::IoSlice<'_>]) -> #io::Result<__p::usize>;
            fn write_all(&mut self, buf: &[u8]) -> #io::Result<()>;
            fn write_fmt(&mut self, args: #fmt::Arguments<'_>) -> #io::Result<()>;
        },
        "Read" if has("read") => quote! {
            fn read_vectored(&mut self, bufs: &mut [#io::IoSliceMut<'_>]) -> #io::Result<__p::usize>;
            fn read_to_end(&mut self, buf: &mut __p::Vec<u8>) -> #io::Result<__p::usize>;
            fn read_to_string(&mut self, buf: &mut __p::String) -> #io::Result<__p::usize>;
            fn read_exact(&mut self, buf: &mut [u8]) -> #io::Result<()>;
        },
        "BufRead" if has("fill_buf") => quote! {
            fn read_until(&mut self, byte: u8, buf: &mut __p::Vec<u8>) -> #io::Result<__p::usize>;
            fn skip_until(&mut self, byte: u8) -> #io::Result<__p::usize>;
            fn read_line(&mut self, buf: &mut __p::String) -> #io::Result<__p::usize>;
        },
        "Seek" if has("seek") => quote! {
            fn rewind(&mut self) -> #io::Result<()>;
            fn stream_position(&mut self) -> #io::Result<u64>;
            fn seek_relative(&mut self, offset: i64) -> #io::Result<()>;
        },
        "Iterator" if has("next") => quote! {
            fn size_hint(&self) -> (__p::usize, __p::Option<__p::usize>);
            fn nth(&mut self, n: __p::usize) -> __p::Option<Self::Item>;
        },
        "Error" if mentions(path, "error") || path.segments.len() == 1 && restated.is_empty() => {
            quote! {
                fn source(&self) -> __p::Option<&(dyn ::core::error::Error + 'static)>;
            }
        }
        "Display" | "Debug" | "Future" | "AsRef" | "AsMut" | "Borrow" | "Deref" => quote!(),
        _ => return None,
    };
    let listed: syn::ItemTrait = parse_quote!(trait Provided { #methods });
    let methods = listed.items.into_iter().filter_map(|item| match item {
        syn::TraitItem::Fn(method) if !has(&method.sig.ident.to_string()) => Some(method),
        _ => None,
    });
    Some(methods.map(|method| (method.clone(), under_layers(path, &method))).collect())
}

/// A trait of the user's may be called `Read` too. The standard ones are sync, and their I/O methods
/// return an `io::Result` or a `fmt::Result`.
fn has_std_results(restated: &[&TraitItemFn]) -> bool {
    const DO_IO: [&str; 6] = ["read", "write", "flush", "seek", "fill_buf", "write_str"];
    restated.iter().all(|TraitItemFn { sig, .. }| {
        let is_result = mentions(&sig.output, "Result") && !mentions(&sig.output, "Self");
        sig.asyncness.is_none() && (is_result || !DO_IO.iter().any(|name| sig.ident == name))
    })
}

fn under_layers(path: &Path, method: &TraitItemFn) -> TokenStream {
    let name = &method.sig.ident;
    let args = method.sig.inputs.iter().filter_map(|input| match input {
        syn::FnArg::Typed(param) => Some(&param.pat),
        syn::FnArg::Receiver(_) => None,
    });
    match &*name.to_string() {
        "size_hint" => quote!((0, __p::None)),
        "source" => quote!(__p::None),
        _ => quote!(#path::#name(&mut __p::Required(self), #(#args),*)),
    }
}
