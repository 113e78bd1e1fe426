//! The expressions that call a role's method on something else.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::{Cx, signature};
use crate::role::lifetimes::{self, Depth, lifetime};
use crate::role::model::{Dispatch, Family, Method, Opaque, Pass, Returns, Style};
use crate::role::receiver::{Access, Receiver};
use crate::role::selves::{Reown, SelfResult, self_argument};
use crate::role::shape::Shape;

/// What `Self` is in the impl that makes a call.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    Slot,
    Lazy,
}

/// The `Selector` of the method.
pub(super) fn selector(cx: &Cx<'_>, method: &Method) -> TokenStream {
    let index = method.index;
    let reach = match &method.dispatch {
        Dispatch::Layers(_) => quote!(Layers),
        Dispatch::Typed(_, params) => {
            let types = params.iter().map(|param| &param.ident);
            quote!(Typed(__p::TypeId::of::<(#(__p::PhantomData<#types>,)*)>))
        }
        _ if self_result(cx, method).is_some_and(|it| it != SelfResult::Chained) => {
            quote!(Unlayered)
        }
        _ => quote!(Production),
    };
    quote!(&__p::Selector { method: #index, reach: __p::Reach::#reach })
}

fn self_result(cx: &Cx<'_>, method: &Method) -> Option<SelfResult> {
    SelfResult::of(&method.output, method.receiver, &cx.role.types)
}

/// The `Route` of a call on `slot`, which has the form `receiver`. With `testing`, `entered` learns
/// which layer takes it.
pub(super) fn route(
    cx: &Cx<'_>,
    slot: impl ToTokens,
    receiver: Receiver,
    selector: &TokenStream,
    entered: &TokenStream,
) -> TokenStream {
    let (slot, entered) = (receiver.open(slot), cx.role.testing.then(|| quote!(&mut #entered)));
    let route = match receiver.access() {
        Access::Ref => quote!(route::<__D::Via>),
        Access::Mut => quote!(route_mut::<__D::Via>),
        Access::Owned => quote!(route_owned::<__D::Via>),
        Access::Shared => quote!(route_shared),
    };
    quote!(#slot.0.#route(#selector, #entered))
}

/// The production default's type in a slot's impl.
pub(super) fn real_type(cx: &Cx<'_>) -> TokenStream {
    if cx.role.pointer().is_some() { quote!(__D) } else { quote!(__D::Real) }
}

/// Calls the production default with the arguments as they came, and awaits it in an async body.
pub(super) fn production(cx: &Cx<'_>, method: &Method, target: Target) -> TokenStream {
    let selector = selector(cx, method);
    let unwrap = |value: &dyn ToTokens, form: Receiver| {
        form.close(if target == Target::Slot {
            let route = route(cx, value, form, &selector, &quote!(__p::Entered::unwatched()));
            quote!(#route.real())
        } else {
            let value = form.open(value);
            match form.access() {
                Access::Mut => quote!(__p::force_mut(#value)),
                Access::Owned => quote!(__p::force_owned(#value)),
                Access::Ref | Access::Shared => quote!(__p::force(#value)),
            }
        })
    };
    let receiver = method.receiver.map(|form| unwrap(&quote!(self), form));
    let args = method.params.iter().map(|param| match self_argument(&param.ty) {
        Some(form) => unwrap(&param.name, form),
        None => param.name.to_token_stream(),
    });
    let args = receiver.into_iter().chain(args);

    let (real, wrap) = match target {
        Target::Slot => (
            real_type(cx),
            quote!(Self(__p::Stack::new(<__D::Via as __p::Via<__D>>::wrap(__real)))),
        ),
        Target::Lazy => (quote!(__D), quote!(<Self as __p::From<__D>>::from(__real))),
    };
    let (owner, name, turbofish) =
        (cx.as_owner(real, method), method.name(), signature::turbofish(method));
    let wait = signature::awaits(method).then(|| quote!(.await));
    let call = quote!(#owner::#name #turbofish(#(#args),*) #wait);
    match self_result(cx, method) {
        None => call,
        Some(SelfResult::Plain) => quote!({ let __real = #call; #wrap }),
        Some(SelfResult::Boxed) => quote!({ let __real = *#call; __p::Box::new(#wrap) }),
        Some(SelfResult::Mapped) => quote!(#call.map(|__real| #wrap)),
        Some(SelfResult::Chained) => quote!({ let _ = #call; self }),
    }
}

/// Calls the generic `function` with the converted arguments after `leading`.
pub(super) fn with_converted(
    method: &Method,
    function: &TokenStream,
    leading: &[TokenStream],
) -> TokenStream {
    let kept = method.typed_by();
    let types = method.sig.generics.type_params().map(|param| {
        kept.iter()
            .find(|it| it.ident == param.ident)
            .map_or_else(|| quote!(_), |it| it.ident.to_token_stream())
    });
    let turbofish = (!kept.is_empty()).then(|| quote!(::<#(#types),*>));
    let args = method.params.iter().map(|param| {
        let name = &param.name;
        match param.erased.as_ref().map_or(Pass::Value, |erased| erased.pass) {
            Pass::Value => quote!(#name),
            Pass::Ref => quote!(&#name),
            Pass::Mut => quote!(&mut { #name }),
        }
    });
    quote!(#function #turbofish(#(#leading,)* #(#args),*))
}

/// As [`with_converted`], with the result as a trait object returns it.
pub(super) fn erased(
    method: &Method,
    shape: &Shape,
    reown: &mut Reown<'_>,
    function: &TokenStream,
    leading: &[TokenStream],
) -> TokenStream {
    let call = with_converted(method, function, leading);
    let borrows_locals =
        method.params.iter().flat_map(|param| &param.erased).any(|it| it.pass != Pass::Value)
            || matches!(method.receiver, Some(Receiver::RefShared(_)));
    match &method.returns {
        Returns::Future { .. } if borrows_locals => {
            quote!(__p::Box::pin(async move { #call.await }))
        }
        Returns::Future { style: Style::AsyncTrait, .. } | Returns::Value | Returns::Unnameable => {
            call
        }
        Returns::Future { .. } => quote!(__p::Box::pin(#call)),
        Returns::Opaque(opaque) => erase_opaque(opaque, shape, reown, &call),
    }
}

/// Turns an `impl Trait` result into the shape's output.
pub(super) fn erase_opaque(
    opaque: &Opaque,
    shape: &Shape,
    reown: &mut Reown<'_>,
    result: &TokenStream,
) -> TokenStream {
    let mut boxed = reown.ty(&opaque.boxed(&lifetime("'_")));
    lifetimes::rewrite(&mut boxed, Depth::Signature, &mut |_| lifetime("'_"));
    map_opaque(opaque, result, |it| match opaque.family {
        _ if shape.collects => {
            quote!(__p::IntoIterator::into_iter(__p::Iterator::collect::<__p::Vec<_>>(#it)))
        }
        Family::Future => quote!((__p::Box::pin(#it) as #boxed)),
        _ => quote!((__p::Box::new(#it) as #boxed)),
    })
}

/// Applies `map` to the `impl Trait` in `result`.
pub(super) fn map_opaque(
    opaque: &Opaque,
    result: &TokenStream,
    map: impl FnOnce(&TokenStream) -> TokenStream,
) -> TokenStream {
    if opaque.nested {
        let mapped = map(&quote!(__opaque));
        quote!((#result).map(|__opaque| #mapped))
    } else {
        map(result)
    }
}
