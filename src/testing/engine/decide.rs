//! Choosing the rule that takes a call.

use std::borrow::Cow;
use std::sync::Arc;

use super::call::{Call, Details, Holder, Next};
use super::declined::{Memo, Refusal};
use super::harness::{Part, TestTag, Testing};
use super::rule::{Effect, Injection, InstalledRule};
use super::runner::Runner;
use super::script::Order;
use super::step::{Step, Turn, Verdict};
use super::walk::{Met, Walk};
use crate::slot::link::Link;
use crate::slot::role::misrouted;
use crate::slot::tag::Covers;
use crate::testing::failures::owner::Owner;

impl Call<'_> {
    /// Shows the call to its watchers and rules, and sets what is to happen next.
    #[track_caller]
    pub(super) fn decide(&mut self, link: &dyn Link<Testing>, runner: &mut dyn Runner) {
        let method = self.method;
        let inherited = details(self).memo.take();
        let memo = inherited.as_deref().cloned();
        let memo = memo.unwrap_or(Memo {
            method,
            refusals: Vec::new(),
            is_fluency_settled: false,
            edition: None,
        });
        let mut decision = Decision { call: self, runner, memo, chains: false };
        decision.show_watchers();
        decision.check_nevers(link);
        let (next, has_orig) = decision.choose(link);

        let mut memo = decision.memo;
        if !has_orig {
            memo.refusals.clear();
        }
        self.next = next;
        let has_news =
            memo.is_fluency_settled || memo.edition.is_some() || !memo.refusals.is_empty();
        if inherited.is_some() || has_news {
            let (memo, details) = (Arc::new(memo), details(self));
            details.held = Some(memo.hold());
            details.memo = Some(memo);
        }
    }
}

fn details<'a>(call: &'a mut Call<'_>) -> &'a mut Details {
    call.details.as_deref_mut().unwrap_or_else(|| misrouted())
}

struct Decision<'d, 's, 'r> {
    call: &'d mut Call<'s>,
    runner: &'r mut dyn Runner,
    memo: Memo,
    /// Whether a `returns_self` has taken the call.
    chains: bool,
}

impl Decision<'_, '_, '_> {
    #[track_caller]
    fn show_watchers(&mut self) {
        for rule in std::mem::take(&mut details(self.call).audience.watchers) {
            self.call.holder = Holder::Watcher(Arc::clone(&rule));
            if let Effect::Records(_, Some(printer)) = &rule.effect {
                self.run(printer);
            }
            let fits = self.meets_conditions(&rule).is_ok();
            if !fits || !rule.gate.as_ref().is_none_or(|gate| gate.is_in_window()) {
                if let Effect::Records(log, _) = &rule.effect {
                    log.miss(self.call.text());
                }
                continue;
            }
            if let Some((order, line)) = script_of(&rule) {
                self.advance(&rule, order, &|number| number == line);
            }
            self.count(&rule);
            match &rule.effect {
                Effect::Records(log, printer) => {
                    let details = details(self.call);
                    details.audience.logs.push(Arc::clone(log));
                    details.afters.extend(printer.clone().map(|step| (step, None)));
                    self.call.record();
                }
                Effect::Before(step) => drop(self.run(step)),
                _ => misrouted(),
            }
        }
        self.call.holder = Holder::Nobody;
    }

    /// A `never` sees every call that fits, whatever is above it.
    #[track_caller]
    fn check_nevers(&mut self, link: &dyn Link<Testing>) {
        let Details { selector, audience, is_early, .. } = &*details(self.call);
        if audience.has_nevers {
            for met in Walk::new(link, *selector, None, !is_early) {
                if matches!(met.rule.effect, Effect::Never) && self.fits(&met) {
                    self.count(&met.rule);
                }
            }
        }
    }

    /// What happens next, and whether what takes the call can call `orig`.
    #[track_caller]
    fn choose(&mut self, link: &dyn Link<Testing>) -> (Next, bool) {
        let reach = Some(self.call.method.reach());
        let Details { selector, audience, is_early, .. } = &*details(self.call);
        let (mut walk, has_checked_nevers) =
            (Walk::new(link, *selector, reach, !is_early), audience.has_nevers);
        // The scripts that have given the call to one of their lines.
        let mut cast: Vec<(Order, Option<usize>)> = Vec::new();
        while let Some(met) = walk.next() {
            let rule = Arc::clone(&met.rule);
            if has_checked_nevers && matches!(rule.effect, Effect::Never)
                || !self.takes(&met, &walk, &mut cast)
            {
                continue;
            }
            self.count(&rule);
            self.call.holder = Holder::Rule(met.clone().into_owned());
            match &rule.effect {
                Effect::Answers(_) => return (Next::Answer, false),
                Effect::Around(_) => {
                    self.memo.edition = met.beneath;
                    return (Next::Answer, true);
                }
                Effect::Provided => return (Next::Provided, false),
                Effect::Before(step) => drop(self.run(step)),
                Effect::After(step) => self.see_result(step, met),
                Effect::CallsThrough => {
                    self.memo.refusals.clear();
                    self.memo.is_fluency_settled = true;
                }
                Effect::ReturnsSelf => (self.chains, self.memo.is_fluency_settled) = (true, true),
                Effect::MayFail(injector, step) => {
                    match injector.inject(&details(self.call).args) {
                        Injection::Nothing => {}
                        Injection::Before => return (Next::Answer, false),
                        Injection::After => self.see_result(step, met),
                    }
                }
                Effect::Never | Effect::Records(..) => misrouted(),
            }
        }
        self.pass(walk.end())
    }

    /// The call has passed every rule, and comes to this layer or to the default.
    #[track_caller]
    fn pass(&mut self, end: Option<&Arc<TestTag>>) -> (Next, bool) {
        let part = end.map_or(&Part::Injected, |tag| &tag.harness.part);
        let owner = end.and_then(|tag| tag.harness.owner.as_ref());
        let is_double = matches!(part, Part::Double | Part::Packed);
        if let (false, Some(refusal)) = (is_double, self.memo.refusals.first()) {
            if self.chains {
                return (Next::Chain, false);
            }
            let failure = self.memo.failure(&details(self.call).args);
            refusal.rule.owner.fail(failure, self.call.is_async());
        }
        let (method, name) = (self.call.method, self.call.method.name());
        match (part, owner) {
            (Part::Forbidden | Part::Unstubbed, _) if self.chains => return (Next::Chain, false),
            (Part::Forbidden, Some(owner)) => self.fail(
                owner,
                format!(
                    "`{method}` would reach the production default, which this test binary's \
                     `suite!` forbids.\nDouble it: `.with(..)` or `.with_role::<..>()` on the \
                     object, `on_{name}()` on its slot, or `rolecall::scope()` if the code under \
                     test constructs the object."
                ),
            ),
            (Part::Unstubbed, Some(owner)) => self.fail(
                owner,
                format!(
                    "no rule for `{method}` takes the call `{}`, and a mock has no default.\nAdd \
                     one, such as `mock.on_{name}().returns(..)`, or `.returns_self()` if the \
                     method returns its receiver.",
                    self.call.text()
                ),
            ),
            _ => {}
        }
        if let Some(tag) = end.filter(|_| owner.is_some()) {
            self.call.holder = Holder::Double(Cow::Owned(Arc::clone(tag)));
        }
        let has_orig =
            matches!(part, Part::Packed) || end.is_some_and(|tag| tag.covers == Covers::Wrapped);
        (if self.chains { Next::PassAndChain } else { Next::Pass }, has_orig)
    }

    /// Whether the rule takes the call. A script chooses among all its rules that fit.
    #[track_caller]
    fn takes(
        &mut self,
        met: &Met<'_>,
        rest: &Walk<'_>,
        cast: &mut Vec<(Order, Option<usize>)>,
    ) -> bool {
        let script = script_of(&met.rule);
        let own = |(order, _): &&mut (Order, _)| script.is_some_and(|(it, _)| it.is(order));
        if let Some((_, chosen)) = cast.iter_mut().find(own) {
            return chosen.take_if(|chosen| script.is_some_and(|it| it.1 == *chosen)).is_some();
        }
        let is_promised = cast.iter().any(|(_, chosen)| chosen.is_some());
        let answers = met.rule.effect.is_stub() || matches!(met.rule.effect, Effect::Around(_));
        if is_promised && answers || !self.fits(met) {
            return false;
        }
        let Some((order, line)) = script else { return true };
        let mut fitting = vec![line];
        for older in rest.clone() {
            let line = script_of(&older.rule).filter(|(other, _)| other.is(order));
            fitting.extend(line.filter(|_| self.fits(&older)).map(|(_, line)| line));
        }
        let chosen = self.advance(&met.rule, order, &|number| fitting.contains(&number));
        cast.push((order.clone(), Some(chosen).filter(|chosen| *chosen != line)));
        chosen == line
    }

    /// Whether the call meets the rule's conditions, but for its script.
    fn fits(&mut self, met: &Met<'_>) -> bool {
        let Some(gate) = &met.rule.gate else { return true };
        let earlier =
            std::mem::replace(&mut self.call.holder, Holder::Rule(met.clone().into_owned()));
        let verdict = self.meets_conditions(&met.rule);
        self.call.holder = earlier;
        match verdict {
            Ok(()) => gate.is_in_window(),
            Err(refusal) => {
                self.memo.refusals.extend(met.rule.effect.is_stub().then_some(refusal));
                false
            }
        }
    }

    fn meets_conditions(&mut self, rule: &Arc<InstalledRule>) -> Result<(), Refusal> {
        for (condition, it) in rule.gate.iter().flat_map(|gate| &gate.conditions).enumerate() {
            if let Verdict::Misfits(misfits) = self.run(&it.step) {
                return Err(Refusal { rule: Arc::clone(rule), condition, misfits });
            }
        }
        Ok(())
    }

    #[track_caller]
    fn advance(&self, rule: &InstalledRule, order: &Order, fits: &dyn Fn(usize) -> bool) -> usize {
        match order.advance(fits) {
            Ok(line) => line,
            Err(script) => {
                let call = format!("{}::{}", self.call.method.0.name, self.call.text());
                let failure = format!("the call `{call}` is out of turn.\n\nThe script:\n{script}");
                self.fail(&rule.owner, failure)
            }
        }
    }

    #[track_caller]
    fn count(&self, rule: &InstalledRule) {
        let tally = rule.gate.as_ref().and_then(|gate| gate.tally.as_ref());
        if let Some(Err(failure)) = tally.map(|tally| tally.count(&|| self.call.text())) {
            self.fail(&rule.owner, failure);
        }
    }

    fn see_result(&mut self, step: &Arc<Step>, met: Met<'_>) {
        details(self.call).afters.push((Arc::clone(step), Some(met.into_owned())));
    }

    fn run(&mut self, step: &Arc<Step>) -> Verdict {
        let turn = Turn::new(step, self.call.method, 0);
        self.runner.run(&turn);
        let verdict = turn.verdict.into_inner();
        if let Verdict::Prints(printed) = &verdict {
            let args = &mut details(self.call).args;
            for (position, text) in printed {
                args[*position].clone_from(text);
            }
        }
        verdict
    }

    #[track_caller]
    fn fail(&self, owner: &Owner, failure: String) -> ! {
        owner.fail(failure, self.call.is_async())
    }
}

fn script_of(rule: &InstalledRule) -> Option<(&Order, usize)> {
    rule.gate.as_ref()?.script.as_ref().map(|(order, line)| (order, *line))
}
