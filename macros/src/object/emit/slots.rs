//! What ties an object to its slots: control handles, the search for a double's slot, and
//! `handles`.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use super::{Cx, accessors};
use crate::object::model::Slot;
use crate::syntax::types::{self, last_name};
use crate::syntax::{disowned, located, plain, uses};

pub(super) fn impls(cx: &Cx<'_>) -> TokenStream {
    let Cx { params, ty, predicates, .. } = cx;
    let krate = &cx.object.krate;
    let slots = cx.object.slots.iter().enumerate().map(|(index, slot)| own(cx, index, slot));
    let parent = cx.object.parent.as_ref().map(|parent| &parent.field.ty);
    let inherited = parent.map(|parent| {
        quote! {
            #[diagnostic::do_not_recommend]
            impl<#params __M, __R> __p::Locate<(__p::Parent, __M), __R> for #ty
            where
                #parent: __p::Locate<__M, __R>, #predicates
            {
                type Slot = <#parent as __p::Locate<__M, __R>>::Slot;
                type Kind = <#parent as __p::Locate<__M, __R>>::Kind;

                fn locate(&mut self) -> #krate::Control<'_, Self::Slot> {
                    <#parent as __p::Locate<__M, __R>>::locate(self)
                }
            }
        }
    });

    let (parent, own_names) = (parent.into_iter(), uses(&accessors::names(cx)));
    let handled =
        cx.object.slots.iter().filter(|slot| slot.handles.is_some()).map(|slot| &slot.field.ty);
    let checks = checks(cx);
    quote! {
        #(#slots)*
        #inherited

        impl<#params __N> __p::Offers<__N> for #ty
        where
            #own_names: __p::Leaves<__N>,
            #(<#handled as __p::Slot>::Names: __p::Leaves<__N>,)*
            #(#parent: __p::Offers<__N>,)*
            #predicates
        {}

        #checks
    }
}

fn own(cx: &Cx<'_>, index: usize, slot: &Slot) -> TokenStream {
    let Cx { vis, params, ty, predicates, name, .. } = cx;
    let (krate, field, slot_ty, clear) =
        (&cx.object.krate, &slot.field.ident, &slot.field.ty, cx.clear_derived(quote!(self)));
    let field_name = plain(field);
    let site = quote!(__p::Some(&__p::Site { host: #name, field: #field_name }));
    let control = slot.control.as_ref().map(disowned).map(|method| {
        let doc = format!("The handle that changes the layers of `{field_name}`.");
        quote! {
            impl<#params> #ty where #predicates {
                #[doc = #doc]
                #vis fn #method(&mut self) -> #krate::Control<'_, #slot_ty> {
                    #clear
                    __p::control(&mut self.#field, #site)
                }
            }
        }
    });
    let identity = quote!(#slot_ty: __p::Identity<This = __S>);
    let handles = slot.handles.as_ref().map(|_| {
        quote! {
            impl<#params __S: __p::Slot + 'static>
                __p::Handles<<#slot_ty as __p::Slot>::Key> for #ty
            where
                #identity, #predicates
            {
                type Slot = __S;

                #[inline(always)]
                fn __handled(&self) -> &__S {
                    <#slot_ty as __p::Identity>::__this(&self.#field)
                }

                #[inline]
                fn __handled_mut(&mut self) -> &mut __S {
                    #clear
                    <#slot_ty as __p::Identity>::__this_mut(&mut self.#field)
                }
            }
        }
    });
    quote! {
        #control
        #handles

        #[diagnostic::do_not_recommend]
        impl<#params __S: __p::Slot, __K, __R> __p::Locate<(__p::Field<#index>, __K), __R> for #ty
        where #identity + __p::AcceptsDouble<__K, __R>, #predicates
        {
            type Slot = __S;
            type Kind = __K;

            fn locate(&mut self) -> #krate::Control<'_, __S> {
                #clear
                __p::control(<#slot_ty as __p::Identity>::__this_mut(&mut self.#field), #site)
            }
        }
    }
}

/// Code that never runs, and fails to compile at the user's token when a slot is misdeclared.
fn checks(cx: &Cx<'_>) -> Option<TokenStream> {
    let Cx { params, ty, predicates, .. } = cx;
    // For a generic host these may hold with some of its arguments only.
    let is_concrete = cx.object.generics.type_params().next().is_none();
    let slots = cx.object.slots.iter().filter(|_| is_concrete).map(|slot| {
        let ty = &slot.field.ty;
        let requirement =
            slot.handles.as_ref().map(|_| quote!(__p::check_requirement::<#ty, Self>();));
        quote!(__p::check_default::<#ty>(); #requirement)
    });
    let types = cx.object.attributes.iter().map(|attribute| &attribute.field.ty);
    let suspects =
        types.filter(|ty| types::path(ty).is_some_and(|path| last_name(path).ends_with("Slot")));
    let unmarked = suspects
        .map(|ty| quote_spanned!(located(ty.span())=> __p::Unmarked::<#ty>::check::<#ty>();));
    let checks: TokenStream = slots.chain(unmarked).collect();
    (!checks.is_empty()).then(|| {
        quote! {
            impl<#params> #ty where #predicates {
                fn __check_slots() {
                    use __p::NotASlot as _;
                    #checks
                }
            }
        }
    })
}
