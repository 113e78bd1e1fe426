//! Plain methods, whose closure modifiers the runtime already has. See its `testing::plain`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Type;

use super::{Cx, spies};
use crate::role::lifetimes::{self, is_elided, lifetime};
use crate::role::model::{Method, Returns};
use crate::role::receiver::Receiver;
use crate::syntax::types::{bare, mentions};

/// The runtime has modifiers for this many arguments.
const MOST_PARAMS: usize = 4;

/// The runtime's type for the method's modifiers on `slot`, and the argument and result types that
/// it takes.
pub(super) fn modifiers(
    cx: &Cx<'_>,
    method: &Method,
    slot: &TokenStream,
) -> Option<(TokenStream, TokenStream)> {
    let name = match method.receiver? {
        Receiver::Ref => format_ident!("On{}", method.params.len()),
        Receiver::Mut => format_ident!("OnMut{}", method.params.len()),
        _ => return None,
    };
    let shape = method.layered()?;
    let is_plain = !cx.role.local
        && !method.is_provided()
        && method.params.len() <= MOST_PARAMS
        && method.sig.generics.params.is_empty()
        && shape.predicates.is_empty()
        && matches!(method.returns, Returns::Value)
        && lifetimes::of(&method.output).is_empty()
        && !may_hide_a_borrow(&method.output)
        && spies::generic_types(cx, method, slot).is_none();
    if !is_plain {
        return None;
    }
    let params =
        method.params.iter().map(|param| param.erased.is_none().then(|| family(&param.ty))?);
    let params: Vec<_> = params.collect::<Option<_>>()?;
    let output = &method.output;
    Some((quote!(__p::plain::#name), quote!((#(#params,)* fn(&()) -> #output,))))
}

/// These would work, but without `answers` and `returns`.
fn may_hide_a_borrow(output: &Type) -> bool {
    matches!(output, Type::Never(_)) || mentions(output, "Cow")
}

/// The argument as the runtime takes it, which has one lifetime for the outer reference and one for
/// all inside that.
fn family(ty: &Type) -> Option<TokenStream> {
    let fits_one_lifetime = |ty: &Type| match lifetimes::of(ty).len() {
        0 => true,
        1 => !mentions(ty, "mut"),
        _ => false,
    };
    match bare(ty) {
        Type::Reference(reference) if reference.lifetime.as_ref().is_none_or(is_elided) => {
            let mut reference = reference.clone();
            reference.lifetime = Some(lifetime("'__o"));
            fits_one_lifetime(&reference.elem)
                .then(|| quote!(__p::ByRef<for<'__o> fn(&'__o ()) -> fn(&()) -> #reference>))
        }
        Type::Reference(_) => None,
        _ => fits_one_lifetime(ty).then(|| quote!(__p::ByValue<fn(&()) -> #ty>)),
    }
}
