//! The part of a layer that does not depend on the role's types, so that it is compiled once.

use std::any::TypeId;
use std::fmt;

use super::role::{MethodPath, RoleInfo, Site};
use crate::names::short_name;
#[cfg(feature = "testing")]
use crate::testing::owner::Owner;

/// A call that is looking for the layer that takes it.
#[derive(Clone, Copy, PartialEq)]
pub struct Selector {
    /// The index of the method.
    pub method: usize,
    /// Which layers can take it.
    pub reach: Reach,
}

/// Which layers can take a method.
#[derive(Clone, Copy)]
pub enum Reach {
    /// Any layer.
    Layers,
    /// Only a closure modifier for these type arguments.
    Typed(fn() -> TypeId),
    /// None: the method is not in the `Around` trait, so it passes wrapping layers by.
    Production,
    /// None, and it may pass none, because its result is a new slot that would have lost them.
    Unlayered,
}

impl PartialEq for Reach {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Typed(this), Self::Typed(other)) => this() == other(),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

/// Which calls a layer takes.
#[derive(Clone, Copy)]
#[repr(u8)]
pub enum Covers {
    /// A replacement hides all beneath it.
    Everything,
    /// A wrapper takes what its `Around` trait has.
    Dispatchable,
    /// A closure modifier takes one method.
    #[cfg(feature = "testing")]
    Method(Selector),
    /// Spies only look.
    #[cfg(feature = "testing")]
    Nothing,
}

impl Covers {
    /// Whether it takes a method that any layer can take.
    #[inline(always)]
    #[cfg_attr(not(feature = "testing"), expect(unused_variables))]
    pub(crate) fn has(&self, method: usize) -> bool {
        match self {
            Self::Everything | Self::Dispatchable => true,
            #[cfg(feature = "testing")]
            Self::Method(covered) => covered.method == method,
            #[cfg(feature = "testing")]
            Self::Nothing => false,
        }
    }
}

/// The order of a stack, innermost first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Rank {
    /// What the object was built with, which `undo` and `reset` leave.
    Built,
    Applied,
    #[cfg(feature = "testing")]
    Capture,
    #[cfg(feature = "testing")]
    Spies,
}

/// The identity of a double's type.
#[derive(Clone, Copy)]
pub(crate) struct TypeName {
    pub(crate) id: TypeId,
    pub(crate) name: &'static str,
}

impl TypeName {
    pub(crate) fn of<T: 'static>() -> Self {
        Self { id: TypeId::of::<T>(), name: std::any::type_name::<T>() }
    }

    /// The name of a layer that `does` cannot ask for.
    #[inline]
    pub(crate) fn untyped(name: &'static str) -> Self {
        struct Unnameable;
        Self { id: TypeId::of::<Unnameable>(), name }
    }
}

/// Describes a layer.
#[derive(Clone)]
pub(crate) struct Tag {
    pub(crate) role: &'static RoleInfo,
    pub(crate) what: TypeName,
    pub(crate) covers: Covers,
    pub(crate) rank: Rank,
    pub(crate) site: Option<&'static Site>,
    pub(crate) label: Option<Box<str>>,
    /// The doubles that a scope folded into this one.
    pub(crate) folded: Box<[TypeName]>,
    /// The test that hears of a panic in this layer. An injected implementation has none.
    #[cfg(feature = "testing")]
    pub(crate) owner: Option<Owner>,
}

impl Tag {
    #[inline]
    pub(crate) fn new(
        role: &'static RoleInfo,
        what: TypeName,
        covers: Covers,
        rank: Rank,
        site: Option<&'static Site>,
    ) -> Self {
        Self {
            role,
            what,
            covers,
            rank,
            site,
            label: None,
            folded: Box::default(),
            #[cfg(feature = "testing")]
            owner: (rank != Rank::Built).then(Owner::current),
        }
    }

    /// Whether this layer takes the call. Panics if the call can neither be taken nor pass.
    #[inline]
    #[track_caller]
    pub(crate) fn takes(&self, call: &Selector) -> bool {
        match (&self.covers, &call.reach) {
            (covers, Reach::Layers) => covers.has(call.method),
            #[cfg(feature = "testing")]
            (Covers::Method(covered), _) if covered == call => true,
            (_, Reach::Unlayered) if self.is_layer() => self.undispatchable(call),
            (Covers::Everything, _) => self.undispatchable(call),
            _ => false,
        }
    }

    /// False for spies and captures.
    pub(crate) fn is_layer(&self) -> bool {
        self.rank <= Rank::Applied
    }

    /// The doubles in this layer, innermost first.
    pub(crate) fn doubles(&self) -> impl Iterator<Item = TypeName> {
        self.folded.iter().copied().chain([self.what])
    }

    pub(crate) fn is(&self, id: TypeId) -> bool {
        self.doubles().any(|double| double.id == id)
    }

    #[cold]
    #[track_caller]
    fn undispatchable(&self, call: &Selector) -> ! {
        let name = self.role.methods[call.method];
        let advice = match call.reach {
            Reach::Typed(_) => format!(
                "Stub it for these type arguments with `on_{name}::<..>()`, after the replacement."
            ),
            Reach::Unlayered => "Its result would lose the layers: call it first.".to_owned(),
            _ => format!(
                "Wrap the role with `{}Around` instead, or make the double the slot's default.",
                self.role.name
            ),
        };
        panic!(
            "`{}` cannot be dispatched to {}: Rust has no dynamic call for its \
             signature.\n{advice}",
            MethodPath(self.role, call.method),
            self.describe()
        )
    }

    #[cold]
    #[track_caller]
    pub(crate) fn shared(&self, action: &dyn fmt::Display) -> ! {
        panic!(
            "{action} needs sole access to {}, which is shared with a clone of the object.\nGive \
             each clone its own with `apply_cloned(..)` or `{}Slot::inject_cloned(..)`, or drop \
             the clone first.",
            self.describe(),
            self.role.name
        )
    }

    /// Names the layer and where it is, for a failure.
    pub(crate) fn describe(&self) -> String {
        match self.site {
            Some(site) => format!("`{self:?}` on `{site}`"),
            None => format!("`{self:?}`"),
        }
    }
}

impl fmt::Debug for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for folded in &self.folded {
            write!(f, "{} + ", short_name(folded.name))?;
        }
        #[cfg(feature = "testing")]
        if let Covers::Method(covered) = self.covers {
            write!(f, "on_{}.", self.role.methods[covered.method])?;
        }
        f.write_str(&short_name(self.what.name))?;
        match &self.label {
            Some(label) => write!(f, " {label:?}"),
            None => Ok(()),
        }
    }
}
