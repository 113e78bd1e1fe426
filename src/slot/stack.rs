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

use super::double::{Erased, Shared, Stored};
use super::hold::Hold;
use super::route::borrow;
use super::tag::{Rank, Tag};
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

    /// Makes the applied layers part of what the slot was built with, and shows `each` their tags.
    pub(crate) fn seal(&mut self, each: &dyn Fn(&mut Tag)) {
        let mut stack = self;
        while let Some(Layer { tag, inner, .. }) = stack.layer_mut() {
            if tag.rank == Rank::Applied {
                tag.rank = Rank::Built;
                each(tag);
            }
            stack = inner.stack_mut();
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
