//! `#[role(tape)]`: the double that takes each call to a tape.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Type;

use super::context::{Cx, Header};
use super::{call, functions, glue, layer};
use crate::role::lifetimes::{self, Depth, lifetime};
use crate::role::model::{Method, Param, Shape};
use crate::role::receiver::{Access, Receiver};
use crate::role::spelling::is_boxed_future;
use crate::syntax::plain;
use crate::syntax::types::{bare, mentions};

pub(super) fn impls(cx: &Cx<'_>) -> TokenStream {
    if !(cx.role.flags.tape && cx.testing && cx.role.features.json) {
        return quote!();
    }
    let (Header { params, ty, predicates }, krate) = (cx.slot_header(), &cx.role.krate);
    let (layer, through) = (cx.layer(&ty), glue::through(cx, &ty));
    let methods = cx.role.methods.iter().filter_map(|method| {
        let shape = method.layered()?;
        let (sig, body) = (layer::Signature::of(cx, method, shape, &ty), body(cx, method, shape));
        Some(quote!(#[allow(unused_mut, unused_variables)] #sig { #body }))
    });
    let predicates = quote!(#predicates __p::Wraps: __p::BoxDouble<#ty, #through>,);
    quote! {
        #[allow(unused_imports)]
        use __p::tape::{
            ByDebugText as _, ByKind as _, ByMessages as _, ByPartialEq as _, BySerde as _,
            NoEquality as _, NoFormat as _, NotAResult as _, NotAssignable as _, NotJson as _,
        };

        impl<#params> #layer for __p::tape::Taped<#ty> where #predicates { #(#methods)* }

        impl<#params> __p::tape::TakesTapes for #ty where #predicates {
            const PACKAGE: __p::Option<&'static __p::str> = ::core::option_env!("CARGO_MANIFEST_DIR");

            fn taped(__tape: #krate::Tape) -> __p::Box<Self::Object> {
                let __through = <__p::Wraps as __p::BoxDouble<#ty, #through>>::box_double(__Through(__p::PhantomData));
                __p::Box::new(__p::tape::Taped::<#ty>(__tape, __through))
            }
        }
    }
}

fn body(cx: &Cx<'_>, method: &Method, shape: &Shape) -> TokenStream {
    let (id, krate) = (call::method_id(method), &cx.role.krate);
    let is_boxed = method.style().is_none() && is_boxed_future(&method.output, false);
    let Some(output) = owned_output(cx, method, shape, is_boxed) else {
        return quote!(self.0.__refuse(#id));
    };
    let params = || method.params.iter().zip(&shape.params).filter(|(param, _)| !param.is_host);
    let args = params().map(|(Param { name, .. }, _)| {
        let text = plain(name);
        quote!((#text, __p::Show(&#name).__json()))
    });
    let unrestorable = params().filter(|(_, ty)| mentions(ty, "mut") && (is_boxed || !is_mut(ty)));
    let unrestorable = unrestorable.map(|(param, _)| plain(&param.name));
    let begin = quote! {
        let mut __call = self.0.__begin(#id, [#(#args),*]);
        #(__call.unrestorable(#unrestorable);)*
        let __codec = #krate::__codec!(result __p::tape::Probe::<#output>(__p::PhantomData));
    };
    let changed = params().filter(|(_, ty)| is_mut(ty) && !is_boxed).map(|(Param { name, .. }, _)| {
        let (text, probe) = (plain(name), quote!(__p::tape::Probe::of(&*#name)));
        quote!(__call.changed(#text, &#krate::__codec!(#probe), #probe.__assigner(), &mut *#name);)
    });
    let (changed, (open, real)) = (quote!(#(#changed)*), real_call(cx, method, shape));
    let replay = quote!(#changed __call.replay(&__codec));
    let record = quote!(#changed __call.record(&__codec, __result));
    match method.style() {
        Some(_) => quote! {
            #open
            __p::Box::pin(async move {
                #begin
                if __call.replays() {
                    __call.finishes().await;
                    #replay
                } else {
                    let __future = #real;
                    let __result = __future.await;
                    #record
                }
            })
        },
        None if is_boxed => quote! {
            #open
            #begin
            if __call.replays() {
                return __p::Box::pin(async move { __call.finishes().await; #replay });
            }
            let __future = #real;
            __p::Box::pin(async move { let __result = __future.await; #record })
        },
        None => {
            quote!(#open #begin if __call.replays() { #replay } else { let __result = #real; #record })
        }
    }
}

/// The type of what goes on the tape, unless that borrows or has no name.
fn owned_output(
    cx: &Cx<'_>,
    method: &Method,
    shape: &Shape,
    is_boxed: bool,
) -> Option<TokenStream> {
    let is_function = method.receiver.is_none();
    if method.opaque.is_some()
        || shape.is_hidden_in_params
        || matches!(shape.output, Type::Never(_))
        || is_function && !functions::is_routed(method)
    {
        return None;
    }
    let written = match method.self_result {
        Some(_) => layer::without_receiver(&shape.output),
        None => shape.output.clone(),
    };
    let (mut output, borrows) = (cx.reown(&cx.slot).ty(&written), lifetimes::of(&written).len());
    if !is_boxed {
        return (borrows == 0).then(|| quote!(#output));
    }
    lifetimes::rewrite(&mut output, Depth::Signature, &mut |_| lifetime("'static"));
    (borrows <= 1).then(|| quote!(<#output as __p::Future>::Output))
}

fn is_mut(ty: &Type) -> bool {
    matches!(bare(ty), Type::Reference(it) if it.mutability.is_some())
}

/// A statement that gives `__inner` its type, which a `Send` future can hold, and the call beneath.
fn real_call(cx: &Cx<'_>, method: &Method, shape: &Shape) -> (TokenStream, TokenStream) {
    let slot = &cx.slot;
    let open = match method.receiver.map(Receiver::access) {
        Some(Access::Mut) => quote!(let __inner = __p::inner_mut::<#slot>(__inner);),
        Some(Access::Owned) => quote!(let __inner = __p::inner_boxed::<#slot>(__inner);),
        _ => quote!(let __inner = __p::inner_ref::<#slot>(__inner);),
    };
    if method.receiver.is_none() {
        let name = method.name();
        let function = quote!(<__Methods<&#slot>>::#name);
        return (open, call::with_stand_ins(method, &function, &[quote!(__Methods(__inner))]));
    }
    let args = method
        .names()
        .zip(&shape.params)
        .map(|(name, ty)| if is_mut(ty) { quote!(&mut *#name) } else { quote!(#name) });
    let (name, args) = (layer::name(method), layer::arguments(method, args));
    (open, quote!(self.1.#name(__inner, #args)))
}
