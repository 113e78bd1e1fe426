//! The contents of a slot: a production default under any number of layers.
//!
//! Layers form a linked list in which each owns the slot beneath it. That inner slot is the `orig`
//! of an around, so `orig` satisfies every supertrait of the role and lives as long as the layer.

use std::any::{Any, TypeId, type_name};
use std::fmt;
use std::mem;
use std::panic::{RefUnwindSafe, UnwindSafe};
#[cfg(feature = "testing")]
use std::sync::Arc;

use super::double::{Erase, EraseClosure, Erased, Fork, PerClone, Replaces, Share, Shared, Stored};
use super::hold::Hold;
use super::role::Site;
use super::route::borrow;
use super::tag::{Covers, Rank, Tag, TypeName};
use super::{AnyDouble, Slot};
use crate::names::short_name;
#[cfg(feature = "testing")]
use crate::testing::{deferred::Deferred, log::Log, owner::Owner};

/// The one field of a slot: a single word when the default is zero-sized.
pub struct Stack<S: Slot>(pub(crate) State<S>);

pub(crate) enum State<S: Slot> {
    Real(S::Held),
    Node(Box<Node<S>>),
}

pub(crate) enum Node<S: Slot> {
    Layer(Layer<S>),
    End(End),
    /// A default that a scope or suite keeps unbuilt until a call reaches it.
    #[cfg(feature = "testing")]
    Deferred(Deferred<S>),
}

/// The bottom of a stack that has no default to call.
#[derive(Clone)]
pub(crate) enum End {
    /// Beneath an injected implementation.
    Vacant,
    /// In the host, while a `&mut self` method that takes the host runs.
    Lent,
    #[cfg(feature = "testing")]
    Forbidden(Owner),
}

pub(crate) struct Layer<S: Slot> {
    pub(crate) tag: Tag,
    pub(crate) action: Action<S::Any>,
    pub(crate) inner: S,
}

/// What a layer does with a call.
pub(crate) enum Action<A: ?Sized> {
    /// Answers it.
    Replace(Shared<A>),
    /// Answers it with the inner slot at hand.
    Wrap(Shared<A>),
    /// Gives it to a closure.
    #[cfg(feature = "testing")]
    Hook(Arc<A>),
    /// Runs the trait's own body.
    #[cfg(feature = "testing")]
    Provided,
    /// Records it.
    #[cfg(feature = "testing")]
    Spies(Vec<Arc<Log>>),
}

impl<S: Slot> Stack<S> {
    /// A stack of the production default alone.
    #[inline(always)]
    pub fn new(production: S::Production) -> Self {
        Self(State::Real(S::Held::hold(production)))
    }

    pub(crate) fn end(end: End) -> Self {
        Self(State::Node(Box::new(Node::End(end))))
    }

    /// A stack built on a replacement, with no default beneath it.
    pub(crate) fn built_on(what: TypeName, double: Shared<S::Any>) -> Self {
        let mut stack = Self::end(End::Vacant);
        let tag = Tag::new(S::ROLE, what, Covers::Everything, Rank::Built, None);
        stack.push(tag, Action::Replace(double));
        stack
    }

    /// The stack behind `from_fn`.
    pub fn from_fn<F: 'static>(closure: F) -> Self
    where
        S: EraseClosure<F>,
    {
        Self::built_on(TypeName::untyped("from_fn"), Shared::closure::<S, F>(closure))
    }

    /// A slot built on `implementation`. One that has the type of the default, or of the slot,
    /// is stored as it is, so that it keeps static dispatch and is cloned with its host.
    pub fn inject<R: 'static>(implementation: R) -> S
    where
        S: 'static,
        Replaces: Erase<S, R>,
    {
        Self::inject_as::<R, Share>(implementation)
    }

    /// As [`inject`](Self::inject), and every clone of the slot clones `implementation`.
    pub fn inject_cloned<R: Clone + 'static>(implementation: R) -> S
    where
        S: 'static,
        Replaces: Erase<S, R>,
    {
        Self::inject_as::<R, PerClone>(implementation)
    }

    fn inject_as<R: 'static, F: Fork<R>>(implementation: R) -> S
    where
        S: 'static,
        Replaces: Erase<S, R>,
    {
        cast(implementation).unwrap_or_else(|other| {
            S::from_stack(match cast(other) {
                Ok(production) => Self::new(production),
                Err(other) => {
                    let (what, double) = Self::erase::<Replaces, R, F>(other);
                    Self::built_on(what, double)
                }
            })
        })
    }

    /// Hides the type of `double`. A slot that is just one implementation, as `from_fn` makes it,
    /// gives that up, so that it keeps its name and its way of being cloned.
    fn erase<K: Erase<S, R>, R: 'static, F: Fork<R>>(double: R) -> (TypeName, Shared<S::Any>)
    where
        S: 'static,
    {
        let top =
            (&double as &dyn Any).downcast_ref::<S::Key>().and_then(|slot| slot.stack().layer());
        match top {
            Some(Layer { tag, action: Action::Replace(only), inner })
                if inner.stack().layer().is_none() =>
            {
                (tag.what, only.duplicate(false))
            }
            _ => (TypeName::of::<R>(), Shared::new::<S, K, R, F>(double)),
        }
    }

    pub(crate) fn apply<K, R, F>(&mut self, double: R, site: Option<&'static Site>)
    where
        S: 'static,
        K: Erase<S, R>,
        R: 'static,
        F: Fork<R>,
    {
        let (what, double) = Self::erase::<K, R, F>(double);
        let tag = Tag::new(S::ROLE, what, K::COVERS, Rank::Applied, site);
        let action =
            if matches!(K::COVERS, Covers::Everything) { Action::Replace } else { Action::Wrap };
        self.push(tag, action(double));
    }

    /// Adds a layer on top of those of its own rank or below.
    pub(crate) fn push(&mut self, tag: Tag, action: Action<S::Any>) {
        let place = self.top_of(tag.rank);
        let inner = S::from_stack(place.take());
        if let State::Node(node) = &mut place.0 {
            **node = Node::Layer(Layer { tag, action, inner });
        }
    }

    /// Removes the newest applied layer, if there is one.
    pub(crate) fn undo(&mut self) -> bool {
        let place = self.top_of(Rank::Applied);
        let Some(layer) = place.layer_mut().filter(|layer| layer.tag.rank == Rank::Applied) else {
            return false;
        };
        let inner = layer.inner.stack_mut().take();
        // The slot is whole again before the double drops, since a mock verifies then.
        drop(mem::replace(place, inner));
        true
    }

    pub(crate) fn take(&mut self) -> Self {
        mem::replace(self, Self::end(End::Vacant))
    }

    /// The part of the stack that starts with the outermost layer of `rank` or below.
    pub(crate) fn top_of(&mut self, rank: Rank) -> &mut Self {
        let (mut depth, mut stack) = (0, &*self);
        while let Some(layer) = stack.layer() {
            if layer.tag.rank <= rank {
                break;
            }
            (depth, stack) = (depth + 1, layer.inner.stack());
        }
        self.descend(depth)
    }

    /// The stack `depth` nodes down, by a way that a shared walk has already gone.
    pub(crate) fn descend(&mut self, depth: usize) -> &mut Self {
        let (mut left, mut stack) = (depth, self);
        while left > 0 {
            let State::Node(node) = &mut stack.0 else { unreachable!() };
            stack = match &mut **node {
                Node::Layer(layer) => layer.inner.stack_mut(),
                #[cfg(feature = "testing")]
                Node::Deferred(deferred) => deferred.built_mut().stack_mut(),
                Node::End(_) => unreachable!(),
            };
            left -= 1;
        }
        stack
    }

    #[inline]
    pub(crate) fn layer(&self) -> Option<&Layer<S>> {
        match &self.0 {
            State::Node(node) => match &**node {
                Node::Layer(layer) => Some(layer),
                _ => None,
            },
            State::Real(_) => None,
        }
    }

    pub(crate) fn layer_mut(&mut self) -> Option<&mut Layer<S>> {
        match &mut self.0 {
            State::Node(node) => match &mut **node {
                Node::Layer(layer) => Some(layer),
                _ => None,
            },
            State::Real(_) => None,
        }
    }

    /// The layers, outermost first, spies and captures included.
    pub(crate) fn layers(&self) -> impl Iterator<Item = &Layer<S>> {
        std::iter::successors(self.layer(), |layer| layer.inner.stack().layer())
    }

    /// Whether a double of this type is applied.
    pub fn does(&self, double: TypeId) -> bool {
        self.layers().any(|layer| layer.tag.is(double))
    }

    /// The production default, unless a replacement hides it or the slot has none.
    pub fn production(&self) -> Option<&S::Production> {
        match &self.0 {
            State::Real(held) => Some(held.get()),
            State::Node(node) => match &**node {
                Node::Layer(Layer { action: Action::Replace(_), .. }) | Node::End(_) => None,
                Node::Layer(layer) => layer.inner.stack().production(),
                #[cfg(feature = "testing")]
                Node::Deferred(deferred) => deferred.build().stack().production(),
            },
        }
    }

    /// Another handle on the very same implementations, to pass as the `orig` of an `Arc<Self>`
    /// or `Rc<Self>` method.
    pub fn share(slot: &S) -> S
    where
        S::Held: Clone,
    {
        S::from_stack(slot.stack().duplicate(S::Held::clone, false))
    }

    pub(crate) fn duplicate(&self, real: fn(&S::Held) -> S::Held, may_fork: bool) -> Self {
        let layers: Vec<_> = self.layers().collect();
        let bottom = layers.last().map_or(self, |layer| layer.inner.stack());
        let bottom = Self(match &bottom.0 {
            State::Real(held) => State::Real(real(held)),
            State::Node(node) => State::Node(Box::new(match &**node {
                Node::End(end) => Node::End(end.clone()),
                #[cfg(feature = "testing")]
                Node::Deferred(deferred) => Node::Deferred(deferred.duplicate(may_fork, |slot| {
                    S::from_stack(slot.stack().duplicate(real, may_fork))
                })),
                Node::Layer(_) => unreachable!("this is beneath the last layer"),
            })),
        });
        layers.iter().rfold(bottom, |inner, Layer { tag, action, .. }| {
            let (tag, action, inner) =
                (tag.clone(), action.duplicate(may_fork), S::from_stack(inner));
            Self(State::Node(Box::new(Node::Layer(Layer { tag, action, inner }))))
        })
    }
}

impl<A: ?Sized + AnyDouble> Action<A> {
    fn duplicate(&self, may_fork: bool) -> Self {
        match self {
            Self::Replace(double) => Self::Replace(double.duplicate(may_fork)),
            Self::Wrap(double) => Self::Wrap(double.duplicate(may_fork)),
            #[cfg(feature = "testing")]
            Self::Hook(hook) => Self::Hook(Arc::clone(hook)),
            #[cfg(feature = "testing")]
            Self::Provided => Self::Provided,
            #[cfg(feature = "testing")]
            Self::Spies(logs) => Self::Spies(logs.clone()),
        }
    }
}

impl<S: Slot + 'static> Layer<S> {
    pub(crate) fn double<T: 'static>(&self) -> Option<&T> {
        match &self.action {
            Action::Replace(it) => {
                borrow::<S::Replacement>(it.object.as_any()).as_any().downcast_ref()
            }
            Action::Wrap(it) => borrow::<S::Wrapper>(it.object.as_any()).as_any().downcast_ref(),
            #[cfg(feature = "testing")]
            _ => None,
        }
    }

    #[track_caller]
    pub(crate) fn double_mut<T: 'static>(&mut self) -> Option<&mut T> {
        fn unwrap<O: ?Sized + Erased + 'static>(stored: &mut dyn Any) -> Option<&mut dyn Any> {
            Some(stored.downcast_mut::<Stored<O>>()?.as_mut()?.as_any_mut())
        }
        let double = match &mut self.action {
            Action::Replace(double) => double.sole().map(unwrap::<S::Replacement>),
            Action::Wrap(double) => double.sole().map(unwrap::<S::Wrapper>),
            #[cfg(feature = "testing")]
            _ => return None,
        };
        match double {
            Some(double) => double?.downcast_mut(),
            None => self.tag.shared(&"`double_mut`"),
        }
    }
}

/// Gives `value` back as a `T` if that is its type.
fn cast<V: 'static, T: 'static>(value: V) -> Result<T, V> {
    let mut value = Some(value);
    let cast = (&mut value as &mut dyn Any).downcast_mut().and_then(Option::take);
    cast.ok_or_else(|| value.expect("the value is taken only when the cast succeeds"))
}

impl<S: Slot<Production: Clone>> Clone for Stack<S> {
    fn clone(&self) -> Self {
        self.duplicate(|held| S::Held::hold(held.get().clone()), true)
    }
}

impl<S: Slot> fmt::Debug for Stack<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut layers: Vec<_> = self.layers().map(|layer| &layer.tag).collect();
        layers.retain(|tag| tag.is_layer());
        layers.reverse();
        f.debug_struct(&format!("{}Slot", S::ROLE.name))
            .field("default", &format_args!("{}", short_name(type_name::<S::Production>())))
            .field("layers", &layers)
            .finish()
    }
}

// A stack is never left half-changed, so it is as unwind-safe as its default. Without these, the
// trait objects inside would take both traits from every host.
impl<S: Slot<Production: UnwindSafe>> UnwindSafe for Stack<S> {}
impl<S: Slot<Production: RefUnwindSafe>> RefUnwindSafe for Stack<S> {}
