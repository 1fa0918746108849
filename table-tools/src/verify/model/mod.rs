//! A share of a system as sets of moments and the steps between them.
//!
//! Only some of a moment's values affect the future: states, timers, variables and delayed outputs. These
//! are its *memory*. Searches go over memories alone, so observing an input costs them nothing.

mod arithmetic;
mod layout;
mod order;
mod partition;
mod plan;
mod relation;

use std::cell::OnceCell;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

pub(super) use layout::{Encoding, Tense};
use partition::{End, Partition};

use super::bdd::{Level, Set, Space};
use super::cone::{Cone, World};
use super::meter::{Limited, Meter, Stop};
use super::{Assumed, Formula, Probe};
use crate::model::{Domain, Value};
use crate::system::{Moment, Source, System};

/// A timer or counter this long is worth leaping over.
const LONG_COUNT: u32 = 100;

#[derive(Debug)]
pub(super) struct Model<'a> {
    pub(super) layout: Encoding<'a>,
    pub(super) cone: Cone,
    /// What the assumptions ask of each step.
    pub(super) restrictions: Vec<Set>,
    /// What they ask to hold again and again, each with its assumption's index.
    pub(super) fairness: Vec<(usize, Set)>,
    /// The variables that are memory.
    pub(super) memory: Vec<Probe>,
    /// The same, for each level of every tense.
    is_memory: Vec<bool>,
    steps: Partition,
    /// Where a backward image starts. A number that tables hand on within a step is traced from its
    /// last reader to its source, so that few numbers are needed at once.
    backward: End,
    /// The same relation for sets of memories, with much of the rest already hidden.
    memory_steps: OnceCell<Partition>,
}

impl<'a> Model<'a> {
    /// The cone's model, with variables for all that `observed` names.
    pub(super) fn new(
        world: &World<'a>,
        cone: &Cone,
        observed: &[&Formula],
        meter: Rc<Meter>,
    ) -> Limited<Self> {
        let layout = Encoding::new(world.system, &plan::groups(world, cone, observed), meter)?;
        let (mut restrictions, mut fairness) = (Vec::new(), Vec::new());
        for &index in &cone.assumptions {
            match &world.assumptions[index].kind {
                Assumed::Often(goal) => fairness.push((index, layout.condition(goal, Tense::Now)?)),
                Assumed::Steps(conditions) => {
                    for condition in conditions {
                        restrictions.push(layout.condition(condition, Tense::Now)?);
                    }
                }
            }
        }
        let mut feeds = cone.parts.iter().flat_map(|&part| &world.system.parts[part].feeds);
        let hands_on_numbers = feeds.any(|feed| {
            matches!(feed.source, Source::Output { delayed: false, .. })
                && matches!(Probe::of(feed.source, world.system), Probe::Variable(..))
        });
        let backward = if hands_on_numbers { End::Last } else { End::First };
        let turns = if hands_on_numbers { turns(world) } else { HashMap::new() };
        let steps = Partition::new(&layout.space, factors(&layout, &restrictions, &turns)?)?;
        let is_read = |&probe: &Probe| layout.levels(probe, Tense::Now).any(|l| steps.uses(l));
        let memory: Vec<Probe> = layout.variables().filter(is_read).collect();
        let levels = 0..layout.space.levels();
        let is_memory = levels.map(|l| memory.binary_search(&layout.bit(l).0).is_ok()).collect();
        let (cone, memory_steps) = (cone.clone(), OnceCell::new());
        Ok(Self {
            layout,
            cone,
            restrictions,
            fairness,
            memory,
            is_memory,
            steps,
            backward,
            memory_steps,
        })
    }

    pub(super) fn space(&self) -> &Space {
        &self.layout.space
    }

    pub(super) fn has_long_count(&self) -> bool {
        let is_long = |probe: &Probe| probe.last(self.layout.system) >= LONG_COUNT;
        self.memory.iter().any(|probe| {
            matches!(probe, Probe::Timer(..) | Probe::Variable(..) | Probe::Monitor(_))
                && is_long(probe)
        })
    }

    /// The moments that a run can start at: the usual one, or those with any state, timers and variables.
    pub(super) fn starts(&self, anywhere: bool) -> Limited<Set> {
        let is_free = |probe: &Probe| {
            anywhere
                && matches!(
                    probe,
                    Probe::State(_) | Probe::Timer(..) | Probe::Variable(..) | Probe::Monitor(_)
                )
        };
        let (free, fixed): (Vec<Probe>, Vec<Probe>) = self.layout.variables().partition(is_free);
        self.layout.like(&self.layout.system.start(), Tense::Now, fixed).and(&self.possible(free)?)
    }

    /// The moments at which these variables have values that they can have.
    pub(super) fn possible(&self, probes: impl IntoIterator<Item = Probe>) -> Limited<Set> {
        let each = probes.into_iter().map(|probe| self.layout.possible(probe, Tense::Now));
        self.space().all_of(each.collect::<Limited<_>>()?)
    }

    /// All moments with the memory of one of these.
    pub(super) fn memories(&self, moments: &Set) -> Limited<Set> {
        moments.hiding(&|level| !self.is_memory[level])
    }

    /// All moments with this one's memory.
    pub(super) fn memory_of(&self, moment: &Moment) -> Set {
        self.layout.like(moment, Tense::Now, self.memory.iter().copied())
    }

    fn is_passing(&self, level: Level) -> bool {
        Tense::Next.has(level) && !self.is_memory[level]
    }

    /// The relation that suits a set over the next moment.
    fn steps_for(&self, next: &Set) -> Limited<&Partition> {
        if next.levels().any(|level| self.is_passing(level)) {
            return Ok(&self.steps);
        }
        if let Some(steps) = self.memory_steps.get() {
            return Ok(steps);
        }
        let steps = self.steps.hiding_local(self.space(), &|level| self.is_passing(level))?;
        Ok(self.memory_steps.get_or_init(|| steps))
    }

    /// The memories among `from` with a step to one of these moments.
    pub(super) fn before(&self, moments: &Set, from: &Set) -> Limited<Set> {
        let next = Tense::Now.shift(Tense::Next, moments);
        self.steps_for(&next)?
            .image(&next, &|level| Tense::Next.has(level), self.backward)?
            .and(from)
    }

    /// The memories one step after these.
    pub(super) fn after(&self, memories: &Set) -> Limited<Set> {
        let hidden = |level| Tense::Now.has(level) || self.is_passing(level);
        let next = self.steps_for(memories)?.image(memories, &hidden, End::First)?;
        Ok(Tense::Next.shift(Tense::Now, &next))
    }

    /// The steps to one of these moments, as one relation between memories.
    pub(super) fn relation(&self, moments: &Set) -> Limited<Set> {
        let next = Tense::Now.shift(Tense::Next, moments);
        self.steps_for(&next)?.image(&next, &|level| self.is_passing(level), self.backward)
    }

    /// The relation of each memory to itself.
    pub(super) fn identity(&self) -> Limited<Set> {
        let levels = (0..self.space().levels()).filter(|&l| Tense::Now.has(l) && self.is_memory[l]);
        let same = levels.map(|now| {
            let next = self.space().cube(vec![(Tense::Next.of(now), true)]);
            self.space().branch(now, &next.not(), &next)
        });
        self.space().all_of(same.collect::<Limited<_>>()?)
    }

    /// The memories with a step to one of these moments that leaves the memory as it is.
    pub(super) fn resting(&self, moments: &Set) -> Limited<Set> {
        let next = Tense::Now.shift(Tense::Next, moments).and(&self.identity()?)?;
        self.steps_for(&next)?.image(&next, &|level| Tense::Next.has(level), self.backward)
    }

    /// The pairs of a memory among `from` and a word that lead to one of these moments.
    pub(super) fn causes(&self, moments: &Set, from: &Set) -> Limited<Set> {
        self.shown_causes(&Tense::Now.shift(Tense::Next, moments).and(from)?, &self.cone.inputs)
    }

    /// The memories, and the values of these inputs, with which one of `steps` is taken.
    fn shown_causes(&self, steps: &Set, inputs: &BTreeSet<usize>) -> Limited<Set> {
        let is_shown =
            |level| matches!(self.layout.bit(level).0, Probe::Input(it) if inputs.contains(&it));
        self.steps.image(steps, &|level| Tense::Next.has(level) && !is_shown(level), self.backward)
    }

    /// A word that leads from `here` to one of these moments, and differs little from the last.
    pub(super) fn word_to(&self, moments: &Set, here: &Moment) -> Limited<Vec<Value>> {
        // All words at once would need the order of all numbers that are handed on.
        let shares: Vec<BTreeSet<usize>> = match self.backward {
            End::First => vec![self.cone.inputs.clone()],
            End::Last => self.cone.inputs.iter().map(|&input| [input].into()).collect(),
        };
        let mut steps = Tense::Now.shift(Tense::Next, moments).and(&self.memory_of(here))?;
        let mut word = here.inputs.clone();
        for share in shares {
            let words = self.shown_causes(&steps, &share)?;
            for level in
                words.member(|level| self.layout.value(level, here)).ok_or(Stop::Mismatch)?
            {
                if let (Probe::Input(input), place) = self.layout.bit(level) {
                    word[input] ^= 1 << place;
                }
            }
            let chosen = share.into_iter().map(|input| (Probe::Input(input), word[input]));
            steps = steps.and(&self.layout.assigned(Tense::Next, chosen))?;
        }
        Ok(word)
    }
}

/// Whether these restrictions allow some word whatever the values that they read before the step.
pub(super) fn leave_a_word(
    system: &System,
    restrictions: &[&Formula],
    meter: Rc<Meter>,
) -> Limited<bool> {
    let (mut seen, mut groups, mut numbers) = (BTreeSet::new(), Vec::new(), Vec::new());
    for probe in restrictions.iter().flat_map(|restriction| restriction.probes()) {
        let probe = probe.part().filter(|_| probe.is_moore(system)).map_or(probe, Probe::State);
        match probe.signal(system).map(|signal| &signal.domain) {
            _ if !seen.insert(probe) => {}
            Some(Domain::Range { .. }) => numbers.push(probe),
            _ => groups.push(vec![probe]),
        }
    }
    groups.push(numbers);
    let layout = Encoding::new(system, &groups, meter)?;
    let possible =
        |tense| seen.iter().map(|&it| layout.possible(it, tense)).collect::<Limited<Vec<_>>>();
    let mut steps = possible(Tense::Next)?;
    for restriction in restrictions {
        steps.push(layout.condition(restriction, Tense::Now)?);
    }
    // Of the moment after the step, only the word can be chosen.
    let is_word = |level| Tense::Next.has(level) && matches!(layout.bit(level).0, Probe::Input(_));
    let allowing = layout.space.all_of(steps)?.hiding(&is_word)?;
    let all = [possible(Tense::Now)?, possible(Tense::Next)?].concat();
    layout.space.all_of(all)?.is_within(&allowing)
}

/// When in a step each part's state is computed, and each input is first read.
fn turns(world: &World<'_>) -> HashMap<Probe, usize> {
    let mut turns = HashMap::new();
    for (turn, &part) in world.system.order.iter().enumerate().rev() {
        let inputs = world.sources(part).filter(|probe| matches!(probe, Probe::Input(_)));
        turns.extend(inputs.chain([Probe::State(part)]).map(|probe| (probe, turn)));
    }
    turns
}

/// The definitions of all variables and the restrictions: by their turns, and each near its variables.
fn factors(
    layout: &Encoding<'_>,
    restrictions: &[Set],
    turns: &HashMap<Probe, usize>,
) -> Limited<Vec<Set>> {
    let mut factors: Vec<(Option<&usize>, Option<Level>, Set)> = Vec::new();
    for probe in layout.variables() {
        if let Some(definition) = layout.definition(probe)? {
            // A table of one state has no bit for it, and lies where its last variable does.
            let own = layout.levels(probe, Tense::Now).min();
            let turn = turns.get(&probe.part().map_or(probe, Probe::State));
            factors.push((turn, own.or_else(|| definition.levels().max()), definition));
        }
    }
    factors.extend(restrictions.iter().map(|set| (None, set.levels().max(), set.clone())));
    factors.sort_by_key(|&(turn, level, _)| (turn, level));
    Ok(factors.into_iter().map(|(.., factor)| factor).collect())
}
