//! A call in progress: the spies that record it, and the layer to blame if it panics.

use std::borrow::Cow;
use std::sync::Arc;
use std::thread;

use super::board::Audience;
use super::declined::{Held, Memo};
use super::harness::{Part, TestTag, Testing, observers};
use super::rule::InstalledRule;
use super::shortcut::outright;
use super::step::Step;
use super::walk::{Met, Walk};
use crate::show::Shown;
use crate::slot::link::{Link, Top};
use crate::slot::role::MethodId;
use crate::testing::failures::last_panic;
use crate::testing::failures::owner::Owner;
use crate::testing::lock::lock;
use crate::testing::spies::call::Outcome;
use crate::testing::spies::log::{Log, Selector};
use crate::testing::text::{signature, texts};

/// Who has a call.
pub(crate) enum Holder<'s> {
    /// The production default, or no one yet.
    Nobody,
    Double(Cow<'s, Arc<TestTag>>),
    Rule(Met<'s>),
    /// A spy's condition, or a capture.
    Watcher(Arc<InstalledRule>),
}

/// What is to happen to a call.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Next {
    /// The rules must see the arguments first.
    Undecided,
    /// The rule that holds it answers.
    Answer,
    /// It goes to a double or to the default.
    Pass,
    /// The trait's own body answers.
    Provided,
    /// The slot returns itself, and nothing beneath runs.
    Chain,
    /// It passes, and the slot then returns itself.
    PassAndChain,
}

pub(crate) struct Call<'s> {
    pub(crate) method: MethodId,
    pub(crate) next: Next,
    pub(crate) holder: Holder<'s>,
    /// False once it has returned, and while its future waits.
    is_running: bool,
    pub(crate) details: Option<Box<Details>>,
}

/// What only a call with spies or conditions needs.
pub(crate) struct Details {
    pub(crate) selector: Selector,
    pub(crate) args: Vec<String>,
    pub(crate) audience: Audience,
    /// The logs that have the call, and its number in each.
    recorded: Vec<(Arc<Log>, usize)>,
    /// Whether this is an async call that has not been polled, and so is not yet a call to a spy.
    pub(crate) is_early: bool,
    /// The steps that see the result, outermost first, with their rules.
    pub(crate) afters: Vec<(Arc<Step>, Option<Met<'static>>)>,
    pub(crate) memo: Option<Arc<Memo>>,
    pub(crate) held: Option<Held>,
}

/// The spies and captures of a call.
pub(crate) fn audience(link: &dyn Link<Testing>, selector: Selector) -> Audience {
    let mut audience = Audience::default();
    for observers in observers(link) {
        audience.add(&observers.board, selector);
        for board in observers.books.iter().filter_map(|book| book.board.get()) {
            audience.add(&lock(board), selector);
        }
    }
    audience
}

impl<'s> Call<'s> {
    #[inline]
    fn new(method: MethodId, next: Next, holder: Holder<'s>) -> Self {
        Self { method, next, holder, is_running: true, details: None }
    }

    /// A call that this rule answers outright.
    #[inline]
    pub(super) fn answering(method: MethodId, met: Met<'s>) -> Self {
        Self::new(method, Next::Answer, Holder::Rule(met))
    }

    /// Begins a call, and shows it to the method's spies.
    #[inline]
    pub(crate) fn begin(
        link: &'s dyn Link<Testing>,
        method: MethodId,
        selector: Selector,
        args: &[Shown<'_>],
        is_early: bool,
    ) -> Self {
        match if is_early { None } else { outright(link, selector) } {
            Some(met) => {
                last_panic::forget();
                Self::answering(method, met)
            }
            None => Self::begin_any(link, method, selector, &|| texts(args), is_early),
        }
    }

    /// The same, where no rule is known to answer outright.
    #[inline(never)]
    pub(super) fn begin_any(
        link: &'s dyn Link<Testing>,
        method: MethodId,
        selector: Selector,
        args: &dyn Fn() -> Vec<String>,
        is_early: bool,
    ) -> Self {
        last_panic::forget();
        let mut call = Self::new(method, Next::Pass, Holder::Nobody);
        if Memo::may_exist() || !matches!(link.top(), Top::Default) {
            call.look(link, selector, args, is_early);
        }
        call
    }

    fn look(
        &mut self,
        link: &'s dyn Link<Testing>,
        selector: Selector,
        args: &dyn Fn() -> Vec<String>,
        is_early: bool,
    ) {
        let (audience, memo) = (audience(link, selector), Memo::inherited(self.method));
        let mut walk = Walk::new(link, selector, Some(self.method.reach()), !is_early);
        (self.next, self.holder) = match walk.next() {
            _ if memo.is_some() || audience.has_nevers || !audience.watchers.is_empty() => {
                (Next::Undecided, Holder::Nobody)
            }
            Some(met) if met.rule.answers_outright() && met.beneath.is_none() => {
                (Next::Answer, Holder::Rule(met))
            }
            Some(_) => (Next::Undecided, Holder::Nobody),
            None => match walk.end() {
                Some(tag) if matches!(tag.harness.part, Part::Forbidden | Part::Unstubbed) => {
                    (Next::Undecided, Holder::Nobody)
                }
                Some(tag) => (Next::Pass, Holder::Double(Cow::Borrowed(tag))),
                None => (Next::Pass, Holder::Nobody),
            },
        };
        if self.next == Next::Undecided || !audience.is_empty() {
            let (args, recorded, afters) = (args(), Vec::new(), Vec::new());
            let details =
                Details { selector, args, audience, recorded, is_early, afters, memo, held: None };
            self.details = Some(Box::new(details));
            self.record();
        }
    }

    /// Lets go of the slot, for a call that changes it or outlives its routing.
    #[inline]
    pub(crate) fn detached(mut self) -> Call<'static> {
        let holder = match std::mem::replace(&mut self.holder, Holder::Nobody) {
            Holder::Nobody => Holder::Nobody,
            Holder::Double(tag) => Holder::Double(Cow::Owned(tag.into_owned())),
            Holder::Rule(met) => Holder::Rule(met.into_owned()),
            Holder::Watcher(rule) => Holder::Watcher(rule),
        };
        let is_running = std::mem::take(&mut self.is_running);
        Call {
            method: self.method,
            next: self.next,
            holder,
            is_running,
            details: self.details.take(),
        }
    }

    /// Shows the call to the logs that have not seen it.
    pub(crate) fn record(&mut self) {
        let Some(details) = self.details.as_deref_mut().filter(|it| !it.is_early) else { return };
        let first = details.recorded.len();
        for log in details.audience.logs.drain(..) {
            let number = log.begin(self.method, details.args.clone());
            details.recorded.push((log, number));
        }
        details.recorded[first..].iter().for_each(|(log, number)| log.admit(*number));
    }

    /// The call as `method(arguments)`.
    pub(crate) fn text(&self) -> String {
        signature(self.method.name(), self.details.as_ref().map_or(&[], |details| &details.args))
    }

    pub(crate) fn is_async(&self) -> bool {
        self.method.0.asynchronous.contains(&self.method.1)
    }

    /// Whether a stub answers it, so that nothing beneath runs.
    pub(crate) fn is_stubbed(&self) -> bool {
        self.next == Next::Answer
            && matches!(&self.holder, Holder::Rule(met) if met.rule.effect.is_stub())
    }

    /// Whether anything is left to do for the call while its future runs.
    pub(crate) fn needs_following(&self) -> bool {
        !matches!(self.holder, Holder::Nobody)
    }

    /// Its future is waiting, or has not started.
    #[inline]
    pub(crate) fn suspend(&mut self) {
        self.is_running = false;
        if let Some(details) = &mut self.details {
            details.held = None;
        }
    }

    /// Polls its future.
    pub(crate) fn resume(&mut self, poll: &mut dyn FnMut()) {
        /// The future may outlive a panic, so its own drop would come too late to report one.
        struct Polling<'a, 's>(&'a mut Call<'s>);
        impl Drop for Polling<'_, '_> {
            fn drop(&mut self) {
                if self.0.is_running {
                    self.0.interrupted();
                    self.0.suspend();
                }
            }
        }

        last_panic::forget();
        self.is_running = true;
        let call = Polling(self);
        if let Some(details) = &mut call.0.details {
            details.is_early = false;
            details.held = details.memo.as_ref().map(Memo::hold);
            call.0.record();
        }
        poll();
        call.0.suspend();
    }

    /// It has its result.
    #[inline]
    pub(crate) fn end(&mut self, result: Shown<'_>) {
        self.suspend();
        if let Some(details) = self.details.as_deref_mut().filter(|it| !it.recorded.is_empty()) {
            details.end(&Outcome::Returned(format!("{result:?}")));
        }
    }

    /// Reports a call that did not return.
    #[cold]
    fn interrupted(&mut self) {
        let has_panicked = self.is_running && thread::panicking();
        if has_panicked {
            self.post_panic();
        }
        if let Some(details) = &mut self.details {
            details.end(if has_panicked { &Outcome::Panicked } else { &Outcome::Cancelled });
        }
    }

    fn post_panic(&self) {
        let (method, thread) = (self.method, thread::current());
        let (tag, owner, place): (_, Option<&Owner>, _) = match &self.holder {
            Holder::Nobody => return,
            Holder::Double(tag) => (Some(tag), tag.harness.owner.as_ref(), tag.describe()),
            Holder::Rule(Met { tag, rule, .. }) if matches!(tag.harness.part, Part::Rule(_)) => {
                (Some(tag), Some(&rule.owner), tag.describe())
            }
            Holder::Rule(met) => (None, Some(&met.rule.owner), met.rule.source.to_string()),
            Holder::Watcher(rule) => (None, Some(&rule.owner), rule.source.to_string()),
        };
        if tag.is_some_and(|tag| tag.label.is_some()) {
            // The payload is out of reach here, so the label goes beside it in the test's output.
            eprintln!("note: that panic came through `{method}` of {place}");
        }
        let Some(owner) = owner.filter(|owner| owner.may_miss(self.is_async())) else { return };
        if let Some(message) = last_panic::claim() {
            let thread = thread.name().unwrap_or("<unnamed>");
            owner.post(format!("`{method}` panicked in {place} on thread `{thread}`: {message}"));
        }
    }
}

impl Details {
    fn end(&mut self, outcome: &Outcome) {
        for (log, number) in self.recorded.drain(..) {
            log.end(number, outcome.clone());
        }
    }
}

impl Drop for Call<'_> {
    #[inline]
    fn drop(&mut self) {
        if self.is_running || self.details.is_some() {
            self.interrupted();
        }
    }
}
