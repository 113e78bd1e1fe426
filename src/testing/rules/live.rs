//! The live handle, and `mock`.

use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::draft::{Draft, Target};
use super::handles::{transcript, verify};
use super::rule::Rule;
use crate::slot::control::{Control, Handle};
use crate::slot::link::Link;
use crate::slot::role::{RoleInfo, Site};
use crate::slot::stack::{Node, Slot, Stack, Wrapper};
use crate::slot::tag::{Rank, Tag};
use crate::testing::engine::book::Book;
use crate::testing::engine::dispatch::{Selects, selector};
use crate::testing::engine::harness::{Part, Testing, observers_mut};
use crate::testing::failures::owner::{Owner, Reminder};
use crate::testing::spies::transcript::Transcript;

/// Makes a mock of a role: a slot that never reaches a default, and its [`Live`] handle.
///
/// ```
/// use std::sync::Arc;
///
/// #[rolecall::role]
/// trait Rates {
///     fn rate(&self, region: &str) -> u32;
/// }
///
/// let (rates, mock) = rolecall::mock::<RatesSlot>();
/// let rates: Arc<dyn Rates> = Arc::new(rates);
///
/// mock.on_rate().with("eu").once().returns(20);
/// assert_eq!(rates.rate("eu"), 20);
/// mock.verify();
/// ```
///
/// A call that no rule takes fails. A role with associated types takes them from a named default,
/// as in `mock::<StoreSlot<Postgres>>()`, which is never built, or from `#[role(type Error = ..)]`.
pub fn mock<S: Slot<Harness = Testing>>() -> (S, Live<S>) {
    let mut slot = S::from_stack(Stack::of(Node::Vacant));
    let live = Live::new(make_mock(slot.stack_mut(), S::ROLE), None);
    (slot, live)
}

/// Gives an empty stack the layers of a mock, and returns its handle's rules.
fn make_mock(link: &mut dyn Link<Testing>, role: &'static RoleInfo) -> Arc<Book> {
    let book = Arc::default();
    link.push_tag(Testing::tag(role, "mock", Part::Unstubbed));
    attach(link, role, None, &book);
    link.seal();
    book
}

/// A handle on one layer of a slot, whose rules can be changed at any time and from anywhere.
///
/// It comes from [`mock`], from `live()` on a slot's control handle, or from a scope. It has an
/// `on_<method>()` for each method of the role, which starts a [`Rule`]. It borrows nothing, and it
/// is `Send + Sync` unless the role is local. A call in progress keeps the rules that it started with.
///
/// ```
/// #[rolecall::role]
/// trait Clock {
///     fn now(&self) -> u64;
/// }
///
/// let mut clock = ClockSlot::from_fn(|| 1);
/// let live = ClockSlot::control(&mut clock).live();
/// let clock = std::sync::Arc::new(clock);
///
/// live.on_now().returns(2);
/// assert_eq!(clock.now(), 2);
/// live.reset();
/// assert_eq!(clock.now(), 1);
/// ```
pub struct Live<S: Slot>(S::Methods<LiveHandle<S>>);

/// What a [`Live`] holds.
pub struct LiveHandle<S: Slot> {
    pub(crate) book: Arc<Book>,
    site: Option<&'static Site>,
    owner: Reminder,
    /// A local role's handle stays on its thread.
    threads: PhantomData<Arc<S::Any>>,
}

impl<S: Slot> LiveHandle<S> {
    /// Starts a rule. The generated `on_*` method knows the types.
    #[inline]
    #[track_caller]
    pub fn rule<Args, Out, St, D>(&self, method: impl Selects) -> Rule<'_, S, Args, Out, St, D> {
        Rule::new(Draft::new(Target::Book(&self.book), S::ROLE, selector(method), self.site))
    }
}

impl<S: Slot> Live<S> {
    pub(crate) fn new(book: Arc<Book>, site: Option<&'static Site>) -> Self {
        let owner = Reminder(Owner::current());
        Self(Wrapper::wrap(LiveHandle { book, site, owner, threads: PhantomData }))
    }

    /// Removes the handle's rules. Their counts are still checked, and spies and captures stay.
    pub fn reset(&self) {
        self.0.field().book.clear();
    }

    /// Checks the count of every rule that the handle has had, now. It clears nothing.
    ///
    /// # Panics
    ///
    /// If a count is not met, or a double has failed where the test might not have seen it.
    #[track_caller]
    pub fn verify(&self) {
        let tallies = self.0.field().book.board().tallies.clone();
        verify(&tallies);
    }

    /// Records every call to every method, from now on.
    pub fn transcript(&self) -> Transcript {
        let LiveHandle { book, site, .. } = self.0.field();
        transcript(Target::Book(book), S::ROLE, *site)
    }
}

impl<S: Slot<Harness = Testing>> Control<'_, S> {
    /// Adds a layer whose rules can be changed later through the [`Live`] handle that this returns.
    /// Clones of the object share that layer.
    pub fn live(&mut self) -> Live<S> {
        let (Handle { stack, site }, book) = (self.0.field_mut(), Arc::default());
        attach(*stack, S::ROLE, *site, &book);
        Live::new(book, *site)
    }
}

/// Adds the layer of a live handle. Its spies go on top, where they see every call.
pub(crate) fn attach(
    link: &mut dyn Link<Testing>,
    role: &'static RoleInfo,
    site: Option<&'static Site>,
    book: &Arc<Book>,
) {
    observers_mut(link, role).books.push(Arc::clone(book));
    let place = link.top_of(Rank::Applied);
    let is_of_mock = place.top_tag().is_some_and(|tag| matches!(tag.harness.part, Part::Unstubbed));
    for part in [Part::Book(Arc::clone(book)), Part::Live { book: Arc::clone(book), is_of_mock }] {
        place.push_tag(Tag { site, ..Testing::tag(role, "live", part) });
    }
}

impl<S: Slot> Deref for Live<S> {
    type Target = S::Methods<LiveHandle<S>>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<S: Slot> Clone for Live<S> {
    fn clone(&self) -> Self {
        let LiveHandle { book, site, owner, .. } = self.0.field();
        let (book, site, owner) = (Arc::clone(book), *site, owner.clone());
        Self(Wrapper::wrap(LiveHandle { book, site, owner, threads: PhantomData }))
    }
}

impl<S: Slot> fmt::Debug for Live<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Live<{}Slot>", S::ROLE.name)
    }
}

// The rules are behind locks, and are never left half-changed.
impl<S: Slot> UnwindSafe for Live<S> {}
impl<S: Slot> RefUnwindSafe for Live<S> {}
