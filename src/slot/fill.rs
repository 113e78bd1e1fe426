//! Putting an implementation into a stack: injected at its bottom, or applied on top.

use std::any::Any;

use super::Slot;
use super::double::{Erase, EraseClosure, Fork, PerClone, Replaces, Share, Shared};
use super::role::Site;
use super::stack::{Action, End, Layer, Stack};
use super::tag::{Covers, Rank, Tag, TypeName};

impl<S: Slot> Stack<S> {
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
        let mut slot = cast(implementation).unwrap_or_else(|other| {
            S::from_stack(match cast(other) {
                Ok(production) => Self::new(production),
                Err(other) => {
                    let (what, double) = Self::erase::<Replaces, R, F>(other);
                    Self::built_on(what, double)
                }
            })
        });
        slot.stack_mut().seal(&|_| {});
        slot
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
}

/// Gives `value` back as a `T` if that is its type.
fn cast<V: 'static, T: 'static>(value: V) -> Result<T, V> {
    let mut value = Some(value);
    let cast = (&mut value as &mut dyn Any).downcast_mut().and_then(Option::take);
    cast.ok_or_else(|| value.expect("the value is taken only when the cast succeeds"))
}
