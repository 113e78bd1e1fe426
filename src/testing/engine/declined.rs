//! Keeping a call that a stub turned down away from the real thing, even through an around.
//!
//! An around calls `orig` as it would any slot. So while it runs, the thread holds a [`Memo`] of
//! what the layers above have decided, and the inner call reads that.

use std::cell::RefCell;
use std::fmt::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::book::Edition;
use super::rule::InstalledRule;
use super::step::Argument;
use crate::names::edits;
use crate::slot::role::MethodId;
use crate::testing::text::{diff, signature};

thread_local! {
    static CURRENT: RefCell<Option<Arc<Memo>>> = const { RefCell::new(None) };
}

/// How many threads hold a memo, so that most calls need not look for one.
static HELD: AtomicUsize = AtomicUsize::new(0);

/// A stub that turned a call down.
#[derive(Clone)]
pub(crate) struct Refusal {
    pub(crate) rule: Arc<InstalledRule>,
    /// Which of the rule's conditions it was.
    pub(crate) condition: usize,
    pub(crate) misfits: Vec<Argument>,
}

/// What the layers above have decided about a call.
#[derive(Clone)]
pub(crate) struct Memo {
    pub(crate) method: MethodId,
    pub(crate) refusals: Vec<Refusal>,
    /// Whether a rule has said what to do should the receiver come back as the result.
    pub(crate) is_fluency_settled: bool,
    /// The rules beneath the live handle's around that has the call.
    pub(crate) edition: Option<Arc<Edition>>,
}

impl Memo {
    #[inline]
    pub(crate) fn may_exist() -> bool {
        HELD.load(Relaxed) > 0
    }

    /// The memo that an around of this method has left.
    #[inline]
    pub(crate) fn inherited(method: MethodId) -> Option<Arc<Self>> {
        Self::may_exist().then(Self::current)?.filter(|memo| memo.method == method)
    }

    pub(crate) fn current() -> Option<Arc<Self>> {
        CURRENT.try_with(|current| current.borrow().clone()).ok().flatten()
    }

    /// Makes this the thread's memo until the result drops.
    pub(crate) fn hold(self: &Arc<Self>) -> Held {
        HELD.fetch_add(1, Relaxed);
        Held(CURRENT.try_with(|current| current.replace(Some(Arc::clone(self)))).ok().flatten())
    }

    /// The failure of a call with these arguments that has come to the real thing, or to nothing.
    pub(crate) fn failure(&self, args: &[String]) -> String {
        const MOST_LISTED: usize = 20;
        let (method, name) = (self.method, self.method.name());
        let compared = self.refusals.iter().filter_map(|refusal| refusal.compare(name, args));
        let nearest = compared.min_by_key(|(misfits, wanted, got)| (*misfits, edits(wanted, got)));
        let call = nearest.as_ref().map_or_else(|| signature(name, args), |it| it.2.clone());

        let mut text =
            format!("no rule for `{method}` takes the call `{call}`.\n\nTurned down by:\n");
        for refusal in self.refusals.iter().take(MOST_LISTED) {
            _ = writeln!(text, "  {}", refusal.rule.source);
        }
        if self.refusals.len() > MOST_LISTED {
            _ = writeln!(text, "  and {} older rules", self.refusals.len() - MOST_LISTED);
        }
        if let Some((_, wanted, got)) = nearest {
            _ = write!(text, "\nThe nearest rule (<) and the call (>):\n{}", diff(&wanted, &got));
        }
        text + &format!(
            "\nAdd a rule for this call. To let other calls reach the real implementation, write \
             `on_{name}().calls_through()` before these rules."
        )
    }
}

impl Refusal {
    /// For a `with`: how many arguments misfit, the call that it wants, and the call that it got.
    fn compare(&self, method: &str, args: &[String]) -> Option<(usize, String, String)> {
        let condition = &self.rule.gate.as_ref()?.conditions[self.condition];
        let (mut wanted, mut got) = (args.to_vec(), args.to_vec());
        for (position, text) in &self.misfits {
            wanted[*position].clone_from(&condition.wanted[*position]);
            if !text.is_empty() {
                got[*position].clone_from(text);
            }
        }
        let count = self.misfits.len();
        (count > 0).then(|| (count, signature(method, &wanted), signature(method, &got)))
    }
}

/// The memo to go back to.
pub(crate) struct Held(Option<Arc<Memo>>);

impl Drop for Held {
    fn drop(&mut self) {
        drop(CURRENT.try_with(|current| current.replace(self.0.take())));
        HELD.fetch_sub(1, Relaxed);
    }
}
