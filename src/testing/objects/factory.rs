use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::apply::Takes;
use crate::names::{nearest, quoted, short_name_of};
use crate::object::builder::{Build, Draft};
use crate::object::state::Set;
use crate::slot::double::{Fresh, Remake, Share};

type Edit<T> = Arc<dyn Fn(T) -> T + Send + Sync>;
type Setup<T> = Arc<dyn Fn(&mut T) + Send + Sync>;
type Builder<T> = <T as Build>::Builder<Set>;

/// Makes objects for tests, each with the next number and its own doubles.
///
/// ```
/// # use rolecall::prelude::*;
/// #[derive(Object)]
/// struct Article {
///     name: String,
///     price: u64,
/// }
///
/// let articles = Factory::new(|n| Article::builder().name(format!("item-{n}")).price(100).build())
///     .variation("free", |b| b.price(0));
///
/// assert_eq!(articles.build().name(), "item-1");
/// assert_eq!(articles.build_with(|b| b.price(5)).price(), 5);
/// assert_eq!(articles.vary("free").build().price(), 0);
/// assert_eq!(articles.build_many(3)[2].name(), "item-6");
/// ```
///
/// An object is made, then its data is overridden, then its doubles are applied. Clones, and
/// factories made from this one, share its sequence, so no two of their objects get one number.
#[must_use = "a factory does nothing until `build`"]
pub struct Factory<T> {
    make: Arc<dyn Fn(u64) -> T + Send + Sync>,
    made: Arc<AtomicU64>,
    edits: Vec<Edit<T>>,
    setups: Vec<Setup<T>>,
    variations: BTreeMap<String, Edit<T>>,
}

impl<T> Factory<T> {
    /// A factory that calls `make` with 1, 2, 3 and so on.
    pub fn new(make: impl Fn(u64) -> T + Send + Sync + 'static) -> Self {
        Self {
            make: Arc::new(make),
            made: Arc::default(),
            edits: Vec::new(),
            setups: Vec::new(),
            variations: BTreeMap::new(),
        }
    }

    /// Gives each object a double from `make`: a value, or a mockall mock.
    pub fn with<R, OneSlot>(self, make: impl Fn() -> R + Send + Sync + 'static) -> Self
    where
        T: Takes<OneSlot, R>,
    {
        self.each(move |object| object.take_double::<Share>(make()))
    }

    /// Runs `setup` on each object, for rules or to choose between slots.
    pub fn each(mut self, setup: impl Fn(&mut T) + Send + Sync + 'static) -> Self {
        self.setups.push(Arc::new(setup));
        self
    }

    /// This factory with a [`variation`](Self::variation) applied. Chain calls to compose them; the
    /// later one wins.
    ///
    /// # Panics
    ///
    /// If there is no variation of that name.
    #[track_caller]
    pub fn vary(&self, name: &str) -> Self {
        let Some(edit) = self.variations.get(name) else {
            let known = || self.variations.keys().map(String::as_str);
            let advice = nearest(name, known()).map_or_else(
                || "Add it with `.variation(..)`.".to_owned(),
                |near| format!("Did you mean `{near}`? It has {}.", quoted(known())),
            );
            panic!("the factory of `{}` has no variation `{name}`. {advice}", short_name_of::<T>())
        };
        let mut varied = self.clone();
        varied.edits.push(Arc::clone(edit));
        varied
    }

    /// The next object.
    pub fn build(&self) -> T {
        self.build_then(|object| object)
    }

    /// The next `count` objects.
    pub fn build_many(&self, count: usize) -> Vec<T> {
        (0..count).map(|_| self.build()).collect()
    }

    fn build_then(&self, last_edit: impl FnOnce(T) -> T) -> T {
        let made = (self.make)(self.made.fetch_add(1, Relaxed) + 1);
        let mut object = last_edit(self.edits.iter().fold(made, |object, edit| edit(object)));
        for setup in &self.setups {
            setup(&mut object);
        }
        object
    }
}

impl<T: Build> Factory<T> {
    /// Overrides attributes of every object.
    pub fn set(mut self, set: impl Fn(Builder<T>) -> Builder<T> + Send + Sync + 'static) -> Self {
        self.edits.push(Arc::new(move |object| rebuild(object, &set)));
        self
    }

    /// Names a set of overrides, for [`vary`](Self::vary). It replaces one of the same name.
    pub fn variation(
        mut self,
        name: impl Into<String>,
        set: impl Fn(Builder<T>) -> Builder<T> + Send + Sync + 'static,
    ) -> Self {
        self.variations.insert(name.into(), Arc::new(move |object| rebuild(object, &set)));
        self
    }

    /// The next object, with these overrides.
    pub fn build_with(&self, set: impl FnOnce(Builder<T>) -> Builder<T>) -> T {
        self.build_then(|object| rebuild(object, set))
    }
}

fn rebuild<T: Build>(object: T, set: impl FnOnce(Builder<T>) -> Builder<T>) -> T {
    T::draft_of(set(Draft::over(object))).finish()
}

/// Gives factories `with_role::<SimpleTax>()`. The type parameters are inferred.
pub trait FactoryWithRole<T, OneSlot>: sealed::IsFactory<T> {
    /// Gives each object an `R::default()`.
    fn with_role<R: Fresh>(self) -> Factory<T>
    where
        T: Takes<OneSlot, R>,
    {
        self.factory().each(|object| object.take_double::<Remake>(R::fresh()))
    }
}

impl<T, OneSlot> FactoryWithRole<T, OneSlot> for Factory<T> {}

mod sealed {
    pub trait IsFactory<T>: Sized {
        fn factory(self) -> super::Factory<T>;
    }

    impl<T> IsFactory<T> for super::Factory<T> {
        fn factory(self) -> Self {
            self
        }
    }
}

impl<T> Clone for Factory<T> {
    fn clone(&self) -> Self {
        Self {
            make: Arc::clone(&self.make),
            made: Arc::clone(&self.made),
            edits: self.edits.clone(),
            setups: self.setups.clone(),
            variations: self.variations.clone(),
        }
    }
}

impl<T> fmt::Debug for Factory<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Factory")
            .field("made", &self.made)
            .field("variations", &self.variations.keys())
            .finish_non_exhaustive()
    }
}
