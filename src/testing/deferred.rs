//! A production default that is built only when a call reaches it.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use super::scope::Frame;
use crate::slot::Slot;
use crate::slot::double::Shared;
use crate::slot::hold::Hold;
use crate::slot::role::RoleInfo;
use crate::slot::stack::{Action, End, Layer, Node, Stack, State};
use crate::slot::start::Detacher;
use crate::slot::tag::TypeName;

/// How to make a default, with the type of its slot hidden. `A` is the slot's `Any`.
pub(super) trait Recipe<A: ?Sized>: Send + Sync {
    fn as_any(&self) -> &dyn Any;

    /// Makes the default as a replacement, if the slot has one.
    fn detached(&self) -> Option<Shared<A>>;
}

pub(super) struct SlotRecipe<S: Slot, M> {
    pub(super) make: M,
    pub(super) detach: Option<Detacher<S>>,
    /// What the default constructs in its turn belongs to these scopes, however late that is.
    pub(super) scopes: Frame,
}

impl<S: Slot + 'static, M: Fn() -> S + Send + Sync + 'static> SlotRecipe<S, M> {
    fn make(&self) -> S {
        let _entered = self.scopes.enter();
        (self.make)()
    }

    pub(super) fn build(recipe: &dyn Recipe<S::Any>) -> S {
        match recipe.as_any().downcast_ref::<Self>() {
            Some(recipe) => recipe.make(),
            None => unreachable!("this function is stored beside its own recipe"),
        }
    }
}

impl<S: Slot + 'static, M: Fn() -> S + Send + Sync + 'static> Recipe<S::Any> for SlotRecipe<S, M> {
    fn as_any(&self) -> &dyn Any {
        self
    }

    fn detached(&self) -> Option<Shared<S::Any>> {
        let stack = self.make().stack_mut().take();
        if let Some(Layer { action: Action::Replace(double), .. }) = stack.layer() {
            return Some(double.duplicate(false));
        }
        match (stack.0, self.detach) {
            (State::Real(held), Some(detach)) => detach(held.take()),
            (State::Real(_), None) => confined(S::ROLE),
            (State::Node(_), _) => None,
        }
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

/// The bottom of a stack, until a call reaches it.
pub(crate) struct Deferred<S: Slot> {
    built: OnceLock<S>,
    recipe: Arc<dyn Recipe<S::Any>>,
    build: fn(&dyn Recipe<S::Any>) -> S,
}

impl<S: Slot> Deferred<S> {
    pub(crate) fn build(&self) -> &S {
        self.built.get_or_init(|| (self.build)(&*self.recipe))
    }

    pub(crate) fn built_mut(&mut self) -> &mut S {
        match self.built.get_mut() {
            Some(slot) => slot,
            None => unreachable!("the shared walk built it"),
        }
    }

    /// A clone may stay unbuilt, but a second handle must share the one default.
    pub(crate) fn duplicate(&self, is_clone: bool, copy: impl Fn(&S) -> S) -> Self {
        let built = if is_clone { self.built.get() } else { Some(self.build()) };
        let built = built.map_or_else(OnceLock::new, |slot| copy(slot).into());
        Self { built, recipe: Arc::clone(&self.recipe), build: self.build }
    }
}

/// What lies beneath the doubles of a scope or suite.
pub(super) enum Beneath<A: ?Sized> {
    End(End),
    Deferred(Arc<dyn Recipe<A>>),
}

impl<A: ?Sized> Clone for Beneath<A> {
    fn clone(&self) -> Self {
        match self {
            Self::End(end) => Self::End(end.clone()),
            Self::Deferred(recipe) => Self::Deferred(Arc::clone(recipe)),
        }
    }
}

impl<S: Slot> Stack<S> {
    /// A stack of `beneath` alone. `build` makes a slot of this type from a recipe.
    pub(super) fn on(beneath: Beneath<S::Any>, build: fn(&dyn Recipe<S::Any>) -> S) -> Self {
        Self(State::Node(Box::new(match beneath {
            Beneath::End(end) => Node::End(end),
            Beneath::Deferred(recipe) => {
                Node::Deferred(Deferred { built: OnceLock::new(), recipe, build })
            }
        })))
    }

    /// A slot on the default of another slot type.
    pub(super) fn borrowing(recipe: &dyn Recipe<S::Any>) -> S {
        S::from_stack(
            recipe.detached().map_or_else(|| Self::end(End::Vacant), Self::on_replacement),
        )
    }

    pub(super) fn on_replacement(double: Shared<S::Any>) -> Self {
        Self::built_on(TypeName::untyped("default"), double)
    }
}
