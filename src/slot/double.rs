//! Turning a double of a known type into a layer.

use std::any::Any;
use std::sync::Arc;

use super::hold::{Hold, Inline};
use super::route::{borrow, misrouted};
use super::tag::Covers;
use super::{AnyDouble, Keeps, Slot};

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

/// A double's trait object as a layer stores it. A call that consumes the double takes it.
pub type Stored<T> = Option<Box<T>>;

/// Marks an implementor of the role itself.
pub struct Replaces;

/// Marks an implementor of the role's `Around` trait.
pub struct Wraps;

/// Marks the closure behind `from_fn`.
pub struct FromFn;

/// The closure behind `from_fn`. Clones of the slot each have one of these, on the same closure.
pub type Closure<F> = Acting<FromFn, Inline<Arc<F>>>;

/// Puts a [`Closure`] behind its role's trait object.
pub trait EraseClosure<F>: Slot + 'static {
    /// Does so.
    fn erase_closure(closure: Closure<F>) -> Box<Self::Replacement>;
}

impl<A: ?Sized> Shared<A> {
    pub(crate) fn closure<S: EraseClosure<F, Any = A>, F: 'static>(closure: F) -> Self {
        fn store<S: EraseClosure<F>, F>(closure: Arc<F>) -> Arc<S::Any> {
            <Replaces as Kind<S>>::store(S::erase_closure(Acting(FromFn, Inline(closure))))
        }
        let fork =
            |stored: &dyn Any| store::<S, F>(Arc::clone(original::<S::Replacement, _>(stored)));
        Self { object: store::<S, F>(Arc::new(closure)), fork: Some(fork) }
    }
}

/// What a replacement is given in place of `orig`.
pub type Nothing = [(); 0];

/// [`Replaces`] or [`Wraps`].
pub trait Kind<S: Slot>: 'static {
    /// The trait object for this kind.
    type Object: ?Sized + Erased;

    /// Which calls a layer of this kind takes.
    const COVERS: Covers;

    /// Makes a [`Stored`] of the object.
    fn store(object: Box<Self::Object>) -> Arc<S::Any>
    where
        S: 'static;
}

macro_rules! kinds {
    ($($kind:ident: $object:ident, $covers:ident;)*) => {$(
        impl<S: Slot> Kind<S> for $kind {
            type Object = S::$object;

            const COVERS: Covers = Covers::$covers;

            fn store(object: Box<S::$object>) -> Arc<S::Any>
            where
                S: 'static,
            {
                Keeps::keep(Some(object))
            }
        }
    )*};
}

kinds! {
    Replaces: Replacement, Everything;
    Wraps: Wrapper, Dispatchable;
}

/// Says that `R` is a double of kind `K` for this slot. Inference finds `K` through it.
///
/// It leaves `Send + Sync` to [`Erase`], so that a double which lacks them is told so, rather than
/// that it fits no slot.
#[diagnostic::on_unimplemented(
    message = "`{R}` is not a double for `{Self}`",
    label = "this does not play the slot's role",
    note = "implement the role's trait for `{R}` to replace the role, or its `Around` trait to \
            wrap it"
)]
pub trait Fits<K, R> {}

/// Hides the type of a double. The kind is `Self`, so this waits until [`Fits`] has found it.
pub trait Erase<S: Slot, R>: Kind<S> {
    /// Puts the double behind its trait object.
    fn erase(double: R) -> Box<Self::Object>;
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

/// The double of type `R` in a [`Stored`] of `T`.
fn original<T: ?Sized + Erased + 'static, R: 'static>(stored: &dyn Any) -> &R {
    borrow::<T>(stored).as_any().downcast_ref().unwrap_or_else(|| misrouted())
}

/// A [`Stored`] double. Clones of a slot share it unless it can fork. `A` is the slot's `Any`.
pub struct Shared<A: ?Sized> {
    pub(crate) object: Arc<A>,
    pub(crate) fork: Option<Forker<A>>,
}

pub(crate) type Forker<A> = fn(&dyn Any) -> Arc<A>;

impl<A: ?Sized + AnyDouble> Shared<A> {
    pub(crate) fn new<S: Slot<Any = A> + 'static, K: Erase<S, R>, R: 'static, F: Fork<R>>(
        double: R,
    ) -> Self {
        let fork = const {
            match F::FORK {
                Some(_) => Some(fork::<S, K, R, F> as Forker<A>),
                None => None,
            }
        };
        Self { object: K::store(K::erase(double)), fork }
    }

    pub(crate) fn duplicate(&self, may_fork: bool) -> Self {
        let object = match self.fork {
            Some(fork) if may_fork => fork(self.object.as_any()),
            _ => Arc::clone(&self.object),
        };
        Self { object, fork: self.fork }
    }

    /// The stored double, unless a clone shares it.
    pub(crate) fn sole(&mut self) -> Option<&mut dyn Any> {
        Arc::get_mut(&mut self.object).map(A::as_any_mut)
    }
}

fn fork<S: Slot + 'static, K: Erase<S, R>, R: 'static, F: Fork<R>>(
    stored: &dyn Any,
) -> Arc<S::Any> {
    F::FORK.map_or_else(
        || misrouted(),
        |fork| K::store(K::erase(fork(original::<K::Object, R>(stored)))),
    )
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
