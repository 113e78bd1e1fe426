//! Finding and renaming the lifetimes in a type.

use proc_macro2::Span;
use syn::visit_mut;
use syn::{
    BoundLifetimes, GenericParam, Lifetime, ParenthesizedGenericArguments, Type, TypeFnPtr,
    TypeReference,
};

use crate::syntax::visit::{Visitor, Walks};

pub(super) fn lifetime(name: &str) -> Lifetime {
    Lifetime::new(name, Span::call_site())
}

pub(super) fn is_elided(lifetime: &Lifetime) -> bool {
    lifetime.ident == "_"
}

/// Which lifetimes a rewrite reaches.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Depth {
    /// Not the elided ones in `Fn(&str)` or `fn(&str)`, which belong to that inner signature.
    Signature,
    /// Those too, as `#[async_trait]` does.
    Everywhere,
}

/// Gives `rename` each free lifetime but `'static`; an elided one comes as `'_`.
pub(super) fn rewrite(ty: &mut Type, depth: Depth, rename: &mut dyn FnMut(&Lifetime) -> Lifetime) {
    Rewriter { depth, rename, in_inner_signature: false, bound: Vec::new() }.visit_type_mut(ty);
}

/// The free lifetimes but `'static`, in order and with repeats.
pub(super) fn of(ty: &Type) -> Vec<Lifetime> {
    let mut found = Vec::new();
    rewrite(&mut ty.clone(), Depth::Signature, &mut |lifetime| {
        found.push(lifetime.clone());
        lifetime.clone()
    });
    found
}

struct Rewriter<'a> {
    depth: Depth,
    rename: &'a mut dyn FnMut(&Lifetime) -> Lifetime,
    in_inner_signature: bool,
    /// Those that a `for<..>` declares.
    bound: Vec<Lifetime>,
}

impl Rewriter<'_> {
    fn inner_signature(&mut self, visit: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.in_inner_signature, self.depth == Depth::Signature);
        visit(self);
        self.in_inner_signature = outer;
    }
}

impl Visitor for Rewriter<'_> {
    fn visit_type_reference_mut(&mut self, reference: &mut TypeReference) {
        reference.lifetime.get_or_insert_with(|| lifetime("'_"));
        visit_mut::visit_type_reference_mut(self.walker(), reference);
        reference.lifetime.take_if(|lifetime| is_elided(lifetime));
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        let is_inner =
            self.bound.contains(lifetime) || (self.in_inner_signature && is_elided(lifetime));
        if lifetime.ident != "static" && !is_inner {
            *lifetime = (self.rename)(lifetime);
        }
    }

    fn visit_bound_lifetimes_mut(&mut self, binder: &mut BoundLifetimes) {
        self.bound.extend(binder.lifetimes.iter().filter_map(|param| match param {
            GenericParam::Lifetime(param) => Some(param.lifetime.clone()),
            _ => None,
        }));
    }

    fn visit_parenthesized_generic_arguments_mut(
        &mut self,
        sugar: &mut ParenthesizedGenericArguments,
    ) {
        self.inner_signature(|this| {
            visit_mut::visit_parenthesized_generic_arguments_mut(this.walker(), sugar);
        });
    }

    fn visit_type_fn_ptr_mut(&mut self, pointer: &mut TypeFnPtr) {
        self.inner_signature(|this| visit_mut::visit_type_fn_ptr_mut(this.walker(), pointer));
    }
}
