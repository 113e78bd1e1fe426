//! What `with` takes for one argument.
//!
//! The impls would overlap, so each has a marker of its own, which inference finds.

use std::fmt::Debug;

use predicates_core::Predicate;

use super::family::{Optional, Whole};
use crate::testing::spies::call::Anything;

/// Something that an argument of type `T` fits or does not.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be matched against an argument of type `{T}`",
    label = "expected a value that the argument can equal",
    note = "give a value that is `Debug` and that the argument is `PartialEq` with, `Anything`, or a \
            predicate such as `mockall::predicate::gt(1)`",
    note = "or write `.when(|..| ..)` in place of `.with(..)`"
)]
pub trait Matcher<T: ?Sized, Kind, Marker> {
    /// `None` if the argument fits. Otherwise its text, or an empty one if it cannot be printed.
    fn misfit(&self, argument: &T) -> Option<String>;

    /// What it wants.
    fn describe(&self) -> String;
}

pub struct IsAnything;

#[diagnostic::do_not_recommend]
impl<T: ?Sized, Kind> Matcher<T, Kind, IsAnything> for Anything {
    fn misfit(&self, _: &T) -> Option<String> {
        None
    }

    fn describe(&self) -> String {
        "Anything".to_owned()
    }
}

pub struct IsPredicate;

#[diagnostic::do_not_recommend]
impl<T: ?Sized, Kind, P: Predicate<T>> Matcher<T, Kind, IsPredicate> for P {
    fn misfit(&self, argument: &T) -> Option<String> {
        (!self.eval(argument)).then(String::new)
    }

    fn describe(&self) -> String {
        format!("<{self}>")
    }
}

macro_rules! values {
    ($($marker:ident[$($param:tt)*] $argument:ty, $kind:ty, $value:ty: |$a:ident, $v:ident| $equal:expr;)*) => {$(
        pub struct $marker;

        #[diagnostic::do_not_recommend]
        #[allow(clippy::ref_option_ref, reason = "the trait takes any argument by reference")]
        impl<$($param)*> Matcher<$argument, $kind, $marker> for $value {
            fn misfit(&self, $a: &$argument) -> Option<String> {
                let $v = self;
                (!$equal).then(|| format!("{:?}", $a))
            }

            fn describe(&self) -> String {
                format!("{self:?}")
            }
        }
    )*};
}

values! {
    IsEqual[T: ?Sized + PartialEq<V> + Debug, V: Debug] T, Whole, V: |it, value| it.eq(value);
    IsReference[T: ?Sized + PartialEq + Debug] T, Whole, &T: |it, value| it.eq(value);
    IsLiteral[T: PartialEq + Debug, const N: usize] [T], Whole, &[T; N]: |it, value| it.eq(*value);
    IsOption[T: ?Sized + PartialEq + Debug] Option<&T>, Optional, Option<&T>: |it, value| it.eq(value);
}
