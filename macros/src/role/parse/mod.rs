//! From a trait and the options on it to a [`Role`].

mod check;
mod erase;
mod method;
mod returns;
mod threads;

use proc_macro2::{Ident, TokenStream};
use syn::parse::{Parse, ParseStream};
use syn::{ItemTrait, Path, TraitItem, TraitItemFn, TypeParamBound, braced};

use self::method::Context;
use super::async_trait;
use super::model::Role;
use super::receiver::{Pointer, Receiver};
use crate::syntax::options::{CRATE, Options, Spec, Takes};
use crate::syntax::types::display;
use crate::syntax::{Errors, Lists, bounds_on, default_crate, predicates};

const OPTIONS: &[Spec] = &[
    Spec::new("host", Takes::Expr, "host = parameter_name"),
    Spec::flag("local"),
    Spec::new("foreign", Takes::Type, "foreign = path::to::Trait"),
    Spec::new("supertrait", Takes::List, "supertrait(Trait { fn method(&self); })").repeated(),
    CRATE,
];

/// The methods of a supertrait, which a macro cannot look up.
struct Restated {
    path: Path,
    methods: Vec<TraitItemFn>,
}

impl Parse for Restated {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let (path, mut methods) = (input.parse()?, Vec::new());
        let body;
        braced!(body in input);
        while !body.is_empty() {
            methods.push(body.parse()?);
        }
        Ok(Self { path, methods })
    }
}

pub(super) fn role(
    tokens: TokenStream,
    item: ItemTrait,
    testing: bool,
    errors: &mut Errors,
) -> Option<Role> {
    let mut options = Options::new("role", OPTIONS);
    options.read(tokens, errors);
    let host: Option<Ident> = options.value("host", errors);
    let foreign = options.value("foreign", errors);
    let mut restated: Vec<Restated> =
        options.each("supertrait").filter_map(|given| given.value(errors)).collect();

    let (generics, mut supertraits) = split_supertraits(&item);
    errors.check(check::declaration(&item, &generics))?;
    restated.retain(|restated| {
        let listed = supertraits.iter().position(|bound| display(bound) == display(&restated.path));
        if listed.is_none() {
            errors.add(
                &restated.path,
                "this is not among the trait's supertraits; spell it as it stands there",
            );
        }
        listed.map(|index| supertraits.remove(index)).is_some()
    });

    let (mut types, mut consts, mut own) = (Vec::new(), Vec::new(), Vec::new());
    for member in &item.items {
        match member {
            TraitItem::Type(ty) => types.push(ty.clone()),
            TraitItem::Const(constant) => consts.push(constant.clone()),
            TraitItem::Fn(method) => own.push((None, method)),
            _ => {}
        }
    }
    let inherited =
        restated.iter().flat_map(|it| it.methods.iter().map(|method| (Some(&it.path), method)));
    let declared: Vec<_> = own.into_iter().chain(inherited).collect();

    let takes_rc = |method: &TraitItemFn| {
        method.sig.receiver().and_then(Receiver::parse).and_then(|(form, _)| form.pointer())
            == Some(Pointer::Rc)
    };
    let local = options.has("local") || declared.iter().any(|(_, method)| takes_rc(method));
    let context = Context {
        generics: &generics,
        types: &types,
        host: host.as_ref(),
        local,
        is_foreign: foreign.is_some(),
        async_trait: async_trait::pending(&item.attrs),
    };
    let methods = declared.into_iter().enumerate();
    let methods = methods
        .map(|(index, (supertrait, method))| method::method(index, supertrait, method, &context))
        .collect();

    let role = Role {
        krate: options.value("crate", errors).unwrap_or_else(default_crate),
        generics: Lists::of(&generics),
        restated: restated.into_iter().map(|restated| restated.path).collect(),
        item,
        testing,
        local,
        foreign,
        supertraits,
        types,
        consts,
        methods,
    };
    check::host(&role, host.as_ref(), errors);
    errors.check(check::methods(&role))?;
    Some(role)
}

/// The trait's generics without any `where Self: ..`, and its supertraits with those bounds.
fn split_supertraits(item: &ItemTrait) -> (syn::Generics, Vec<TypeParamBound>) {
    let mut generics = item.generics.clone();
    let mut supertraits: Vec<_> = item.supertraits.iter().cloned().collect();
    if let Some(clause) = &mut generics.where_clause {
        for predicate in std::mem::take(&mut clause.predicates) {
            match bounds_on(&predicate, "Self") {
                Some(bounds) => supertraits.extend(bounds.iter().cloned()),
                None => clause.predicates.push(predicate),
            }
        }
    }
    (generics, supertraits)
}

/// The bounds on the type parameter `name`, inline and in the `where` clause.
fn bounds_of<'a>(
    generics: &'a syn::Generics,
    name: &'a Ident,
) -> impl Iterator<Item = &'a TypeParamBound> {
    let inline = generics
        .type_params()
        .filter(move |param| param.ident == *name)
        .flat_map(|param| &param.bounds);
    let trailing = predicates(generics).filter_map(|it| bounds_on(it, &name.to_string()));
    inline.chain(trailing.flatten())
}
