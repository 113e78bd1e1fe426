//! One walk over the syntax tree, for all of the crate's visitors.
//!
//! syn compiles its whole walk again for each type that implements `VisitMut`, which would be a third
//! of this crate's functions. So only `dyn Visitor` does.

use syn::visit_mut::{self, VisitMut};

/// Implemented for every [`Visitor`].
pub(crate) trait Walks {
    /// What to pass to a function of `syn::visit_mut`, to go on into a node's children.
    fn walker(&mut self) -> &mut dyn Visitor;
}

impl<V: Visitor> Walks for V {
    fn walker(&mut self) -> &mut dyn Visitor {
        self
    }
}

macro_rules! visitor {
    ($($method:ident: $node:ident,)*) => {
        /// The part of `VisitMut` that the crate uses.
        pub(crate) trait Visitor: Walks {$(
            fn $method(&mut self, node: &mut syn::$node) {
                visit_mut::$method(self.walker(), node);
            }
        )*}

        impl VisitMut for dyn Visitor + '_ {$(
            fn $method(&mut self, node: &mut syn::$node) {
                Visitor::$method(self, node);
            }
        )*}
    };
}

visitor! {
    visit_bound_lifetimes_mut: BoundLifetimes,
    visit_fn_arg_mut: FnArg,
    visit_lifetime_mut: Lifetime,
    visit_parenthesized_generic_arguments_mut: ParenthesizedGenericArguments,
    visit_precise_capture_mut: PreciseCapture,
    visit_receiver_mut: Receiver,
    visit_return_type_mut: ReturnType,
    visit_signature_mut: Signature,
    visit_type_fn_ptr_mut: TypeFnPtr,
    visit_type_impl_trait_mut: TypeImplTrait,
    visit_type_mut: Type,
    visit_type_param_mut: TypeParam,
    visit_type_reference_mut: TypeReference,
    visit_where_predicate_mut: WherePredicate,
}
