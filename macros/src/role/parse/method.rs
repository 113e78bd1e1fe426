//! From a trait's method to a [`Method`], and the choice of how it is dispatched.

use proc_macro2::{Ident, Span};
use quote::{format_ident, quote};
use syn::{
    FnArg, Generics, Pat, Path, ReturnType, Signature, TraitItemFn, TraitItemType, Type,
    TypeParamBound, WherePredicate, parse_quote,
};

use super::{erase, returns, threads};
use crate::role::model::{Dispatch, Method, Param, Returns, Style};
use crate::role::receiver::Receiver;
use crate::role::selves::{SelfResult, mentions_self, self_argument};
use crate::role::shape::Shape;
use crate::role::{async_trait, lifetimes};
use crate::syntax::types::{self, as_trait, bare, is_ident, last_name, mentions};
use crate::syntax::{attrs, bounds_on, disowned, plain, predicates};

/// What reading a method needs to know of its role.
pub(super) struct Context<'a> {
    pub(super) generics: &'a Generics,
    pub(super) types: &'a [TraitItemType],
    pub(super) host: Option<&'a Ident>,
    pub(super) local: bool,
    pub(super) is_foreign: bool,
    /// Whether an `#[async_trait]` is still to come, and makes futures `Send`.
    pub(super) async_trait: Option<bool>,
}

pub(super) fn method(
    index: usize,
    supertrait: Option<&Path>,
    declared: &TraitItemFn,
    role: &Context<'_>,
) -> Method {
    let is_own = supertrait.is_none() && !role.is_foreign;
    let mut declared = declared.clone();
    declared.default.take_if(|_| !is_own);

    let mut sig = declared.sig.clone();
    sig.ident = disowned(&sig.ident);
    let boxed =
        async_trait::undo(&mut sig).or(role.async_trait.filter(|_| sig.asyncness.is_some()));
    let (receiver, named_this) = sig.receiver().and_then(Receiver::parse).unzip();
    let params = name_params(&mut sig, role.host);
    let written = match &sig.output {
        ReturnType::Default => parse_quote!(()),
        ReturnType::Type(_, ty) => (**ty).clone(),
    };
    let mut method = Method {
        index,
        supertrait: supertrait.cloned(),
        conditions: attrs::conditions(&declared.attrs),
        declared,
        sig,
        receiver,
        params,
        output: written,
        returns: Returns::Value,
        dispatch: Dispatch::Production,
    };

    if let Some(send) = boxed {
        method.returns = Returns::Future { style: Style::AsyncTrait, send };
    } else if method.sig.asyncness.is_some() {
        let send =
            is_own && !role.local && threads::are_send(&method, role, threads::Doubt::Refuse);
        method.returns = Returns::Future { style: Style::AsyncFn, send };
    } else {
        (method.returns, method.output) = returns::classify(&method);
    }
    method.dispatch = dispatch(&mut method, named_this.flatten().as_ref(), role);
    method
}

/// Each parameter's name as written, if it is a plain one.
pub(super) fn written_names(sig: &Signature) -> impl Iterator<Item = Option<String>> {
    sig.inputs.iter().filter_map(|input| match input {
        FnArg::Receiver(_) => None,
        FnArg::Typed(param) => Some(match &*param.pat {
            Pat::Ident(pat) => Some(plain(&pat.ident)),
            _ => None,
        }),
    })
}

/// A provided method that does not use the host may call it `_item`.
pub(super) fn names_host(written: &str, host: &Ident) -> bool {
    written.trim_start_matches('_') == plain(host).trim_start_matches('_')
}

/// Replaces each pattern with a name that generated code can use.
fn name_params(sig: &mut Signature, host: Option<&Ident>) -> Vec<Param> {
    let written: Vec<_> = written_names(sig).collect();
    let type_params: Vec<_> =
        sig.generics.type_params().map(|param| param.ident.to_string()).collect();
    let typed = sig.inputs.iter_mut().filter_map(|input| match input {
        FnArg::Typed(param) => Some(param),
        FnArg::Receiver(_) => None,
    });
    let mut params = Vec::new();
    for (position, (param, name)) in typed.zip(&written).enumerate() {
        let is_usable = |name: &String| {
            name != "orig"
                && !name.starts_with('_')
                && !written[..position].contains(&Some(name.clone()))
        };
        let mut ident = match &*param.pat {
            Pat::Ident(pat) if name.as_ref().is_some_and(is_usable) => pat.ident.clone(),
            _ => format_ident!("__arg{position}"),
        };
        ident.set_span(Span::call_site());
        param.attrs.clear();
        *param.pat = parse_quote!(#ident);

        let can_be_host = matches!(bare(&param.ty), Type::Reference(it) if it.mutability.is_none())
            && !type_params.iter().any(|name| mentions(&param.ty, name));
        let is_host = can_be_host
            && name.as_ref().zip(host).is_some_and(|(name, host)| names_host(name, host));
        params.push(Param { name: ident, ty: (*param.ty).clone(), is_host, erased: None });
    }
    params
}

fn dispatch(
    method: &mut Method,
    named_this: Option<&syn::Lifetime>,
    role: &Context<'_>,
) -> Dispatch {
    if let Some(dispatch) = dispatch_for_self(method, role.types) {
        return dispatch;
    }
    let is_used_and_generic = |ty: &TraitItemType| {
        !ty.generics.params.is_empty() && mentions(&method.sig, &ty.ident.to_string())
    };
    // The slot's own future would have to hold the arguments.
    let cannot_be_put_off = method.style() == Some(Style::ImplFuture)
        && method.sends()
        && !threads::are_send(method, role, threads::Doubt::Trust);
    let needs_static_self = |it| bounds_on(it, "Self").is_some_and(|it| mentions(it, "static"));
    let is_beyond_layers = method.receiver.is_none()
        || method.sig.abi.is_some()
        || predicates(&method.sig.generics).any(needs_static_self)
        || matches!(method.returns, Returns::Unnameable)
        || (method.style().is_some() && mentions(&method.output, "impl"))
        || role.types.iter().any(is_used_and_generic)
        || cannot_be_put_off;
    if is_beyond_layers {
        return Dispatch::Production;
    }
    let Some(erase::Outcome { erased, typed, predicates }) = erase::generics(method) else {
        return Dispatch::Production;
    };
    for (param, erased) in method.params.iter_mut().zip(erased) {
        param.erased = erased;
    }
    match Shape::new(method, named_this, predicates) {
        Some(shape) if typed.is_empty() => Dispatch::Layers(shape),
        Some(shape) if shape.suits_a_closure() => Dispatch::Typed(shape, typed),
        _ => {
            method.params.iter_mut().for_each(|param| param.erased = None);
            Dispatch::Production
        }
    }
}

/// The dispatch of a method whose signature has `Self` in it, which no double can stand for.
fn dispatch_for_self(method: &Method, assoc: &[TraitItemType]) -> Option<Dispatch> {
    let generics = &method.sig.generics;
    let in_type = |ty: &Type| mentions_self(ty, assoc);
    let in_bound = |bound: &TypeParamBound| {
        mentions(bound, "Self") && in_type(&Type::ImplTrait(parse_quote!(impl Sized + #bound)))
    };
    let in_predicate = |predicate: &WherePredicate| match predicate {
        WherePredicate::Type(p) if is_ident(&p.bounded_ty, "Self") => {
            !p.bounds.iter().all(|it| holds_for_any_slot(it, method))
        }
        WherePredicate::Type(p) => in_type(&p.bounded_ty) || p.bounds.iter().any(in_bound),
        _ => false,
    };
    let params = || method.params.iter().map(|param| &param.ty).filter(|ty| in_type(ty));
    let can_return = matches!(method.returns, Returns::Value)
        || matches!(method.style(), Some(Style::AsyncFn | Style::AsyncTrait));
    let returns_self = in_type(&method.output) && !is_only_captured(&method.output);
    let lends_pointer = matches!(method.receiver, Some(Receiver::RefShared(_)))
        && !(can_return && lifetimes::of(&method.output).is_empty());

    let is_impossible = lends_pointer
        || predicates(generics).any(in_predicate)
        || generics.type_params().flat_map(|param| &param.bounds).any(in_bound)
        || params().any(|ty| self_argument(ty).is_none())
        || (returns_self
            && !(can_return && SelfResult::of(&method.output, method.receiver, assoc).is_some()));
    if is_impossible {
        return Some(Dispatch::Impossible);
    }
    (returns_self || params().next().is_some()).then_some(Dispatch::Production)
}

fn holds_for_any_slot(bound: &TypeParamBound, method: &Method) -> bool {
    as_trait(bound).is_none_or(|bound| match &*last_name(&bound.path) {
        "Sized" => true,
        "Send" | "Sync" => method.sends(),
        _ => false,
    })
}

/// Whether the only `Self` is in a `use<Self>`.
fn is_only_captured(output: &Type) -> bool {
    let Type::ImplTrait(opaque) = bare(output) else { return false };
    let captures =
        opaque.bounds.iter().filter(|bound| matches!(bound, TypeParamBound::PreciseCapture(_)));
    types::count(quote!(#(#captures)*), "Self") == types::count(output, "Self")
}
