//! Copying a stack, as a clone or as a second handle on the same implementations.

#[cfg(feature = "testing")]
use std::sync::Arc;

use super::hold::Hold;
use super::stack::{Action, Layer, Node, Stack, State};
use super::{AnyDouble, Slot};

impl<S: Slot<Production: Clone>> Clone for Stack<S> {
    fn clone(&self) -> Self {
        self.duplicate(|held| S::Held::hold(held.get().clone()), true)
    }
}

impl<S: Slot> Stack<S> {
    /// Another handle on the very same implementations, to pass as the `orig` of an `Arc<Self>`
    /// or `Rc<Self>` method.
    pub fn share(slot: &S) -> S
    where
        S::Held: Clone,
    {
        S::from_stack(slot.stack().duplicate(S::Held::clone, false))
    }

    fn duplicate(&self, real: fn(&S::Held) -> S::Held, may_fork: bool) -> Self {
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
