//! Turning a double of a known type into a layer.

use std::any::Any;
use std::sync::Arc;

use super::Slot;
use super::hold::{Hold, Inline};
use super::stack::Action;
use super::tag::Covers;

/// Gives a double back from behind its role's trait object.
pub trait Erased {
    /// Borrows the double.
    fn as_any(&self) -> &dyn Any;
    /// Borrows the double mutably.
    fn as_any_mut(&mut self) -> &mut dyn Any;
}

/// A double, marked with how it acts. The role's hidden trait is implemented on this.
pub struct Acting<K, H>(pub K, pub H);

impl<K, H: Hold<Value: 'static>> Erased for Acting<K, H> {
    fn as_any(&self) -> &dyn Any {
        self.1.get()
    }

    fn as_any_mut(&mut self) -> &mut dyn Any {
        self.1.get_mut()
    }
}

impl<K, H: Hold> Acting<K, H> {
    /// Takes the double out for a call that consumes it.
    pub fn consume(self: Arc<Self>) -> H::Value {
        Arc::into_inner(self).expect("routing checked that the double is not shared").1.take()
    }
}

/// Marks an implementor of the role itself.
pub struct Replaces;

/// Marks an implementor of the role's `Around` trait.
pub struct Wraps;

/// Marks the closure behind `from_fn`.
pub struct FromFn;

/// The closure behind `from_fn`. Clones of the slot each have one of these, on the same closure.
pub type Closure<F> = Acting<FromFn, Inline<Arc<F>>>;

impl<F: 'static> Closure<F> {
    /// Wraps a closure.
    pub fn new(closure: F) -> Arc<Self> {
        Arc::new(Self(FromFn, Inline(Arc::new(closure))))
    }

    /// Another on the same closure as `erased`.
    pub fn fork(erased: &(impl Erased + ?Sized)) -> Arc<Self> {
        let closure = erased.as_any().downcast_ref().expect("a fork is stored beside its closure");
        Arc::new(Self(FromFn, Inline(Arc::clone(closure))))
    }
}

/// What a replacement is given in place of `orig`.
pub type Nothing = [(); 0];

/// [`Replaces`] or [`Wraps`].
pub trait Kind<S: Slot> {
    /// The trait object for this kind.
    type Object: ?Sized + Erased;

    /// Which calls a layer of this kind takes.
    const COVERS: Covers;

    /// Makes the body of a layer.
    fn action(double: Shared<Self::Object>) -> Action<S>;
}

impl<S: Slot> Kind<S> for Replaces {
    type Object = S::Replacement;

    const COVERS: Covers = Covers::Everything;

    fn action(double: Shared<S::Replacement>) -> Action<S> {
        Action::Replace(double)
    }
}

impl<S: Slot> Kind<S> for Wraps {
    type Object = S::Wrapper;

    const COVERS: Covers = Covers::Dispatchable;

    fn action(double: Shared<S::Wrapper>) -> Action<S> {
        Action::Wrap(double)
    }
}

/// Says that `R` is a double of kind `K` for this slot. Inference finds `K` through it.
///
/// It leaves `Send + Sync` to [`Erase`], so that a double which lacks them is told so, rather than
/// that it fits no slot.
#[diagnostic::on_unimplemented(
    message = "`{R}` is not a double for `{Self}`",
    label = "this does not play the slot's role",
    note = "implement the role's trait for `{R}` to replace the role, or its `Around` trait to wrap it"
)]
pub trait Fits<K, R> {}

/// Hides the type of a double. The kind is `Self`, so this waits until [`Fits`] has found it.
pub trait Erase<S: Slot, R>: Kind<S> {
    /// Puts the double behind its trait object.
    fn erase(double: R) -> Arc<Self::Object>;
}

/// `Send + Sync`, with an error in rolecall's terms.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not `Send + Sync`",
    label = "this cannot be shared between threads",
    note = "use `Arc` and `Mutex` in place of `Rc` and `RefCell`, or declare the role with `#[role(local)]`"
)]
pub trait ThreadSafe: Send + Sync {}

#[diagnostic::do_not_recommend]
impl<T: Send + Sync> ThreadSafe for T {}

/// A double behind its trait object. Clones of a slot share it unless it can fork.
pub struct Shared<T: ?Sized> {
    pub(crate) object: Arc<T>,
    pub(crate) fork: Option<fn(&T) -> Arc<T>>,
}

impl<T: ?Sized> Shared<T> {
    pub(crate) fn new<S: Slot, K, R: 'static, F: Fork<R>>(double: R) -> Self
    where
        K: Erase<S, R, Object = T>,
        T: Erased,
    {
        let fork = const {
            match F::FORK {
                Some(_) => Some(fork::<S, K, R, F> as fn(&T) -> Arc<T>),
                None => None,
            }
        };
        Self { object: K::erase(double), fork }
    }

    pub(crate) fn duplicate(&self, may_fork: bool) -> Self {
        let object = match self.fork {
            Some(fork) if may_fork => fork(&self.object),
            _ => Arc::clone(&self.object),
        };
        Self { object, fork: self.fork }
    }
}

fn fork<S: Slot, K: Erase<S, R>, R: 'static, F: Fork<R>>(object: &K::Object) -> Arc<K::Object> {
    match (F::FORK, object.as_any().downcast_ref()) {
        (Some(fork), Some(double)) => K::erase(fork(double)),
        _ => unreachable!("a fork is stored only beside the double that it was made for"),
    }
}

/// What a clone of the slot gets in place of a double.
pub trait Fork<R> {
    /// Makes the clone's own double; `None` shares this one.
    const FORK: Option<fn(&R) -> R>;
}

/// Clones share the double.
pub struct Share;

impl<R> Fork<R> for Share {
    const FORK: Option<fn(&R) -> R> = None;
}

/// Each clone gets a clone of the double.
pub struct PerClone;

impl<R: Clone> Fork<R> for PerClone {
    const FORK: Option<fn(&R) -> R> = Some(R::clone);
}

/// Clones share the double unless it has no state to share, in which case each makes its own, so
/// that `&mut self` calls go through.
pub struct Remake;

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
