//! What `testing` keeps in each layer of a slot.

use std::borrow::BorrowMut;
use std::ops::{Deref, DerefMut};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::thread;

use super::board::Board;
use super::book::Book;
use super::rule::InstalledRule;
use crate::slot::harness::Harness;
use crate::slot::link::{Link, Top};
use crate::slot::role::RoleInfo;
use crate::slot::tag::{Covers, Rank, Tag, TypeName};
use crate::testing::failures::owner::Owner;
use crate::testing::text::panic_message;

/// The harness of a build with `testing`.
///
/// The compiler proves afresh for each role, and several times, that its slot is `Send + Sync`. The
/// trait object keeps that proof from going through every type that a rule or spy is made of.
pub struct Testing(Box<dyn BorrowMut<Contents> + Send + Sync>);

/// What a [`Testing`] holds.
#[derive(Clone)]
pub struct Contents {
    /// The test that hears of a failure in this layer.
    pub(crate) owner: Option<Owner>,
    pub(crate) part: Part,
}

impl Deref for Testing {
    type Target = Contents;

    #[inline]
    fn deref(&self) -> &Contents {
        (*self.0).borrow()
    }
}

impl DerefMut for Testing {
    fn deref_mut(&mut self) -> &mut Contents {
        (*self.0).borrow_mut()
    }
}

impl Clone for Testing {
    fn clone(&self) -> Self {
        Self(Box::new(Contents::clone(self)))
    }
}

/// What a layer is.
#[derive(Clone)]
pub(crate) enum Part {
    Injected,
    Double,
    /// A scope's around, packed with what it wraps into one replacement.
    Packed,
    Rule(Arc<InstalledRule>),
    /// The upper half of a live handle's layer. It keeps the `orig` of a newer around from starting at
    /// the lower half, so that a call which does start there is known to come from the book itself.
    Live {
        book: Arc<Book>,
        /// Whether only a mock's missing default is beneath, so that no call gets past the rules.
        is_of_mock: bool,
    },
    /// The lower half.
    Book(Arc<Book>),
    Observers(Box<Observers>),
    /// It stands in place of a default that the suite forbids.
    Forbidden,
    /// It stands in place of the default of a `mock`.
    Unstubbed,
}

/// The top of a stack that has any spy, count or live handle.
#[derive(Clone, Default)]
pub(crate) struct Observers {
    pub(crate) board: Board,
    pub(crate) books: Vec<Arc<Book>>,
    pub(crate) purpose: Purpose,
}

impl Observers {
    /// Whether no call to any method is recorded, watched or forbidden.
    #[inline]
    pub(crate) fn is_idle(&self) -> bool {
        self.board.is_idle() && self.books.iter().all(|book| book.board.get().is_none())
    }
}

/// Which rules a slot's handle takes, when its role has functions without a receiver.
#[derive(Clone, Default)]
pub(crate) enum Purpose {
    /// A rule for a function is a mistake.
    #[default]
    Instance,
    /// A scope is setting the slot up. It keeps rules for functions elsewhere, and wants to know
    /// whether there are any.
    InstanceInScope(Arc<AtomicBool>),
    /// The slot stands for the functions, so it has no use for other rules.
    Functions,
}

pub(crate) type TestTag = Tag<Testing>;

impl Testing {
    /// For a layer that the current test is making.
    pub(crate) fn new(part: Part) -> Self {
        Self(Box::new(Contents { owner: Some(Owner::current()), part }))
    }

    /// The tag of a layer that holds no double.
    pub(crate) fn tag(role: &'static RoleInfo, name: &'static str, part: Part) -> TestTag {
        let (covers, rank) = match &part {
            Part::Rule(rule) => (Covers::Nothing(Some(rule.selector.method)), Rank::Applied),
            Part::Observers(_) => (Covers::Nothing(None), Rank::Observer),
            Part::Forbidden | Part::Unstubbed => (Covers::Nothing(None), Rank::Built),
            _ => (Covers::Nothing(None), Rank::Applied),
        };
        let is_joined = matches!(part, Part::Book(_));
        Tag { is_joined, ..Tag::new(role, TypeName::untyped(name), covers, rank, Self::new(part)) }
    }
}

impl Harness for Testing {
    fn applied() -> Self {
        Self::new(Part::Double)
    }

    /// An injected implementation may be production code, so only a watch hears of its panics.
    fn injected() -> Self {
        let owner = Some(Owner::current()).filter(Owner::is_watched);
        Self(Box::new(Contents { owner, part: Part::Injected }))
    }

    /// A mock verifies itself as it drops. That failure, too, names its layer and reaches its test.
    fn release(tag: &TestTag, drop_double: &mut dyn FnMut()) {
        if let Err(payload) = catch_unwind(AssertUnwindSafe(drop_double)) {
            let (layer, message) = (tag.describe(), panic_message(&*payload));
            let failure = format!("{layer} failed as it was dropped: {message}");
            match &tag.harness.owner {
                Some(owner) => owner.fail_drop(failure),
                None => assert!(thread::panicking(), "{failure}"),
            }
        }
        if let Some(owner) = &tag.harness.owner {
            owner.remind();
        }
    }
}

/// The observers of a stack. One that a scope put together from several has a set from each.
#[inline]
pub(crate) fn observers(link: &dyn Link<Testing>) -> impl Iterator<Item = &Observers> {
    link.tags().map_while(|tag| match &tag.harness.part {
        Part::Observers(observers) => Some(&**observers),
        _ => None,
    })
}

/// The observers of a stack, to change. Clones of the slot keep theirs as they were.
pub(crate) fn observers_mut<'a>(
    link: &'a mut dyn Link<Testing>,
    role: &'static RoleInfo,
) -> &'a mut Observers {
    if !matches!(link.top(), Top::Layer(tag, _) if tag.rank == Rank::Observer) {
        link.push_tag(Testing::tag(role, "spies", Part::Observers(Box::default())));
    }
    match link.split_mut().map(|(tag, _)| &mut Arc::make_mut(tag).harness.part) {
        Some(Part::Observers(observers)) => observers,
        _ => unreachable!("the observers are on top"),
    }
}
