//! Random stacks of rules, against a plain model of which one takes a call.

use std::panic::{AssertUnwindSafe, catch_unwind};

use proptest::prelude::*;
use rolecall::{Anything, Live};

use crate::support::*;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Action {
    Returns(u32),
    PlusOne,
    Before,
    CallsThrough,
}

#[derive(Debug, Clone, Copy)]
struct Rule {
    copies: Option<u32>,
    first: Option<usize>,
    action: Action,
}

#[derive(Debug, Clone, Copy)]
enum Step {
    Add(Rule),
    Undo,
    Call(u32),
}

/// The answer of the rules, each with the calls that it has had, or `None` if the call must fail.
fn answer(rules: &mut [(Rule, usize)], copies: u32, is_declined: bool) -> Option<u32> {
    let Some(((rule, reached), older)) = rules.split_last_mut() else {
        return (!is_declined).then_some(REAL);
    };
    if rule.copies.is_some_and(|wanted| wanted != copies) {
        return answer(older, copies, is_declined || matches!(rule.action, Action::Returns(_)));
    }
    *reached += 1;
    match rule.action {
        _ if rule.first.is_some_and(|first| *reached > first) => answer(older, copies, is_declined),
        Action::Returns(value) => Some(value),
        Action::PlusOne => Some(answer(older, copies, is_declined)? + 1),
        Action::Before => answer(older, copies, is_declined),
        Action::CallsThrough => answer(older, copies, false),
    }
}

/// Adds the rule through either kind of handle.
macro_rules! add {
    ($handle:expr, $rule:expr) => {{
        let (Rule { copies, first, action }, mut rule) = ($rule, $handle.on_send());
        if let Some(copies) = copies {
            rule = rule.with(Anything, copies);
        }
        if let Some(first) = first {
            rule = rule.first(first);
        }
        match action {
            Action::Returns(value) => rule.returns(value),
            Action::PlusOne => rule.around(|orig, to, copies| orig.send(to, copies) + 1),
            Action::Before => rule.before(|_, _| {}),
            Action::CallsThrough => rule.calls_through(),
        }
    }};
}

fn add(office: &mut Office, live: Option<&Live<MailSlot<Real>>>, rule: Rule) {
    let mut control = office.mail_slot();
    match live {
        Some(live) => add!(live, rule),
        None => add!(control, rule),
    }
}

fn step() -> impl Strategy<Value = Step> {
    let others = prop::sample::select(&[Action::PlusOne, Action::Before, Action::CallsThrough]);
    let action = prop_oneof![(0..50_u32).prop_map(Action::Returns), others];
    let rule = (prop::option::of(0..3_u32), prop::option::of(1..3_usize), action)
        .prop_map(|(copies, first, action)| Step::Add(Rule { copies, first, action }));
    prop_oneof![3 => rule, 1 => Just(Step::Undo), 5 => (0..3_u32).prop_map(Step::Call)]
}

proptest! {
    #![proptest_config(crate::seeded::seeded(256))]

    #[test]
    fn rules_follow_the_model(steps in prop::collection::vec(step(), 0..30), is_live: bool) {
        let (mut office, mut model, watch) = (office(), Vec::new(), rolecall::watch_panics());
        let live = is_live.then(|| office.mail_slot().live());
        for step in steps {
            match step {
                Step::Add(rule) => { add(&mut office, live.as_ref(), rule); model.push((rule, 0)); }
                Step::Undo if is_live => { live.iter().for_each(Live::reset); model.clear(); }
                Step::Undo => prop_assert_eq!(office.mail_slot().undo(), model.pop().is_some()),
                Step::Call(copies) => {
                    let real = catch_unwind(AssertUnwindSafe(|| office.send("ann", copies))).ok();
                    prop_assert_eq!(watch.take().len(), usize::from(real.is_none()));
                    prop_assert_eq!(real, answer(&mut model, copies, false));
                }
            }
        }
    }
}
