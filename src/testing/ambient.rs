//! Putting the doubles of the suite and the scopes into a slot as it is made.
//!
//! Every slot type that is ever made instantiates the generic code here, so there is little of it.

use std::any::Any;
use std::sync::Arc;

use super::deferred::{Beneath, SlotRecipe};
use super::entry::{Entry, Prepared, SlotType, Waiting};
use super::owner::Owner;
use super::scope::Frame;
use super::suite;
use crate::slot::Slot;
use crate::slot::stack::{End, Stack};
use crate::slot::start::Detacher;
use crate::slot::tag::{Covers, Rank, Tag};

/// Starts a slot from its default, under the suite and the current scopes.
pub(crate) fn start<S: Slot + 'static>(make: fn() -> S, detach: Option<Detacher<S>>) -> S {
    match Plan::current(SlotType::of::<S>) {
        Some(plan) => plan.build(make, detach),
        None => make(),
    }
}

/// What a new slot gets.
pub(super) struct Plan {
    /// Innermost first.
    pub(super) entries: Vec<Entry>,
    pub(super) is_forbidden: bool,
    pub(super) scopes: Frame,
}

impl Plan {
    fn current(slot: fn() -> SlotType) -> Option<Self> {
        let scopes = Frame::current();
        if scopes.entries().is_empty() && !suite::exists() {
            return None;
        }
        let slot = slot();
        let (mut entries, is_forbidden) = suite::for_role(slot.role);
        entries.retain(|entry| entry.suits(slot));
        entries.extend(scopes.entries().iter().filter(|entry| entry.suits(slot)).cloned());
        (is_forbidden || !entries.is_empty()).then_some(Self { entries, is_forbidden, scopes })
    }

    pub(super) fn build<S: Slot + 'static, M: Fn() -> S + Send + Sync + 'static>(
        &self,
        make: M,
        detach: Option<Detacher<S>>,
    ) -> S {
        let beneath = self.beneath::<S::Any>(Arc::new(SlotRecipe {
            make,
            detach,
            scopes: self.scopes.clone(),
        }));
        let mut slot = S::from_stack(Stack::on(beneath.clone(), SlotRecipe::<S, M>::build));
        let waiting = self.dress(&mut slot, &beneath);
        slot.stack_mut().push_all(waiting);
        slot
    }

    fn beneath<A: ?Sized>(&self, recipe: Arc<dyn super::deferred::Recipe<A>>) -> Beneath<A> {
        if self.is_forbidden {
            Beneath::End(End::Forbidden(self.scopes.owner().unwrap_or_else(Owner::current)))
        } else {
            Beneath::Deferred(recipe)
        }
    }

    /// Applies the entries, and returns the outermost layers for the slot to add itself.
    fn dress<A: ?Sized + 'static>(
        &self,
        slot: &mut dyn Any,
        beneath: &Beneath<A>,
    ) -> Vec<Waiting<A>> {
        let mut waiting: Vec<Waiting<A>> = Vec::new();
        let mut applied: Option<&dyn Prepared<A>> = None;
        for entry in &self.entries {
            let (prepared, owner) =
                (entry.prepared(), entry.owner.clone().unwrap_or_else(Owner::current));
            if entry.carrier == (*slot).type_id() {
                prepared.apply(slot, std::mem::take(&mut waiting), &owner);
                applied = Some(prepared);
                continue;
            }
            let inner = (!prepared.replaces()).then(|| {
                let newest = waiting.pop().map(|(tag, double)| (tag.doubles().collect(), double));
                newest.or_else(|| Some(applied?.take_layers(slot)))
            });
            let (folded, inner): (Option<Vec<_>>, _) = inner.flatten().unzip();
            let mut tag = Tag::new(entry.role, entry.what, Covers::Everything, Rank::Built, None);
            (tag.folded, tag.owner) = (folded.unwrap_or_default().into(), Some(owner));
            waiting.push((tag, prepared.carried(inner, beneath)));
        }
        waiting
    }
}
