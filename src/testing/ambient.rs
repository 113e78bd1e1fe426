//! Doubles that a scope, a suite or a contract puts into a slot as the slot is made.
//!
//! Whoever prepares an [`Entry`] knows the double's type but not the `D` of the slots that it will
//! meet, and a slot knows `D` but not the double. They meet in the role's replacement object, which
//! depends on neither. An around is therefore built on a slot of a known type, the carrier, with
//! the real default injected beneath it, and that whole slot goes in as one replacement.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use super::owner::Owner;
use super::{scope, suite};
use crate::Control;
use crate::apply::Locate;
use crate::slot::Slot;
use crate::slot::control::control;
use crate::slot::double::{Erase, Fits, Replaces, Share, Shared};
use crate::slot::hold::Hold;
use crate::slot::role::RoleInfo;
use crate::slot::stack::{Action, End, Layer, Node, Stack, State};
use crate::slot::start::Detacher;
use crate::slot::tag::{Covers, Rank, Tag, TypeName};

/// Makes a fresh value each time.
pub type Maker<T> = Arc<dyn Fn() -> T + Send + Sync>;

/// A slot that can go into another as a replacement.
pub trait Carry: Slot + 'static {
    /// Hides its type.
    fn carry(self) -> Shared<Self::Replacement>;
}

impl<S: Slot + 'static> Carry for S
where
    Replaces: Erase<S, S, Object = S::Replacement>,
{
    fn carry(self) -> Shared<S::Replacement> {
        Shared::new::<S, Replaces, S, Share>(self)
    }
}

/// A production default that is built when a call first reaches it.
pub(crate) struct Deferred<S> {
    built: OnceLock<S>,
    make: Maker<S>,
}

impl<S: Slot> Deferred<S> {
    pub(super) fn stack(make: Maker<S>) -> Stack<S> {
        Stack(State::Node(Box::new(Node::Deferred(Self { built: OnceLock::new(), make }))))
    }

    pub(crate) fn build(&self) -> &S {
        self.built.get_or_init(&*self.make)
    }

    pub(crate) fn built_mut(&mut self) -> &mut S {
        self.built.get_mut().expect("the shared walk built it")
    }

    /// A clone may stay unbuilt, but a second handle must share the one default.
    pub(crate) fn duplicate(&self, is_clone: bool, copy: impl Fn(&S) -> S) -> Self {
        let built = if is_clone { self.built.get() } else { Some(self.build()) };
        Self {
            built: built.map_or_else(OnceLock::new, |slot| copy(slot).into()),
            make: Arc::clone(&self.make),
        }
    }
}

/// One double, or one `with_slot` closure, ready for any number of slots.
#[derive(Clone)]
pub struct Entry {
    pub(super) role: &'static RoleInfo,
    pub(super) what: TypeName,
    /// An [`Exact`], for slots of the type that the entry was prepared on.
    exact: Arc<dyn Any + Send + Sync>,
    /// A [`Carried`], for other slots of the role.
    carried: Option<Arc<dyn Any + Send + Sync>>,
    pub(super) owner: Option<Owner>,
}

type Setup<S> = Box<dyn Fn(&mut S) + Send + Sync>;

struct Exact<S: Slot> {
    apply: Setup<S>,
    carry: fn(S) -> Shared<S::Replacement>,
}

enum Carried<T: ?Sized> {
    Replace(Maker<Shared<T>>),
    Wrap(Box<dyn Fn(Beneath<T>) -> Shared<T> + Send + Sync>),
}

/// What a carried around calls through to.
enum Beneath<T: ?Sized> {
    End(End),
    Ready(Shared<T>),
    Deferred(Maker<Option<Shared<T>>>),
}

impl Entry {
    /// An entry for the doubles that `make` makes, on the carrier `S`.
    pub fn new<S: Carry, K: Erase<S, R>, R: 'static>(make: Maker<R>) -> Self {
        let apply = move |slot: &mut S| slot.stack_mut().apply::<K, R, Share>(make(), None);
        let apply = Arc::new(apply);
        let carried = Arc::clone(&apply);
        let over = move |beneath| {
            let mut carrier = S::from_stack(stack_on(beneath));
            carried(&mut carrier);
            carrier
        };
        let carried = match K::COVERS {
            Covers::Everything => Carried::Replace(Arc::new(move || {
                match over(Beneath::End(End::Vacant)).stack().layer() {
                    Some(Layer { action: Action::Replace(double), .. }) => double.duplicate(false),
                    _ => unreachable!("a replacement was just applied"),
                }
            })),
            _ => Carried::Wrap(Box::new(move |beneath| over(beneath).carry())),
        };
        Self {
            carried: Some(Arc::new(carried)),
            ..Self::exact::<S>(TypeName::of::<R>(), Box::new(move |slot| apply(slot)))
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

    /// An entry for a `#[double(Host)]`, on the carrier of the slot that it fits.
    pub fn located<H: Locate<M, R>, R: 'static, M>(make: Maker<R>) -> Self
    where
        <H::Slot as Slot>::Carrier: Carry,
        H::Kind: Erase<<H::Slot as Slot>::Carrier, R>,
    {
        Self::new::<<H::Slot as Slot>::Carrier, H::Kind, R>(make)
    }

    /// An entry that runs `setup` on slots of the type `S` and no other.
    pub(super) fn for_slot<S: Carry>(
        setup: impl Fn(&mut Control<'_, S>) + Send + Sync + 'static,
    ) -> Self {
        Self::exact::<S>(TypeName::of::<S>(), Box::new(move |slot| setup(&mut control(slot, None))))
    }

    fn exact<S: Carry>(what: TypeName, apply: Setup<S>) -> Self {
        let exact = Arc::new(Exact { apply, carry: S::carry });
        Self { role: S::ROLE, what, exact, carried: None, owner: None }
    }

    /// Whether the entry is for slots like `S`: a generic role has entries for other arguments too.
    pub(super) fn suits<S: Slot + 'static>(&self) -> bool {
        self.exact.is::<Exact<S>>() || self.carried::<S::Replacement>().is_some()
    }

    /// Whether two entries of one role are for the same slots.
    pub(super) fn competes_with(&self, other: &Self) -> bool {
        (*self.exact).type_id() == (*other.exact).type_id()
    }

    fn carried<T: ?Sized + 'static>(&self) -> Option<&Carried<T>> {
        self.carried.as_ref()?.downcast_ref()
    }

    fn tag(&self, folded: Vec<TypeName>) -> Tag {
        let tag = Tag::new(self.role, self.what, Covers::Everything, Rank::Applied, None);
        Tag { folded: folded.into(), ..tag }
    }
}

fn stack_on<S: Carry>(beneath: Beneath<S::Replacement>) -> Stack<S> {
    let on = |double| Stack::built_on(TypeName::of::<S::Production>(), double);
    match beneath {
        Beneath::End(end) => Stack::end(end),
        Beneath::Ready(double) => on(double),
        Beneath::Deferred(make) => Deferred::stack(Arc::new(move || {
            S::from_stack(make().map_or_else(|| Stack::end(End::Vacant), on))
        })),
    }
}

/// Starts a slot from its default, under the suite and the current scopes.
pub(crate) fn start<S: Slot + 'static>(make: fn() -> S, detach: Option<Detacher<S>>) -> S {
    let Some(Plan { entries, forbidden, scopes }) = Plan::for_role(S::ROLE) else { return make() };
    let base = match forbidden {
        Some(end) => Stack::end(end),
        None if !entries.iter().any(Entry::suits::<S>) => return make(),
        // What the default constructs in its turn belongs to the same scopes, however late that is.
        None => Deferred::stack(Arc::new(move || scopes.enter(make))),
    };
    dress(base, &entries, detach)
}

struct Plan {
    entries: Vec<Entry>,
    forbidden: Option<End>,
    scopes: scope::Frame,
}

impl Plan {
    fn for_role(role: &'static RoleInfo) -> Option<Self> {
        let (mut entries, forbidden) = suite::for_role(role);
        let scopes = scope::Frame::current();
        entries.extend(
            scopes.entries().iter().filter(|entry| std::ptr::eq(entry.role, role)).cloned(),
        );
        if entries.is_empty() && !forbidden {
            return None;
        }
        let forbidden =
            forbidden.then(|| End::Forbidden(scopes.owner().unwrap_or_else(Owner::current)));
        Some(Self { entries, forbidden, scopes })
    }
}

/// Builds a slot from `entries` over `base`, innermost first.
pub(super) fn dress<S: Slot + 'static>(
    base: Stack<S>,
    entries: &[Entry],
    detach: Option<Detacher<S>>,
) -> S {
    let mut slot = S::from_stack(base);
    let mut carry = None;
    for entry in entries {
        if let Some(exact) = entry.exact.downcast_ref::<Exact<S>>() {
            (exact.apply)(&mut slot);
            carry = Some(exact.carry);
        } else if let Some(carried) = entry.carried::<S::Replacement>() {
            let place = slot.stack_mut().top_of(Rank::Applied);
            let mut folded = Vec::new();
            let double = match carried {
                Carried::Replace(make) => make(),
                Carried::Wrap(wrap) => wrap(place.take().fold(&mut folded, carry.take(), detach)),
            };
            place.push(entry.tag(folded), Action::Replace(double));
        }
        slot.stack_mut().seal(entry.owner.as_ref());
    }
    slot
}

impl<S: Slot + 'static> Stack<S> {
    /// Turns this stack into what a carried around calls through to, and lists its doubles.
    fn fold(
        self,
        doubles: &mut Vec<TypeName>,
        carry: Option<fn(S) -> Shared<S::Replacement>>,
        detach: Option<Detacher<S>>,
    ) -> Beneath<S::Replacement> {
        let mut stack = &self;
        while let Some(Layer { tag, inner, .. }) = stack.layer() {
            tag.prepend_doubles_to(doubles);
            stack = inner.stack();
        }
        if let Some(carry) = carry {
            return Beneath::Ready(carry(S::from_stack(self)));
        }
        let State::Node(node) = &self.0 else { unreachable!("a dressed default is deferred") };
        match &**node {
            Node::End(end) => Beneath::End(end.clone()),
            Node::Layer(_) => self.detach(detach).map_or(Beneath::End(End::Vacant), Beneath::Ready),
            Node::Deferred(deferred) => {
                let make = Arc::clone(&deferred.make);
                Beneath::Deferred(Arc::new(move || make().stack_mut().take().detach(detach)))
            }
        }
    }

    /// The default, or the replacement on top, with its type hidden.
    fn detach(self, detach: Option<Detacher<S>>) -> Option<Shared<S::Replacement>> {
        if let Some(Layer { action: Action::Replace(double), .. }) = self.layer() {
            return Some(double.duplicate(false));
        }
        let State::Real(held) = self.0 else { return None };
        detach.unwrap_or_else(|| confined(S::ROLE))(held.take())
    }

    /// Makes the applied layers part of what the object was built with.
    fn seal(&mut self, owner: Option<&Owner>) {
        let mut stack = self.top_of(Rank::Applied);
        while let Some(Layer { tag, inner, .. }) = stack.layer_mut() {
            if tag.rank == Rank::Applied {
                tag.rank = Rank::Built;
                tag.owner = Some(owner.map_or_else(Owner::current, Owner::clone));
            }
            stack = inner.stack_mut();
        }
    }
}

impl Tag {
    fn prepend_doubles_to(&self, doubles: &mut Vec<TypeName>) {
        doubles.splice(..0, self.folded.iter().copied().chain([self.what]));
    }
}

#[cold]
fn confined(role: &RoleInfo) -> ! {
    panic!(
        "an around from a scope or suite cannot call through to this `{}Slot`'s default, which is \
         not `Send + Sync`.\nApply the around to the object, or declare the role with \
         `#[role(local)]`.",
        role.name
    )
}

/// Stands for every role, so that inference can find a double's role from its type alone.
pub struct AnyRole;

/// `#[role]` implements this on [`AnyRole`] for the doubles that scopes can use.
#[diagnostic::on_unimplemented(
    message = "`{R}` is not a double of any role",
    label = "this plays no role",
    note = "implement a role's trait for `{R}` to replace the role, or its `Around` trait to wrap it",
    note = "if the role has associated items or supertraits of your own, also put `#[double(Host)]` on the impl"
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
