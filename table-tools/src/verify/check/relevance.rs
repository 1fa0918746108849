//! Which inputs and instances matter to a run.
//!
//! It goes from the last step back. At each it frees one variable after another, as long as every
//! allowed step from what is left still leads to what the rest of the run needs. So the inputs that
//! do not matter may all be changed at once.

use std::collections::BTreeSet;

use super::walk::Walk;
use crate::system::Source;
use crate::verify::Probe;
use crate::verify::bdd::{Limited, Set};
use crate::verify::model::Tense;

/// In a run that is longer, or takes more work, all that projection kept is said to matter.
const LONGEST: usize = 400;
const WORK: u64 = 4_000_000;

#[derive(Debug, Default)]
pub(super) struct Relevance {
    /// The inputs that matter at each step; empty where that was not worked out.
    pub(super) by_step: Vec<BTreeSet<usize>>,
    pub(super) inputs: BTreeSet<usize>,
    pub(super) parts: BTreeSet<usize>,
}

impl Walk<'_> {
    pub(super) fn relevance(&self, subject: &[Probe]) -> Limited<Relevance> {
        let meter = self.model.space().meter();
        if self.steps() <= LONGEST
            && let Some(relevance) = meter.attempt(WORK, || self.lifted(subject))?
        {
            return Ok(relevance);
        }
        let cone = self.model.cone.clone();
        Ok(Relevance { by_step: Vec::new(), inputs: cone.inputs, parts: cone.parts })
    }

    fn lifted(&self, subject: &[Probe]) -> Limited<Relevance> {
        let layout = &self.model.layout;
        let mut by_step = vec![BTreeSet::new(); self.steps()];
        let needed =
            self.needs.iter().flat_map(|(_, set)| set.levels()).map(|level| layout.bit(level).0);
        let mut seen: BTreeSet<Probe> = needed.chain(subject.iter().copied()).collect();
        // What a loop needs at its start it needs at its end too, which may make it need more.
        let mut at_end = BTreeSet::new();
        let (mut memory, mut step) = (at_end.clone(), self.steps());
        while step > 0 {
            (memory, by_step[step - 1]) = self.causes_of(step, &memory)?;
            seen.extend(&memory);
            step -= 1;
            if self.turn == Some(step) && !memory.is_subset(&at_end) {
                at_end.extend(memory);
                (memory, step) = (at_end.clone(), self.steps());
            }
        }
        let inputs = by_step.iter().flatten().copied().collect();
        Ok(Relevance { by_step, inputs, parts: self.with_drivers(&seen) })
    }

    /// The memory before a step, and the inputs, that give it its needs and this much of its memory.
    fn causes_of(
        &self,
        step: usize,
        memory: &BTreeSet<Probe>,
    ) -> Limited<(BTreeSet<Probe>, BTreeSet<usize>)> {
        let (layout, space) = (&self.model.layout, self.model.space());
        let (before, after) = (&self.moments[step - 1], &self.moments[step]);
        let needs = self.needs.iter().filter(|(moments, _)| moments.contains(&step));
        let mut needs: Vec<Set> = needs.map(|(_, set)| set.clone()).collect();
        needs.push(layout.like(after, Tense::Now, memory.iter().copied()));
        let astray = self.model.causes(&space.all_of(needs)?.not(), &space.constant(true))?;
        let astray = astray.or(&self.other_cells(step)?)?;

        let mut fixed: BTreeSet<(bool, Probe)> =
            astray.levels().map(|level| (Tense::Next.has(level), layout.bit(level).0)).collect();
        for candidate in fixed.clone() {
            fixed.remove(&candidate);
            let levels = fixed.iter().flat_map(|&(is_word, probe)| {
                let (tense, moment) =
                    if is_word { (Tense::Next, after) } else { (Tense::Now, before) };
                layout.levels(probe, tense).map(move |level| (level, layout.value(level, moment)))
            });
            if space.cube(levels.collect()).meets(&astray)? {
                fixed.insert(candidate);
            }
        }
        let (mut memory, mut inputs) = (BTreeSet::new(), BTreeSet::new());
        for (is_word, probe) in fixed {
            match probe {
                Probe::Input(input) if is_word => inputs.insert(input),
                _ => memory.insert(probe),
            };
        }
        Ok((memory, inputs))
    }

    /// In a table by itself, the steps that would fire another cell than this step shows.
    fn other_cells(&self, step: usize) -> Limited<Set> {
        let (layout, space) = (&self.model.layout, self.model.space());
        let table = layout.system.single().filter(|_| !self.model.cone.parts.is_empty());
        let (Some(table), Some((from, index))) = (table, self.moments[step].parts[0].fired) else {
            return Ok(space.constant(false));
        };
        let rules = &table.state(from).transitions;
        let earlier = rules[..index].iter().map(|rule| layout.words(0, &rule.words));
        let others = space
            .any_of(earlier.collect::<Limited<_>>()?)?
            .or(&layout.words(0, &rules[index].words)?.not())?;
        let words = self
            .model
            .cone
            .inputs
            .iter()
            .map(|&input| layout.possible(Probe::Input(input), Tense::Next));
        let here = layout.like(&self.moments[step - 1], Tense::Now, [Probe::State(0)]);
        others.and(&space.all_of(words.collect::<Limited<_>>()?)?)?.or(&here.not())
    }

    /// The parts of these probes, and those that drive them without delay.
    fn with_drivers(&self, probes: &BTreeSet<Probe>) -> BTreeSet<usize> {
        let system = self.model.layout.system;
        let mut pending: Vec<usize> = probes.iter().filter_map(|probe| probe.part()).collect();
        pending.extend(system.single().map(|_| 0));
        let mut parts = BTreeSet::new();
        while let Some(part) = pending.pop() {
            if parts.insert(part) {
                pending.extend(system.parts[part].feeds.iter().filter_map(
                    |feed| match feed.source {
                        Source::Output { part, delayed: false, .. }
                            if self.model.cone.parts.contains(&part) =>
                        {
                            Some(part)
                        }
                        _ => None,
                    },
                ));
            }
        }
        parts
    }
}
