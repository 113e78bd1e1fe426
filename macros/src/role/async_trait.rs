//! Undoing and redoing the rewrite of `#[async_trait]`.
//!
//! It may run before `#[role]` or after, and may be imported under any path. So the model always
//! has the `async fn`, and generated methods are given the signature that it would give them.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::visit_mut;
use syn::{
    Attribute, FnArg, GenericParam, Lifetime, LifetimeParam, PredicateType, ReceiverKind,
    ReturnType, Signature, Token, Type, TypeImplTrait, TypeParamBound, TypeReference,
    WherePredicate,
};

use super::lifetimes::{self, Depth, is_elided, lifetime};
use crate::syntax::types::{
    as_trait, bare, binding, inside, is_ident, last_name, mentions, verbatim,
};
use crate::syntax::visit::{Visitor, Walks};

/// If the trait still has the attribute: whether its futures are `Send`.
pub(super) fn pending(attrs: &[Attribute]) -> Option<bool> {
    let attr = attrs.iter().find(|attr| last_name(attr.path()) == "async_trait")?;
    Some(!mentions(attr, "Send"))
}

/// Makes a rewritten signature an `async fn` again. Returns whether its future is `Send`.
pub(super) fn undo(sig: &mut Signature) -> Option<bool> {
    sig.generics.lifetimes().find(|param| param.lifetime.ident == "async_trait")?;
    let ReturnType::Type(_, boxed) = &sig.output else { return None };
    let Type::TraitObject(future) = bare(inside(inside(boxed, "Pin")?, "Box")?) else {
        return None;
    };
    let traits = || future.bounds.iter().filter_map(as_trait);
    let output = traits().find_map(|bound| binding(bound, "Output"))?.clone();
    let send = traits().any(|bound| last_name(&bound.path) == "Send");

    sig.asyncness = Some(<Token![async]>::default());
    sig.output = ReturnType::Type(<Token![->]>::default(), output.into());
    let params = std::mem::take(&mut sig.generics.params).into_iter();
    sig.generics.params = params
        .filter(|param| !matches!(param, GenericParam::Lifetime(p) if is_added(&p.lifetime)))
        .collect();
    if let Some(clause) = &mut sig.generics.where_clause {
        let predicates = std::mem::take(&mut clause.predicates).into_iter();
        clause.predicates = predicates.filter_map(without_added_bounds).collect();
    }
    Elide.visit_signature_mut(sig);
    Some(send)
}

fn is_added(lifetime: &Lifetime) -> bool {
    let name = lifetime.ident.to_string();
    name == "async_trait" || name.strip_prefix("life").is_some_and(|n| n.parse::<u32>().is_ok())
}

fn is_kept(bound: &TypeParamBound) -> bool {
    !matches!(bound, TypeParamBound::Lifetime(lifetime) if is_added(lifetime))
}

fn without_added_bounds(mut predicate: WherePredicate) -> Option<WherePredicate> {
    let is_empty = match &mut predicate {
        WherePredicate::Type(p)
            if is_ident(&p.bounded_ty, "Self") && !p.bounds.iter().all(is_kept) =>
        {
            true
        }
        WherePredicate::Type(p) => {
            p.bounds = p.bounds.iter().filter(|bound| is_kept(bound)).cloned().collect();
            p.bounds.is_empty()
        }
        WherePredicate::Lifetime(p) => {
            p.bounds = p.bounds.iter().filter(|bound| !is_added(bound)).cloned().collect();
            p.bounds.is_empty()
        }
        _ => false,
    };
    (!is_empty).then_some(predicate)
}

struct Elide;

impl Visitor for Elide {
    fn visit_lifetime_mut(&mut self, found: &mut Lifetime) {
        if is_added(found) {
            *found = lifetime("'_");
        }
    }

    fn visit_type_reference_mut(&mut self, reference: &mut TypeReference) {
        visit_mut::visit_type_reference_mut(self.walker(), reference);
        reference.lifetime.take_if(|lifetime| is_elided(lifetime));
    }

    fn visit_type_impl_trait_mut(&mut self, ty: &mut TypeImplTrait) {
        ty.bounds = ty.bounds.iter().filter(|bound| is_kept(bound)).cloned().collect();
        visit_mut::visit_type_impl_trait_mut(self.walker(), ty);
    }
}

/// The first half of the attribute's rewrite, which gives each lifetime of an input a name.
pub(super) fn name_inputs(sig: &mut Signature) {
    let mut added = Vec::new();
    let mut name = |found: &Lifetime| {
        if !is_elided(found) {
            return found.clone();
        }
        added.push(lifetime(&format!("'life{}", added.len())));
        added[added.len() - 1].clone()
    };
    for input in &mut sig.inputs {
        match input {
            FnArg::Typed(param) => lifetimes::rewrite(&mut param.ty, Depth::Everywhere, &mut name),
            FnArg::Receiver(receiver) => match &mut receiver.kind {
                ReceiverKind::Typed(_, ty) => lifetimes::rewrite(ty, Depth::Everywhere, &mut name),
                ReceiverKind::Reference(_, found, _) => {
                    *found = Some(name(found.as_ref().unwrap_or(&lifetime("'_"))));
                }
                _ => {}
            },
        }
        Outlive.visit_fn_arg_mut(input);
    }
    sig.generics.params.extend(added.into_iter().map(lifetime_param));
}

/// The second half. `future` is the trait object that the method returns.
///
/// It builds its nodes by hand, since a macro runs unoptimised, and parsing them is slow.
pub(super) fn box_output(sig: &mut Signature, private: &TokenStream, future: &TokenStream) {
    let (has_self, outlived) =
        (sig.receiver().is_some() || mentions(&*sig, "Self"), lifetime("'async_trait"));
    let generics = &mut sig.generics;
    let lifetimes = generics.lifetimes().map(|param| param.lifetime.to_token_stream());
    let types = generics.type_params().map(|param| param.ident.to_token_stream());
    let bounded = lifetimes.chain(types).chain(has_self.then(|| quote!(Self)));
    let outlives: Vec<_> = bounded.map(|it| outlives(it, &outlived)).collect();
    generics.make_where_clause().predicates.extend(outlives);

    let boxed = verbatim(quote!(#private::Pin<#private::Box<dyn #future + #outlived>>));
    generics.params.push(lifetime_param(outlived));
    (sig.asyncness, sig.output) = (None, ReturnType::Type(<Token![->]>::default(), boxed.into()));
}

fn lifetime_param(lifetime: Lifetime) -> GenericParam {
    GenericParam::Lifetime(LifetimeParam::new(lifetime))
}

/// `bounded: 'outlived`, to be printed.
fn outlives(bounded: TokenStream, outlived: &Lifetime) -> WherePredicate {
    WherePredicate::Type(PredicateType {
        attrs: Vec::new(),
        lifetimes: None,
        bounded_ty: verbatim(bounded),
        colon_token: <Token![:]>::default(),
        bounds: [TypeParamBound::Lifetime(outlived.clone())].into_iter().collect(),
    })
}

/// Makes each `impl Trait` argument outlive the future.
struct Outlive;

impl Visitor for Outlive {
    fn visit_type_impl_trait_mut(&mut self, ty: &mut TypeImplTrait) {
        visit_mut::visit_type_impl_trait_mut(self.walker(), ty);
        ty.bounds.insert(0, TypeParamBound::Lifetime(lifetime("'async_trait")));
    }

    fn visit_type_reference_mut(&mut self, ty: &mut TypeReference) {
        visit_mut::visit_type_reference_mut(self.walker(), ty);
        if let elem @ Type::ImplTrait(_) = &mut *ty.elem {
            *elem = verbatim(quote!((#elem)));
        }
    }
}
