//! Whether a future that holds a method's arguments can be `Send`, as far as their spelling shows.

use syn::visit_mut;
use syn::{Type, TypeParamBound, TypeReference};

use super::bounds::bounds_of;
use super::context::Context;
use crate::role::model::Method;
use crate::role::selves::associated;
use crate::syntax::types::{self, as_trait, last_name};
use crate::syntax::visit::{Visitor, Walks};

/// What to make of `dyn Trait`, which is `Send` if the trait has the supertraits for it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Doubt {
    Trust,
    Refuse,
}

pub(super) fn are_send(method: &Method, role: &Context<'_>, doubt: Doubt) -> bool {
    let mut scan = Scan { method, role, doubt, needs: "Send", is_send: true };
    for param in &method.params {
        scan.visit_type_mut(&mut param.ty.clone());
    }
    scan.is_send
}

struct Scan<'a> {
    method: &'a Method,
    role: &'a Context<'a>,
    doubt: Doubt,
    /// `Sync` behind a shared reference, else `Send`.
    needs: &'static str,
    is_send: bool,
}

impl Scan<'_> {
    fn require<'b>(&mut self, bounds: impl IntoIterator<Item = &'b TypeParamBound>) {
        self.is_send &= bounds
            .into_iter()
            .filter_map(as_trait)
            .any(|bound| last_name(&bound.path) == self.needs);
    }
}

// The mutable visitor, since the other would be a second feature of syn to compile.
impl Visitor for Scan<'_> {
    fn visit_type_reference_mut(&mut self, reference: &mut TypeReference) {
        let outer = self.needs;
        if reference.mutability.is_none() {
            self.needs = "Sync";
        }
        self.visit_type_mut(&mut reference.elem);
        self.needs = outer;
    }

    fn visit_type_mut(&mut self, ty: &mut Type) {
        // The slot asks `Send + Sync` of the role's own types. A provided body cannot.
        let in_body = self.method.is_provided();
        let (own, of_role) = (&self.method.sig.generics, self.role.generics);
        let is_param = |generics: &syn::Generics, name: &syn::Ident| {
            generics.type_params().any(|it| it.ident == *name)
        };
        let assoc = associated(ty)
            .and_then(|name| self.role.types.iter().find(|ty| ty.ident == name.ident));
        match (&*ty, types::path(ty).and_then(syn::Path::get_ident), assoc) {
            (Type::Ptr(_), ..) => self.is_send = false,
            (Type::ImplTrait(opaque), ..) => self.require(&opaque.bounds),
            (Type::TraitObject(object), ..) if self.doubt == Doubt::Refuse => {
                self.require(&object.bounds);
            }
            (Type::TraitObject(_) | Type::FnPtr(_), ..) => {}
            (_, Some(name), _) if is_param(own, name) => self.require(bounds_of(own, name)),
            (_, Some(name), _) if in_body && is_param(of_role, name) => {
                self.require(bounds_of(of_role, name));
            }
            (_, _, Some(assoc)) if in_body || !assoc.generics.params.is_empty() => {
                self.require(&assoc.bounds);
            }
            _ => {
                let is = |name| types::inside(ty, name).is_some();
                self.is_send &=
                    !(is("Rc") || (self.needs == "Sync" && (is("Cell") || is("RefCell"))));
                visit_mut::visit_type_mut(self.walker(), ty);
            }
        }
    }
}
