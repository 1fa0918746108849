//! Verdicts for people.

use std::fmt;

use super::{Verification, Verified};
use crate::command::proofs::counterexample;
use crate::command::proofs::findings::{ProofFindings, reason};
use crate::model::{Code, name};
use crate::read::Sources;
use crate::report::{Style, counted, finding_text, harmless};
use crate::system::System;
use crate::verify::{Induction, Reaction, Vacuity, Verdict};

/// The width of the longest verdict, and a gap.
const MARGIN: usize = 9;

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sources = &self.report.sources;
        for row in &self.assumptions {
            writeln!(f, "{:MARGIN$}{}: {}", "assumed", harmless(&row.id), harmless(&row.text))?;
        }
        for result in &self.results {
            let verdict = result.outcome.verdict;
            let color = if verdict == Verdict::Holds { "1;32" } else { "1;31" };
            let label = format!("{:MARGIN$}", verdict.name());
            let label = if f.alternate() { format!("\x1b[{color}m{label}\x1b[0m") } else { label };
            writeln!(
                f,
                "{label}{}: {}",
                harmless(&result.id()),
                harmless(&result.outcome.requirement.text)
            )?;
            for line in
                result.notes(sources, self.combinations).iter().flat_map(|note| note.lines())
            {
                writeln!(f, "{:MARGIN$}{}", "", harmless(line))?;
            }
        }
        let style = if f.alternate() { Style::Colored } else { Style::Plain };
        for finding in
            self.report.findings.iter().filter(|finding| finding.code == Code::Requirement)
        {
            writeln!(f, "\n{}", finding_text(sources, finding, style))?;
        }
        let gap = if self.results.is_empty() && self.assumptions.is_empty() { "" } else { "\n" };
        writeln!(f, "{gap}{}", self.summary())
    }
}

impl Verification {
    fn summary(&self) -> String {
        let file = self.report.sources.files().first().map_or("", |file| &file.name);
        if self.results.is_empty() {
            return format!(
                "{}: no requirements; add a block with the columns Id and Requirement",
                harmless(file)
            );
        }
        let count = |(name, plural): (&str, &str)| {
            let count =
                self.results.iter().filter(|result| result.outcome.verdict.name() == name).count();
            (count > 0).then(|| format!("{count} {}", if count == 1 { name } else { plural }))
        };
        let verdicts = [("holds", "hold"), ("fails", "fail"), ("unknown", "unknown")];
        let counts: Vec<String> = verdicts.into_iter().filter_map(count).collect();
        let tried = match self.combinations {
            1 => String::new(),
            many => format!(" over {many} combinations of parameters"),
        };
        format!("{}: {}{tried}", harmless(file), counts.join(", "))
    }
}

impl Verified {
    /// What stands under the sentence. A note may have several lines.
    pub(crate) fn notes(&self, sources: &Sources, combinations: usize) -> Vec<String> {
        let (outcome, mut notes) = (&self.outcome, Vec::new());
        let indented = |run| {
            counterexample::told(sources, run)
                .lines()
                .map(|line| format!("\n  {line}"))
                .collect::<String>()
        };
        let with = ProofFindings { sources, parameters: &self.parameters }.with();
        notes.extend((!outcome.ctl.is_empty()).then(|| format!("CTL: {}", outcome.ctl)));
        notes.extend(self.system.as_ref().and_then(|system| self.kept(system)));
        if self.failures > 0 && combinations > 1 && self.included.is_none() {
            notes.push(format!(
                "fails in {} of {combinations} combinations, first{with}",
                self.failures
            ));
        }
        if let Some(Vacuity::Never(premise)) = &outcome.vacuity {
            notes.push(format!("vacuous: `{premise}` never occurs"));
        }
        notes.extend(outcome.reaction.map(|reaction| match (reaction, self.reaction_time()) {
            (Reaction::Unbounded, _) => {
                "worst case: no bound, as only fairness brings the response".to_owned()
            }
            (Reaction::Steps(steps), None) => {
                format!("worst case: {}", counted(steps as usize, "step"))
            }
            (Reaction::Steps(steps), Some(time)) => {
                format!(
                    "worst case: {}, or {time} with a cycle for sampling",
                    counted(steps as usize, "step")
                )
            }
        }));
        match &outcome.induction {
            Some(Induction::Inductive) => {
                notes.push("inductive: every step keeps it, from any state".to_owned())
            }
            Some(Induction::Broken { step, stronger }) => {
                notes.push(format!(
                    "not inductive{with}: this step from an unreachable moment breaks it{}",
                    indented(step)
                ));
                notes.push(match stronger {
                    Some(stronger) => format!("inductive if strengthened to: {stronger}"),
                    None => "inductive together with the set of reachable states, which is too long to write".to_owned(),
                });
            }
            None => {}
        }
        if outcome.verdict == Verdict::Holds {
            notes
                .extend(outcome.run.as_ref().map(|run| format!("witness{with}:{}", indented(run))));
            notes.extend(outcome.unfinished.map(|stop| {
                format!(
                    "that is proved; the search for more to show was given up, as {}",
                    reason(stop)
                )
            }));
        }
        notes
    }

    /// The longest wait as a time. An input may change just after it was read, which adds a cycle.
    pub(super) fn reaction_time(&self) -> Option<String> {
        let Reaction::Steps(steps) = self.outcome.reaction? else { return None };
        Some(self.system.as_ref()?.cycle?.times(steps + 1).to_string())
    }

    /// What projection kept of a system.
    fn kept(&self, system: &System) -> Option<String> {
        let kept = &self.outcome.kept;
        let names =
            name::abridged(kept.parts.iter().map(|&part| system.parts[part].name.clone()), ", ");
        let names = if names.is_empty() || kept.parts.len() == system.parts.len() {
            String::new()
        } else {
            format!(" ({names})")
        };
        let assumptions = (!kept.assumptions.is_empty())
            .then(|| format!(", {}", counted(kept.assumptions.len(), "assumption")));
        (system.single().is_none() && self.outcome.verdict != Verdict::Unchecked).then(|| {
            format!(
                "kept: {} of {}{names}, {} of {}{}",
                kept.parts.len(),
                counted(system.parts.len(), "instance"),
                kept.inputs.len(),
                counted(system.inputs.len(), "input"),
                assumptions.unwrap_or_default(),
            )
        })
    }
}
