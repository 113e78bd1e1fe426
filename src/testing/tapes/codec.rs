//! Turning a method's values into JSON and back, without a bound on their types.
//!
//! As in `show`, generated code sees the concrete types, and method lookup picks the first way that
//! each supports. A type that supports none fails only when a tape meets a value of it.

use std::convert::Infallible;
use std::fmt::Debug;
use std::marker::PhantomData;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::track::{are_equal, with_integers};
use crate::names::short_name_of;
use crate::show::Show;

/// An argument as JSON, if its type is `Serialize`.
pub(super) type Json = Result<Value, String>;

impl<T: Serialize> Show<'_, T> {
    /// The value as JSON.
    ///
    /// # Errors
    ///
    /// If JSON cannot hold it.
    pub fn __json(self) -> Json {
        serde_json::to_value(self.0).map_err(|error| error.to_string())
    }
}

/// The fallback of `Show::__json`.
pub trait NotJson<T>: Sized {
    /// Never gives JSON.
    ///
    /// # Errors
    ///
    /// Says why.
    fn __json(self) -> Json {
        Err(format!("`{}` is not `Serialize`", short_name_of::<T>()))
    }
}

impl<T> NotJson<T> for Show<'_, T> {}

/// Stands for the type `T` in method lookup.
pub struct Probe<T: ?Sized>(pub PhantomData<T>);

impl<T: ?Sized> Probe<T> {
    /// The probe for a value's type.
    pub fn of(_: &T) -> Self {
        Self(PhantomData)
    }
}

/// The ways to write a `T` and to read one.
pub struct Format<T: ?Sized> {
    pub(super) write: fn(&T) -> Json,
    pub(super) read: fn(&Value) -> Result<Box<T>, String>,
    /// Whether its JSON says all that is promised to come back.
    pub(super) is_summary: bool,
}

/// The first way to find a format.
pub trait BySerde<T: ?Sized> {
    /// serde's.
    fn __format(&self) -> Option<Format<T>>;
}

impl<T: Serialize + ?Sized> BySerde<T> for &&&Probe<T>
where
    Box<T>: DeserializeOwned,
{
    fn __format(&self) -> Option<Format<T>> {
        Some(Format {
            write: |value| serde_json::to_value(value).map_err(|error| error.to_string()),
            read: |json| Box::deserialize(json).map_err(|error| error.to_string()),
            is_summary: false,
        })
    }
}

/// The last way, after those for errors.
pub trait NoFormat<T: ?Sized> {
    /// There is none.
    fn __format(&self) -> Option<Format<T>> {
        None
    }
}

impl<T: ?Sized> NoFormat<T> for Probe<T> {}

/// A way to compare two values, and whether that is the type's own `==`.
type Equality<T> = Option<(fn(&T, &T) -> bool, bool)>;

macro_rules! equalities {
    ($($name:ident for $probe:ty: [$($bound:tt)*] $equality:expr;)*) => {$(
        /// One way to tell whether a value came back as it was.
        pub trait $name<T: ?Sized> {
            /// That way.
            fn __equality(&self) -> Equality<T>;
        }

        impl<T: ?Sized + $($bound)*> $name<T> for $probe {
            fn __equality(&self) -> Equality<T> {
                $equality
            }
        }
    )*};
}

equalities! {
    ByPartialEq for &&Probe<T>: [PartialEq] Some((T::eq, true));
    ByDebugText for &Probe<T>: [Debug] Some((|a, b| debug_lines(a) == debug_lines(b), false));
    NoEquality for Probe<T>: [] None;
}

/// In no order, since a `HashMap` prints in any.
fn debug_lines(value: &(impl Debug + ?Sized)) -> Vec<String> {
    let mut lines: Vec<_> = format!("{value:#?}").lines().map(str::to_owned).collect();
    lines.sort();
    lines
}

/// All that a tape knows of a type.
pub struct Codec<T: ?Sized>(pub Option<Format<T>>, pub Equality<T>);

impl<T: ?Sized> Codec<T> {
    fn format(&self) -> Result<&Format<T>, String> {
        let name = short_name_of::<T>;
        self.0.as_ref().ok_or_else(|| format!("`{}` is not `Serialize + DeserializeOwned`", name()))
    }

    /// The value as JSON, if it comes back from that as it is.
    pub(super) fn write(&self, value: &T) -> Json {
        let format = self.format()?;
        let lost =
            |why| format!("this `{}` does not come back from JSON{why}", short_name_of::<T>());
        let json = (format.write)(value).map_err(|error| lost(format!(": {error}")))?;
        // The reader's error may quote a value that is to be redacted.
        let back = (format.read)(&json).map_err(|_| lost(String::new()))?;
        let is_same = match self.1 {
            Some((equal, _)) if !format.is_summary => equal(value, &back),
            _ => (format.write)(&back).is_ok_and(|it| are_equal(&it, &json, true)),
        };
        if is_same { Ok(json) } else { Err(lost(" as it was".to_owned())) }
    }

    pub(super) fn read(&self, json: &Value) -> Result<Box<T>, String> {
        let misfit = |error| format!("it is no `{}`: {error}", short_name_of::<T>());
        let read = self.format()?.read;
        read(json).or_else(|_| read(&with_integers(json))).map_err(misfit)
    }
}

/// How a result `R` comes apart into a value `T` or an error `E`, and goes together again.
pub struct Halves<R, T, E> {
    is_result: bool,
    split: fn(&R) -> Result<&T, &E>,
    join: fn(Result<T, E>) -> R,
}

type Halved<R, T, E> = (Halves<R, T, E>, Probe<T>, Probe<E>);

impl<T, E> Probe<Result<T, E>> {
    /// Its halves, and their probes.
    pub fn __halves(self) -> Halved<Result<T, E>, T, E> {
        let halves = Halves { is_result: true, split: Result::as_ref, join: |result| result };
        (halves, Probe(PhantomData), Probe(PhantomData))
    }
}

/// The fallback of `Probe::__halves`.
pub trait NotAResult<T>: Sized {
    /// The whole is the value.
    fn __halves(self) -> Halved<T, T, Infallible> {
        let halves = Halves { is_result: false, split: |value| Ok(value), join: |Ok(value)| value };
        (halves, Probe(PhantomData), Probe(PhantomData))
    }
}

impl<T> NotAResult<T> for Probe<T> {}

/// All that a tape knows of a method's result.
pub struct ResultCodec<R, T, E>(pub Halves<R, T, E>, pub Codec<T>, pub Codec<E>);

impl<R, T, E> ResultCodec<R, T, E> {
    pub(super) fn write(&self, result: &R) -> Json {
        let (variant, json) = match (self.0.split)(result) {
            Ok(value) => ("Ok", self.1.write(value)?),
            Err(error) => ("Err", self.2.write(error)?),
        };
        Ok(if self.0.is_result { [(variant, json)].into_iter().collect() } else { json })
    }

    pub(super) fn read(&self, json: &Value) -> Result<R, String> {
        Ok((self.0.join)(match (json.get("Ok"), json.get("Err")) {
            _ if !self.0.is_result => Ok(*self.1.read(json)?),
            (Some(value), None) => Ok(*self.1.read(value)?),
            (None, Some(error)) => Err(*self.2.read(error)?),
            _ => return Err("it is neither an `Ok` nor an `Err`".to_owned()),
        }))
    }

    /// Whether the JSON reads as a value that equals this one, as a set's may in another order.
    pub(super) fn is_equal(&self, result: &R, json: &Value) -> bool {
        let Ok(recorded) = self.read(json) else { return false };
        match ((self.0.split)(result), (self.0.split)(&recorded), self.1.1) {
            (Ok(a), Ok(b), Some((equal, true))) => equal(a, b),
            _ => false,
        }
    }
}

/// What a `&mut` argument points to.
pub trait Assign {
    /// Overwrites it, and says whether `value` has the length for that.
    fn assign(&mut self, value: Box<Self>) -> bool;
}

impl<T> Assign for T {
    fn assign(&mut self, value: Box<T>) -> bool {
        *self = *value;
        true
    }
}

impl<T> Assign for [T] {
    fn assign(&mut self, mut value: Box<[T]>) -> bool {
        (self.len() == value.len()).then(|| self.swap_with_slice(&mut value)).is_some()
    }
}

pub(super) type Assigner<T> = fn(&mut T, Box<T>) -> bool;

impl<T: Assign + ?Sized> Probe<T> {
    /// The way to overwrite one.
    pub fn __assigner(self) -> Option<Assigner<T>> {
        Some(T::assign)
    }
}

/// The fallback of `Probe::__assigner`.
pub trait NotAssignable<T: ?Sized>: Sized {
    /// There is none.
    fn __assigner(self) -> Option<Assigner<T>> {
        None
    }
}

impl<T: ?Sized> NotAssignable<T> for Probe<T> {}

/// The [`Codec`] of a probe's type, or with `result` the [`ResultCodec`].
#[doc(hidden)]
#[macro_export]
macro_rules! __codec {
    (result $probe:expr) => {{
        let (halves, value, error) = $probe.__halves();
        $crate::__private::api::tape::ResultCodec(
            halves,
            $crate::__codec!(value),
            $crate::__codec!(error),
        )
    }};
    ($probe:expr) => {
        $crate::__private::api::tape::Codec((&&&&$probe).__format(), (&&&$probe).__equality())
    };
}
