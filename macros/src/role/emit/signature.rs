//! A method's signature, restated for an impl or for another trait.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{FnArg, Lifetime, ReturnType, Signature, parse_quote};

use super::Cx;
use crate::role::async_trait;
use crate::role::lifetimes::{self, Depth, is_elided};
use crate::role::model::{Method, Returns, Style};
use crate::role::receiver::Receiver;

/// The lifetime of the method's receiver, if the user named it.
pub(super) fn named_receiver(method: &Method) -> Option<Lifetime> {
    method.sig.receiver().and_then(Receiver::parse)?.1
}

/// Gives `sig` a receiver whose `self` is the macro's own, which generated bodies can name.
pub(super) fn set_receiver(
    cx: &Cx<'_>,
    sig: &mut Signature,
    method: &Method,
    lifetime: Option<&Lifetime>,
) {
    if let (Some(receiver), Some(first @ FnArg::Receiver(_))) =
        (method.receiver, sig.inputs.first_mut())
    {
        let declared = receiver.declare(&cx.private, lifetime);
        *first = parse_quote!(#declared);
    }
    name_output(sig);
}

/// Names the result's elided lifetimes if the receiver's is named, since a mix trips a lint.
fn name_output(sig: &mut Signature) {
    let this = sig.receiver().and_then(Receiver::parse).and_then(|(_, lifetime)| lifetime);
    if let (Some(this), ReturnType::Type(_, output)) = (this, &mut sig.output) {
        lifetimes::rewrite(output, Depth::Signature, &mut |it| {
            if is_elided(it) { &this } else { it }.clone()
        });
    }
}

/// The signature in an impl of the role. A body for it goes through [`body`].
pub(super) fn in_impl(cx: &Cx<'_>, method: &Method) -> Signature {
    let mut sig = method.sig.clone();
    set_receiver(cx, &mut sig, method, named_receiver(method).as_ref());
    if method.style() == Some(Style::AsyncTrait) {
        desugar(cx, &mut sig, method);
    }
    sig
}

/// Whether the body in an impl may `.await`.
pub(super) fn awaits(method: &Method) -> bool {
    matches!(method.style(), Some(Style::AsyncFn | Style::AsyncTrait))
}

/// The body for [`in_impl`]'s signature.
pub(super) fn body(method: &Method, body: &TokenStream) -> TokenStream {
    match method.style() {
        Some(Style::AsyncTrait) => quote!({ __p::Box::pin(async move { #body }) }),
        _ => quote!({ #body }),
    }
}

/// Turns an `async fn` into a function that returns its future, so that a body can pass on another
/// method's future without holding the arguments itself.
pub(super) fn desugar(cx: &Cx<'_>, sig: &mut Signature, method: &Method) {
    let Returns::Future { style, send } = method.returns else { return };
    let output = match &sig.output {
        ReturnType::Default => quote!(()),
        ReturnType::Type(_, ty) => ty.to_token_stream(),
    };
    let future = future(&cx.private, &output, send);
    match style {
        Style::AsyncTrait => async_trait::redo(sig, &cx.private, &future),
        Style::AsyncFn => (sig.asyncness, sig.output) = (None, parse_quote!(-> impl #future)),
        Style::ImplFuture => {}
    }
    name_output(sig);
}

/// The bounds of a future.
pub(super) fn future(private: &TokenStream, output: impl ToTokens, send: bool) -> TokenStream {
    let send = send.then(|| quote!(+ #private::Send));
    quote!(#private::Future<Output = #output> #send)
}

/// The method's generic arguments, to call it from a method with the same generics.
pub(super) fn turbofish(method: &Method) -> TokenStream {
    let args = method.sig.generics.params.iter().filter_map(|param| match param {
        syn::GenericParam::Type(param) => Some(&param.ident),
        syn::GenericParam::Const(param) => Some(&param.ident),
        syn::GenericParam::Lifetime(_) => None,
    });
    let args: Vec<_> = args.collect();
    if args.is_empty() { quote!() } else { quote!(::<#(#args),*>) }
}
