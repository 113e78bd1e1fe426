//! The `on_*` methods of a slot's control handle.

use proc_macro2::TokenStream;
use quote::quote;
use syn::visit_mut::VisitMut;

use super::closures::Closures;
use super::{Cx, call, dispatch, plain, spies};
use crate::role::model::{Dispatch, Method};
use crate::syntax::{self, generated};

pub(super) fn impls(cx: &Cx<'_>) -> TokenStream {
    let Cx { vis, params, static_predicates, .. } = cx;
    let (slot, role) = (cx.slot(), cx.role_trait());
    let is_watchable =
        |it: &&Method| it.receiver.is_some() && !matches!(it.dispatch, Dispatch::Impossible);
    let methods = cx.role.methods.iter().filter(is_watchable);
    let (methods, handles): (Vec<_>, Vec<_>) = methods.map(|method| on_method(cx, method)).unzip();
    let general = handles.iter().any(Option::is_some).then(|| {
        quote! {
            /// The modifiers of one method.
            #[must_use = "choose a modifier, such as `.returns(..)` or `.spy()`"]
            #vis struct __On<'__c, __S: __p::Slot, const __METHOD: __p::usize, __Types>(
                __p::Method<'__c, __S>,
                __p::PhantomData<__Types>,
            );

            impl<'__c, __S: __p::Slot, const __METHOD: __p::usize, __Types>
                __p::Deref for __On<'__c, __S, __METHOD, __Types> {
                type Target = __p::Method<'__c, __S>;

                fn deref(&self) -> &Self::Target {
                    &self.0
                }
            }

            impl<__S: __p::Slot, const __METHOD: __p::usize, __Types>
                __p::DerefMut for __On<'_, __S, __METHOD, __Types> {
                fn deref_mut(&mut self) -> &mut Self::Target {
                    &mut self.0
                }
            }
        }
    });
    quote! {
        /// The `on_*` methods of the slot's control handle.
        #vis struct __Modifiers<'__c, __S: __p::Slot>(__p::Handle<'__c, __S>);

        impl<'__c, __S: __p::Slot> __p::Modifiers<'__c, __S> for __Modifiers<'__c, __S> {
            fn from_handle(__handle: __p::Handle<'__c, __S>) -> Self {
                Self(__handle)
            }

            fn handle(&self) -> &__p::Handle<'__c, __S> {
                &self.0
            }

            fn handle_mut(&mut self) -> &mut __p::Handle<'__c, __S> {
                &mut self.0
            }

            fn into_handle(self) -> __p::Handle<'__c, __S> {
                self.0
            }
        }

        impl<#params __D: 'static> __Modifiers<'_, #slot> where #slot: #role, #static_predicates {
            #(#methods)*
        }

        #general
        #(#handles)*
    }
}

/// The `on_*` method, and the impl of its modifiers unless the runtime has them.
fn on_method(cx: &Cx<'_>, method: &Method) -> (TokenStream, Option<TokenStream>) {
    let Cx { params, static_predicates, .. } = cx;
    let (slot, role, conditions, index) =
        (cx.slot(), cx.role_trait(), &method.conditions, method.index);
    let (name, text) = (method.name(), syntax::plain(method.name()));
    let on = generated(&format!("on_{text}"), name);
    let doc = format!("The closure modifiers and spies of `{text}`.");
    let mut reown = cx.reown(&slot);
    let declared: Vec<_> =
        method.typed_by().iter().map(|it| reown.copy(it, VisitMut::visit_type_param_mut)).collect();
    let types: Vec<_> = declared.iter().map(|param| &param.ident).collect();
    if !cx.role.testing {
        let stub = quote! {
            #[doc(hidden)] #conditions
            pub fn #on<#(#types,)* __Modifiers>(&mut self) -> __Modifiers
            where
                __D: __p::TestingFeature<__Modifiers>
            {
                __p::misrouted()
            }
        };
        return (stub, None);
    }

    let selector = call::selector(cx, method);
    let closures = Closures::new(cx, method, &slot);
    if let Some(((ty, types), closures)) =
        plain::modifiers(cx, method, &slot).zip(closures.as_ref())
    {
        let (owner, pointer) = (cx.as_owner(&slot, method), closures.pointer());
        let on = quote! {
            #[doc = #doc] #conditions
            pub fn #on(&mut self) -> #ty<'_, #slot, #pointer, #types> {
                #ty(self.0.method(#selector), #owner::#name, __p::PhantomData)
            }
        };
        return (on, None);
    }

    let predicates = closures.iter().flat_map(Closures::predicates);
    let predicates = quote!(#(#predicates,)*);
    let handle = quote!(__On<'_, #slot, #index, (#(__p::PhantomData<#types>,)*)>);
    let on = quote! {
        #[doc = #doc] #conditions
        pub fn #on<#(#declared),*>(&mut self) -> #handle where #predicates {
            __On(self.0.method(#selector), __p::PhantomData)
        }
    };
    let provided = dispatch::has_provided(method).then(|| {
        quote! {
            /// Runs the trait's own body, whose calls on `self` go through the slot's layers.
            pub fn provided(self) {
                self.0.add_provided();
            }
        }
    });
    let closures = closures.map(|closures| closures.modifiers());
    let header = quote! {
        #conditions
        impl<#params __D: 'static, #(#declared),*> #handle
        where #slot: #role, #static_predicates #predicates
    };
    let spy = spies::printing_spy(cx, method, &slot)
        .map(|(bounds, spy)| quote!(#header #bounds { #spy }));
    let modifiers = quote!(#header { #closures #provided } #spy);
    (on, Some(modifiers))
}
