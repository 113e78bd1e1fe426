//! A role, as the emitters need it.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::{
    ItemTrait, Lifetime, Path, Signature, TraitBound, TraitItemConst, TraitItemFn, TraitItemType,
    Type, TypeParam, TypeParamBound,
};

use super::receiver::{Pointer, Receiver};
use super::shape::Shape;
use crate::syntax::Lists;
use crate::syntax::types::{as_trait, last_name};

pub(super) struct Role {
    /// The trait as the user wrote it.
    pub(super) item: ItemTrait,
    pub(super) krate: Path,
    pub(super) testing: bool,
    pub(super) local: bool,
    /// The real trait, when `item` only restates it.
    pub(super) foreign: Option<Path>,
    pub(super) generics: Lists,
    /// The supertraits that are not restated.
    pub(super) supertraits: Vec<TypeParamBound>,
    /// The supertraits whose methods are among `methods`.
    pub(super) restated: Vec<Path>,
    pub(super) types: Vec<TraitItemType>,
    pub(super) consts: Vec<TraitItemConst>,
    pub(super) methods: Vec<Method>,
}

pub(super) struct Method {
    pub(super) index: usize,
    /// The restated supertrait that declares it, if not the role itself.
    pub(super) supertrait: Option<Path>,
    /// The method as it stands in the trait, with its body.
    pub(super) declared: TraitItemFn,
    /// With `#[async_trait]` undone, and a plain name for each parameter.
    pub(super) sig: Signature,
    /// Its `cfg`s and allowed lints.
    pub(super) conditions: TokenStream,
    pub(super) receiver: Option<Receiver>,
    pub(super) params: Vec<Param>,
    /// What it returns; for a future, what that resolves to.
    pub(super) output: Type,
    pub(super) returns: Returns,
    pub(super) dispatch: Dispatch,
}

pub(super) struct Param {
    pub(super) name: Ident,
    pub(super) ty: Type,
    pub(super) is_host: bool,
    /// How a generic argument crosses to the layers.
    pub(super) erased: Option<Erased>,
}

/// One type that stands for every type of a generic argument.
pub(super) struct Erased {
    pub(super) ty: Type,
    /// Turns the parameter into that type.
    pub(super) convert: TokenStream,
    pub(super) pass: Pass,
    /// Whether it is known to be `Display`, where it is not known to be `Debug`.
    pub(super) displays: bool,
}

/// How a converted argument is passed on to a generic method.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pass {
    Value,
    Ref,
    Mut,
}

pub(super) enum Returns {
    Value,
    Future {
        style: Style,
        send: bool,
    },
    /// An `impl Trait` that a box can stand for.
    Opaque(Box<Opaque>),
    /// Any other `impl Trait`.
    Unnameable,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    AsyncFn,
    AsyncTrait,
    ImplFuture,
}

pub(super) struct Opaque {
    pub(super) family: Family,
    pub(super) principal: TraitBound,
    /// `Send` and `Sync`.
    pub(super) autos: Vec<TraitBound>,
    pub(super) lifetime: Option<Lifetime>,
    /// Whether it is the first argument of an `Option` or `Result`.
    pub(super) nested: bool,
}

pub(super) enum Family {
    Iterator { item: Box<Type> },
    Future,
    Other,
}

pub(super) enum Dispatch {
    /// Any layer can take it.
    Layers(Shape),
    /// A closure modifier can take it, for one choice of these type parameters.
    Typed(Shape, Vec<TypeParam>),
    /// Only the production default can.
    Production,
    /// The slot cannot even forward it. A provided body then runs on the slot.
    Impossible,
}

impl Role {
    pub(super) fn has_type_params(&self) -> bool {
        self.item.generics.type_params().next().is_some()
    }

    /// The associated types that a double must agree on. Generic ones cannot be named in a bound.
    pub(super) fn bound_types(&self) -> impl Iterator<Item = &TraitItemType> {
        self.types.iter().filter(|ty| ty.generics.params.is_empty())
    }

    /// The supertraits that a slot has only if the user implements them for it.
    pub(super) fn own_supertraits(&self) -> impl Iterator<Item = &TraitBound> {
        const OF_EVERY_SLOT: [&str; 14] = [
            "Send",
            "Sync",
            "Sized",
            "Unpin",
            "Any",
            "Debug",
            "Clone",
            "Default",
            "PartialEq",
            "Eq",
            "PartialOrd",
            "Ord",
            "Hash",
            "UnwindSafe",
        ];
        let is_own = |bound: &&TraitBound| !OF_EVERY_SLOT.contains(&&*last_name(&bound.path));
        self.supertraits.iter().filter_map(as_trait).filter(is_own)
    }

    /// The pointer that its methods take `self` in, if any does.
    pub(super) fn pointer(&self) -> Option<Pointer> {
        self.methods.iter().find_map(|method| method.receiver?.pointer())
    }

    pub(super) fn is_pinned(&self) -> bool {
        self.methods.iter().any(|method| method.receiver.is_some_and(Receiver::is_pinned))
    }

    pub(super) fn sends(&self) -> bool {
        self.methods.iter().any(Method::sends)
    }
}

impl Method {
    pub(super) fn name(&self) -> &Ident {
        &self.sig.ident
    }

    pub(super) fn is_provided(&self) -> bool {
        self.declared.default.is_some()
    }

    pub(super) fn sends(&self) -> bool {
        matches!(self.returns, Returns::Future { send: true, .. })
    }

    pub(super) fn style(&self) -> Option<Style> {
        match self.returns {
            Returns::Future { style, .. } => Some(style),
            _ => None,
        }
    }

    /// `#[track_caller]`, unless the method is async or has another ABI.
    pub(super) fn track_caller(&self) -> Option<TokenStream> {
        (self.style().is_none() && self.sig.abi.is_none()).then(|| quote!(#[track_caller]))
    }

    pub(super) fn host(&self) -> Option<&Param> {
        self.params.iter().find(|param| param.is_host)
    }

    /// Its shape, if it is in the `Around` trait.
    pub(super) fn layered(&self) -> Option<&Shape> {
        match &self.dispatch {
            Dispatch::Layers(shape) => Some(shape),
            _ => None,
        }
    }

    pub(super) fn shape(&self) -> Option<&Shape> {
        match &self.dispatch {
            Dispatch::Layers(shape) | Dispatch::Typed(shape, _) => Some(shape),
            Dispatch::Production | Dispatch::Impossible => None,
        }
    }

    pub(super) fn typed_by(&self) -> &[TypeParam] {
        match &self.dispatch {
            Dispatch::Typed(_, params) => params,
            _ => &[],
        }
    }
}
