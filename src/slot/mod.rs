//! What a role slot is made of. `#[role]` generates a thin typed shell over these parts.

pub(crate) mod control;
pub(crate) mod double;
mod duplicate;
pub(crate) mod either;
mod fill;
pub(crate) mod future;
pub(crate) mod hold;
pub(crate) mod host;
pub(crate) mod lend;
pub(crate) mod production;
pub(crate) mod role;
pub(crate) mod route;
pub(crate) mod stack;
pub(crate) mod start;
pub(crate) mod tag;

use std::any::Any;
use std::sync::Arc;

use self::control::Modifiers;
use self::double::{Erased, Stored};
use self::hold::Hold;
use self::role::RoleInfo;
use self::stack::Stack;

/// Implemented by every slot type that `#[role]` generates.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a role slot",
    label = "expected a slot type",
    note = "`#[role]` on `trait Tax` generates the slot type `TaxSlot<YourDefault>`"
)]
pub trait Slot: Sized {
    /// The `D` of `TaxSlot<D>`.
    type Production;
    /// How the production default is stored.
    type Held: Hold<Value = Self::Production>;
    /// The trait object for a double that wraps this slot type.
    type Wrapper: ?Sized + Erased;
    /// The trait object for a double that replaces. It is the same for every `D` unless the role
    /// has associated types, which lets a scope build one without knowing `D`.
    type Replacement: ?Sized + Erased;
    /// `dyn Any`, with `Send + Sync` unless the role is local. Layers keep everything behind it, so
    /// that the code that manages them is compiled once and not for each role.
    type Any: ?Sized + AnyDouble + Keeps<Stored<Self::Wrapper>> + Keeps<Stored<Self::Replacement>>;
    /// The role's slot with no default, which names the role whatever `D` is.
    type Key: Slot<Any = Self::Any>;
    /// The slot type on which scopes and suites build their doubles.
    type Carrier: Slot;
    /// Which of rolecall's own method names the role uses.
    type Names;
    /// The holder of the generated `on_*` methods.
    type Modifiers<'a>: Modifiers<'a, Self>
    where
        Self: 'a;

    /// The role's description.
    const ROLE: &'static RoleInfo;

    /// Wraps a stack.
    fn from_stack(stack: Stack<Self>) -> Self;
    /// Borrows the stack.
    fn stack(&self) -> &Stack<Self>;
    /// Borrows the stack mutably.
    fn stack_mut(&mut self) -> &mut Stack<Self>;
}

/// A type-erased double or closure.
pub trait AnyDouble: 'static {
    /// Drops the auto traits.
    fn as_any(&self) -> &dyn Any;
    /// Likewise, mutably.
    fn as_any_mut(&mut self) -> &mut dyn Any;
}

/// An `AnyDouble` whose auto traits `T` has.
pub trait Keeps<T> {
    /// Hides the type.
    fn keep(value: T) -> Arc<Self>
    where
        T: 'static;
}

macro_rules! any_double {
    ($($any:ty: $($auto:ident)*;)*) => {$(
        impl<T: $($auto +)*> Keeps<T> for $any {
            #[inline]
            fn keep(value: T) -> Arc<Self>
            where
                T: 'static,
            {
                Arc::new(value)
            }
        }

        impl AnyDouble for $any {
            #[inline(always)]
            fn as_any(&self) -> &dyn Any {
                self
            }

            fn as_any_mut(&mut self) -> &mut dyn Any {
                self
            }
        }
    )*};
}

any_double! {
    dyn Any: ;
    dyn Any + Send + Sync: Send Sync;
}
