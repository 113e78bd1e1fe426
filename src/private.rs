//! The one door through which generated code reaches the runtime. Nothing here is under semver.

pub use std::any::{Any, TypeId, type_name};
pub use std::boxed::Box;
pub use std::clone::Clone;
pub use std::convert::{From, Into};
pub use std::default::Default;
pub use std::fmt;
pub use std::future::{Future, ready};
pub use std::iter::{IntoIterator, Iterator};
pub use std::marker::{PhantomData, Send, Sized, Sync, Unpin};
pub use std::mem::replace;
pub use std::ops::{AsyncFn, Deref, DerefMut, Fn};
pub use std::option::Option::{self, None, Some};
pub use std::pin::Pin;
pub use std::primitive::{bool, i64, str, usize};
pub use std::rc::Rc;
pub use std::result::Result::{self, Err, Ok};
pub use std::string::{String, ToString};
pub use std::sync::{Arc, OnceLock};
pub use std::vec::{IntoIter, Vec};

/// `#[automock]` copies a trait's attributes to places where no macro may stand, unless the last
/// part of their path is one of a few names. `inline` is one.
pub mod send_futures {
    pub use rolecall_macros::send_futures as inline;
}

pub use crate::apply::{Field, Leaves, Locate, Offers, Parent, Takes, Uses};
pub use crate::cell::{
    counter::counter,
    derived::read_derived,
    lazy::{force, force_mut, force_owned, read_lazy},
};
pub use crate::hosted::{Double, Glue};
pub use crate::location::location;
#[cfg(not(feature = "testing"))]
pub use crate::macros::testing_off::TestingFeature;
pub use crate::object::builder::*;
pub use crate::object::reflect::*;
#[cfg(feature = "serde")]
pub use crate::object::serde::{export::*, import::*};
pub use crate::object::state::*;
pub use crate::show::*;
pub use crate::slot::control::{Handle, Modifiers, control};
pub use crate::slot::double::*;
pub use crate::slot::either::Either;
pub use crate::slot::future::SendCall;
pub use crate::slot::hold::{Hold, Inline};
pub use crate::slot::host::*;
pub use crate::slot::lend::Lends;
pub use crate::slot::production::{
    Absent, Detach, Direct, Lazily, NoDefault, Sourced, Via, check_default,
};
pub use crate::slot::role::{RoleInfo, Site};
pub use crate::slot::route::{Route, misrouted};
pub use crate::slot::start::*;
pub use crate::slot::tag::{Reach, Selector};
pub use crate::slot::{Keeps, Slot, stack::Stack};
#[cfg(feature = "testing")]
pub use crate::testing::{
    assert::Property,
    capture::Sink,
    entered::Entered,
    entry::{AnyRole, Carry, Entry, Finds, Maker, entry},
    method::{Method, Repeatable, hook},
    order::assert_call_order,
    plain::{self, ByRef, ByValue},
    registry::Registered,
    same_data::{CompareAsDeclared, CompareGeneric, Comparison, assert_same_data},
    spy::Spy,
    suite::{RegisteredSuite, Suite},
};
#[cfg(feature = "serde")]
pub use serde;
#[cfg(feature = "testing")]
pub use {ctor::declarative::ctor, inventory};
