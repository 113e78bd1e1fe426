//! The rules and spies of one live handle.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use super::board::Board;
use super::rule::{Effect, InstalledRule};
use crate::slot::role::address;
use crate::testing::lock::lock;
use crate::testing::spies::log::Selector;

#[derive(Default)]
pub(crate) struct Book {
    contents: Mutex<Contents>,
    /// It is made with the first spy or count, so that until then a call need not lock it.
    pub(crate) board: OnceLock<Mutex<Board>>,
    /// Whether the handle is a scope's, and so reaches functions without a receiver.
    pub(crate) is_in_scope: bool,
}

#[derive(Default)]
struct Contents {
    /// The newest rule for each method, by the method's index.
    newest: Vec<Option<Arc<Page>>>,
    before_any_around: Option<Arc<Edition>>,
}

/// A rule, and those before it. Pages never change, so a call keeps the rules that it started with.
pub(crate) struct Page {
    pub(crate) rule: Arc<InstalledRule>,
    pub(crate) older: Option<Arc<Page>>,
    /// For an around, the rules that its `orig` has.
    pub(crate) beneath: Option<Arc<Edition>>,
}

/// A book as it was before an around was added.
pub(crate) struct Edition {
    book: usize,
    newest: Vec<Option<Arc<Page>>>,
}

impl Page {
    fn is_spent(&self) -> bool {
        matches!(&self.rule.effect, Effect::MayFail(injector, _) if injector.is_over())
    }
}

/// Takes the pages off one by one, where the compiler's own drop would recurse.
impl Drop for Page {
    fn drop(&mut self) {
        let mut rest: Vec<Arc<Self>> = Vec::new();
        let mut open = |page: &mut Self| {
            let edition = page.beneath.take().and_then(Arc::into_inner);
            rest.extend(
                edition.into_iter().flat_map(|it| it.newest).flatten().chain(page.older.take()),
            );
            std::iter::from_fn(|| rest.pop()).find_map(Arc::into_inner)
        };
        let mut next = open(self);
        while let Some(mut page) = next {
            next = open(&mut page);
        }
    }
}

impl Book {
    pub(crate) fn for_scope() -> Self {
        Self { is_in_scope: true, ..Self::default() }
    }

    pub(crate) fn board(&self) -> MutexGuard<'_, Board> {
        lock(self.board.get_or_init(Mutex::default))
    }

    pub(crate) fn add(&self, rule: Arc<InstalledRule>) {
        let (Contents { newest, before_any_around }, method) =
            (&mut *lock(&self.contents), rule.selector.method);
        let beneath = matches!(rule.effect, Effect::Around(_))
            .then(|| Arc::new(Edition { book: address(self), newest: newest.clone() }));
        *before_any_around = before_any_around.take().or_else(|| beneath.clone());
        if newest.len() <= method {
            newest.resize(method + 1, None);
        }
        // A handle that outlives a sweep's runs would otherwise gather a rule from each.
        let mut older = newest[method].take();
        while let Some(page) = older.take_if(|page| page.is_spent()) {
            older.clone_from(&page.older);
        }
        newest[method] = Some(Arc::new(Page { rule, older, beneath }));
    }

    pub(crate) fn newest(&self, method: usize) -> Option<Arc<Page>> {
        lock(&self.contents).newest.get(method)?.clone()
    }

    /// The newest rule, if that is a stub which takes every call.
    #[inline]
    pub(crate) fn outright(&self, call: Selector) -> Option<Arc<InstalledRule>> {
        let contents = lock(&self.contents);
        let Page { rule, beneath, .. } = &**contents.newest.get(call.method)?.as_ref()?;
        (rule.selector == call && rule.answers_outright() && beneath.is_none())
            .then(|| Arc::clone(rule))
    }

    /// The newest rule for a call on the `orig` of one of this book's arounds. `running` is the edition
    /// of the around that this thread is in. An `orig` that has left its thread skips every around.
    pub(crate) fn resumed(
        &self,
        method: usize,
        running: Option<Arc<Edition>>,
    ) -> Option<Arc<Page>> {
        let own = running.filter(|edition| edition.book == address(self));
        own.or_else(|| lock(&self.contents).before_any_around.clone())?.newest.get(method)?.clone()
    }

    pub(crate) fn clear(&self) {
        // The rules drop once the lock is free, since their closures may hold anything.
        let _rules = std::mem::take(&mut *lock(&self.contents));
    }
}
