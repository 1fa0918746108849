//! Which inputs and instances matter to a run.
//!
//! It goes from the last step back. At each it frees one variable after another, as long as every
//! allowed step from what is left still leads to what the rest of the run needs. So the inputs that
//! do not matter may all be changed at once.

use std::collections::BTreeSet;

use super::walk::Walk;
use crate::verify::Probe;
use crate::verify::bdd::Set;
use crate::verify::cause::actors;
use crate::verify::meter::Limited;
use crate::verify::model::Tense;
use crate::verify::outcome::{LONGEST_EXPLAINED, Relevant};

/// Where it takes more work, all that projection kept is said to matter.
const WORK: u64 = 4_000_000;

impl Walk<'_> {
    /// What matters at each step, if that can be worked out.
    pub(super) fn relevance(&self) -> Limited<Option<Vec<Relevant>>> {
        if self.steps() > LONGEST_EXPLAINED {
            return Ok(None);
        }
        self.model.space().meter().attempt(WORK, || self.by_step())
    }

    fn by_step(&self) -> Limited<Vec<Relevant>> {
        let layout = &self.model.layout;
        let mut by_step = vec![Relevant::default(); self.steps()];
        // What a loop needs at its start it needs at its end too, which may make it need more.
        let mut at_end = BTreeSet::new();
        let (mut memory, mut step) = (at_end.clone(), self.steps());
        while step > 0 {
            let needed = self.needs_at(step).flat_map(Set::levels).map(|level| layout.bit(level).0);
            let mut probes: Vec<Probe> = needed.chain(memory.iter().copied()).collect();
            probes.reverse();
            let parts = actors(
                layout.system,
                &self.moments[step - 1],
                &self.moments[step],
                probes.into_iter(),
            );
            let inputs;
            (memory, inputs) = self.causes_of(step, &memory)?;
            step -= 1;
            by_step[step] = Relevant { inputs, parts };
            if self.turn == Some(step) && !memory.is_subset(&at_end) {
                at_end.extend(memory);
                (memory, step) = (at_end.clone(), self.steps());
            }
        }
        Ok(by_step)
    }

    fn needs_at(&self, step: usize) -> impl Iterator<Item = &Set> {
        self.needs.iter().filter(move |(moments, _)| moments.contains(&step)).map(|(_, set)| set)
    }

    /// The memory before a step, and the inputs, that give it its needs and this much of its memory.
    fn causes_of(
        &self,
        step: usize,
        memory: &BTreeSet<Probe>,
    ) -> Limited<(BTreeSet<Probe>, BTreeSet<usize>)> {
        let (layout, space) = (&self.model.layout, self.model.space());
        let (before, after) = (&self.moments[step - 1], &self.moments[step]);
        let mut needs: Vec<Set> = self.needs_at(step).cloned().collect();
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
}
