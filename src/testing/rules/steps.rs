//! What the methods in `closures` do, written once for any number of arguments.

use super::convert::{Answers, Same};
use super::family::{Family, at};
use super::form::Form;
use super::keep::{Exclusive, Keepable, Queue};
use super::rule::{Details, Rule};
use super::spread::{CallMut, CallOwned, Looks, MatchesEach, Replies};
use crate::slot::stack::Slot;
use crate::testing::engine::invocation::{Style, taken};
use crate::testing::engine::rule::Effect;
use crate::testing::engine::state::Holds;
use crate::testing::engine::step::{Turn, Verdict};
use crate::testing::spies::capture::Capture;

/// The `orig` of a rule's around, for the lifetimes that are in scope.
macro_rules! orig {
    () => { <D::Form as $crate::testing::rules::form::Form<S>>::Orig<'s> };
}

pub(super) use orig;

impl<S, Args, Out, St, D> Rule<'_, S, Args, Out, St, D>
where
    S: Slot + 'static,
    Args: Family + 'static,
    Out: Family + 'static,
    St: Style,
    D: Details<Form: Form<S>>,
{
    pub(super) fn add_with<M: MatchesEach<Args, K> + 'static, K>(mut self, matchers: M) -> Self
    where
        S::Any: Holds<M>,
    {
        let wanted = matchers.wanted();
        let step = Self::step(S::Any::hold(matchers), |it, turn| {
            judge(turn, turn.state::<M>().misfits(it.args()));
        });
        self.draft.condition(step, Some(&wanted));
        self
    }

    pub(super) fn add_when<F: Looks<Args, bool> + 'static>(mut self, condition: F) -> Self
    where
        S::Any: Holds<F>,
    {
        let step = Self::step(S::Any::hold(condition), |it, turn| {
            if !turn.state::<F>().look(it.args()) {
                turn.verdict.set(Verdict::Misfits(Vec::new()));
            }
        });
        self.draft.condition(step, None);
        self
    }

    pub(super) fn add_before<F: Looks<Args, ()> + 'static>(mut self, before: F)
    where
        S::Any: Holds<F>,
    {
        let step = Self::step(S::Any::hold(before), |it, turn| turn.state::<F>().look(it.args()));
        self.draft.layer("before", Effect::Before(step));
    }

    pub(super) fn add_capture<F: Looks<Args, V> + 'static, V: 'static>(
        mut self,
        pick: F,
    ) -> Capture<V>
    where
        S::Any: Holds<(F, Capture<V>)>,
    {
        let capture = Capture::empty();
        let step = Self::step(S::Any::hold((pick, capture.clone())), |it, turn| {
            let (pick, capture) = &*turn.state::<(F, Capture<V>)>();
            capture.push(pick.look(it.args()));
        });
        self.draft.watch("capture", Effect::Before(step));
        capture
    }

    pub(super) fn add_answers_mut<F, R: Family>(self, answer: F)
    where
        for<'s, 'f, 'a, 'b, 'c, 'd, 'e, 'g> D::Awaited: Answers<at!(R), at!(Out)>,
        F: for<'s, 'f, 'a, 'b, 'c, 'd, 'e, 'g> CallMut<at!(Args), at!(R)> + 'static,
        S::Any: Holds<Exclusive<F>>,
    {
        self.answer("answers_mut", S::Any::hold(Exclusive::new(answer)), |it, turn| {
            let args = taken(&mut it.args);
            let value = Exclusive::<F>::run(turn, |answer| answer.call_mut_with(args));
            it.answer(D::Awaited::answer(value));
        });
    }

    pub(super) fn add_answers_once<F, R: Family>(self, answer: F)
    where
        for<'s, 'f, 'a, 'b, 'c, 'd, 'e, 'g> D::Awaited: Answers<at!(R), at!(Out)>,
        F: for<'s, 'f, 'a, 'b, 'c, 'd, 'e, 'g> CallOwned<at!(Args), at!(R)> + Keepable<S::Any>,
    {
        let answer = F::keep_all(Queue::new([answer], "`answers_once` had run its closure"));
        self.answer("answers_once", answer, |it, turn| {
            let args = taken(&mut it.args);
            it.answer(D::Awaited::answer(Queue::<F>::next(turn).call_owned_with(args)));
        });
    }

    pub(super) fn add_answers<F, R: Family>(self, answer: F)
    where
        for<'s, 'f, 'a, 'b, 'c, 'd, 'e, 'g> D::Convert: Answers<at!(R), at!(Out)>,
        F: for<'s, 'f, 'a, 'b, 'c, 'd, 'e, 'g> Replies<St, (), at!(Args), at!(R)>,
        S::Any: Holds<F>,
    {
        self.answer("answers", S::Any::hold(answer), |it, turn| {
            it.reply = Some(F::reply::<D::Convert, _>(turn, (), taken(&mut it.args)));
        });
    }

    pub(super) fn add_around<F>(mut self, around: F)
    where
        F: for<'s, 'f, 'a, 'b, 'c, 'd, 'e, 'g> Replies<St, (orig!(),), at!(Args), at!(Out)>,
        S::Any: Holds<F>,
    {
        let step = Self::step(S::Any::hold(around), |it, turn| {
            let orig = D::Form::orig(taken(&mut it.receiver), turn.depth);
            it.reply = Some(F::reply::<Same, _>(turn, (orig,), taken(&mut it.args)));
        });
        self.draft.layer("around", Effect::Around(step));
    }
}

fn judge(turn: &Turn<'_>, misfits: Vec<Option<String>>) {
    let misfits = misfits.into_iter().enumerate();
    let misfits: Vec<_> = misfits.filter_map(|(index, text)| Some((index, text?))).collect();
    if !misfits.is_empty() {
        turn.verdict.set(Verdict::Misfits(misfits));
    }
}
