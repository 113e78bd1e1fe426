//! Showing a call to spies.
//!
//! The slot's impl is generic, so it cannot tell that `T` in `Repo<T>` is `Debug` for the slot at
//! hand. The test's call to `spy()` can: where that holds, it resolves to a method that leaves
//! printers for the slot to use.

use std::mem;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{Type, TypePath, parse_quote};

use super::{Cx, call};
use crate::role::lifetimes;
use crate::role::model::{Method, Returns};
use crate::role::shape::Shape;
use crate::syntax::types::{is_primitive, is_unit, mentions};

/// `result`, with the call and its outcome shown to spies.
pub(super) fn record(cx: &Cx<'_>, method: &Method, result: &TokenStream) -> TokenStream {
    let (selector, args, shown) = (
        call::selector(cx, method),
        show_args(method, &quote!(&)),
        show_result(method, &quote!(&)),
    );
    let Some((shape, _)) = generic_types(cx, method, &quote!(Self)) else {
        return quote! {
            let mut __call = self.0.enter(#selector, &#args);
            let __result = #result;
            __call.exit(#shown);
            __result
        };
    };
    let (printers, names) =
        (printers(cx, shape, &quote!(Self)), method.params.iter().map(|param| &param.name));
    quote! {
        let __printers = self.0.printers::<#printers>(#selector);
        let mut __call = self.0.enter(#selector, &match __printers {
            __p::Some((__print, _)) => __print(&(), #(&#names),*),
            __p::None => #args,
        });
        let __result = #result;
        __call.exit(match __printers {
            __p::Some((_, __print)) => __print(&__result),
            __p::None => #shown,
        });
        __result
    }
}

/// For a method with generic types: the bounds under which they print, and the `spy` for that case.
pub(super) fn printing_spy(
    cx: &Cx<'_>,
    method: &Method,
    slot: &TokenStream,
) -> Option<(TokenStream, TokenStream)> {
    let (shape, types) = generic_types(cx, method, slot)?;
    let (printers, args, shown) =
        (printers(cx, shape, slot), show_args(method, &quote!()), show_result(method, &quote!()));
    let names = method.params.iter().map(|param| &param.name);
    let spy = quote! {
        /// Records every call from now on.
        pub fn spy(mut self) -> __p::Spy {
            let __printers: #printers = (|_, #(#names),*| #args, |__result| #shown);
            self.0.spy_with(__printers)
        }
    };
    Some((quote!(#(#types: __p::fmt::Debug,)*), spy))
}

/// The generic types that the method shows: the role's and its own type parameters, the role's
/// associated types, and projections of any of those, such as `E::Id`.
pub(super) fn generic_types<'a>(
    cx: &Cx<'_>,
    method: &'a Method,
    slot: &TokenStream,
) -> Option<(&'a Shape, Vec<TokenStream>)> {
    let shape = method.shape().filter(|shape| shape.suits_a_closure())?;
    let params = cx.role.item.generics.type_params().chain(method.typed_by());
    let params: Vec<_> = params.map(|param| &param.ident).collect();
    let associated: Vec<_> = cx.role.bound_types().map(|ty| &ty.ident).collect();
    let mut projections = Projections { roots: [&*params, &associated].concat(), found: vec![] };
    let mut shown: Vec<_> = shape.params.iter().chain([&shape.output]).cloned().collect();
    for ty in &mut shown {
        projections.visit_type_mut(ty);
    }

    let is_shown = |name: &&Ident| shown.iter().any(|ty| mentions(ty, &name.to_string()));
    let (owner, mut reown) = (cx.as_role(slot), cx.reown(slot));
    let types: Vec<_> = (params.into_iter().filter(is_shown).map(ToTokens::to_token_stream))
        .chain(associated.into_iter().filter(is_shown).map(|name| quote!(#owner::#name)))
        .chain(projections.found.iter().map(|ty| reown.ty(ty).into_token_stream()))
        .collect();
    (!types.is_empty()).then_some((shape, types))
}

/// Takes the projections of `roots` out of a type: to print `E::Id`, `E` need not be `Debug`.
struct Projections<'a> {
    roots: Vec<&'a Ident>,
    found: Vec<Type>,
}

impl Projections<'_> {
    fn is_one(&self, ty: &Type) -> bool {
        let Type::Path(TypePath { qself, path, .. }) = ty else { return false };
        let starts_at = |root: &&Ident| match qself {
            Some(qself) => mentions(&qself.ty, &root.to_string()),
            None => path.segments.len() > 1 && path.segments[0].ident == **root,
        };
        self.roots.iter().any(starts_at) && lifetimes::of(ty).is_empty()
    }
}

impl VisitMut for Projections<'_> {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        if self.is_one(ty) {
            self.found.push(mem::replace(ty, parse_quote!(())));
        } else {
            visit_mut::visit_type_mut(self, ty);
        }
    }
}

/// The type of the pair of functions that show the arguments and the result.
fn printers(cx: &Cx<'_>, shape: &Shape, slot: &TokenStream) -> TokenStream {
    let mut reown = cx.reown(slot);
    let params: Vec<_> = shape.params.iter().map(|ty| reown.ty(ty)).collect();
    let (lifetimes, count, output) = (&shape.lifetimes, params.len(), reown.ty(&shape.output));
    quote!((
        for<'__v, #(#lifetimes),*> fn(&'__v (), #(&'__v #params),*) -> [__p::Shown<'__v>; #count],
        for<'__v, #(#lifetimes),*> fn(&'__v #output) -> __p::Shown<'__v>,
    ))
}

/// The array of the arguments as spies see them. `borrow` makes a reference of each name.
fn show_args(method: &Method, borrow: &TokenStream) -> TokenStream {
    let args = method.params.iter().map(|param| match (&param.name, &param.erased) {
        (name, Some(erased)) if erased.displays => quote!(__p::Shown::Display(#borrow #name)),
        (name, _) => show(&quote!(#borrow #name), is_primitive(&param.ty)),
    });
    quote!([#(#args),*])
}

fn show_result(method: &Method, borrow: &TokenStream) -> TokenStream {
    let is_plain = is_primitive(&method.output) || is_unit(&method.output);
    show(&quote!(#borrow __result), is_plain && matches!(method.returns, Returns::Value))
}

/// Where the type is known to be `Debug`, the compiler is spared the search.
fn show(reference: &TokenStream, is_debug: bool) -> TokenStream {
    if is_debug {
        quote!(__p::Shown::Debug(#reference))
    } else {
        quote!(__p::Show(#reference).__show())
    }
}
