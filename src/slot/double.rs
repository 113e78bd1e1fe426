//! Turning a double of a known type into what a layer stores.

use std::any::Any;
use std::sync::Arc;

use super::glue::{Closure, Inner, Inspect, Orig, SharedOrig};
use super::hold::Hold;
use super::layer::{Shared, Stores, object};
use super::role::misrouted;
use super::stack::Slot;
use super::tag::Covers;

/// How a double acts: [`Replaces`] or [`Wraps`].
pub trait Kind: 'static {
    /// Which calls a layer of this kind takes.
    const COVERS: Covers;
}

/// Marks an implementor of the role itself.
pub struct Replaces;

impl Kind for Replaces {
    const COVERS: Covers = Covers::Everything;
}

/// Marks an implementor of the role's `Around` trait.
pub struct Wraps;

impl Kind for Wraps {
    const COVERS: Covers = Covers::Wrapped;
}

/// Says that `R` is a double of kind `K` for this slot. Inference finds `K` through it.
///
/// It leaves `Send + Sync` to [`BoxDouble`], so that a double which lacks them is told so, rather
/// than that it fits no slot.
#[diagnostic::on_unimplemented(
    message = "`{R}` is not a double for `{Self}`",
    label = "this does not play the slot's role",
    note = "implement the role's trait for `{R}` to replace the role, or its `Around` trait to \
            wrap it",
    note = "an `Arc`, `Box`, `Rc` or reference plays a role only if that is `#[role(pointers)]`"
)]
pub trait AcceptsDouble<K, R> {}

/// Puts a double behind its role's trait object. The kind is `Self`, so this waits until
/// [`AcceptsDouble`] has found it.
pub trait BoxDouble<S: Slot, R>: Kind {
    /// Does so.
    fn box_double(double: R) -> Box<S::Object>;
}

/// Puts the closure of `from_fn` behind its role's trait object.
pub trait BoxClosure<F>: Slot + 'static {
    /// Does so.
    fn box_closure(closure: Closure<F>) -> Box<Self::Object>;
}

impl<S: Slot<Held: Clone> + 'static, P: Hold<Value = S>> SharedOrig<P> for Inner<S> {
    fn share(&self, inner: &dyn Any) -> P {
        P::hold(self.get(inner).stack().share())
    }
}

/// `Send + Sync`, with an error in rolecall's terms.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not `Send + Sync`",
    label = "this cannot be shared between threads",
    note = "use `Arc` and `Mutex` in place of `Rc` and `RefCell`, or declare the role with \
            `#[role(local)]`"
)]
pub trait ThreadSafe: Send + Sync {}

#[diagnostic::do_not_recommend]
impl<T: Send + Sync> ThreadSafe for T {}

/// `Send`, as the future of a role's `async fn` must be.
#[diagnostic::on_unimplemented(
    message = "the future of this `async fn` is not `Send`, as `#[role]` asks it to be",
    label = "this holds something across an `.await`, or takes something, that is not `Send`",
    note = "drop such a value, like an `Rc` or a `MutexGuard`, before the `.await`",
    note = "or, if the future need not be `Send`, declare the role with `#[role(local)]`"
)]
pub trait Sendable: Send {}

#[diagnostic::do_not_recommend]
impl<T: Send> Sendable for T {}

/// The double as a layer stores it.
pub(crate) fn shared<S: Slot + 'static, K: BoxDouble<S, R>, R: 'static, F: Fork<R>>(
    double: R,
) -> Shared<S::Any> {
    fn fork<S: Slot + 'static, K: BoxDouble<S, R>, R: 'static, F: Fork<R>>(
        stored: &dyn Any,
    ) -> Arc<S::Any> {
        let fork = F::FORK.unwrap_or_else(|| misrouted());
        Stores::store(Some(K::box_double(fork(original::<S, R>(stored)))))
    }

    let fork = const {
        match F::FORK {
            Some(_) => Some(fork::<S, K, R, F> as fn(&dyn Any) -> Arc<S::Any>),
            None => None,
        }
    };
    Shared { stored: Stores::store(Some(K::box_double(double))), fork }
}

/// The closure of `from_fn` as a layer stores it.
pub(crate) fn shared_closure<S: BoxClosure<F>, F: 'static>(closure: F) -> Shared<S::Any> {
    fn store<S: BoxClosure<F>, F>(closure: Arc<F>) -> Arc<S::Any> {
        Stores::store(Some(S::box_closure(Closure(closure))))
    }

    let fork = |stored: &dyn Any| store::<S, F>(Arc::clone(original::<S, _>(stored)));
    Shared { stored: store::<S, F>(Arc::new(closure)), fork: Some(fork) }
}

/// The double of type `R` that a layer of an `S` stores.
fn original<S: Slot + 'static, R: 'static>(stored: &dyn Any) -> &R {
    object::<S::Object>(stored).double().downcast_ref().unwrap_or_else(|| misrouted())
}

/// What a clone of the slot gets in place of a double.
pub trait Fork<R> {
    /// Makes the clone's own double; `None` shares this one.
    const FORK: Option<fn(&R) -> R>;
}

/// Clones share the double.
pub(crate) struct Share;

impl<R> Fork<R> for Share {
    const FORK: Option<fn(&R) -> R> = None;
}

/// Each clone gets a clone of the double.
pub(crate) struct PerClone;

impl<R: Clone> Fork<R> for PerClone {
    const FORK: Option<fn(&R) -> R> = Some(R::clone);
}

/// Clones share the double unless it has no state to share, in which case each makes its own, so
/// that `&mut self` calls go through.
pub(crate) struct Remake;

impl<R: Fresh> Fork<R> for Remake {
    const FORK: Option<fn(&R) -> R> = if size_of::<R>() == 0 { Some(|_| R::fresh()) } else { None };
}

/// `Default`, with an error in rolecall's terms.
#[diagnostic::on_unimplemented(
    message = "the double `{Self}` does not implement `Default`",
    label = "rolecall has to construct this itself",
    note = "add `#[derive(Default)]`, or construct the double yourself and pass it to `.with(..)`"
)]
pub trait Fresh {
    /// The default value.
    fn fresh() -> Self;
}

#[diagnostic::do_not_recommend]
impl<R: Default> Fresh for R {
    fn fresh() -> Self {
        R::default()
    }
}
