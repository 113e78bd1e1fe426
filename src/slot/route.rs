//! Finding the layer that takes a call. Generated methods match on the result and make the call.
//!
//! With `testing`, each route also tells the call's `Entered` which layer it chose, so that a panic
//! can be put down to that layer.

use std::any::Any;
use std::sync::Arc;

use super::double::{Nothing, Stored};
use super::hold::Hold;
use super::production::Via;
use super::role::{MethodPath, RoleInfo};
use super::stack::{Action, End, Layer, Node, Stack, State};
use super::tag::{Reach, Selector, Tag};
use super::{AnyDouble, Slot};
#[cfg(feature = "testing")]
use crate::testing::entered::Entered;

/// Where a call goes. The parts are references or values, as the receiver is.
pub enum Route<Real, W, R, H, O, N> {
    /// To the production default.
    Real(Real),
    /// To a wrapper, with its `orig`.
    Wrap(W, O),
    /// To a replacement.
    Replace(R, N),
    /// To a closure modifier, with its `orig`. Without `testing` there are none.
    Hook(H, O),
}

type Borrowed<'a, S, Real> = Route<
    Real,
    &'a <S as Slot>::Wrapper,
    &'a <S as Slot>::Replacement,
    &'a <S as Slot>::Any,
    &'a S,
    &'a Nothing,
>;

type BorrowedMut<'a, S, Real> = Route<
    &'a mut Real,
    &'a mut <S as Slot>::Wrapper,
    &'a mut <S as Slot>::Replacement,
    &'a <S as Slot>::Any,
    &'a mut S,
    &'a mut Nothing,
>;

type Owned<S, Real> = Route<
    Real,
    Box<<S as Slot>::Wrapper>,
    Box<<S as Slot>::Replacement>,
    Arc<<S as Slot>::Any>,
    S,
    Nothing,
>;

impl<S: Slot + 'static> Stack<S> {
    /// Whether calls go straight to the production default.
    #[inline(always)]
    pub fn is_bare(&self) -> bool {
        matches!(self.0, State::Real(_))
    }

    /// Routes a `&self` call.
    #[inline]
    #[track_caller]
    pub fn route<'a: 'e, 'e, V: Via<S::Production>>(
        &'a self,
        call: &Selector,
        #[cfg(feature = "testing")] entered: &mut Entered<'e>,
    ) -> Borrowed<'a, S, &'a V::Real> {
        // The usual cases come first, and without a call: a bare default, or the top layer.
        let layer = match &self.0 {
            State::Real(held) => return Route::Real(Self::real::<V>(held, call)),
            State::Node(node) => match &**node {
                Node::Layer(top)
                    if matches!(call.reach, Reach::Layers) && top.tag.covers.has(call.method) =>
                {
                    top
                }
                _ => match self.find(call).1 {
                    Found::Real(held) => return Route::Real(Self::real::<V>(held, call)),
                    Found::Layer(layer) => layer,
                },
            },
        };
        #[cfg(feature = "testing")]
        entered.watch(&layer.tag);
        layer.route()
    }

    /// Routes an `Arc<Self>` or `Rc<Self>` call.
    #[track_caller]
    pub fn route_shared<'a: 'e, 'e>(
        &'a self,
        call: &Selector,
        #[cfg(feature = "testing")] entered: &mut Entered<'e>,
    ) -> Borrowed<'a, S, S::Held>
    where
        S::Held: Clone,
    {
        let layer = match self.find(call).1 {
            Found::Real(held) => return Route::Real(held.clone()),
            Found::Layer(layer) => layer,
        };
        #[cfg(feature = "testing")]
        entered.watch(&layer.tag);
        layer.route()
    }

    /// Routes a `&mut self` call.
    #[inline]
    #[track_caller]
    pub fn route_mut<'a: 'e, 'e, V: Via<S::Production>>(
        &'a mut self,
        call: &Selector,
        #[cfg(feature = "testing")] entered: &mut Entered<'e>,
    ) -> BorrowedMut<'a, S, V::Real> {
        let stack = if self.is_bare() { self } else { self.descend(self.find(call).0) };
        let Layer { tag, action, inner } = match &mut stack.0 {
            State::Real(held) => match V::get_mut(held.get_mut()) {
                Some(real) => return Route::Real(real),
                None => S::ROLE.empty(call.method),
            },
            State::Node(node) => match &mut **node {
                Node::Layer(layer) => layer,
                _ => misrouted(),
            },
        };
        let route = match action {
            Action::Wrap(double) => Route::Wrap(
                &mut **present(sole::<S::Wrapper>(double.sole(), tag, call).as_mut()),
                inner,
            ),
            Action::Replace(double) => Route::Replace(
                &mut **present(sole::<S::Replacement>(double.sole(), tag, call).as_mut()),
                &mut [],
            ),
            #[cfg(feature = "testing")]
            Action::Hook(hook) => Route::Hook(&**hook, inner),
            #[cfg(feature = "testing")]
            _ => misrouted(),
        };
        #[cfg(feature = "testing")]
        entered.watch(tag);
        route
    }

    /// Routes a call that consumes the slot.
    #[inline]
    #[track_caller]
    pub fn route_owned<V: Via<S::Production>>(
        mut self,
        call: &Selector,
        #[cfg(feature = "testing")] entered: &mut Entered<'_>,
    ) -> Owned<S, V::Real> {
        let stack = if self.is_bare() { self } else { self.descend(self.find(call).0).take() };
        let mut node = match stack.0 {
            State::Real(held) => match V::take(held.take()) {
                Some(real) => return Route::Real(real),
                None => S::ROLE.empty(call.method),
            },
            State::Node(node) => node,
        };
        let Node::Layer(Layer { tag, action, inner }) = &mut *node else { misrouted() };
        let mut inner = || S::from_stack(inner.stack_mut().take());
        let route = match action {
            Action::Wrap(double) => {
                Route::Wrap(present(sole(double.sole(), tag, call).take()), inner())
            }
            Action::Replace(double) => {
                Route::Replace(present(sole(double.sole(), tag, call).take()), [])
            }
            #[cfg(feature = "testing")]
            Action::Hook(hook) => Route::Hook(Arc::clone(hook), inner()),
            #[cfg(feature = "testing")]
            _ => misrouted(),
        };
        #[cfg(feature = "testing")]
        entered.watch_owned(tag.clone());
        route
    }

    #[inline]
    #[track_caller]
    fn real<'a, V: Via<S::Production>>(held: &'a S::Held, call: &Selector) -> &'a V::Real {
        match V::get(held.get()) {
            Some(real) => real,
            None => S::ROLE.empty(call.method),
        }
    }

    /// What takes the call, and how many nodes down it is.
    #[inline(never)]
    #[track_caller]
    pub(crate) fn find(&self, call: &Selector) -> (usize, Found<'_, S>) {
        let (mut depth, mut stack) = (0, self);
        loop {
            stack = match &stack.0 {
                State::Real(held) => return (depth, Found::Real(held)),
                State::Node(node) => match &**node {
                    Node::Layer(layer) if layer.tag.takes(call) => {
                        return (depth, Found::Layer(layer));
                    }
                    Node::Layer(layer) => layer.inner.stack(),
                    Node::End(end) => end.refuse(S::ROLE, call.method),
                    #[cfg(feature = "testing")]
                    Node::Deferred(deferred) => deferred.build().stack(),
                },
            };
            depth += 1;
        }
    }
}

pub(crate) enum Found<'a, S: Slot> {
    Real(&'a S::Held),
    Layer(&'a Layer<S>),
}

impl<S: Slot + 'static> Layer<S> {
    #[inline(always)]
    fn route<Real>(&self) -> Borrowed<'_, S, Real> {
        match &self.action {
            #[cfg(feature = "testing")]
            Action::Hook(hook) => Route::Hook(hook, &self.inner),
            Action::Wrap(double) => Route::Wrap(borrow(double.object.as_any()), &self.inner),
            Action::Replace(double) => Route::Replace(borrow(double.object.as_any()), &[]),
            #[cfg(feature = "testing")]
            _ => misrouted(),
        }
    }
}

impl<Real, W, R, H, O, N> Route<Real, W, R, H, O, N> {
    /// The production default, for a call that no layer can take.
    #[inline(always)]
    pub fn real(self) -> Real {
        match self {
            Self::Real(real) => real,
            _ => misrouted(),
        }
    }
}

/// The arm of a `match` for what routing has ruled out.
#[cold]
pub fn misrouted() -> ! {
    unreachable!("a call was routed to a layer that cannot take it")
}

#[inline]
pub(super) fn borrow<T: ?Sized + 'static>(stored: &dyn Any) -> &T {
    match stored.downcast_ref::<Stored<T>>() {
        Some(Some(double)) => double,
        _ => misrouted(),
    }
}

fn present<T>(value: Option<T>) -> T {
    value.unwrap_or_else(|| misrouted())
}

#[track_caller]
fn sole<'a, T: ?Sized + 'static>(
    stored: Option<&'a mut dyn Any>,
    tag: &Tag,
    call: &Selector,
) -> &'a mut Stored<T> {
    match stored {
        Some(stored) => present(stored.downcast_mut()),
        None => tag.shared(&format_args!("`{}`", MethodPath(tag.role, call.method))),
    }
}

impl End {
    #[cold]
    #[track_caller]
    fn refuse(&self, role: &'static RoleInfo, method: usize) -> ! {
        match self {
            Self::Vacant => role.empty(method),
            Self::Lent => panic!(
                "`{}` was called through the host while a `&mut self` method of the same slot was \
                 running.\nCall it on `self` or `orig` instead.",
                MethodPath(role, method)
            ),
            #[cfg(feature = "testing")]
            Self::Forbidden(owner) => crate::testing::suite::forbidden(owner, role, method),
        }
    }
}
