//! Projection: the instances, inputs and assumptions that can affect a requirement.
//!
//! All else only watches, so leaving it out changes no verdict. An assumption that shares nothing
//! with the cone is left out too, which is sound because each is first shown never to stop a run.

use std::collections::BTreeSet;

use super::{Assumption, Probe};
use crate::model::Program;
use crate::system::System;

/// A system with its assumptions.
#[derive(Debug)]
pub(super) struct World<'a> {
    pub(super) system: &'a System,
    pub(super) assumptions: Vec<&'a Assumption>,
    /// For each part, those of its inputs that some rule reads, as they first appear in the rules.
    reads: Vec<Vec<usize>>,
    /// For each assumption, what can affect it by itself.
    grounds: Vec<Cone>,
}

/// A share of a world, by index.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cone {
    pub(crate) parts: BTreeSet<usize>,
    pub(crate) inputs: BTreeSet<usize>,
    pub(crate) assumptions: BTreeSet<usize>,
}

impl Cone {
    fn touches(&self, other: &Self) -> bool {
        !self.parts.is_disjoint(&other.parts) || !self.inputs.is_disjoint(&other.inputs)
    }

    fn add(&mut self, other: &Self) {
        self.parts.extend(&other.parts);
        self.inputs.extend(&other.inputs);
        self.assumptions.extend(&other.assumptions);
    }
}

impl<'a> World<'a> {
    pub(super) fn new(system: &'a System, assumptions: Vec<&'a Assumption>) -> Self {
        let reads = system.parts.iter().map(|part| {
            let rules = part.automaton.states.iter().flat_map(|state| &state.transitions);
            let literals =
                rules.flat_map(|rule| rule.words.cubes()).flat_map(|cube| cube.literals());
            let mut unseen = vec![true; part.feeds.len()];
            let is_new_input = |&signal: &usize| unseen.get_mut(signal).is_some_and(std::mem::take);
            let program = Program::of(&part.automaton);
            literals
                .flat_map(|it| part.automaton.alphabet.behind(it.signal()))
                .chain(program.computations().into_iter().flat_map(|(_, number)| number.signals()))
                .filter(is_new_input)
                .collect()
        });
        let mut world = Self { system, assumptions, reads: reads.collect(), grounds: Vec::new() };
        let ground = |(index, assumption): (usize, &&Assumption)| Cone {
            assumptions: [index].into(),
            ..world.upstream(assumption.formula.probes())
        };
        world.grounds = world.assumptions.iter().enumerate().map(ground).collect();
        world
    }

    /// The sources that a part's rules read.
    pub(super) fn sources(&self, part: usize) -> impl Iterator<Item = Probe> {
        self.reads[part].iter().map(move |&input| Probe::read_by(part, input, self.system))
    }

    fn upstream(&self, probes: impl Iterator<Item = Probe>) -> Cone {
        let (mut cone, mut pending) = (Cone::default(), probes.collect::<Vec<_>>());
        while let Some(probe) = pending.pop() {
            match probe {
                Probe::Input(input) => drop(cone.inputs.insert(input)),
                Probe::Fed(part, input) => pending.push(Probe::read_by(part, input, self.system)),
                Probe::Monitor(monitor) => {
                    pending.extend(
                        self.system.monitors[monitor].next.signals().filter(|&it| it != probe),
                    );
                }
                _ => pending.extend(
                    (probe.part().filter(|&part| cone.parts.insert(part)).into_iter())
                        .flat_map(|part| self.sources(part)),
                ),
            }
        }
        cone
    }

    /// What can affect these probes. A table by itself is always kept.
    pub(super) fn cone(&self, probes: impl Iterator<Item = Probe>) -> Cone {
        let table = self.system.single().map(|_| Probe::State(0));
        self.with_touching(self.upstream(probes.chain(table)))
    }

    fn with_touching(&self, mut cone: Cone) -> Cone {
        while let Some(ground) = (self.grounds.iter()).find(|ground| {
            !ground.assumptions.is_subset(&cone.assumptions) && ground.touches(&cone)
        }) {
            cone.add(ground);
        }
        cone
    }

    /// The cone with every assumption, as a run needs it that the whole world allows.
    pub(super) fn with_assumptions(&self, cone: &Cone) -> Cone {
        let mut cone = cone.clone();
        self.grounds.iter().for_each(|ground| cone.add(ground));
        cone
    }

    pub(super) fn whole(&self) -> Cone {
        Cone {
            parts: (0..self.system.parts.len()).collect(),
            inputs: (0..self.system.inputs.len()).collect(),
            assumptions: (0..self.assumptions.len()).collect(),
        }
    }

    /// The assumptions in groups that cannot affect each other.
    pub(super) fn assumption_groups(&self) -> Vec<Cone> {
        let mut groups: Vec<Cone> = Vec::new();
        for (index, ground) in self.grounds.iter().enumerate() {
            if !groups.iter().any(|group| group.assumptions.contains(&index)) {
                groups.push(self.with_touching(ground.clone()));
            }
        }
        groups
    }
}
