//! Making an object from a bag of optional values, for builders and for import.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use super::{Cx, default_value};
use crate::object::model::{Attribute, Slot, Source};
use crate::syntax::{located, plain};

/// The type of an attribute's value in the parts.
pub(super) fn part_type(cx: &Cx<'_>, attribute: &Attribute) -> TokenStream {
    let ty = cx.outside(&attribute.ty);
    if attribute.is_counter() { quote!(__p::i64) } else { quote!(#ty) }
}

pub(super) fn impls(cx: &Cx<'_>) -> TokenStream {
    let Cx { vis, params, args, ty, predicates, object, .. } = cx;
    let data = object.data().map(|it| (&it.field.ident, part_type(cx, it)));
    let slots = object
        .slots
        .iter()
        .map(|it| (&it.field.ident, quote::ToTokens::into_token_stream(cx.outside(&it.field.ty))));
    let (fields, types): (Vec<_>, Vec<_>) = data.chain(slots).unzip();
    let (parent_field, parent): (Vec<_>, Vec<_>) =
        object.parent.iter().map(|it| (&it.field.ident, &it.field.ty)).unzip();
    let assembled: Vec<_> = parent
        .iter()
        .map(|parent| quote_spanned!(located(parent.span())=> <#parent as __p::Assemble>))
        .collect();

    let presets = object.parent.iter().zip(&assembled).map(|(it, assembled)| {
        let (parent, (setters, values)): (_, (Vec<_>, Vec<_>)) =
            (&it.field.ty, it.presets.iter().cloned().unzip());
        if setters.is_empty() {
            quote!(#assembled::presets())
        } else {
            quote!(__p::Draft::<#parent>::presets(|__builder| __builder #(.#setters(#values))*))
        }
    });
    let (create, patch, check) = (create(cx, &assembled), patch(cx, &assembled), check(cx));
    let krate = &object.krate;
    quote! {
        #vis struct __Parts<#params> where #predicates {
            #(#fields: __p::Option<#types>,)*
            #(#parent_field: #assembled::Parts,)*
            __object: __p::PhantomData<fn() -> #ty>,
        }

        impl<#params> __p::Assemble for #ty where #predicates {
            type Parts = __Parts<#args>;

            fn no_parts() -> Self::Parts {
                __Parts {
                    #(#fields: __p::None,)*
                    #(#parent_field: #assembled::no_parts(),)*
                    __object: __p::PhantomData,
                }
            }

            fn presets() -> Self::Parts {
                __Parts { #(#parent_field: #presets,)* ..<Self as __p::Assemble>::no_parts() }
            }

            fn create(
                __given: Self::Parts,
                __presets: Self::Parts,
                __triggers: __p::bool,
            ) -> __p::Result<Self, &'static __p::str> {
                #create
            }

            fn patch(&mut self, __given: Self::Parts) {
                #patch
            }

            fn check(&self) -> __p::Result<(), #krate::Invalid> {
                #(#assembled::check(&self.#parent_field)?;)*
                #check
                __p::Ok(())
            }
        }

        #(impl<#params> __p::Extends for #ty where #predicates {
            type Parent = #parent;

            fn parent_parts(__parts: &mut Self::Parts) -> &mut #assembled::Parts {
                &mut __parts.#parent_field
            }
        })*
    }
}

/// A call of the user's check on `this`.
pub(super) fn own_check(cx: &Cx<'_>, this: &TokenStream) -> Option<TokenStream> {
    let (function, ty) = (cx.object.check.as_ref()?, &cx.ty);
    let error = cx.object.error.as_ref().map_or_else(|| quote!(_), |error| quote!(#error));
    let check = quote_spanned! {located(function.span())=>
        let __check: fn(&#ty) -> __p::Result<(), #error> = #function;
    };
    Some(quote!({ #check __check(#this) }))
}

fn check(cx: &Cx<'_>) -> Option<TokenStream> {
    let call = own_check(cx, &quote!(self))?;
    Some(quote! {
        use __p::{KeepNothing as _, ShowByDebug as _};
        if let __p::Err(__error) = #call {
            let __text = __p::Show(&__error).__message(__p::Show(&__error).__show());
            return __p::Err(__p::invalid(__text, __p::Show(&__error).__keeper(), __error));
        }
    })
}

/// Notes which computed defaults are needed, and afterwards computes them in order.
fn computed(cx: &Cx<'_>) -> (TokenStream, TokenStream) {
    let (mut needs, mut fills) = (Vec::new(), Vec::new());
    for attribute in cx.object.data() {
        let Source::Computed(function) = &attribute.source else { continue };
        let (field, ty, index) =
            (&attribute.field.ident, &attribute.ty, syn::Index::from(needs.len()));
        let compute =
            quote_spanned!(located(function.span())=> let __compute: fn(&Self) -> #ty = #function;);
        let clear = cx.clear_derived(quote!(__object));
        needs.push(quote!(__given.#field.is_none() && __presets.#field.is_none()));
        fills.push(
            quote!(if __needed.#index { #compute __object.#field = __compute(&__object); #clear }),
        );
    }
    (quote!(let __needed = (#(#needs,)*);), quote!(#(#fills)*))
}

/// Notes which attributes with triggers were given, and afterwards runs those triggers on `this`.
fn triggers(cx: &Cx<'_>, this: &TokenStream) -> (TokenStream, TokenStream) {
    let triggered = cx
        .object
        .data()
        .filter_map(|it| Some((&it.field.ident, cx.trigger(it, this, &quote!(__p::None))?)));
    let (fields, triggers): (Vec<_>, Vec<_>) = triggered.unzip();
    let indices = (0..fields.len()).map(syn::Index::from);
    (
        quote!(let __explicit = (#(__given.#fields.is_some(),)*);),
        quote!(#(if __explicit.#indices #triggers)*),
    )
}

fn create(cx: &Cx<'_>, parent: &[TokenStream]) -> TokenStream {
    let attributes = cx.object.attributes.iter().map(|it| (&it.field.ident, initial_value(cx, it)));
    let slots = cx.object.slots.iter().map(|it| (&it.field.ident, initial_slot(it)));
    let (fields, values): (Vec<_>, Vec<_>) = attributes.chain(slots).unzip();
    let parent_field = cx.object.parent.iter().map(|it| &it.field.ident);
    let (note, run) = triggers(cx, &quote!((&mut __object)));
    let (note_needed, compute) = computed(cx);
    quote! {
        use __p::StartConfined as _;
        #note
        #note_needed
        let mut __object = Self {
            #(#parent_field:
                #parent::create(__given.#parent_field, __presets.#parent_field, __triggers)?,
            )*
            #(#fields: #values,)*
        };
        #compute
        if __triggers { #run }
        __p::Ok(__object)
    }
}

fn initial_value(cx: &Cx<'_>, attribute: &Attribute) -> TokenStream {
    let (krate, field, ty) = (&cx.object.krate, &attribute.field.ident, &attribute.ty);
    let (given, name) = (quote!(__given.#field.or(__presets.#field)), plain(field));
    match &attribute.source {
        Source::Required => quote!(#given.ok_or(#name)?),
        Source::Default(default) => {
            let default = match default {
                Some(expr) => default_value(expr, ty),
                None => quote_spanned!(located(ty.span())=> <#ty as __p::Default>::default()),
            };
            quote! {
                match #given {
                    __p::Some(__value) => __value,
                    __p::None => { let __default: #ty = #default; __default },
                }
            }
        }
        Source::Computed(_) => {
            let placeholder = quote_spanned!(located(ty.span())=> __p::placeholder::<#ty>());
            quote!(match #given { __p::Some(__value) => __value, __p::None => #placeholder })
        }
        Source::Lazy(_) => quote!(#given.map_or_else(#krate::Lazy::new, __p::From::from)),
        Source::Derived(_) => quote!(#krate::Derived::new()),
        Source::Counter(default) => {
            let default = default.as_ref().map_or_else(|| quote!(0), |expr| quote!(#expr));
            quote!(__p::counter(__presets.#field.unwrap_or(#default), __given.#field))
        }
    }
}

fn initial_slot(slot: &Slot) -> TokenStream {
    let (field, ty) = (&slot.field.ident, &slot.field.ty);
    let (given, name) = (quote!(__given.#field.or(__presets.#field)), plain(field));
    let make = match &slot.default {
        _ if slot.is_required => return quote!(#given.ok_or(#name)?),
        Some(expr) => quote_spanned!(located(expr.span())=> || __p::default_from(|| #expr)),
        None => quote_spanned!(located(ty.span())=> __p::from_default::<#ty>),
    };
    quote! {
        match #given { __p::Some(__slot) => __slot, __p::None => __p::Start::<#ty>(#make).start() }
    }
}

fn patch(cx: &Cx<'_>, parent: &[TokenStream]) -> TokenStream {
    let data = cx.object.data().map(|attribute| {
        let field = &attribute.field.ident;
        let write = match attribute.source {
            Source::Counter(_) => quote!(self.#field.set(__value)),
            Source::Lazy(_) => quote!(self.#field = __p::From::from(__value)),
            _ => quote!(self.#field = __value),
        };
        (field, write)
    });
    let slots = cx
        .object
        .slots
        .iter()
        .map(|slot| &slot.field.ident)
        .map(|field| (field, quote!(self.#field = __value)));
    let (fields, writes): (Vec<_>, Vec<_>) = data.chain(slots).unzip();
    let parent_field = cx.object.parent.iter().map(|it| &it.field.ident);
    let ((note, run), clear) = (triggers(cx, &quote!(self)), cx.clear_derived(quote!(self)));
    quote! {
        #note
        #(#parent::patch(&mut self.#parent_field, __given.#parent_field);)*
        #(if let __p::Some(__value) = __given.#fields { #writes; })*
        #clear
        #run
    }
}
