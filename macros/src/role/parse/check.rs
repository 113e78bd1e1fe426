//! The traits that cannot be roles, each with its way round.

use proc_macro2::Ident;
use quote::ToTokens;
use syn::{FnArg, Generics, ItemTrait, Safety, TraitItem, Type, parse_quote};

use crate::role::model::{Dispatch, Method, Returns, Role};
use crate::role::receiver::Receiver;
use crate::role::selves::mentions_self;
use crate::syntax::types::{bare, mentions};
use crate::syntax::{Errors, attrs, options, plain};

fn refuse(at: impl ToTokens, message: &str) -> syn::Result<()> {
    Err(syn::Error::new_spanned(at, message))
}

/// What must hold before the methods can be read.
pub(super) fn declaration(item: &ItemTrait, generics: &Generics) -> syn::Result<()> {
    if let Some(token) = item.unsafety {
        return refuse(
            token,
            "a role cannot be an `unsafe` trait; put a safe trait in front of it and make that \
             the role",
        );
    }
    if let Some(param) = generics.lifetimes().next() {
        return refuse(
            param,
            "a role cannot have a lifetime parameter, since doubles are `'static`; move the \
             lifetime to the methods that use it",
        );
    }
    let params = generics.params.iter().map(ToTokens::to_token_stream);
    let predicates = crate::syntax::predicates(generics).map(ToTokens::to_token_stream);
    if let Some(tokens) = params.chain(predicates).find(|tokens| mentions(tokens, "Self")) {
        return refuse(
            tokens,
            "a role's generics cannot mention `Self`; put the bound on the associated type or \
             the method",
        );
    }
    item.items.iter().try_for_each(|member| match member {
        TraitItem::Type(ty) if !attrs::named(&ty.attrs, &["cfg"]).is_empty() => refuse(
            &ty.ident,
            "a role's associated type cannot be under `cfg`; declare the trait twice, each \
                 under its `cfg`",
        ),
        TraitItem::Const(_) | TraitItem::Fn(_) | TraitItem::Type(_) => Ok(()),
        other => refuse(
            other,
            "`#[role]` cannot see what this expands to; write the items out, or have the macro \
             declare the whole trait",
        ),
    })
}

/// What must hold before anything can be emitted.
pub(super) fn members(role: &Role) -> syn::Result<()> {
    for ty in &role.types {
        let is_tied = |bound: &syn::TypeParamBound| {
            mentions_self(&parse_quote!(impl Sized + #bound), &role.types)
        };
        if let Some(bound) = ty.bounds.iter().find(|bound| is_tied(bound)) {
            return refuse(
                bound,
                "a slot takes its associated types from its default, and this bound ties one to the \
                 implementor itself; move the bound to the code that needs it, or put a trait \
                 without it in front and make that the role",
            );
        }
    }
    let is_declared = |name: &Ident| role.bound_types().any(|ty| ty.ident == *name);
    if let Some((name, _)) = role.given_types.iter().find(|(name, _)| !is_declared(name)) {
        return refuse(name, "the role has no plain associated type of this name; remove this");
    }
    let is_given = |name: &Ident| role.given_types.iter().any(|(given, _)| given == name);
    let missing = role.types.iter().find(|ty| !is_given(&ty.ident));
    if let Some((missing, (given, _))) = missing.zip(role.given_types.first()) {
        let name = &missing.ident;
        return refuse(
            given,
            &format!("a slot with no default needs every associated type; add `type {name} = ..`"),
        );
    }
    role.methods.iter().try_for_each(|it| method(role, it))
}

fn method(role: &Role, method: &Method) -> syn::Result<()> {
    let sig = &method.declared.sig;
    if let Safety::Unsafe(token) = sig.safety {
        return refuse(
            token,
            "a role cannot have an `unsafe` method, since rolecall generates no unsafe code; \
             move it to another trait",
        );
    }
    if let Some(variadic) = &sig.variadic {
        return refuse(variadic, "a role's method cannot be variadic; take a slice");
    }
    for input in &sig.inputs {
        match input {
            FnArg::Receiver(receiver) if method.receiver.is_none() => {
                return refuse(
                    receiver,
                    "a role cannot take `self` in this form; use a reference, a value, `Box`, \
                     `Arc`, `Rc`, `Pin<&mut Self>` or `Pin<Box<Self>>`",
                );
            }
            FnArg::Receiver(receiver)
                if method
                    .receiver
                    .and_then(Receiver::pointer)
                    .is_some_and(|it| Some(it) != role.pointer()) =>
            {
                return refuse(
                    receiver,
                    "a role cannot take `self` both in an `Arc` and in an `Rc`; choose one",
                );
            }
            FnArg::Typed(param) if !attrs::named(&param.attrs, &["cfg"]).is_empty() => {
                return refuse(
                    param,
                    "a role's parameter cannot be under `cfg`; declare the method twice, each \
                     under its `cfg`",
                );
            }
            _ => {}
        }
    }
    if role.flags.local && method.sends() {
        return refuse(
            &sig.ident,
            "this method's future is `Send`, which it cannot be in a local role; remove \
             `local`, or the `Send` (`#[async_trait(?Send)]`)",
        );
    }
    let is_unnameable = method.returns == Returns::Unnameable
        || method.opaque.is_some() && method.style().is_some();
    if matches!(method.dispatch, Dispatch::Impossible) && is_unnameable && !method.is_provided() {
        return refuse(
            &sig.output,
            "a slot cannot forward this method, whose signature has both `Self` and `impl \
             Trait`; return a named type or a box",
        );
    }
    let same_name = |other: &&Method| other.name() == method.name() && other.supertrait.is_none();
    if method.supertrait.is_some() && role.methods.iter().any(|other| same_name(&other)) {
        return refuse(
            &sig.ident,
            "the role has a method of this name too; rename one, or implement the supertrait \
             for the slot yourself",
        );
    }
    Ok(())
}

/// `host = name` must name a parameter that a host can fill.
pub(super) fn host(role: &Role, name: Option<&Ident>, errors: &mut Errors) {
    let Some(name) = name else { return };
    let mut named = Vec::new();
    for method in &role.methods {
        for (param, written) in
            method.params.iter().zip(super::method::written_names(&method.declared.sig))
        {
            let is_shared =
                matches!(bare(&param.ty), Type::Reference(it) if it.mutability.is_none());
            if written.as_deref().is_some_and(|written| super::method::names_host(written, name))
                && !param.is_host
            {
                let advice = if is_shared {
                    "the host's type cannot be a type parameter of the method; write `&impl \
                     Trait` or `&dyn Trait`"
                } else {
                    "the host is passed by shared reference, so that a role cannot change its \
                     data; write `&dyn Trait` or `&YourObject`"
                };
                errors.add(&param.ty, advice);
            }
            named.extend(written);
        }
    }
    if !named.iter().any(|written| super::method::names_host(written, name)) {
        let nearest = named.iter().min_by_key(|written| options::distance(written, &plain(name)));
        let advice = nearest.map_or_else(
            || "add one, or remove `host`".to_owned(),
            |near| format!("did you mean `{near}`?"),
        );
        errors.add(name, format!("no method of this role has a parameter `{name}`; {advice}"));
    }
}
