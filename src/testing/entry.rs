//! A double that is ready for slots that do not exist yet.
//!
//! Whoever prepares an [`Entry`] knows the double's type but not the `D` of the slots that it will
//! meet, and a slot knows `D` but not the double. They meet in the role's replacement object, which
//! depends on neither. An around is therefore built on a slot of a known type, the carrier, with
//! the real default injected beneath it, and that whole slot goes in as one replacement.

use std::any::{Any, TypeId};
use std::sync::Arc;

use super::deferred::Beneath;
use super::owner::Owner;
use crate::Control;
use crate::slot::Slot;
use crate::slot::control::control;
use crate::slot::double::{Erase, Fits, Replaces, Share, Shared};
use crate::slot::role::RoleInfo;
use crate::slot::stack::{Action, End, Layer, Stack};
use crate::slot::tag::{Covers, Rank, Tag, TypeName};

/// Makes a fresh value each time.
pub type Maker<T> = Arc<dyn Fn() -> T + Send + Sync>;

/// A slot that can go into another as a replacement.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be used in a scope",
    label = "expected a slot type whose default is `Send + Sync + 'static`"
)]
pub trait Carry: Slot + 'static {
    /// Hides its type.
    fn carry(self) -> Shared<Self::Any>;
}

#[diagnostic::do_not_recommend]
impl<S: Slot + 'static> Carry for S
where
    Replaces: Erase<S, S>,
{
    fn carry(self) -> Shared<S::Any> {
        Shared::new::<S, Replaces, S, Share>(self)
    }
}

/// One double, or one `with_slot` closure.
#[derive(Clone)]
pub struct Entry {
    pub(super) role: &'static RoleInfo,
    pub(super) what: TypeName,
    /// The slot type that it was prepared on.
    pub(super) carrier: TypeId,
    /// The replacement object of the other slot types that it suits, if it suits any.
    replacement: Option<TypeId>,
    /// A `Box<dyn Prepared<_>>`.
    prepared: Arc<dyn Any + Send + Sync>,
    pub(super) owner: Option<Owner>,
}

/// The types by which entries know a slot.
#[derive(Clone, Copy)]
pub(super) struct SlotType {
    pub(super) role: &'static RoleInfo,
    pub(super) slot: TypeId,
    replacement: TypeId,
}

impl SlotType {
    pub(super) fn of<S: Slot + 'static>() -> Self {
        Self { role: S::ROLE, slot: TypeId::of::<S>(), replacement: TypeId::of::<S::Replacement>() }
    }
}

/// A layer that is waiting to go into a slot.
pub(super) type Waiting<A> = (Tag, Shared<A>);

/// What an entry does, with its carrier's type hidden. Each `slot` is of that type.
pub(super) trait Prepared<A: ?Sized>: Send + Sync {
    /// Adds `waiting` and then the entry's own layers, as part of what the slot was built with.
    fn apply(&self, slot: &mut dyn Any, waiting: Vec<Waiting<A>>, owner: &Owner);

    /// Takes the slot's layers out as one replacement, and names their doubles.
    fn take_layers(&self, slot: &mut dyn Any) -> (Vec<TypeName>, Shared<A>);

    /// Whether the double hides all beneath it.
    fn replaces(&self) -> bool;

    /// A fresh double as a replacement, on top of `inner`, or else of `beneath`.
    fn carried(&self, inner: Option<Shared<A>>, beneath: &Beneath<A>) -> Shared<A>;
}

struct On<S> {
    setup: Box<dyn Fn(&mut S) + Send + Sync>,
    replaces: bool,
}

fn downcast<S: 'static>(slot: &mut dyn Any) -> &mut S {
    slot.downcast_mut().expect("the slot's type was compared with the carrier's")
}

impl<S: Carry> Prepared<S::Any> for On<S> {
    fn apply(&self, slot: &mut dyn Any, waiting: Vec<Waiting<S::Any>>, owner: &Owner) {
        let slot = downcast::<S>(slot);
        slot.stack_mut().push_all(waiting);
        (self.setup)(slot);
        slot.stack_mut().seal(&|tag| tag.owner = Some(owner.clone()));
    }

    fn take_layers(&self, slot: &mut dyn Any) -> (Vec<TypeName>, Shared<S::Any>) {
        let stack = downcast::<S>(slot).stack_mut().top_of(Rank::Applied).take();
        let tags: Vec<_> = stack.layers().map(|layer| &layer.tag).collect();
        let doubles = tags.iter().rev().flat_map(|tag| tag.doubles()).collect();
        (doubles, S::from_stack(stack).carry())
    }

    fn replaces(&self) -> bool {
        self.replaces
    }

    fn carried(&self, inner: Option<Shared<S::Any>>, beneath: &Beneath<S::Any>) -> Shared<S::Any> {
        let mut carrier = S::from_stack(match inner {
            _ if self.replaces => Stack::end(End::Vacant),
            Some(inner) => Stack::on_replacement(inner),
            None => Stack::on(beneath.clone(), Stack::borrowing),
        });
        (self.setup)(&mut carrier);
        match carrier.stack().layer() {
            Some(Layer { action: Action::Replace(double), .. }) => double.duplicate(false),
            _ => carrier.carry(),
        }
    }
}

impl<S: Slot> Stack<S> {
    pub(super) fn push_all(&mut self, waiting: Vec<Waiting<S::Any>>) {
        for (tag, double) in waiting {
            self.push(tag, Action::Replace(double));
        }
    }
}

impl Entry {
    /// An entry for the doubles that `make` makes, on the carrier `S`.
    pub fn new<S: Carry, K: Erase<S, R>, R: 'static>(make: Maker<R>) -> Self {
        let setup =
            Box::new(move |slot: &mut S| slot.stack_mut().apply::<K, R, Share>(make(), None));
        let on = On { setup, replaces: matches!(K::COVERS, Covers::Everything) };
        Self {
            replacement: Some(SlotType::of::<S>().replacement),
            ..Self::on(TypeName::of::<R>(), on)
        }
    }

    /// An entry for a `#[double(slot = ..)]`, on the carrier of that slot.
    pub fn for_double<S, R: 'static, K>(make: Maker<R>) -> Self
    where
        S: Slot<Carrier: Carry> + Fits<K, R>,
        K: Erase<S::Carrier, R>,
    {
        Self::new::<S::Carrier, K, R>(make)
    }

    /// An entry that runs `setup` on slots of the type `S` and no other.
    pub(super) fn for_slot<S: Carry>(
        setup: impl Fn(&mut Control<'_, S>) + Send + Sync + 'static,
    ) -> Self {
        let setup = Box::new(move |slot: &mut S| setup(&mut control(slot, None)));
        Self::on(TypeName::of::<S>(), On { setup, replaces: false })
    }

    fn on<S: Carry>(what: TypeName, on: On<S>) -> Self {
        let prepared = Arc::new(Box::new(on) as Box<dyn Prepared<S::Any>>);
        Self {
            role: S::ROLE,
            what,
            carrier: TypeId::of::<S>(),
            replacement: None,
            prepared,
            owner: None,
        }
    }

    /// Whether the entry is for such slots: a generic role has entries for other arguments too.
    pub(super) fn suits(&self, slot: SlotType) -> bool {
        self.carrier == slot.slot || self.replacement == Some(slot.replacement)
    }

    pub(super) fn prepared<A: ?Sized + 'static>(&self) -> &dyn Prepared<A> {
        &**self.prepared.downcast_ref::<Box<dyn Prepared<A>>>().expect("a role has one `Any`")
    }
}

/// Stands for every role, so that inference can find a double's role from its type alone.
pub struct AnyRole;

/// `#[role]` implements this on [`AnyRole`] for the doubles that scopes can use.
#[diagnostic::on_unimplemented(
    message = "`{R}` is not a double of any role",
    label = "this plays no role",
    note = "implement a role's trait for `{R}` to replace the role, or its `Around` trait to \
            wrap it",
    note = "if the role has associated items or supertraits of your own, also put \
            `#[double(Host)]` on the impl"
)]
pub trait Finds<OneRole, K, R> {
    /// Prepares the double.
    fn entry(make: Maker<R>) -> Entry;
}

/// Prepares the doubles that `make` makes, with their role inferred.
pub fn entry<R, OneRole, K>(make: impl Fn() -> R + Send + Sync + 'static) -> Entry
where
    AnyRole: Finds<OneRole, K, R>,
{
    AnyRole::entry(Arc::new(make))
}
