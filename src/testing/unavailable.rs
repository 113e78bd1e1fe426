//! Stand-ins for the modifiers that a method's signature rules out, which say what to use instead.
//!
//! A method's generated modifiers deref to [`Method`], so a call finds one of these only when the
//! real one is not there. None of the traits is ever implemented.

use super::method::Method;
use crate::slot::Slot;
use crate::slot::route::misrouted;

#[diagnostic::on_unimplemented(
    message = "this method cannot be stubbed with `answers`",
    label = "its signature rules that out",
    note = "if the result borrows from `self`, write `.around(|_orig, ..| result)`",
    note = "a generic method may have only `spy`; see Limits in rolecall's guide"
)]
pub trait Answerable<T> {}

#[diagnostic::on_unimplemented(
    message = "this method cannot be stubbed with a fixed value",
    label = "its signature rules that out",
    note = "write `.answers(|..| result)`, or `.around(|_orig, ..| result)` if it borrows from `self`",
    note = "a generic method may have only `spy`; see Limits in rolecall's guide"
)]
pub trait Returnable<T> {}

#[diagnostic::on_unimplemented(
    message = "this method has no such closure modifier",
    label = "no closure can have the signature that it needs",
    note = "use `spy`, or a double that is a type; see Limits in rolecall's guide"
)]
pub trait Modifiable<T> {}

#[diagnostic::on_unimplemented(
    message = "this method has no provided body to run",
    label = "the trait gives it none that can run over a slot",
    note = "to run the layers beneath, write `.around(|orig, ..| orig.method(..))`"
)]
pub trait HasBody<T> {}

macro_rules! stand_ins {
    ($($bound:ident: $($name:ident)*;)*) => {$($(
        #[doc(hidden)]
        pub fn $name<A, T>(&self, _: A) -> T
        where
            S: $bound<T>,
        {
            misrouted()
        }
    )*)*};
}

impl<S: Slot> Method<'_, S> {
    stand_ins! {
        Answerable: answers;
        Returnable: returns returns_once;
        Modifiable: after around before capture;
    }

    #[doc(hidden)]
    pub fn provided<T>(&self) -> T
    where
        S: HasBody<T>,
    {
        misrouted()
    }
}
