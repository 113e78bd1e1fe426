//! The error of an object that fails its `check`.

use std::any::Any;
use std::fmt::{self, Debug, Display};

use crate::show::{Show, Shown};

type Kept = Box<dyn Any + Send + Sync>;

/// What `try_build` returns when the function in `#[object(check = ..)]` refuses the object.
///
/// It prints as that function's error does, compares equal to it, and gives it back. A derive cannot
/// see the error's type; add `#[object(error = MyError)]` to have `try_build` return that type.
///
/// ```
/// # use rolecall::prelude::*;
/// #[derive(Object, Debug)]
/// #[object(check = Self::is_ordered)]
/// struct Span {
///     from: u32,
///     to: u32,
/// }
///
/// impl Span {
///     fn is_ordered(&self) -> Result<(), &'static str> {
///         if self.from <= self.to { Ok(()) } else { Err("it ends before it starts") }
///     }
/// }
///
/// let error = Span::builder().from(2).to(1).try_build().unwrap_err();
/// assert_eq!(error, "it ends before it starts");
/// ```
pub struct Invalid {
    text: String,
    error: Option<Kept>,
}

impl Invalid {
    /// The check's own error.
    ///
    /// # Errors
    ///
    /// Gives `self` back if that is not an `E`, or is not `Send + Sync`.
    pub fn downcast<E: 'static>(mut self) -> Result<E, Self> {
        match self.error.take().map(<Box<dyn Any + Send + Sync>>::downcast) {
            Some(Ok(error)) => Ok(*error),
            other => Err(Self { error: other.and_then(Result::err), ..self }),
        }
    }
}

/// It equals the check's own error, and that error's text.
impl<E: PartialEq + 'static> PartialEq<E> for Invalid {
    fn eq(&self, other: &E) -> bool {
        let any: &dyn Any = other;
        let text = any.downcast_ref().copied().or(any.downcast_ref().map(String::as_str));
        text == Some(&self.text)
            || self.error.as_ref().and_then(|error| error.downcast_ref()) == Some(other)
    }
}

impl Display for Invalid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Debug for Invalid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Invalid").field(&self.text).finish()
    }
}

impl std::error::Error for Invalid {}

/// Makes one from the error's text, the way to keep it, and the error.
pub fn invalid<E>(text: String, keep: fn(E) -> Option<Kept>, error: E) -> Invalid {
    Invalid { text, error: keep(error) }
}

impl<E: Display> Show<'_, E> {
    /// The error's message.
    pub fn __message(self, _: Shown<'_>) -> String {
        self.0.to_string()
    }
}

/// The fallback of `Show::__message`.
pub trait ShowByDebug: Sized {
    /// The error as it is shown.
    fn __message(self, shown: Shown<'_>) -> String {
        format!("{shown:?}")
    }
}

impl<E> ShowByDebug for Show<'_, E> {}

impl<E: Any + Send + Sync> Show<'_, E> {
    /// The way to keep an error of this type.
    pub fn __keeper(self) -> fn(E) -> Option<Kept> {
        |error| Some(Box::new(error))
    }
}

/// The fallback of `Show::__keeper`.
pub trait KeepNothing<E>: Sized {
    /// Drops the error.
    fn __keeper(self) -> fn(E) -> Option<Kept> {
        |_| None
    }
}

impl<E> KeepNothing<E> for Show<'_, E> {}
