//! What can be a slot's `D`: an implementor, a `Lazy` one, or nothing.
//!
//! The hidden `__Source` trait tells them apart at no cost for each method. Where coherence or a
//! signature rules that out, the role is implemented on the `Lazy` or on a stand-in instead.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::call::{self, Target};
use super::{Cx, Header, dispatch, signature};
use crate::role::lifetimes::lifetime;
use crate::role::model::{Dispatch, Method, Returns, Role, Style};
use crate::role::shape::replace_opaque;
use crate::syntax::generated;
use crate::syntax::types::mentions;

/// How a role's slot does without a default.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Absence {
    /// With the runtime's `NoDefault`.
    Shared,
    /// With a type of its own, which implements the role by panicking.
    Own,
    /// It cannot: an associated item or an `impl Trait` would have nothing to come from.
    Impossible,
}

impl Absence {
    pub(super) fn of(role: &Role) -> Self {
        let is_unnameable = |it: &Method| {
            matches!(it.returns, Returns::Unnameable)
                || (it.style().is_some() && mentions(&it.output, "impl"))
        };
        let is_simple = |it: &Method| matches!(it.returns, Returns::Value) && it.receiver.is_some();
        if !role.types.is_empty()
            || role.consts.iter().any(|constant| constant.default.is_none())
            || role.methods.iter().any(|it| is_unnameable(it) && !it.is_provided())
        {
            Self::Impossible
        } else if is_coherent(role)
            && role.pointer().is_none()
            && role.consts.is_empty()
            && role.methods.iter().all(is_simple)
        {
            Self::Shared
        } else {
            Self::Own
        }
    }
}

/// Whether the compiler can see that the runtime's types do not implement the role. It cannot when
/// another crate could add such an impl.
fn is_coherent(role: &Role) -> bool {
    !role.has_type_params() && role.foreign.is_none()
}

fn own_no_default(cx: &Cx<'_>) -> Ident {
    generated(&format!("No{}Default", cx.name), &cx.role.item.ident)
}

pub(super) fn no_default(cx: &Cx<'_>) -> TokenStream {
    let private = &cx.private;
    if cx.absence == Absence::Own {
        own_no_default(cx).into_token_stream()
    } else {
        quote!(#private::NoDefault)
    }
}

pub(super) fn declare_no_default(cx: &Cx<'_>) -> Option<TokenStream> {
    let (vis, name) = (&cx.vis, own_no_default(cx));
    (cx.absence == Absence::Own).then(|| {
        quote! {
            #[doc(hidden)]
            #[derive(
                ::core::fmt::Debug, ::core::clone::Clone, ::core::marker::Copy,
                ::core::default::Default,
                ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::cmp::PartialOrd,
                ::core::cmp::Ord, ::core::hash::Hash,
            )]
            #vis struct #name;
        }
    })
}

pub(super) fn impls(cx: &Cx<'_>) -> TokenStream {
    let Cx { vis, params, args, predicates, name, .. } = cx;
    let (role, demands) = (cx.role_trait(), cx.demands());
    let message = format!("`{{Self}}` cannot be the production default of `{name}Slot`");
    let label = format!("this does not implement `{name}`");
    let note = match cx.absence {
        Absence::Impossible => format!(
            "write `{name}Slot<D>` with a `D` that implements `{name}`; this role needs one, since \
             its associated items or `impl Trait` results come from it"
        ),
        _ => format!(
            "write `{name}Slot<D>` with a `D` that implements `{name}`, or plain `{name}Slot` \
             for no default"
        ),
    };
    let (lazy, absent) = (lazy(cx), absent(cx));
    quote! {
        #[diagnostic::on_unimplemented(message = #message, label = #label, note = #note)]
        #vis trait __Source<#params>: __p::Sized where #predicates {
            type Real: #role #demands + 'static;
            type Via: __p::Via<Self, Real = Self::Real>;
        }

        #[diagnostic::do_not_recommend]
        impl<#params __D: #role #demands + 'static> __Source<#args> for __D where #predicates {
            type Real = __D;
            type Via = __p::Direct;
        }

        #lazy
        #absent
    }
}

fn lazy(cx: &Cx<'_>) -> Option<TokenStream> {
    let Cx { params, args, predicates, static_predicates, .. } = cx;
    let (krate, role, demands) = (&cx.role.krate, cx.role_trait(), cx.demands());
    let params = quote!(#params __D: #role #demands + 'static);
    let ty = quote!(#krate::Lazy<__D>);
    if cx.role.pointer().is_some() || cx.role.foreign.is_some() {
        return None;
    }
    if is_coherent(cx.role) {
        return Some(quote! {
            #[diagnostic::do_not_recommend]
            impl<#params> __Source<#args> for #ty where #predicates {
                type Real = __D;
                type Via = __p::Lazily;
            }
        });
    }
    let (real, supertraits) = (quote!(__D), &cx.role.supertraits);
    let sent = dispatch::sent_types(cx, &real);
    let header = Header {
        params,
        ty,
        predicates: quote!(#static_predicates #sent Self: #(#supertraits +)*,),
    };
    cx.role.restated.is_empty().then(|| {
        cx.implement(&header, &dispatch::associated_items(cx, &real), |method| {
            match method.dispatch {
                Dispatch::Impossible => dispatch::impossible(cx, method),
                _ => {
                    let (sig, conditions) =
                        (dispatch::captured(signature::in_impl(cx, method)), &method.conditions);
                    let body = signature::body(method, &call::production(cx, method, Target::Lazy));
                    Some(quote!(#conditions #sig #body))
                }
            }
        })
    })
}

fn absent(cx: &Cx<'_>) -> Option<TokenStream> {
    let Cx { params, args, predicates, static_predicates, .. } = cx;
    let (key, supertraits) = (cx.key(), cx.role.own_supertraits());
    match cx.absence {
        Absence::Impossible => None,
        // The binder keeps a supertrait that the type lacks from being an error here.
        Absence::Shared => Some(quote! {
            #[diagnostic::do_not_recommend]
            impl<#params> __Source<#args> for __p::NoDefault
            where
                #predicates for<'__x> #key: #(#supertraits +)*
            {
                type Real = #key;
                type Via = __p::Absent<#key>;
            }
        }),
        Absence::Own => {
            let (ty, sent) = (no_default(cx), dispatch::sent_types(cx, &quote!(Self)));
            let predicates = quote!(#static_predicates #sent for<'__x> #ty: #(#supertraits +)*,);
            let header = Header { params: quote!(#params), ty, predicates };
            Some(cx.implement(&header, &quote!(), |method| {
                let index = method.index;
                panicking(cx, method, &quote!(__ROLE.missing(#index)))
            }))
        }
    }
}

/// The method with `panic` for its body, in a way that still gives an `impl Trait` a type.
pub(super) fn panicking(cx: &Cx<'_>, method: &Method, panic: &TokenStream) -> Option<TokenStream> {
    let names = method.params.iter().map(|param| &param.name);
    let body = match &method.returns {
        Returns::Unnameable => return None,
        Returns::Future { .. } if mentions(&method.output, "impl") => return None,
        Returns::Future { style: Style::ImplFuture, .. } => quote!(async { #panic }),
        Returns::Opaque(opaque) => {
            let ty = replace_opaque(&method.output, &opaque.boxed(&lifetime("'static")));
            quote!(let __result: #ty = #panic; __result)
        }
        Returns::Value | Returns::Future { .. } => panic.clone(),
    };
    let (sig, conditions) = (signature::in_impl(cx, method), &method.conditions);
    let tracks = method.track_caller();
    Some(quote!(#conditions #tracks #sig { let _ = (#(&#names,)*); #body }))
}
