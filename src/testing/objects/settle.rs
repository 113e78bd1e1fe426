//! Building the lazy attributes of the objects inside a value, so that `==` sees them.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use crate::show::Show;

/// An object, or a standard container of objects.
pub trait Settle {
    /// Builds every lazy attribute in it.
    fn settle(&self);
}

macro_rules! containers {
    ($([$($param:tt)*] $container:ty => |$this:ident| $items:expr;)*) => {$(
        impl<T: Settle, $($param)*> Settle for $container {
            fn settle(&self) {
                let $this = self;
                $items.into_iter().for_each(T::settle);
            }
        }
    )*};
}

containers! {
    [] Option<T> => |it| it;
    [] Vec<T> => |it| it;
    [] VecDeque<T> => |it| it;
    [] BTreeSet<T> => |it| it;
    [S] HashSet<T, S> => |it| it;
    [const N: usize] [T; N] => |it| it;
    [K] BTreeMap<K, T> => |it| it.values();
    [K, S] HashMap<K, T, S> => |it| it.values();
    [] &T => |it| [&**it];
    [] Box<T> => |it| [&**it];
    [] Rc<T> => |it| [&**it];
    [] Arc<T> => |it| [&**it];
}

impl<T: Settle> Show<'_, T> {
    /// Builds every lazy attribute in the value.
    pub fn __settle(self) {
        self.0.settle();
    }
}

/// The fallback of `Show::__settle`.
pub trait HasNoObjects: Sized {
    /// Does nothing.
    fn __settle(self) {}
}

impl<T> HasNoObjects for Show<'_, T> {}
