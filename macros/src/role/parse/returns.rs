//! Which `impl Trait` results a double can give.

use syn::{TraitBound, Type, TypeImplTrait, TypeParamBound};

use crate::role::lifetimes::{self, is_elided};
use crate::role::model::{Family, Method, Opaque, Returns, Style};
use crate::syntax::types::{self, bare, binding, inside, last_name, mentions};

/// How a method that is not an `async fn` returns, and its result once any future is awaited.
pub(super) fn classify(method: &Method) -> (Returns, Type) {
    let output = &method.output;
    let nested = inside(output, "Option").or_else(|| inside(output, "Result"));
    let opaque = match (types::count(output, "impl"), bare(nested.unwrap_or(output))) {
        (0, _) => return (Returns::Value, output.clone()),
        (1, Type::ImplTrait(opaque)) => boxable(opaque, nested.is_some()),
        _ => None,
    };
    let Some(opaque) = opaque else { return (Returns::Unnameable, output.clone()) };

    // A future that may hold every argument is as good as an `async fn`.
    let borrows = |ty: &Type| !lifetimes::of(ty).is_empty() || mentions(ty, "impl");
    let holds_arguments = opaque.lifetime.as_ref().is_none_or(|it| {
        is_elided(it)
            && method.sig.generics.params.is_empty()
            && !method.params.iter().any(|param| borrows(&param.ty))
    });
    let is_send = |bound: &TraitBound| last_name(&bound.path) == "Send";
    match binding(&opaque.principal, "Output") {
        Some(output)
            if matches!(opaque.family, Family::Future)
                && holds_arguments
                && !opaque.nested
                && opaque.autos.iter().all(is_send) =>
        {
            (
                Returns::Future { style: Style::ImplFuture, send: !opaque.autos.is_empty() },
                output.clone(),
            )
        }
        _ => (Returns::Opaque(Box::new(opaque)), output.clone()),
    }
}

/// The bounds, if `Box<dyn Bounds>` meets them too.
fn boxable(opaque: &TypeImplTrait, nested: bool) -> Option<Opaque> {
    let (mut principal, mut autos, mut lifetime) = (None, Vec::new(), None);
    for bound in &opaque.bounds {
        match bound {
            TypeParamBound::Trait(bound) if is_auto(bound) => autos.push(bound.clone()),
            TypeParamBound::Trait(bound) if principal.is_none() => principal = Some(bound.clone()),
            TypeParamBound::Lifetime(bound) if lifetime.is_none() => lifetime = Some(bound.clone()),
            _ => return None,
        }
    }
    let principal = principal?;
    let family = match &*last_name(&principal.path) {
        "Iterator" | "DoubleEndedIterator" | "ExactSizeIterator" | "FusedIterator" => {
            Family::Iterator { item: Box::new(binding(&principal, "Item")?.clone()) }
        }
        "Future" => binding(&principal, "Output").map(|_| Family::Future)?,
        "Display" | "Debug" | "Fn" | "FnMut" | "FnOnce" | "Read" | "BufRead" => Family::Other,
        "Write" if mentions(&principal.path, "io") => Family::Other,
        _ => return None,
    };
    Some(Opaque { family, principal, autos, lifetime, nested })
}

pub(super) fn is_auto(bound: &TraitBound) -> bool {
    matches!(&*last_name(&bound.path), "Send" | "Sync")
}
