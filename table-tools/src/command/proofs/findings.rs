//! Verdicts and objections as findings.

use super::counterexample;
use crate::model::{Code, Finding, Place, Signal, name};
use crate::read::Sources;
use crate::report::{cells_text, counted, is_clipped};
use crate::verify::{
    AssumptionFault, Ending, Evidence, Ground, Outcome, Proofs, RangeProof, Stop, Vacuity, Verdict,
};

/// Words the findings on what was proved at these parameter values.
pub(crate) struct ProofFindings<'a> {
    pub(crate) sources: &'a Sources,
    pub(crate) parameters: &'a [(String, String)],
}

impl ProofFindings<'_> {
    /// The findings on sentences, assumptions and the ranges of variables.
    pub(crate) fn faults(&self, proofs: &Proofs) -> Vec<Finding> {
        let assumption_faults = proofs
            .assumption_faults
            .iter()
            .map(|assumption_fault| self.assumption_fault(assumption_fault));
        let overflows = proofs.ranges.iter().filter_map(|proof| self.overflow(proof));
        proofs.slips.iter().cloned().chain(assumption_faults).chain(overflows).collect()
    }

    fn overflow(&self, proof: &RangeProof) -> Option<Finding> {
        let RangeProof { signal: Signal { name, domain, places, .. }, outcome, .. } = proof;
        let (range, with) = (domain.range_text(), self.with());
        let help = "guard the rule, limit the value with `min` or `max`, widen the range, or assume what the environment never does";
        let (message, detail) = match (outcome.verdict, &outcome.run) {
            (Verdict::Holds | Verdict::Unchecked, _) => return None,
            (Verdict::Fails, Some(run)) => {
                let overflows = &run.last().parts[proof.part].overflows;
                let first = overflows.iter().find(|it| it.variable == proof.variable)?;
                let message = first.text(name, domain) + &with;
                let finding = Finding::new(Code::Overflow, message, help).at(first.place);
                return Some(finding.detail(counterexample::told(self.sources, run)));
            }
            (Verdict::Fails, None) => (
                format!("\"{name}\" can leave its range {range}{with}"),
                format!("no run is shown: {}", outcome.unfinished.map_or("", reason)),
            ),
            (Verdict::Undecided(stop), _) => (
                format!("\"{name}\" could not be proved to stay in its range {range}{with}"),
                reason(stop).to_owned(),
            ),
        };
        Some(
            Finding::new(Code::Overflow, message, help)
                .at_all(places.iter().copied())
                .detail(detail),
        )
    }

    /// What there is to say about a verdict: nothing, if the requirement simply holds.
    pub(crate) fn verdict(&self, outcome: &Outcome) -> Option<Finding> {
        let subject = format!("requirement \"{}\"", outcome.requirement.id);
        let finding = match (outcome.verdict, &outcome.vacuity) {
            (Verdict::Fails, _) => self.failure(&subject, outcome),
            (Verdict::Undecided(stop), _) => Finding::new(
                Code::Requirement,
                format!("{subject} could not be decided{}: {}", self.with(), reason(stop)),
                remedy(stop),
            ),
            (Verdict::Holds, Some(Vacuity::Never(premise))) => Finding::new(
                Code::Vacuous,
                format!("{subject} holds only because its premise `{premise}` never occurs"),
                "correct the premise, or the rules or assumptions that keep it from occurring",
            ),
            (Verdict::Holds, &Some(Vacuity::Undecided(stop))) => Finding::new(
                Code::Vacuous,
                format!("{subject} holds, but its premise was not seen to occur: {}", reason(stop)),
                remedy(stop),
            ),
            (Verdict::Holds, None) | (Verdict::Unchecked, _) => return None,
        };
        Some(finding.at_all(outcome.requirement.place))
    }

    /// ` with hold = 5`, or nothing where there are no parameters.
    pub(crate) fn with(&self) -> String {
        let each = self.parameters.iter().map(|(name, value)| format!("{name} = {value}"));
        if self.parameters.is_empty() {
            String::new()
        } else {
            format!(" with {}", name::abridged(each, ", "))
        }
    }

    fn failure(&self, subject: &str, outcome: &Outcome) -> Finding {
        let message = format!("{subject} fails{}", self.with());
        let Some(run) = &outcome.run else {
            let why = outcome.unfinished.map_or("", reason);
            return Finding::new(
                Code::Requirement,
                message,
                "try smaller timers or bounds to see a counterexample",
            )
            .detail(format!("no counterexample is shown: {why}"));
        };
        let finding = Finding::new(Code::Requirement, message, self.advice(run))
            .at_all(cells(self.sources, run));
        let long_guard = open_guard(self.sources, run).map(|it| it.1).filter(|it| is_clipped(it));
        let finding = long_guard
            .into_iter()
            .fold(finding, |finding, guard| finding.detail(format!("the guard in full: {guard}")));
        let finding = finding.detail(counterexample::told(self.sources, run));
        let point = match run.ending {
            Ending::Moment => return finding,
            Ending::Open => "from here, no run does what the requirement asks".to_owned(),
            Ending::Wait(from) => {
                let begin =
                    if from == 0 { "at the start".to_owned() } else { format!("in step {from}") };
                match run.trace.returns_to {
                    Some(_) => format!("the wait begins {begin}, and never ends"),
                    None => format!(
                        "the wait begins {begin}, and is not over {} later",
                        counted(run.trace.steps.len() - from, "step")
                    ),
                }
            }
        };
        finding.detail(point)
    }

    fn advice(&self, run: &Evidence) -> String {
        let (Some(index), steps) = (run.culprit(), run.trace.steps.len()) else {
            return "the inputs alone can break it; assume what the environment never does"
                .to_owned();
        };
        let (part, moment) = (&run.system.parts[index], &run.last().parts[index]);
        let owner = if part.name.is_empty() {
            String::new()
        } else {
            format!(" of instance {}", part.name)
        };
        let state = |id| format!("state \"{}\"{owner}", part.automaton.state(id).name);
        let cell = |places: &[_]| format!("{}{owner}", cells_text(self.sources, places));
        let or_assume =
            if run.trace.returns_to.is_some() { ", or assume what ends the loop" } else { "" };
        if let Some((guard, _)) = open_guard(self.sources, run) {
            return format!(
                "look at the guard in {}, which lets its rule fire in step {steps}",
                cell(&[guard])
            );
        }
        match (part.fired(moment).zip(moment.fired), run.ending) {
            (Some((rule, _)), Ending::Moment | Ending::Wait(_)) if !rule.otherwise => {
                format!("look at {}, which fires in step {steps}{or_assume}", cell(&rule.places))
            }
            (Some((_, (from, _))), Ending::Moment) => {
                format!(
                    "{} has no rule for the word of step {steps}, so `otherwise` decides; give it one",
                    state(from)
                )
            }
            (None, Ending::Moment) => {
                format!("look at {}, in which the run starts", state(moment.state))
            }
            _ => format!("look at the ways on from {}{or_assume}", state(moment.state)),
        }
    }

    fn assumption_fault(&self, assumption_fault: &AssumptionFault) -> Finding {
        let ids = assumption_fault.assumptions.iter().map(|row| format!("\"{}\"", row.id));
        let (noun, verb) = if ids.len() == 1 { ("assumption", "s") } else { ("assumptions", "") };
        let subject = format!("{noun} {}{}", name::abridged(ids, ", "), self.with());
        let place = assumption_fault.run.as_ref().map_or(String::new(), |run| {
            let steps = run.trace.steps.len();
            match steps {
                _ if run.trace.start != run.system.start() => {
                    " from a state that `recovers to` starts in".to_owned()
                }
                0 => " from the start".to_owned(),
                _ => format!(" after {}", counted(steps, "step")),
            }
        });
        let finding = match assumption_fault.ground {
            Ground::NoStep => Finding::new(
                Code::BadValue,
                format!("{subject} allow{verb} no step{place}"),
                "leave some word allowed at every moment; a run that stops would meet every requirement",
            ),
            Ground::NoFairRun => Finding::new(
                Code::BadValue,
                format!(
                    "{subject} can no longer be met{place}, and would hide all runs that get there"
                ),
                "assume only what the environment can always bring about, or give the state a way out",
            ),
            Ground::Answer => Finding::new(
                Code::BadValue,
                format!(
                    "{subject} restrict{verb} the machine's answer, and would hide the run below"
                ),
                "assume only what the inputs do; to make that depend on the state or outputs before \
                 the step, write `assume if P then next Q`",
            ),
            Ground::Undecided(stop) => Finding::new(
                Code::Requirement,
                format!("{subject} could not be checked: {}", reason(stop)),
                remedy(stop),
            ),
        };
        let finding =
            finding.at_all(assumption_fault.assumptions.iter().filter_map(|row| row.place));
        assumption_fault
            .run
            .iter()
            .fold(finding, |finding, run| finding.detail(counterexample::told(self.sources, run)))
    }
}

/// The cells to look at for a run, the likeliest first.
pub(crate) fn cells(sources: &Sources, run: &Evidence) -> Vec<Place> {
    open_guard(sources, run).map(|it| it.0).into_iter().chain(run.cells()).collect()
}

/// Where one instance of a system breaks a requirement by a move, the cell and text of the guard that let it.
fn open_guard<'s>(sources: &'s Sources, run: &Evidence) -> Option<(Place, &'s str)> {
    let index =
        run.culprit().filter(|_| run.ending == Ending::Moment && run.system.single().is_none())?;
    let moment = &run.last().parts[index];
    let rule = run.system.parts[index].fired(moment).filter(|rule| !rule.otherwise)?;
    let target =
        *rule.places.first().filter(|_| moment.fired.is_some_and(|it| it.0 != moment.state))?;
    let guard = Place { column: sources.block_at(target)?.guard_column()?, ..target };
    let text = sources.sheet(guard.sheet).cell(guard.row, guard.column)?.text;
    (!text.is_empty()).then_some((guard, text))
}

/// Why a proof was given up, as a clause.
pub(crate) fn reason(stop: Stop) -> &'static str {
    match stop {
        Stop::Work => "the work passed the limit of a build",
        Stop::Time => "the time limit was reached",
        Stop::Memory => "the memory limit was reached",
        Stop::Width => {
            "its signals and states have more than the 21,845 bits that a proof can hold"
        }
        Stop::Length => "the run has more than a million steps, counted for each instance",
        Stop::Mismatch => "an internal check failed",
    }
}

fn remedy(stop: Stop) -> &'static str {
    match stop {
        Stop::Mismatch => "this is a fault of tabletool; please report it with the table",
        Stop::Time => {
            "raise `--time-limit`, or split the requirement so that each part names fewer instances"
        }
        _ => {
            "split the requirement so that each part names fewer instances, or use shorter timers; \
             `tabletool verify` has wider limits than a build"
        }
    }
}
