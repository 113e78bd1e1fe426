//! A method's signature as a trait object or a boxed closure has it: nothing generic but the
//! role's own parameters, and every lifetime named.

use quote::quote;
use syn::visit_mut::{self, VisitMut};
use syn::{GenericArgument, Lifetime, Type, TypeParamBound, WherePredicate, parse_quote};

use super::lifetimes::{self, Depth, is_elided, lifetime};
use super::model::{Family, Method, Opaque, Returns, Style};
use super::receiver::Receiver;
use crate::syntax::types::{self, bare, is_primitive, is_string, is_unit, last_name};

pub(super) struct Shape {
    pub(super) lifetimes: Vec<Lifetime>,
    /// The lifetime of the receiver, and so of `orig`.
    pub(super) this: Option<Lifetime>,
    pub(super) params: Vec<Type>,
    /// For a future, what it resolves to.
    pub(super) output: Type,
    pub(super) predicates: Vec<WherePredicate>,
    /// Whether an iterator is collected on its way out of a layer. A box could not say how long it
    /// lives when it may borrow from several inputs.
    pub(super) collects: bool,
}

impl Shape {
    /// `None` if the result has no type that a trait object could return.
    pub(super) fn new(
        method: &Method,
        named_this: Option<&Lifetime>,
        predicates: Vec<WherePredicate>,
    ) -> Option<Self> {
        let declared: Vec<_> =
            method.sig.generics.lifetimes().map(|param| &param.lifetime).collect();
        // Renamed, since a `for<'a>` cannot stand inside a method that declares `'a`.
        let renamed =
            |found: &Lifetime| lifetime(&format!("'__n_{}", crate::syntax::plain(&found.ident)));
        let mut all: Vec<_> = declared.iter().map(|it| renamed(it)).collect();
        let this = method.receiver.is_some_and(Receiver::borrows).then(|| match named_this {
            Some(named) if named.ident == "static" => named.clone(),
            Some(named) => renamed(named),
            None => {
                all.push(lifetime("'__s"));
                lifetime("'__s")
            }
        });

        let depth = if method.style() == Some(Style::AsyncTrait) {
            Depth::Everywhere
        } else {
            Depth::Signature
        };
        let mut params: Vec<_> = method
            .params
            .iter()
            .map(|p| p.erased.as_ref().map_or(&p.ty, |e| &e.ty).clone())
            .collect();
        let mut inputs: Vec<_> = this.iter().cloned().collect();
        for ty in &mut params {
            lifetimes::rewrite(ty, depth, &mut |found| {
                let name = if is_elided(found) {
                    lifetime(&format!("'__l{}", all.len()))
                } else {
                    renamed(found)
                };
                all.extend(is_elided(found).then(|| name.clone()));
                inputs.extend((!inputs.contains(&name)).then(|| name.clone()));
                name
            });
        }

        let mut output = method.output.clone();
        let mut collects = false;
        if let Returns::Opaque(opaque) = &method.returns {
            let borrows_local = method
                .params
                .iter()
                .flat_map(|p| &p.erased)
                .any(|e| !lifetimes::of(&e.ty).is_empty());
            collects = opaque.lifetime.is_none() && (inputs.len() > 1 || borrows_local);
            let outlives = opaque
                .lifetime
                .clone()
                .unwrap_or_else(|| lifetime(if inputs.is_empty() { "'static" } else { "'_" }));
            let stand_in = match &opaque.family {
                Family::Iterator { item } if collects => parse_quote!(__p::IntoIter<#item>),
                _ if collects => return None,
                _ => opaque.boxed(&outlives),
            };
            output = replace_opaque(&output, &stand_in);
        }
        let elided = inputs.first().cloned().unwrap_or_else(|| lifetime("'static"));
        lifetimes::rewrite(&mut output, Depth::Signature, &mut |found| {
            if is_elided(found) { elided.clone() } else { renamed(found) }
        });

        let mut predicates = predicates;
        let bounded = method.sig.generics.lifetimes().filter(|param| !param.bounds.is_empty());
        predicates.extend(bounded.map(|param| -> WherePredicate { parse_quote!(#param) }));
        for predicate in &mut predicates {
            Rename(&|found| declared.contains(&found).then(|| renamed(found)))
                .visit_where_predicate_mut(predicate);
        }
        Some(Self { lifetimes: all, this, params, output, predicates, collects })
    }

    /// Whether the signature can be written as `for<..> Fn(..) -> ..`.
    pub(super) fn suits_a_closure(&self) -> bool {
        /// The runtime's `SendCall` goes up to 20 arguments, `orig` among them.
        const MOST_PARAMS: usize = 19;
        let is_bounded = |it: &Lifetime| {
            self.predicates.iter().any(|p| types::mentions(p, &it.ident.to_string()))
        };
        let is_input = |it: &Lifetime| self.this.as_ref() == Some(it) || self.is_in_params(it);
        self.params.len() <= MOST_PARAMS
            && !self.lifetimes.iter().any(is_bounded)
            && lifetimes::of(&self.output).iter().all(is_input)
    }

    pub(super) fn is_in_params(&self, lifetime: &Lifetime) -> bool {
        self.params.iter().any(|ty| types::mentions(ty, &lifetime.ident.to_string()))
    }

    /// `ty` as a closure without `orig` can make it: what would borrow from the receiver is
    /// `'static`. `None` if that might not pass for `ty`.
    pub(super) fn detached(&self, ty: &Type, may_borrow_params: bool) -> Option<Type> {
        let (mut detached, mut changed) = (ty.clone(), false);
        lifetimes::rewrite(&mut detached, Depth::Signature, &mut |found| {
            let stays = may_borrow_params && self.is_in_params(found);
            changed |= !stays;
            if stays { found.clone() } else { lifetime("'static") }
        });
        (!changed || is_covariant(ty)).then_some(detached)
    }
}

impl Opaque {
    pub(super) fn boxed(&self, outlives: &Lifetime) -> Type {
        let Self { principal, autos, .. } = self;
        let boxed = quote!(__p::Box<dyn #outlives + #(#autos +)* #principal>);
        match self.family {
            Family::Future => parse_quote!(__p::Pin<#boxed>),
            _ => parse_quote!(#boxed),
        }
    }
}

/// `ty` with `stand_in` in place of its `impl Trait`.
pub(super) fn replace_opaque(ty: &Type, stand_in: &Type) -> Type {
    struct Replace<'a>(&'a Type);
    impl VisitMut for Replace<'_> {
        fn visit_type_mut(&mut self, ty: &mut Type) {
            match ty {
                Type::ImplTrait(_) => *ty = self.0.clone(),
                _ => visit_mut::visit_type_mut(self, ty),
            }
        }
    }
    let mut ty = ty.clone();
    Replace(stand_in).visit_type_mut(&mut ty);
    ty
}

struct Rename<'a>(&'a dyn Fn(&Lifetime) -> Option<Lifetime>);

impl VisitMut for Rename<'_> {
    fn visit_lifetime_mut(&mut self, found: &mut Lifetime) {
        if let Some(renamed) = self.0(found) {
            *found = renamed;
        }
    }
}

/// Whether the type surely has no lifetime, not even one hidden in a path as in `Cow<str>`.
pub(super) fn is_lifetime_free(ty: &Type) -> bool {
    is_primitive(ty) || is_unit(ty) || is_string(ty)
}

/// Whether the type is known to be covariant in all its lifetimes.
fn is_covariant(ty: &Type) -> bool {
    const KNOWN: [&str; 12] = [
        "Option", "Result", "Vec", "VecDeque", "Box", "Pin", "Rc", "Arc", "HashMap", "HashSet",
        "BTreeMap", "BTreeSet",
    ];
    /// Covariant in the lifetime that they take, whatever they are in their types.
    const LENDING: [&str; 5] =
        ["Cow", "BoxFuture", "LocalBoxFuture", "BoxStream", "LocalBoxStream"];
    let has_none = |ty: &Type| lifetimes::of(ty).is_empty();
    match bare(ty) {
        ty if has_none(ty) => true,
        Type::Reference(reference) if reference.mutability.is_some() => has_none(&reference.elem),
        Type::Reference(reference) => is_covariant(&reference.elem),
        Type::Slice(slice) => is_covariant(&slice.elem),
        Type::Array(array) => is_covariant(&array.elem),
        Type::Tuple(tuple) => tuple.elems.iter().all(is_covariant),
        Type::TraitObject(object) => {
            let outlives =
                object.bounds.iter().filter(|bound| matches!(bound, TypeParamBound::Lifetime(_)));
            outlives.count() == lifetimes::of(ty).len()
        }
        ty => types::path(ty).is_some_and(|path| {
            let name = last_name(path);
            let lends = LENDING.contains(&&*name);
            types::arguments(path).all(|argument| match argument {
                GenericArgument::Type(ty) if lends => has_none(ty),
                GenericArgument::Type(ty) => KNOWN.contains(&&*name) && is_covariant(ty),
                _ => lends,
            })
        }),
    }
}
