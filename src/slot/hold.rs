//! How a slot stores an implementation: inline, or behind the pointer that a receiver asks for.

use std::rc::Rc;
use std::sync::Arc;

/// A place for one implementation.
pub trait Hold {
    /// The implementation.
    type Value;

    /// Stores it.
    fn hold(value: Self::Value) -> Self;
    /// Borrows it.
    fn get(&self) -> &Self::Value;
    /// Borrows it mutably.
    fn get_mut(&mut self) -> &mut Self::Value;
    /// Takes it out.
    fn take(self) -> Self::Value;
}

/// The holder for roles without an `Arc<Self>` or `Rc<Self>` method.
pub struct Inline<T>(pub T);

impl<T> Hold for Inline<T> {
    type Value = T;

    #[inline]
    fn hold(value: T) -> Self {
        Self(value)
    }

    #[inline]
    fn get(&self) -> &T {
        &self.0
    }

    #[inline]
    fn get_mut(&mut self) -> &mut T {
        &mut self.0
    }

    #[inline]
    fn take(self) -> T {
        self.0
    }
}

macro_rules! hold_behind {
    ($($pointer:ident),*) => {$(
        impl<T> Hold for $pointer<T> {
            type Value = T;

            fn hold(value: T) -> Self {
                Self::new(value)
            }

            fn get(&self) -> &T {
                self
            }

            fn get_mut(&mut self) -> &mut T {
                $pointer::get_mut(self).unwrap_or_else(|| still_held::<T>())
            }

            fn take(self) -> T {
                $pointer::into_inner(self).unwrap_or_else(|| still_held::<T>())
            }
        }
    )*};
}

hold_behind!(Arc, Rc);

fn still_held<T>() -> ! {
    panic!(
        "`{}` cannot be changed or consumed: a pointer that one of its `Arc<Self>` or `Rc<Self>` \
         methods was given is still alive.\nDrop that pointer first.",
        crate::names::short_name_of::<T>()
    )
}
