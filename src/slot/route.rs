//! Finding the layer that takes a call. Generated methods match on the result and make the call.

use std::sync::Arc;

use super::Slot;
use super::double::{Nothing, Shared};
use super::hold::Hold;
use super::production::Via;
use super::role::{MethodPath, RoleInfo};
use super::stack::{Action, End, Layer, Node, Stack, State};
use super::tag::{Reach, Selector, Tag};

/// Where a call goes. `Real`, `W`, `R`, `H` and `O` are references or values, as the receiver is.
pub enum Route<Real, W, R, H, O, N, T> {
    /// To the production default.
    Real(Real),
    /// To a wrapper, with its `orig`.
    Wrap(W, O, Guard<T>),
    /// To a replacement.
    Replace(R, N, Guard<T>),
    /// To a closure modifier, with its `orig`. Without `testing` there are none.
    Hook(H, O, Guard<T>),
}

type Borrowed<'a, S, Real> = Route<
    Real,
    &'a <S as Slot>::Wrapper,
    &'a <S as Slot>::Replacement,
    &'a <S as Slot>::Hook,
    &'a S,
    &'a Nothing,
    &'a Tag,
>;

type BorrowedMut<'a, S, Real> = Route<
    &'a mut Real,
    &'a mut <S as Slot>::Wrapper,
    &'a mut <S as Slot>::Replacement,
    &'a <S as Slot>::Hook,
    &'a mut S,
    &'a mut Nothing,
    &'a Tag,
>;

type Owned<S, Real> = Route<
    Real,
    Arc<<S as Slot>::Wrapper>,
    Arc<<S as Slot>::Replacement>,
    Arc<<S as Slot>::Hook>,
    S,
    Nothing,
    Tag,
>;

/// The layer that took a call, and the method. With `testing` it becomes a watch for panics.
pub struct Guard<T>(pub T, pub usize);

impl Selector {
    /// Selects a method that any layer can take.
    #[inline(always)]
    pub const fn any(method: usize) -> Self {
        Self { method, reach: Reach::Layers }
    }
}

impl<S: Slot> Stack<S> {
    /// Whether calls go straight to the production default.
    #[inline(always)]
    pub fn is_bare(&self) -> bool {
        matches!(self.0, State::Real(_))
    }

    /// Routes a `&self` call.
    #[inline(always)]
    #[track_caller]
    pub fn route<V: Via<S::Production>>(&self, call: Selector) -> Borrowed<'_, S, &V::Real> {
        let stack = if let State::Real(_) = self.0 { self } else { self.find(&call).1 };
        match &stack.0 {
            State::Real(held) => match V::get(held.get()) {
                Some(real) => Route::Real(real),
                None => S::ROLE.empty(call.method),
            },
            State::Node(node) => node.route(call.method),
        }
    }

    /// Routes an `Arc<Self>` or `Rc<Self>` call.
    #[track_caller]
    pub fn route_shared(&self, call: Selector) -> Borrowed<'_, S, S::Held>
    where
        S::Held: Clone,
    {
        match &self.find(&call).1.0 {
            State::Real(held) => Route::Real(held.clone()),
            State::Node(node) => node.route(call.method),
        }
    }

    /// Routes a `&mut self` call.
    #[inline]
    #[track_caller]
    pub fn route_mut<V: Via<S::Production>>(
        &mut self,
        call: Selector,
    ) -> BorrowedMut<'_, S, V::Real> {
        let method = call.method;
        let stack = if self.is_bare() { self } else { self.descend(self.find(&call).0) };
        let Layer { tag, action, inner } = match &mut stack.0 {
            State::Real(held) => match V::get_mut(held.get_mut()) {
                Some(real) => return Route::Real(real),
                None => S::ROLE.empty(method),
            },
            State::Node(node) => match &mut **node {
                Node::Layer(layer) => layer,
                _ => unreachable!(),
            },
        };
        let guard = Guard(&*tag, method);
        match action {
            Action::Wrap(double) => Route::Wrap(sole(double, tag, method), inner, guard),
            Action::Replace(double) => Route::Replace(sole(double, tag, method), &mut [], guard),
            #[cfg(feature = "testing")]
            Action::Hook(hook) => Route::Hook(hook, inner, guard),
            #[cfg(feature = "testing")]
            _ => unreachable!(),
        }
    }

    /// Routes a call that consumes the slot.
    #[inline]
    #[track_caller]
    pub fn route_owned<V: Via<S::Production>>(mut self, call: Selector) -> Owned<S, V::Real> {
        let method = call.method;
        let stack = if self.is_bare() { self } else { self.descend(self.find(&call).0).take() };
        let Layer { tag, action, inner } = match stack.0 {
            State::Real(held) => match V::take(held.take()) {
                Some(real) => return Route::Real(real),
                None => S::ROLE.empty(method),
            },
            State::Node(node) => match *node {
                Node::Layer(layer) => layer,
                _ => unreachable!(),
            },
        };
        match action {
            Action::Wrap(mut double) => {
                sole(&mut double, &tag, method);
                Route::Wrap(double.object, inner, Guard(tag, method))
            }
            Action::Replace(mut double) => {
                sole(&mut double, &tag, method);
                Route::Replace(double.object, [], Guard(tag, method))
            }
            #[cfg(feature = "testing")]
            Action::Hook(hook) => Route::Hook(hook, inner, Guard(tag, method)),
            #[cfg(feature = "testing")]
            _ => unreachable!(),
        }
    }

    /// The part of the stack whose top takes the call, and how far down it is.
    #[inline]
    #[track_caller]
    pub(crate) fn find(&self, call: &Selector) -> (usize, &Self) {
        let (mut depth, mut stack) = (0, self);
        while let State::Node(node) = &stack.0 {
            stack = match &**node {
                Node::Layer(layer) if layer.tag.takes(call) => break,
                Node::Layer(layer) => layer.inner.stack(),
                Node::End(end) => end.refuse(S::ROLE, call.method),
                #[cfg(feature = "testing")]
                Node::Deferred(deferred) => deferred.build().stack(),
            };
            depth += 1;
        }
        (depth, stack)
    }
}

impl<S: Slot> Node<S> {
    #[inline(always)]
    fn route<Real>(&self, method: usize) -> Borrowed<'_, S, Real> {
        let Node::Layer(Layer { tag, action, inner }) = self else { unreachable!() };
        match action {
            Action::Wrap(double) => Route::Wrap(&double.object, inner, Guard(tag, method)),
            Action::Replace(double) => Route::Replace(&double.object, &[], Guard(tag, method)),
            #[cfg(feature = "testing")]
            Action::Hook(hook) => Route::Hook(hook, inner, Guard(tag, method)),
            #[cfg(feature = "testing")]
            _ => unreachable!(),
        }
    }
}

impl<Real, W, R, H, O, N, T> Route<Real, W, R, H, O, N, T> {
    /// The production default, for a call that no layer can take.
    #[inline(always)]
    pub fn real(self) -> Real {
        match self {
            Self::Real(real) => real,
            _ => misrouted(),
        }
    }
}

/// The arm of a generated `match` for the routes that its method cannot take.
#[cold]
pub fn misrouted() -> ! {
    unreachable!("a call was routed to a layer that cannot take it")
}

#[track_caller]
fn sole<'a, T: ?Sized>(double: &'a mut Shared<T>, tag: &Tag, method: usize) -> &'a mut T {
    match Arc::get_mut(&mut double.object) {
        Some(double) => double,
        None => tag.shared(&format_args!("`{}`", MethodPath(tag.role, method))),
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
