//! `#[double(Host)]`, and the free `with_role` that it allows.

use crate::apply::Locate;
use crate::slot::double::{BoxDouble, Fork, Fresh, Remake, Share};
use crate::slot::host::Identity;
#[cfg(feature = "testing")]
use crate::slot::stack::Slot;
#[cfg(feature = "testing")]
use crate::testing::scopes::entry::{Carrier, Entry, Maker};

/// Applies a fresh `R` to `host` and returns it. `R`'s impl carries `#[double(Host)]`.
///
/// ```
/// # use rolecall::prelude::*;
/// #[role]
/// trait Clock {
///     fn now(&self) -> u64;
/// }
///
/// #[derive(Object)]
/// struct Meeting {
///     #[slot(handles)]
///     clock: ClockSlot,
/// }
///
/// #[derive(Default)]
/// struct Noon;
///
/// #[double(Meeting)]
/// impl Clock for Noon {
///     fn now(&self) -> u64 {
///         12
///     }
/// }
///
/// assert_eq!(with_role::<Noon>(Meeting::builder().build()).now(), 12);
/// ```
#[must_use = "this returns the object with the role applied"]
pub fn with_role<R: Double>(host: impl IsHost<R::Host>) -> R::Host {
    let (mut host, fitting) = (host.into_host(), R::fitting());
    (fitting.apply)(&mut host, (fitting.make)());
    host
}

/// Holds for `Host` alone. As a parameter's type, `R::Host` would have the compiler report a
/// missing `#[double]` twice.
#[diagnostic::on_unimplemented(
    message = "the double is for `{Host}`, not for `{Self}`",
    label = "expected the object that `#[double(..)]` names",
    note = "the method form works on any object: `obj.with_role::<..>()`"
)]
pub trait IsHost<Host> {
    /// Returns `self`.
    fn into_host(self) -> Host;
}

#[diagnostic::do_not_recommend]
impl<Host> IsHost<Host> for Host {
    fn into_host(self) -> Host {
        self
    }
}

/// What `#[double(Host)]` implements.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not say which object it is a double for",
    label = "no `#[double(Host)]` on this type's impl",
    note = "put `#[double(YourObject)]` on the impl, or use the method form: \
            `obj.with_role::<{Self}>()`"
)]
pub trait Double: Sized {
    /// The object.
    type Host;

    /// All that inference found out, from one call, so that a mistake gives one error.
    fn fitting() -> Fitting<Self::Host, Self>;
}

/// How to make the double `R` and put it into an `H`.
pub struct Fitting<H, R> {
    make: fn() -> R,
    apply: fn(&mut H, R),
    #[cfg(feature = "testing")]
    entry: fn(Maker<R>) -> Entry,
}

/// An object that a `#[double]` can name.
#[diagnostic::on_unimplemented(
    message = "`{R}` fits no slot of `{Self}`",
    label = "this object has no slot for the role",
    note = "name an object that has one, or write plain `#[double]`"
)]
pub trait Hosts<OneSlot, R>: Identity {
    /// Applies the double.
    fn host<F: Fork<R>>(this: &mut Self::This, double: R);

    /// Prepares it on the carrier of the slot that it fits.
    #[cfg(feature = "testing")]
    fn entry(make: Maker<R>) -> Entry;
}

#[cfg(not(feature = "testing"))]
impl<H: Locate<M, R, Slot: 'static, Kind: BoxDouble<H::Slot, R>>, M, R: 'static> Hosts<M, R> for H {
    fn host<F: Fork<R>>(this: &mut H, double: R) {
        this.locate().apply_as::<H::Kind, R, F>(double);
    }
}

#[cfg(feature = "testing")]
impl<H: Locate<M, R, Slot: Slot<Carrier: Carrier> + 'static>, M, R: 'static> Hosts<M, R> for H
where
    H::Kind: BoxDouble<H::Slot, R> + BoxDouble<<H::Slot as Slot>::Carrier, R>,
{
    fn host<F: Fork<R>>(this: &mut H, double: R) {
        this.locate().apply_as::<H::Kind, R, F>(double);
    }

    fn entry(make: Maker<R>) -> Entry {
        Entry::new::<<H::Slot as Slot>::Carrier, H::Kind, R>(make)
    }
}

impl<H, R: 'static> Fitting<H, R> {
    /// For a `Default` double.
    pub fn fresh<Host: Hosts<M, R, This = H>, M>() -> Self
    where
        R: Fresh,
    {
        Self { apply: Host::host::<Remake>, ..Self::made::<Host, M>(R::fresh) }
    }

    /// For `#[double(Host, default = expr)]`.
    pub fn made<Host: Hosts<M, R, This = H>, M>(make: fn() -> R) -> Self {
        Self {
            make,
            apply: Host::host::<Share>,
            #[cfg(feature = "testing")]
            entry: Host::entry,
        }
    }

    /// Prepares the doubles that `make` makes for a scope or suite.
    #[cfg(feature = "testing")]
    pub fn entry(self, make: Maker<R>) -> Entry {
        (self.entry)(make)
    }

    /// Prepares the double for the registry.
    #[cfg(feature = "testing")]
    pub fn own_entry(self) -> Entry {
        (self.entry)(std::sync::Arc::new(self.make))
    }
}
