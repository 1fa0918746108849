//! What is known of a requirement once it has been checked.

use std::collections::BTreeSet;

use super::{Cone, Probe, Stop};
use crate::model::{Finding, Place, Signal};
use crate::read::Requirement;
use crate::system::{Moment, System, Trace};

/// The most cells that a run points at.
const MOST_CELLS: usize = 16;
/// The most moments of parts that one run may hold.
pub(super) const MOST_MOMENTS: usize = 1_000_000;
/// In a run of more steps, all that projection kept is said to matter.
pub(super) const LONGEST_EXPLAINED: usize = 400;

/// All that was found out about the rows of one Requirements block.
#[derive(Debug, Clone, Default)]
pub(crate) struct Proofs {
    /// For each row that is no assumption, in the order written.
    pub(crate) outcomes: Vec<Outcome>,
    /// For each sentence that cannot be read.
    pub(crate) slips: Vec<Finding>,
    pub(crate) assumption_faults: Vec<AssumptionFault>,
    /// For each variable that the guards alone do not keep in its range.
    pub(crate) ranges: Vec<RangeProof>,
    #[cfg(feature = "cli")]
    pub(crate) certificate: Option<Certificate>,
}

/// An inductive invariant of a netlist.
#[cfg(feature = "cli")]
#[derive(Debug, Clone)]
pub(crate) struct Certificate {
    pub(crate) system: System,
    pub(crate) netlist: super::Netlist,
    /// The invariant is their conjunction.
    pub(crate) lemmas: Vec<super::Bit>,
}

/// Whether a variable stays in its range.
#[derive(Debug, Clone)]
pub(crate) struct RangeProof {
    pub(crate) part: usize,
    pub(crate) variable: usize,
    /// It under its full name, with the cells of the assignments in question.
    pub(crate) signal: Signal,
    pub(crate) outcome: Outcome,
}

/// One requirement's verdict, with its evidence.
#[derive(Debug, Clone)]
pub(crate) struct Outcome {
    pub(crate) requirement: Requirement,
    /// Empty if the sentence cannot be read.
    pub(crate) ctl: String,
    pub(crate) verdict: Verdict,
    /// The counterexample of a requirement that fails, or the witness of one that holds.
    pub(crate) run: Option<Evidence>,
    /// What cut short the work that follows a verdict.
    pub(crate) unfinished: Option<Stop>,
    pub(crate) vacuity: Option<Vacuity>,
    pub(crate) reaction: Option<Reaction>,
    #[cfg(feature = "cli")]
    pub(crate) induction: Option<Induction>,
    /// What would show it broken, if the certificate rules that out.
    #[cfg(feature = "cli")]
    pub(crate) alarm: Option<super::Bit>,
    /// What the proof looked at.
    pub(crate) kept: Cone,
}

/// Whether a requirement is met.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    Holds,
    Fails,
    /// A limit was passed.
    Undecided(Stop),
    /// Its sentence, or an assumption, has a fault that is reported by itself.
    Unchecked,
}

/// A doubt that a requirement which holds says anything.
#[derive(Debug, Clone)]
pub(crate) enum Vacuity {
    /// This premise is never true where it is asked.
    Never(String),
    /// A limit was passed before each premise was seen to occur.
    Undecided(Stop),
}

/// The longest wait for a response.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reaction {
    Steps(u64),
    /// It comes only by a fairness assumption, which sets no time.
    Unbounded,
}

/// Whether each step keeps an invariant that holds, from unreachable states too.
#[cfg(feature = "cli")]
#[derive(Debug, Clone)]
pub(crate) enum Induction {
    Inductive,
    Broken {
        /// One step, from an unreachable moment that meets the invariant to one that does not.
        step: Box<Evidence>,
        /// An inductive invariant that implies it; `None` if that is too long to write.
        stronger: Option<String>,
    },
}

/// A run that makes a point. Each moment was made by `System::step`.
#[derive(Debug, Clone)]
pub(crate) struct Evidence {
    pub(crate) system: System,
    pub(crate) trace: Trace,
    /// What matters at each step; empty if all of `overall` does throughout.
    pub(super) matters: Vec<Relevant>,
    pub(super) overall: Relevant,
    /// What is wrong, or right, at its end.
    pub(super) culprit: Option<Probe>,
    pub(crate) ending: Ending,
    /// False if a shorter run may make the same point.
    pub(crate) is_shortest: bool,
}

/// The inputs and instances that matter, by index.
#[derive(Debug, Clone, Default)]
pub(super) struct Relevant {
    pub(super) inputs: BTreeSet<usize>,
    /// At one step, those nearest to the point come first.
    pub(super) parts: Vec<usize>,
}

/// How a run makes its point.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    /// Its last moment is the point.
    Moment,
    /// A condition lasts from this step to the end; step 0 is the start.
    Wait(usize),
    /// The point is about every way on from its last moment.
    Open,
}

/// Why some assumptions cannot be used.
#[derive(Debug, Clone)]
pub(crate) struct AssumptionFault {
    pub(crate) assumptions: Vec<Requirement>,
    pub(crate) ground: Ground,
    /// The way to where it shows.
    pub(crate) run: Option<Evidence>,
}

/// The kinds of objection.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ground {
    /// A moment has no allowed word.
    NoStep,
    /// A moment has no fair continuation.
    NoFairRun,
    /// An allowed word gets an answer that the assumption denies.
    Answer,
    Undecided(Stop),
}

impl Verdict {
    pub(super) fn is_decided(self) -> bool {
        matches!(self, Self::Holds | Self::Fails)
    }

    /// `holds`, `fails` or `unknown`.
    #[cfg(feature = "cli")]
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Fails => "fails",
            Self::Undecided(_) | Self::Unchecked => "unknown",
        }
    }
}

impl Proofs {
    /// For rows that have no table to be read against.
    pub(crate) fn unchecked(rows: &[Requirement]) -> Self {
        let claims = rows.iter().filter(|row| !super::is_assumption(row));
        let outcomes = claims.map(|row| Outcome::unchecked(row, String::new())).collect();
        Self { outcomes, ..Self::default() }
    }
}

impl Outcome {
    /// The same requirement with this verdict and no evidence.
    pub(crate) fn with_verdict(&self, verdict: Verdict) -> Self {
        Self {
            verdict,
            kept: self.kept.clone(),
            ..Self::unchecked(&self.requirement, self.ctl.clone())
        }
    }

    pub(super) fn unchecked(requirement: &Requirement, ctl: String) -> Self {
        Self {
            requirement: requirement.clone(),
            ctl,
            verdict: Verdict::Unchecked,
            run: None,
            unfinished: None,
            vacuity: None,
            reaction: None,
            #[cfg(feature = "cli")]
            induction: None,
            #[cfg(feature = "cli")]
            alarm: None,
            kept: Cone::default(),
        }
    }

    /// Notes a limit against all that is still open. A verdict stands, unless a check of it failed.
    pub(super) fn stop(&mut self, stop: Stop) {
        if stop == Stop::Mismatch || !self.verdict.is_decided() {
            *self = self.with_verdict(Verdict::Undecided(stop));
        }
        self.unfinished = self.unfinished.and(Some(stop));
        if let Some(Vacuity::Undecided(reason)) = &mut self.vacuity {
            *reason = stop;
        }
    }

    /// Whether it holds, and it is known whether its premises occur.
    pub(super) fn is_proved(&self) -> bool {
        self.verdict == Verdict::Holds && !matches!(self.vacuity, Some(Vacuity::Undecided(_)))
    }

    /// Whether it has its verdict, and all that is to be shown with that.
    pub(super) fn is_finished(&self) -> bool {
        self.verdict.is_decided() && self.unfinished.is_none() && !self.wants_work()
    }

    /// Whether more work could tell more.
    pub(super) fn wants_work(&self) -> bool {
        self.verdict == Verdict::Undecided(Stop::Work)
            || self.unfinished == Some(Stop::Work)
            || matches!(self.vacuity, Some(Vacuity::Undecided(Stop::Work)))
    }
}

impl Relevant {
    pub(super) fn add(&mut self, other: &Self) {
        self.inputs.extend(&other.inputs);
        let new: Vec<usize> =
            other.parts.iter().copied().filter(|part| !self.parts.contains(part)).collect();
        self.parts.extend(new);
    }
}

impl Evidence {
    /// Whether an input's value matters at a step, both by index.
    pub(crate) fn input_matters(&self, step: usize, input: usize) -> bool {
        self.matters.get(step).unwrap_or(&self.overall).inputs.contains(&input)
    }

    /// The instances that matter at any step.
    pub(crate) fn parts(&self) -> &[usize] {
        &self.overall.parts
    }

    /// The instances that matter at the step with this index.
    pub(crate) fn parts_at(&self, step: usize) -> &[usize] {
        &self.matters.get(step).unwrap_or(&self.overall).parts
    }

    /// The instance whose answer at the end makes the point.
    pub(crate) fn culprit(&self) -> Option<usize> {
        match self.culprit? {
            Probe::Fed(part, input) => Probe::read_by(part, input, &self.system).part(),
            probe => probe.part(),
        }
    }

    pub(crate) fn last(&self) -> &Moment {
        self.trace.steps.last().unwrap_or(&self.trace.start)
    }

    /// The cells to look at: the culprit's last rule, its ways out of a state that it is stuck in, then
    /// the rules of the instances that drove it in the last step.
    pub(crate) fn cells(&self) -> Vec<Place> {
        let Some(index) = self.culprit() else { return Vec::new() };
        let (part, moment) = (&self.system.parts[index], &self.last().parts[index]);
        let state = |id| part.automaton.state(id).places.iter().take(1);
        let fired = part.fired(moment).zip(moment.fired);
        let mut cells: Vec<Place> = match fired {
            Some((rule, _)) if !rule.otherwise => rule.places.to_vec(),
            Some((rule, (from, _))) if self.ending == Ending::Moment => {
                state(from).chain(&*rule.places).copied().collect()
            }
            _ => state(moment.state).copied().collect(),
        };
        if self.ending == Ending::Moment {
            // The rule may be right, and the output of the state that it enters wrong.
            let has_entered = fired.is_some_and(|(_, (from, _))| from != moment.state);
            let is_output_of_state = self.culprit.is_some_and(|probe| probe.is_moore(&self.system));
            cells.extend(state(moment.state).filter(|_| has_entered && is_output_of_state));
        } else {
            let rules = &part.automaton.state(moment.state).transitions;
            let ways_out = rules.iter().filter(|rule| rule.next != moment.state);
            let ways_out: Vec<Place> =
                ways_out.flat_map(|rule| rule.places.iter().copied()).collect();
            cells.extend(if ways_out.is_empty() {
                state(moment.state).copied().collect()
            } else {
                ways_out
            });
        }
        let drivers = self.matters.last().into_iter().flat_map(|step| &step.parts);
        let rules = drivers
            .filter_map(|&driver| self.system.parts[driver].fired(&self.last().parts[driver]));
        cells.extend(rules.filter(|rule| !rule.otherwise).flat_map(|rule| rule.places.iter()));
        let mut seen = BTreeSet::new();
        cells.retain(|&cell| seen.insert(cell) && seen.len() <= MOST_CELLS);
        cells
    }
}
