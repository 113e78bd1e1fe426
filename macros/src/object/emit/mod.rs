//! From an [`Object`] to tokens.
//!
//! The builder is emitted beside the struct. Everything else is inside an anonymous constant, where
//! `__p` is the runtime's private module.

mod accessors;
mod assemble;
mod builder;
mod reflect;
mod serde;
mod slots;
mod state;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::visit_mut;
use syn::{Expr, ExprLit, Lit, Type};

use super::model::{Attribute, Object, Source};
use crate::syntax::types::{STD, inside, is_from, is_ident, is_string};
use crate::syntax::visit::{Visitor, Walks};
use crate::syntax::{Lists, located, plain, visibility};

pub(super) fn all(object: &Object) -> TokenStream {
    let cx = Cx::new(object);
    let Cx { private, lints, .. } = &cx;
    let declaration = object.has_builder.then(|| builder::declaration(&cx));
    let assemble = (object.has_builder || object.serde.is_some()).then(|| assemble::impls(&cx));
    let builder = object.has_builder.then(|| builder::impls(&cx));
    let (accessors, slots, reflect, serde) =
        (accessors::impls(&cx), slots::impls(&cx), reflect::impls(&cx), serde::impls(&cx));
    quote! {
        #declaration
        #lints
        const _: () = {
            use #private as __p;
            #accessors
            #slots
            #reflect
            #assemble
            #builder
            #serde
        };
    }
}

/// An object, and the names and lists that all its emitters use.
struct Cx<'a> {
    object: &'a Object,
    /// The path of the runtime's private module.
    private: TokenStream,
    vis: syn::Visibility,
    lints: TokenStream,
    name: String,
    /// The struct with its generic arguments.
    ty: TokenStream,
    /// The struct's generic parameters, arguments and `where` clause, each ending in a comma.
    params: TokenStream,
    args: TokenStream,
    predicates: TokenStream,
}

impl<'a> Cx<'a> {
    fn new(object: &'a Object) -> Self {
        let (krate, ident, conditions) = (&object.krate, &object.ident, &object.conditions);
        let Lists { params, args, predicates, .. } = Lists::of(&object.generics);
        Self {
            object,
            private: quote!(#krate::__private::api),
            vis: visibility(&object.vis),
            // A public struct may have private field types, whose accessors then stay inside.
            lints: quote! {
                #conditions
                #[allow(
                    deprecated, private_bounds, private_interfaces,
                    clippy::all, clippy::pedantic, clippy::nursery,
                )]
            },
            name: plain(ident),
            ty: quote!(#ident<#args>),
            params,
            args,
            predicates,
        }
    }

    /// `ty` for use outside the struct's own impls, where `Self` is something else.
    fn outside(&self, ty: &Type) -> Type {
        struct Unself<'a>(&'a TokenStream);
        impl Visitor for Unself<'_> {
            fn visit_type_mut(&mut self, ty: &mut Type) {
                if is_ident(ty, "Self") {
                    *ty = Type::Verbatim(self.0.clone());
                } else {
                    visit_mut::visit_type_mut(self.walker(), ty);
                }
            }
        }
        let mut ty = ty.clone();
        Unself(&self.ty).visit_type_mut(&mut ty);
        ty
    }

    /// A reference to the attribute's value on `this`; a lazy or derived one is computed.
    fn value(&self, attribute: &Attribute, this: impl ToTokens) -> TokenStream {
        let (field, ty) = (&attribute.field.ident, &attribute.ty);
        let (read, function) = match &attribute.source {
            Source::Lazy(function) => (quote!(read_lazy), function),
            Source::Derived(function) => (quote!(read_derived), function),
            _ => return quote!((&#this.#field)),
        };
        let path = format!("{}.{}", self.name, plain(field));
        let compute =
            quote_spanned!(located(function.span())=> let __compute: fn(&Self) -> #ty = #function;);
        quote!(__p::#read::<#ty>(&#this.#field, #path, || { #compute __compute(#this) }))
    }

    /// Empties the derived values of `this`.
    fn clear_derived(&self, this: impl ToTokens) -> TokenStream {
        let fields =
            self.object.attributes.iter().filter(|it| it.is_derived()).map(|it| &it.field.ident);
        quote!(#(#this.#fields.clear();)*)
    }

    /// Runs the attribute's trigger, if it has one. `this` is a `&mut Self`.
    fn trigger(
        &self,
        attribute: &Attribute,
        this: impl ToTokens,
        old: &TokenStream,
    ) -> Option<TokenStream> {
        let (function, ty, clear) =
            (attribute.trigger.as_ref()?, &attribute.ty, self.clear_derived(&this));
        let trigger = quote_spanned! {located(function.span())=>
            let __trigger: fn(&mut Self, __p::Option<#ty>) = #function;
        };
        Some(quote!({ #trigger __trigger(#this, #old); #clear }))
    }

    /// The type that a writer or setter takes, and `value` as the attribute stores it.
    fn argument(&self, attribute: &Attribute) -> (TokenStream, TokenStream) {
        let ty = self.outside(&attribute.ty);
        match inside(&ty, "Option").filter(|_| is_from(&ty, STD, "Option")) {
            _ if attribute.is_counter() => (quote!(__p::i64), quote!(value)),
            Some(inner) if is_string(inner) => {
                (quote!(impl __p::OptionalString), quote!(__p::OptionalString::into_option(value)))
            }
            None if !is_string(&ty) => (quote!(#ty), quote!(value)),
            _ => (quote!(impl __p::Into<#ty>), quote!(__p::Into::into(value))),
        }
    }
}

/// A default as written, except that a string literal becomes a `String` where one is needed.
fn default_value(expr: &Expr, ty: &Type) -> TokenStream {
    match expr {
        Expr::Group(group) => default_value(&group.expr, ty),
        Expr::Lit(ExprLit { lit: Lit::Str(_), .. }) if is_string(ty) => {
            quote!(__p::Into::into(#expr))
        }
        _ => quote!(#expr),
    }
}
