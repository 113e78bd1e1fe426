//! The hidden trait object behind which a slot keeps its doubles, and the impls that put them
//! there.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::production::Absence;
use super::{Cx, call, signature};
use crate::role::model::{Method, Returns};
use crate::role::receiver::{Access, Receiver};
use crate::role::shape::Shape;
use crate::syntax::plain;

/// `__Layer<..>` with `orig` for its inner slot, and the associated types of `owner`.
pub(super) fn layer(cx: &Cx<'_>, orig: &TokenStream, owner: &TokenStream) -> TokenStream {
    let (args, owner) = (cx.args, has_types(cx).then_some(owner));
    quote!(__Layer<#args #orig, #owner>)
}

fn has_types(cx: &Cx<'_>) -> bool {
    cx.role.bound_types().next().is_some()
}

pub(super) fn layer_method(method: &Method) -> Ident {
    format_ident!("call_{}", plain(method.name()))
}

/// Whether the slot with no default can stand in for any other, which lets a scope prepare a
/// double from the double's type alone.
pub(super) fn is_portable(cx: &Cx<'_>) -> bool {
    cx.absence != Absence::Impossible
        && cx.role.consts.is_empty()
        && cx.role.own_supertraits().next().is_none()
}

fn layered<'a>(cx: &Cx<'a>) -> impl Iterator<Item = (&'a Method, &'a Shape, Receiver)> {
    cx.role.methods.iter().filter_map(|method| Some((method, method.layered()?, method.receiver?)))
}

pub(super) fn impls(cx: &Cx<'_>) -> TokenStream {
    let Cx { vis, params, predicates, .. } = cx;
    let (role, owner) = (cx.role_trait(), quote!(__X));
    let owner_param = has_types(cx).then(|| quote!(__X: #role));
    let methods = layered(cx).map(|(method, shape, receiver)| {
        layer_signature(cx, method, shape, receiver, &quote!(__O), &owner)
    });
    let (replaces, wraps) = (Kind::Replaces.impls(cx), Kind::Wraps.impls(cx));
    let (key, static_predicates) = (cx.key(), &cx.static_predicates);
    let finds = (cx.role.testing && is_portable(cx)).then(|| {
        quote! {
            #[diagnostic::do_not_recommend]
            impl<#params __K: __p::Erase<#key, __R>, __R: 'static>
                __p::Finds<#key, __K, __R> for __p::AnyRole
            where #key: __p::Fits<__K, __R> + __p::Carry, #static_predicates
            {
                fn entry(__make: __p::Maker<__R>) -> __p::Entry {
                    __p::Entry::new::<#key, __K, __R>(__make)
                }
            }
        }
    });
    quote! {
        #vis trait __Layer<#params __O, #owner_param>: __p::Erased where #predicates {
            #(#methods;)*
        }
        #replaces
        #wraps
        #finds
    }
}

/// The signature of a method of `__Layer`.
pub(super) fn layer_signature(
    cx: &Cx<'_>,
    method: &Method,
    shape: &Shape,
    receiver: Receiver,
    orig: &TokenStream,
    owner: &TokenStream,
) -> TokenStream {
    let mut reown = cx.reown(owner);
    let (this, lifetimes) = (&shape.this, &shape.lifetimes);
    let (receiver, orig) = match receiver.access() {
        Access::Ref | Access::Shared => (quote!(&#this self), quote!(&#this #orig)),
        Access::Mut => (quote!(&#this mut self), quote!(&#this mut #orig)),
        Access::Owned => (quote!(self: __p::Box<Self>), quote!(#orig)),
    };
    let names = method.params.iter().map(|param| &param.name);
    let types: Vec<_> = shape.params.iter().map(|ty| reown.ty(ty)).collect();
    let predicates: Vec<_> = shape.predicates.iter().map(|it| reown.predicate(it)).collect();
    let (name, conditions, output) =
        (layer_method(method), &method.conditions, reown.ty(&shape.output));
    let inputs = quote!(#receiver, __orig: #orig, #(#names: #types),*);
    if let Returns::Future { send, .. } = method.returns {
        let future = signature::future(&quote!(__p), output, send);
        return quote! {
            #conditions
            fn #name<#(#lifetimes,)* '__f>(#inputs) -> __p::Pin<__p::Box<dyn #future + '__f>>
            where #(#lifetimes: '__f,)* #(#predicates,)*
        };
    }
    quote!(#conditions fn #name<#(#lifetimes),*>(#inputs) -> #output where #(#predicates,)*)
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Replaces,
    Wraps,
}

impl Kind {
    fn impls(self, cx: &Cx<'_>) -> TokenStream {
        let Cx { params, predicates, static_predicates, .. } = cx;
        let (role, demands, slot, key) = (cx.role_trait(), cx.demands(), cx.slot(), cx.key());
        let (marker, played) = match self {
            Self::Replaces => (quote!(__p::Replaces), cx.trait_name()),
            Self::Wraps => (quote!(__p::Wraps), quote::ToTokens::to_token_stream(&cx.around_name)),
        };
        let plays = cx.with_args(&played, &quote!());
        let plays_for = |owner: &TokenStream| cx.agreeing(&played, &cx.as_role(owner));

        let shares = cx.role.pointer().map(|_| quote!(+ __p::Slot<Held: __p::Clone>));
        let (orig, owner, more) = match self {
            Self::Replaces => (
                quote!(__p::Nothing),
                quote!(__X),
                has_types(cx).then(|| quote!(__X: #role + 'static)),
            ),
            Self::Wraps => {
                (quote!(__O), quote!(__O), Some(quote!(__O: #role #demands #shares + 'static)))
            }
        };
        let (layer, held, bound) =
            (layer(cx, &orig, &owner), cx.held(quote!(__R)), plays_for(&owner));
        let sent = super::dispatch::sent_types(cx, &owner);
        let methods = layered(cx).map(|(method, shape, receiver)| {
            let sig = layer_signature(cx, method, shape, receiver, &orig, &owner);
            let body = self.body(cx, method, shape, receiver, &owner);
            quote!(#sig { #body })
        });

        let fitting = plays_for(&slot);
        let is_role = quote!(#slot: #role #demands + 'static,);
        let is_role = (self == Self::Wraps || has_types(cx)).then_some(is_role);
        let (thread_safe, sent_by_slot) = (
            (!cx.role.local).then(|| quote!(+ __p::ThreadSafe)),
            super::dispatch::sent_types(cx, &slot),
        );
        let pinned = cx.role.is_pinned().then(|| quote!(+ __p::Unpin));
        let finds = (cx.role.testing && !is_portable(cx)).then(|| {
            quote! {
                #[diagnostic::do_not_recommend]
                impl<#params __R: #plays + __p::Double + 'static>
                    __p::Finds<#key, #marker, __R> for __p::AnyRole
                where
                    #predicates
                {
                    fn entry(__make: __p::Maker<__R>) -> __p::Entry {
                        <__R as __p::Double>::glue().entry(__make)
                    }
                }
            }
        });
        quote! {
            impl<#params __R: #bound #demands + 'static, #more>
                #layer for __p::Acting<#marker, #held>
            where
                #static_predicates #sent
            {
                #(#methods)*
            }

            #[diagnostic::do_not_recommend]
            impl<#params __D, __R: #plays> __p::Fits<#marker, __R> for #slot where #predicates {}

            impl<#params __D, __R: #fitting #thread_safe #pinned + 'static>
                __p::Erase<#slot, __R> for #marker
            where #is_role #static_predicates #sent_by_slot
            {
                #[inline]
                fn erase(__double: __R) -> __p::Box<<Self as __p::Kind<#slot>>::Object> {
                    __p::Box::new(__p::Acting(#marker, <#held as __p::Hold>::hold(__double)))
                }
            }

            #finds
        }
    }

    fn body(
        self,
        cx: &Cx<'_>,
        method: &Method,
        shape: &Shape,
        receiver: Receiver,
        owner: &TokenStream,
    ) -> TokenStream {
        let mut setup = quote!();
        let double = match (receiver.access(), cx.role.pointer()) {
            (Access::Ref, None) => quote!(&self.1.0),
            (Access::Mut, None) => quote!(&mut self.1.0),
            (Access::Ref, Some(_)) => quote!(__p::Hold::get(&self.1)),
            (Access::Mut, Some(_)) => quote!(__p::Hold::get_mut(&mut self.1)),
            (Access::Owned, _) => quote!(__p::Hold::take(self.1)),
            (Access::Shared, _) => {
                let orig =
                    (self == Self::Wraps).then(|| receiver.inner_slot(quote!(__orig))).into_iter();
                setup = quote!(let __double = __p::Clone::clone(&self.1); #(let __orig = #orig;)*);
                quote!(__double)
            }
        };
        let (name, mut leading) = (method.name(), vec![receiver.close(double)]);
        let function = match self {
            Self::Replaces => cx.as_owner(quote!(__R), method),
            Self::Wraps => {
                leading.push(receiver.close(quote!(__orig)));
                let around = cx.with_args(&cx.around_name, &quote!());
                quote!(<__R as #around>)
            }
        };
        let call =
            call::erased(method, shape, &mut cx.reown(owner), &quote!(#function::#name), &leading);
        quote!(#setup #call)
    }
}
