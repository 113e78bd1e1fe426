//! What `testing` adds to a slot's control handle.

use std::sync::Arc;

use super::draft::{Draft, Target};
use super::rule::Rule;
use crate::slot::control::{Control, Handle};
use crate::slot::link::Link;
use crate::slot::role::{RoleInfo, Site};
use crate::slot::stack::{Slot, Wrapper};
use crate::slot::tag::Rank;
use crate::testing::engine::count::Tally;
use crate::testing::engine::dispatch::{Selects, selector};
use crate::testing::engine::harness::{Testing, observers};
use crate::testing::failures::owner::Owner;
use crate::testing::spies::log::Log;
use crate::testing::spies::transcript::Transcript;

impl<S: Slot<Harness = Testing>> Handle<'_, S> {
    /// Starts a rule. The generated `on_*` method knows the types.
    #[inline]
    #[track_caller]
    pub fn rule<Args, Out, St, D>(
        &mut self,
        method: impl Selects,
    ) -> Rule<'_, S, Args, Out, St, D> {
        Rule::new(Draft::new(Target::Slot(self.stack), S::ROLE, selector(method), self.site))
    }
}

impl<S: Slot<Harness = Testing>> Control<'_, S> {
    /// Names the newest layer, in its failures and in the slot's `Debug`.
    ///
    /// # Panics
    ///
    /// If the slot has no layer.
    #[track_caller]
    pub fn label(&mut self, label: impl Into<String>) {
        let top = <dyn Link<_>>::top_of(self.0.field_mut().stack, Rank::Applied);
        let Some((tag, _)) = top.split_mut() else {
            panic!("this `{}Slot` has no layer to label.\nApply the double first.", S::ROLE.name)
        };
        Arc::make_mut(tag).label = Some(label.into().into());
    }

    /// Checks the count of every rule that the slot has had, now. It clears nothing.
    ///
    /// # Panics
    ///
    /// If a count is not met, or a double has failed where the test might not have seen it.
    #[track_caller]
    pub fn verify(&self) {
        let mut tallies = Vec::new();
        for observers in observers(self.0.field().stack) {
            tallies.extend(observers.board.tallies.iter().cloned());
            tallies.extend(observers.books.iter().flat_map(|it| it.board().tallies.clone()));
        }
        verify(&tallies);
    }

    /// Records every call to every method, from now on.
    pub fn transcript(&mut self) -> Transcript {
        let Handle { stack, site } = self.0.field_mut();
        transcript(Target::Slot(*stack), S::ROLE, *site)
    }
}

#[track_caller]
pub(super) fn verify(tallies: &[Arc<Tally>]) {
    Owner::current().check();
    let failures: Vec<_> = tallies.iter().filter_map(|tally| tally.verify()).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

pub(super) fn transcript(
    mut target: Target<'_>,
    role: &'static RoleInfo,
    site: Option<&'static Site>,
) -> Transcript {
    let log = Log::new(role, None, site, String::new(), usize::MAX);
    target.board(role, |board| board.logs.push(Arc::clone(&log)));
    Transcript(vec![log])
}
