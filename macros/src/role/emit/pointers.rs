//! `#[role(pointers)]`: the role's impls for `Arc<T>`, `Box<T>`, `Rc<T>` and `&T`.

use proc_macro2::TokenStream;
use quote::quote;

use super::context::Cx;
use super::{call, defaults, signature};
use crate::role::model::{Dispatch, Method, Role};
use crate::role::receiver::{Pointer, Receiver};
use crate::role::selves::self_argument;
use crate::syntax::types::mentions;
use crate::syntax::{bounds_on, predicates};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Shared(Pointer),
    Box,
    Ref,
}

pub(super) fn impls(cx: &Cx<'_>) -> TokenStream {
    if !cx.role.flags.pointers {
        return quote!();
    }
    let all = [Kind::Shared(Pointer::Arc), Kind::Shared(Pointer::Rc), Kind::Box, Kind::Ref];
    let impls: TokenStream = all.into_iter().filter_map(|kind| implement(cx, kind)).collect();
    let blocker = own(cx.role).find(|it| !it.is_provided() && pointee(it, Kind::Box).is_none());
    match (&cx.role.foreign, blocker) {
        (Some(path), _) => {
            let advice = "only the crate that has this trait can implement it for pointers; remove `pointers`";
            syn::Error::new_spanned(path, advice).into_compile_error()
        }
        (_, Some(method)) if impls.is_empty() => {
            let advice =
                "no pointer can forward this method; remove `pointers`, or give the method a body";
            syn::Error::new_spanned(&method.declared.sig.ident, advice).into_compile_error()
        }
        _ => impls,
    }
}

fn own(role: &Role) -> impl Iterator<Item = &Method> {
    role.methods.iter().filter(|method| method.supertrait.is_none())
}

/// Whether the method cannot be called on a trait object.
fn needs_sized(method: &Method) -> bool {
    let is_sized = |it| bounds_on(it, "Self").is_some_and(|bounds| mentions(bounds, "Sized"));
    method.receiver == Some(Receiver::Value) || predicates(&method.sig.generics).any(is_sized)
}

/// Whether the pointers may hold trait objects, which costs them the methods that need `Sized`.
fn take_objects(role: &Role) -> bool {
    own(role).all(|method| method.is_provided() || !needs_sized(method))
}

/// Whether the pointers run the trait's own body for the method, in place of an override.
pub(super) fn skip(role: &Role, method: &Method) -> bool {
    role.flags.pointers && method.is_provided() && needs_sized(method) && take_objects(role)
}

/// The receiver to call the pointee with, if this pointer can forward the method.
fn pointee(method: &Method, kind: Kind) -> Option<TokenStream> {
    let names_self = method.self_result.is_some_and(|it| !it.is_chained())
        || method.params.iter().any(|param| self_argument(&param.ty).is_some());
    if names_self || matches!(method.dispatch, Dispatch::Impossible) {
        return None;
    }
    Some(match (method.receiver, kind) {
        (None, _) => quote!(),
        (Some(Receiver::Ref), _) => quote!(&**self),
        (Some(Receiver::Mut), Kind::Box) => quote!(&mut **self),
        (Some(Receiver::Value | Receiver::Boxed), Kind::Box) => quote!(*self),
        (Some(Receiver::Shared(own)), Kind::Shared(it)) if own == it => {
            quote!(__p::Clone::clone(&*self))
        }
        _ => return None,
    })
}

fn implement(cx: &Cx<'_>, kind: Kind) -> Option<TokenStream> {
    let Cx { params, predicates, role_trait, .. } = cx;
    let (target, as_role) = (quote!(__T), cx.as_role(quote!(__T)));
    let mut methods = Vec::new();
    for method in own(cx.role).filter(|method| !skip(cx.role, method)) {
        let name = method.name();
        match pointee(method, kind) {
            None if matches!(method.dispatch, Dispatch::Impossible) && method.is_provided() => {}
            None => return None,
            Some(pointee) if method.self_result.is_some() => {
                let (names, turbofish) = (method.names(), signature::turbofish(method));
                let wait = method.awaits().then(|| quote!(.await));
                let call = quote!(#as_role::#name #turbofish(__real, #(#names),*) #wait);
                let body =
                    call::chained(method, &call::gave_back(method, &pointee, &call), &quote!(self));
                let (sig, body) =
                    (signature::in_impl(cx.role, method), signature::awaiting(method, &body));
                let conditions = &method.conditions;
                methods.push(quote!(#conditions #sig { #body }));
            }
            Some(pointee) => {
                let leading = method.receiver.map(|_| quote!(#pointee,));
                methods.push(signature::forwarder(
                    cx.role,
                    method,
                    &quote!(#as_role::#name),
                    &quote!(#leading),
                ));
            }
        }
    }
    let identify = cx.role.identifies().then(|| {
        quote!(fn __implementor(&self) -> __p::Option<__p::Implementor> { #as_role::__implementor(&**self) })
    });
    let ty = match kind {
        Kind::Shared(pointer) => quote!(__p::#pointer<__T>),
        Kind::Box => quote!(__p::Box<__T>),
        Kind::Ref => quote!(&__T),
    };
    let maybe_sized = take_objects(cx.role).then(|| quote!(+ ?__p::Sized));
    let threads = cx.role.sends().then(|| quote!(+ __p::Send + __p::Sync));
    let (supertraits, items) =
        (cx.role.item.supertraits.iter(), defaults::associated_items(cx, &target));
    let inherits = cx.role_inheriting(&ty);
    Some(quote! {
        impl<#params __T: #inherits #maybe_sized> #role_trait for #ty
        where #predicates Self: #(#supertraits +)* __p::Sized #threads
        {
            #items #(#methods)* #identify
        }
    })
}
