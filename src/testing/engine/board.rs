//! What a slot keeps beside its layers: spies and counts.

use std::sync::Arc;

use super::count::Tally;
use super::rule::InstalledRule;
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

impl Board {
    #[inline]
    pub(crate) fn is_idle(&self) -> bool {
        let Self { logs, journals, watchers, nevers, .. } = self;
        logs.is_empty() && journals.is_empty() && watchers.is_empty() && nevers.is_empty()
    }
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
        if board.is_idle() {
            return;
        }
        self.has_nevers |= board.nevers.contains(&call.method);
        let logs = board.logs.iter().chain(&board.journals);
        self.logs.extend(logs.filter(|log| log.selector.is_none_or(|it| it == call)).cloned());
        self.watchers.extend(board.watchers.iter().filter(|it| it.selector == call).cloned());
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.logs.is_empty() && self.watchers.is_empty() && !self.has_nevers
    }
}
