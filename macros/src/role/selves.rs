//! `Self` in a signature: as the owner of an associated type, and as a type in its own right.

use proc_macro2::TokenStream;
use syn::visit_mut::{self, VisitMut};
use syn::{PathSegment, Signature, TraitItemType, Type, WherePredicate, parse_quote};

use super::receiver::Receiver;
use crate::syntax::types::{self, inside, is_ident};

/// Rewrites `Self::Name` and `<Self as Role>::Name`, for the role's associated types, to
/// `#owner::Name`.
pub(super) struct Reown<'a> {
    pub(super) types: &'a [TraitItemType],
    pub(super) owner: TokenStream,
}

impl Reown<'_> {
    pub(super) fn ty(&mut self, ty: &Type) -> Type {
        self.copy(ty, Self::visit_type_mut)
    }

    pub(super) fn predicate(&mut self, predicate: &WherePredicate) -> WherePredicate {
        self.copy(predicate, Self::visit_where_predicate_mut)
    }

    pub(super) fn signature(&mut self, sig: &Signature) -> Signature {
        self.copy(sig, Self::visit_signature_mut)
    }

    pub(super) fn copy<T: Clone>(&mut self, node: &T, visit: fn(&mut Self, &mut T)) -> T {
        let mut node = node.clone();
        if !self.types.is_empty() {
            visit(self, &mut node);
        }
        node
    }
}

impl VisitMut for Reown<'_> {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        visit_mut::visit_type_mut(self, ty);
        if let Some(name) =
            associated(ty).filter(|name| self.types.iter().any(|ty| ty.ident == name.ident))
        {
            let owner = &self.owner;
            *ty = parse_quote!(#owner::#name);
        }
    }
}

/// `Name` in `Self::Name` or `<Self as Trait>::Name`.
pub(super) fn associated(ty: &Type) -> Option<&PathSegment> {
    let Type::Path(ty) = ty else { return None };
    let segments = &ty.path.segments;
    let is_associated = match &ty.qself {
        Some(qself) => is_ident(&qself.ty, "Self") && qself.position + 1 == segments.len(),
        None => segments.len() == 2 && segments[0].ident == "Self",
    };
    segments.last().filter(|_| is_associated)
}

/// Whether `Self` is there other than as the owner of one of `types`.
pub(super) fn mentions_self(ty: &Type, types: &[TraitItemType]) -> bool {
    types::mentions(ty, "Self")
        && types::mentions(Reown { types, owner: parse_quote!(Owner) }.ty(ty), "Self")
}

/// The ways of returning `Self` for which a slot can return itself.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum SelfResult {
    Plain,
    Boxed,
    /// `Option<Self>` or `Result<Self, _>`.
    Mapped,
    /// `&Self` or `&mut Self`, which is taken to be the receiver.
    Chained,
}

impl SelfResult {
    pub(super) fn of(
        output: &Type,
        receiver: Option<Receiver>,
        types: &[TraitItemType],
    ) -> Option<Self> {
        let is_mapped = |name| inside(output, name).is_some_and(|ty| is_ident(ty, "Self"));
        match Receiver::of_type(output).map(|(form, _)| form) {
            Some(Receiver::Value) => Some(Self::Plain),
            Some(Receiver::Boxed) => Some(Self::Boxed),
            form @ Some(Receiver::Ref | Receiver::Mut) if form == receiver => Some(Self::Chained),
            None if is_mapped("Option") || is_mapped("Result") => {
                let reowned = Reown { types, owner: parse_quote!(Owner) }.ty(output);
                (types::count(reowned, "Self") == 1).then_some(Self::Mapped)
            }
            _ => None,
        }
    }
}

/// The form of an argument that is `Self`, `&Self` or `&mut Self`.
pub(super) fn self_argument(ty: &Type) -> Option<Receiver> {
    let form = Receiver::of_type(ty)?.0;
    matches!(form, Receiver::Value | Receiver::Ref | Receiver::Mut).then_some(form)
}
