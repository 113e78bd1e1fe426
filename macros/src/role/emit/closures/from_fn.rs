//! An implementation of a one-method role from a closure.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Answer, Closures};
use crate::role::emit::production::Absence;
use crate::role::emit::{Cx, doubles};

/// The slot's `from_fn`, for a role of one method.
pub(in crate::role::emit) fn from_fn(cx: &Cx<'_>) -> Option<TokenStream> {
    let Cx { params, static_predicates, .. } = cx;
    let [method] = &cx.role.methods[..] else { return None };
    let (shape, key) = (method.layered().filter(|_| cx.absence != Absence::Impossible)?, cx.key());
    let closures = Closures::new(cx, method, &key)
        .filter(|it| it.predicates().is_empty() && method.conditions.is_empty())?;
    let Answer { generics, predicates, call } = closures.answer()?;
    let nothing = quote!(__p::Nothing);
    let (layer, sig) = (
        doubles::layer(cx, &nothing, &key),
        doubles::layer_signature(cx, method, shape, closures.receiver, &nothing, &key),
    );
    Some(quote! {
        impl<#params #generics> #layer for __p::Closure<__F> where #predicates #static_predicates {
            #sig {
                let __closure = &self.1.0;
                #call
            }
        }

        impl<#params #generics> __p::EraseClosure<__F> for #key
        where
            #predicates #static_predicates
        {
            fn erase_closure(__closure: __p::Closure<__F>) -> __p::Box<Self::Replacement> {
                __p::Box::new(__closure)
            }
        }

        impl<#params> #key where #static_predicates {
            /// An implementation of the role's one method, from a closure.
            pub fn from_fn<#generics>(closure: __F) -> Self where #predicates {
                Self(__p::Stack::from_fn::<__F>(closure))
            }
        }
    })
}
