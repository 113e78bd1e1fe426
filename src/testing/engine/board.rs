//! What a slot keeps beside its layers: spies and counts, and the rules of live handles.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};

use super::count::Tally;
use super::rule::{Effect, InstalledRule};
use crate::testing::lock::lock;
use crate::testing::spies::log::{Log, Selector};

/// What sees every call to a slot, whatever layers there are.
#[derive(Clone, Default)]
pub(crate) struct Board {
    /// The spies that have no conditions, and the transcripts.
    pub(crate) logs: Vec<Arc<Log>>,
    /// The calls of each method that has a counted rule, for its failures.
    pub(crate) journals: Vec<Arc<Log>>,
    /// The spies that have conditions, and the captures.
    pub(crate) watchers: Vec<Arc<InstalledRule>>,
    /// The methods that have had a `never` rule.
    pub(crate) nevers: Vec<usize>,
    /// The count of every rule, also of those that were undone.
    pub(crate) tallies: Vec<Arc<Tally>>,
    /// Shared by a slot and its clones, to tell them from other slots.
    pub(crate) identity: Arc<()>,
}

/// The part of the boards that concerns one call.
#[derive(Default)]
pub(crate) struct Audience {
    pub(crate) logs: Vec<Arc<Log>>,
    pub(crate) watchers: Vec<Arc<InstalledRule>>,
    pub(crate) has_nevers: bool,
}

impl Audience {
    pub(crate) fn add(&mut self, board: &Board, call: Selector) {
        let logs = board.logs.iter().chain(&board.journals);
        self.logs.extend(logs.filter(|log| log.selector.is_none_or(|it| it == call)).cloned());
        self.watchers.extend(board.watchers.iter().filter(|it| it.selector == call).cloned());
        self.has_nevers |= board.nevers.contains(&call.method);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.logs.is_empty() && self.watchers.is_empty() && !self.has_nevers
    }
}

/// The top of a stack that has any spy, count or live handle.
#[derive(Clone, Default)]
pub(crate) struct Observers {
    pub(crate) board: Board,
    pub(crate) books: Vec<Arc<Book>>,
    pub(crate) purpose: Purpose,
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

/// The rules and spies of one live handle.
#[derive(Default)]
pub(crate) struct Book {
    /// The newest rule for each method, by the method's index.
    newest: Mutex<Vec<Option<Arc<Page>>>>,
    pub(crate) board: Mutex<Board>,
    /// Whether the handle is a scope's, and so reaches functions without a receiver.
    pub(crate) is_in_scope: bool,
}

/// A rule, and those before it. Pages never change, so a call keeps the rules that it started with.
pub(crate) struct Page {
    pub(crate) rule: Arc<InstalledRule>,
    pub(crate) older: Option<Arc<Page>>,
}

impl Page {
    fn is_spent(&self) -> bool {
        matches!(&self.rule.effect, Effect::MayFail(injector, _) if injector.is_over())
    }
}

impl Drop for Page {
    fn drop(&mut self) {
        let mut older = self.older.take();
        while let Some(mut page) = older.and_then(Arc::into_inner) {
            older = page.older.take();
        }
    }
}

impl Book {
    pub(crate) fn for_scope() -> Self {
        Self { is_in_scope: true, ..Self::default() }
    }

    pub(crate) fn add(&self, rule: Arc<InstalledRule>) {
        let (mut newest, method) = (lock(&self.newest), rule.selector.method);
        if newest.len() <= method {
            newest.resize(method + 1, None);
        }
        // A handle that outlives a sweep's runs would otherwise gather a rule from each.
        let mut older = newest[method].take();
        while let Some(page) = older.take_if(|page| page.is_spent()) {
            older.clone_from(&page.older);
        }
        newest[method] = Some(Arc::new(Page { rule, older }));
    }

    pub(crate) fn newest(&self, method: usize) -> Option<Arc<Page>> {
        lock(&self.newest).get(method)?.clone()
    }

    pub(crate) fn clear(&self) {
        // The rules drop once the lock is free, since their closures may hold anything.
        let _rules = std::mem::take(&mut *lock(&self.newest));
    }
}
