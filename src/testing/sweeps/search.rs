//! Choosing a sweep's runs, and summing them up.

use super::fault::{Case, Fault, Point};
use super::progress::Progress;
use super::run::{Outcome, Run};

/// What a sweep was asked to do.
#[derive(Clone)]
pub(super) struct Options {
    /// If none is chosen, all are.
    pub(super) ways: Vec<Fault>,
    pub(super) depth: usize,
    pub(super) most_runs: usize,
    pub(super) most_calls: usize,
    pub(super) only_case: Option<Case>,
}

/// What a sweep that passed has done.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SweepReport {
    runs: usize,
    calls: usize,
}

impl SweepReport {
    /// How often the body ran, counting the run with no fault.
    pub fn runs(&self) -> usize {
        self.runs
    }

    /// How many calls that may fail the run with no fault made.
    pub fn calls(&self) -> usize {
        self.calls
    }
}

/// Goes depth first, and keeps only the simplest failure, so its memory does not grow with the runs.
pub(super) struct Search {
    options: Options,
    /// For each run that is being extended: its case, and the faults yet to add, last first.
    pending: Vec<(Case, Vec<(Point, Fault)>)>,
    report: SweepReport,
    broken: usize,
    simplest: Option<Outcome>,
    progress: Progress,
}

impl Search {
    pub(super) fn new(mut options: Options) -> Self {
        let chosen = |way: &Fault| options.ways.is_empty() || options.ways.contains(way);
        options.ways = Fault::ALL.into_iter().filter(chosen).collect();
        let (report, progress) = (SweepReport { runs: 0, calls: 0 }, Progress::new());
        Self { options, pending: Vec::new(), report, broken: 0, simplest: None, progress }
    }

    pub(super) fn next_run(&mut self) -> Option<Run> {
        let Options { most_runs, most_calls, only_case, .. } = &self.options;
        if self.report.runs == 0 {
            return Some(Run::new(
                only_case.clone().unwrap_or_default(),
                *most_calls,
                only_case.is_none(),
            ));
        }
        self.pending.retain(|(_, faults)| !faults.is_empty());
        let (case, faults) = self.pending.last_mut().filter(|_| self.report.runs < *most_runs)?;
        let case = Case(case.0.iter().cloned().chain(faults.pop()).collect());
        Some(Run::new(case, *most_calls, true))
    }

    pub(super) fn note(&mut self, outcome: Outcome) {
        let (Options { ways, depth, only_case, .. }, faults) =
            (&self.options, outcome.case.0.len());
        self.report.runs += 1;
        if faults == 0 {
            self.report.calls = outcome.later_calls().count();
        }
        if outcome.failure.is_some() {
            self.broken += 1;
            if self.simplest.as_ref().is_none_or(|other| faults < other.case.0.len()) {
                self.simplest = Some(outcome);
            }
        } else if faults < *depth && only_case.is_none() {
            let each = |point: &Point| {
                ways.iter().rev().map(|way| (point.clone(), *way)).collect::<Vec<_>>()
            };
            let next = outcome.later_calls().rev().flat_map(each).collect();
            self.pending.push((outcome.case, next));
        }
        self.progress.show(self.report.runs, self.report.runs + self.left(), self.broken);
    }

    fn left(&self) -> usize {
        self.pending.iter().map(|(_, faults)| faults.len()).sum()
    }

    /// The report, or the sweep's one failure.
    pub(super) fn end(self) -> Result<SweepReport, String> {
        let (runs, left) = (self.report.runs, self.left());
        let limit = (left > 0).then(|| {
            format!(
                "the sweep reached its limit of {runs} runs with at least {left} to go.\nRaise the \
                 limit with `.max_runs(..)`, or narrow the sweep with `.only(..)` or a lower `depth`.\n"
            )
        });
        let Some(outcome) = &self.simplest else {
            if self.report.calls == 0 && self.options.only_case.is_none() {
                return Err("the sweep found no call to fail.\nGive a method a rule such as \
                            `on_save().may_fail(faults, || error)` after its other rules, and call it \
                            in the body."
                    .to_owned());
            }
            return limit.map_or(Ok(self.report), Err);
        };
        let (case, failure, calls) =
            (&outcome.case, outcome.failure.as_deref().unwrap_or_default(), outcome.listing());
        Err(if case.0.is_empty() {
            format!(
                "the sweep's body fails with no fault injected.\n\n{failure}\n\nThe calls:\n{calls}"
            )
        } else {
            format!(
                "{} of the sweep's {runs} runs broke. The simplest is `{case}`.\n\n{failure}\n\nThe \
                 calls:\n{calls}\nTo run it alone, add `.case(\"{case}\")` to the sweep.\n{}",
                self.broken,
                limit.map(|limit| format!("\nAlso, {limit}")).unwrap_or_default()
            )
        })
    }
}
