//! A rule while the test is writing it, with its types hidden.

use std::ops::{
    Bound, Range, RangeBounds, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive,
};
use std::panic::Location;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::{mem, thread};

use crate::slot::link::Link;
use crate::slot::role::{MethodId, RoleInfo, Site};
use crate::slot::tag::{Rank, Tag};
use crate::testing::engine::board::Board;
use crate::testing::engine::book::Book;
use crate::testing::engine::count::Tally;
use crate::testing::engine::harness::{Part, Purpose, Testing, observers, observers_mut};
use crate::testing::engine::rule::{Condition, Effect, Gate, InstalledRule, Source};
use crate::testing::engine::script::Order;
use crate::testing::engine::step::Step;
use crate::testing::failures::owner::Owner;
use crate::testing::spies::log::{KEPT_BY_DEFAULT, LISTED, Log, Selector};
use crate::testing::spies::spy::Spy;

/// Where a handle puts its rules and spies.
pub(crate) enum Target<'h> {
    Slot(&'h mut dyn Link<Testing>),
    Book(&'h Book),
}

impl Target<'_> {
    pub(crate) fn board<T>(
        &mut self,
        role: &'static RoleInfo,
        change: impl FnOnce(&mut Board) -> T,
    ) -> T {
        match self {
            Self::Slot(link) => change(&mut observers_mut(*link, role).board),
            Self::Book(book) => change(&mut book.board()),
        }
    }

    /// Whether the rules for the method belong here. A scope has others for a role's functions.
    #[track_caller]
    fn keeps(&self, method: MethodId) -> bool {
        let (role, name) = (method.0.name, method.name());
        if method.0.functions.is_empty() {
            return true;
        }
        let is_function = method.0.functions.contains(&method.1);
        let purpose = match self {
            Self::Book(book) if book.is_in_scope => return true,
            Self::Book(_) => None,
            Self::Slot(link) => observers(*link).next().map(|it| &it.purpose),
        };
        match purpose {
            Some(Purpose::Functions) => is_function,
            _ if !is_function => true,
            Some(Purpose::InstanceInScope(has_function_rules)) => {
                has_function_rules.store(true, SeqCst);
                false
            }
            _ => panic!(
                "`{method}` has no receiver, so one instance cannot have a rule for it.\nPut the \
                 rule in a scope: `scope().with_slot::<{role}Slot<..>>(|slot| \
                 slot.on_{name}().returns(..)).run(|| ..)`."
            ),
        }
    }
}

/// What `times` takes: a number, or a range of them.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a number of calls",
    label = "expected a `usize` or a range, such as `2`, `1..` or `..=3`"
)]
pub trait Times {
    /// The numbers that it allows.
    fn allowed(&self) -> RangeInclusive<usize>;
}

impl Times for usize {
    fn allowed(&self) -> RangeInclusive<usize> {
        *self..=*self
    }
}

macro_rules! ranges {
    ($($range:ty),*) => {$(
        impl Times for $range {
            fn allowed(&self) -> RangeInclusive<usize> {
                inclusive(self.start_bound(), self.end_bound())
            }
        }
    )*};
}

ranges!(
    Range<usize>,
    RangeInclusive<usize>,
    RangeFrom<usize>,
    RangeTo<usize>,
    RangeToInclusive<usize>,
    RangeFull
);

fn inclusive(start: Bound<&usize>, end: Bound<&usize>) -> RangeInclusive<usize> {
    let least = if let Bound::Included(least) = start { *least } else { 0 };
    match end {
        Bound::Included(most) => least..=*most,
        Bound::Excluded(0) => RangeInclusive::new(1, 0),
        Bound::Excluded(end) => least..=end - 1,
        Bound::Unbounded => least..=usize::MAX,
    }
}

/// The part of a `Rule` that does not depend on the method's signature.
pub struct Draft<'h> {
    pub(crate) target: Target<'h>,
    pub(crate) method: MethodId,
    selector: Selector,
    pub(crate) site: Option<&'static Site>,
    pub(crate) at: &'static Location<'static>,
    clauses: String,
    gate: Option<Box<Gate>>,
    times: Option<RangeInclusive<usize>>,
    order: Option<Order>,
    is_kept: bool,
    is_finished: bool,
}

impl<'h> Draft<'h> {
    #[track_caller]
    pub(crate) fn new(
        target: Target<'h>,
        role: &'static RoleInfo,
        selector: Selector,
        site: Option<&'static Site>,
    ) -> Self {
        let method = MethodId(role, selector.method);
        Self {
            is_kept: target.keeps(method),
            target,
            method,
            selector,
            site,
            at: Location::caller(),
            clauses: String::new(),
            gate: None,
            times: None,
            order: None,
            is_finished: false,
        }
    }

    /// Adds a `with`, or a `when` if it wants nothing that can be printed.
    pub(crate) fn condition(&mut self, step: Arc<Step>, wanted: Option<&[String]>) {
        let clause = match wanted {
            Some(wanted) => format!(".with({})", wanted.join(", ")),
            None => ".when(..)".to_owned(),
        };
        self.clauses += &clause;
        let wanted = wanted.unwrap_or_default().to_vec();
        self.gate.get_or_insert_default().conditions.push(Condition { step, wanted });
    }

    #[track_caller]
    pub(crate) fn window(&mut self, clause: &str, calls: RangeInclusive<usize>) {
        let window = &mut self.gate.get_or_insert_default().window;
        assert!(window.is_none(), "this rule has a `first` or an `nth` already.\nKeep one.");
        *window = Some(calls);
        self.clauses += clause;
    }

    #[track_caller]
    pub(crate) fn order(&mut self, order: &Order) {
        assert!(self.order.is_none(), "a rule can be in one `Order`.\nKeep one `in_order`.");
        self.order = Some(order.clone());
        self.clauses += ".in_order(..)";
    }

    #[track_caller]
    pub(crate) fn count(&mut self, clause: &str, times: RangeInclusive<usize>) {
        assert!(
            !times.is_empty(),
            "no number of calls is in that range.\nFor none, write `never()`."
        );
        assert!(self.times.is_none(), "this rule has a count already.\nKeep one.");
        self.times = Some(times);
        self.clauses += clause;
    }

    /// Adds the rule as a layer.
    pub(crate) fn layer(&mut self, action: &'static str, effect: Effect) {
        let effect = if self.times == Some(0..=0) { Effect::Never } else { effect };
        let Some(rule) = self.finish(action, effect) else { return };
        let (role, method) = (self.method.0, self.method.1);
        if matches!(rule.effect, Effect::Never) {
            self.target.board(role, |board| {
                board.nevers.extend(Some(method).filter(|it| !board.nevers.contains(it)));
            });
        }
        match &mut self.target {
            Target::Book(book) => book.add(rule),
            Target::Slot(link) => {
                let tag = Tag { site: self.site, ..Testing::tag(role, action, Part::Rule(rule)) };
                link.top_of(Rank::Applied).push_tag(tag);
            }
        }
    }

    /// Adds the rule above all layers.
    pub(crate) fn watch(&mut self, action: &'static str, effect: Effect) {
        if let Some(rule) = self.finish(action, effect) {
            self.target.board(self.method.0, |board| board.watchers.push(rule));
        }
    }

    /// Records the calls that the rule takes.
    pub fn spy(&mut self) -> Spy {
        self.spy_with(None)
    }

    pub(crate) fn spy_with(&mut self, printer: Option<Arc<Step>>) -> Spy {
        let (role, clauses) = (self.method.0, self.clauses.clone());
        let conditions = if clauses.is_empty() { clauses } else { format!("(){clauses}") };
        let log = Log::new(role, Some(self.selector), self.site, conditions, KEPT_BY_DEFAULT);
        if self.clauses.is_empty() && printer.is_none() {
            self.is_finished = true;
            self.target.board(role, |board| board.logs.push(Arc::clone(&log)));
        } else {
            self.watch("spy", Effect::Records(Arc::clone(&log), printer));
        }
        Spy::new(log)
    }

    fn finish(&mut self, action: &'static str, effect: Effect) -> Option<Arc<InstalledRule>> {
        self.is_finished = true;
        if !self.is_kept {
            return None;
        }
        let clauses = mem::take(&mut self.clauses);
        let source = Source { method: self.method.name(), clauses, action, at: self.at };
        let mut gate = self.gate.take();
        if let Some(times) = self.times.take().or(self.order.as_ref().map(|_| 1..=1)) {
            let gate = gate.get_or_insert_default();
            if let Some(order) = self.order.take() {
                let line = order.add(source.to_string(), times.clone());
                gate.script = Some((order, line));
            }
            gate.tally = Some(self.tally(source.to_string(), times));
        }
        let (selector, owner) = (self.selector, Owner::current());
        Some(Arc::new(InstalledRule { selector, source, gate, effect, owner }))
    }

    fn tally(&mut self, rule: String, times: RangeInclusive<usize>) -> Arc<Tally> {
        let (role, selector, site) = (self.method.0, Some(self.selector), self.site);
        self.target.board(role, |board| {
            let known = board.journals.iter().find(|journal| journal.selector == selector).cloned();
            let journal = known.unwrap_or_else(|| {
                let journal = Log::new(role, selector, site, String::new(), LISTED);
                board.journals.push(Arc::clone(&journal));
                journal
            });
            let tally = Tally::new(rule, times, journal);
            board.tallies.push(Arc::clone(&tally));
            tally
        })
    }
}

impl Drop for Draft<'_> {
    fn drop(&mut self) {
        if self.is_finished || thread::panicking() {
            return;
        }
        assert!(
            self.times == Some(0..=0),
            "the rule `on_{}(){}` at {} has no action, so it would do nothing.\nEnd it with one, \
             such as `.returns(..)`, `.calls_through()` or `.spy()`.",
            self.method.name(),
            self.clauses,
            self.at
        );
        self.layer("never", Effect::Never);
    }
}
