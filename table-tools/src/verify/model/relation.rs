//! The parts' programs as relations between a moment and the next: the symbolic twin of `System::step`.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::arithmetic::Operand;
use super::layout::{Encoding, Tense};
use crate::model::{
    Comparison, Cube, Expr, Predicate, Program, Value, ValueSet, Variable, WordSet,
};
use crate::system::{Conversion, Feed, Source};
use crate::verify::Probe;
use crate::verify::bdd::{Limited, Set, in_pairs};

/// A delayed connection delivers what its source showed before the step.
fn tense_of(source: Source) -> Tense {
    if matches!(source, Source::Output { delayed: true, .. }) { Tense::Now } else { Tense::Next }
}

impl Encoding<'_> {
    /// How a step sets this variable, and any others that are set with it; `None` for those others.
    pub(super) fn definition(&self, probe: Probe) -> Limited<Option<Set>> {
        let set = match probe {
            Probe::Started => self.assigned(Tense::Next, [(probe, 1)]),
            Probe::Input(_) => self.possible(probe, Tense::Next)?,
            Probe::State(part) => self.rules(part)?,
            Probe::Timer(part, timer) => self.counting(part, timer)?,
            Probe::Fed(part, input) => {
                let feed = &self.system.parts[part].feeds[input];
                let sent = Probe::of(feed.source).given_values(self.system).unwrap_or_default();
                let case = |value| {
                    let value = feed.conversion.apply(value);
                    self.fed(feed, &ValueSet::one(value))?
                        .and(&self.assigned(Tense::Next, [(probe, value)]))
                };
                self.space.any_of(sent.into_iter().map(case).collect::<Limited<_>>()?)?
            }
            _ => return Ok(None),
        };
        Ok(Some(set))
    }

    /// The codes that stand for a value which the variable can have.
    pub(in crate::verify) fn possible(&self, probe: Probe, tense: Tense) -> Limited<Set> {
        let values = match probe.given_values(self.system) {
            Some(given) => given.into_iter().map(|value| (value, value)).collect(),
            None => ValueSet::between(0, probe.last(self.system)),
        };
        self.coded(probe, tense, &values)
    }

    fn rules(&self, part: usize) -> Limited<Set> {
        let table = &self.system.parts[part].automaton;
        let set: Vec<Probe> = self.variables().filter(|probe| probe.part() == Some(part)).collect();
        let mut guards: HashMap<usize, Set> = HashMap::new();
        let mut rows = Vec::new();
        let program = Program::of(table);
        for state in table.state_ids() {
            let mut rules = Vec::new();
            for rule in program.rules(state) {
                let guard = match rule.guard.map(|words| (words, guards.entry(words.identity()))) {
                    None => self.space.constant(true),
                    Some((_, Entry::Occupied(known))) => known.get().clone(),
                    Some((words, Entry::Vacant(new))) => {
                        new.insert(self.words(part, words)?).clone()
                    }
                };
                let effect = set.iter().filter_map(|&probe| Some((probe, probe.set_by(&rule)?)));
                rules.push((guard, effect.collect()));
            }
            rows.push(self.first_match(rules)?);
        }
        self.by_state(&self.levels(Probe::State(part), Tense::Now).collect::<Vec<_>>(), &rows)
    }

    /// What the first rule whose guard holds does. The last one's guard always holds.
    fn first_match(&self, mut rules: Vec<(Set, Vec<(Probe, Value)>)>) -> Limited<Set> {
        // A rule that does what all after it do changes nothing.
        while let [.., (_, before), (_, last)] = &rules[..]
            && before == last
        {
            rules.remove(rules.len() - 2);
        }
        let rules =
            rules.into_iter().map(|(guard, effect)| (guard, self.assigned(Tense::Next, effect)));
        let joined = in_pairs(rules.collect(), |(guard, effect), (later, otherwise)| {
            Ok((guard.or(later)?, guard.choose(effect, otherwise)?))
        })?;
        Ok(joined.map_or_else(|| self.space.constant(false), |(_, effect)| effect))
    }

    /// Each state's row under its code. The last also takes the spare codes.
    fn by_state(&self, levels: &[usize], rows: &[Set]) -> Limited<Set> {
        let Some((&level, lower)) = levels.split_last().filter(|_| rows.len() > 1) else {
            return Ok(rows[0].clone());
        };
        let half = 1 << lower.len();
        let (low, high) = (&rows[..rows.len().min(half)], &rows[half.min(rows.len() - 1)..]);
        self.space.branch(level, &self.by_state(lower, low)?, &self.by_state(lower, high)?)
    }

    /// The steps in which a part reads one of these words.
    pub(in crate::verify) fn words(&self, part: usize, words: &WordSet) -> Limited<Set> {
        let (feeds, alphabet) =
            (&self.system.parts[part].feeds, &self.system.parts[part].automaton.alphabet);
        let operand = |input: usize| {
            let Feed { source, conversion, .. } = &feeds[input];
            Operand {
                probe: Probe::of(*source),
                tense: tense_of(*source),
                offset: conversion.apply(0),
            }
        };
        let cube = |cube: &Cube| {
            let literals = cube.literals().map(|literal| match feeds.get(literal.signal()) {
                Some(feed) => self.fed(feed, &literal.values()),
                None if let Some(predicate) = alphabet.predicate(literal.signal()) => {
                    let holds = self.holds(predicate, operand)?;
                    Ok(if literal.contains(1) { holds } else { holds.not() })
                }
                None => {
                    let timer = Probe::Timer(part, literal.signal() - feeds.len());
                    self.among(timer, Tense::Now, &literal.values())
                }
            });
            self.space.all_of(literals.collect::<Limited<_>>()?)
        };
        self.space.any_of(words.cubes().iter().map(cube).collect::<Limited<_>>()?)
    }

    /// The steps in which a connection delivers one of these values.
    fn fed(&self, feed: &Feed, values: &ValueSet) -> Limited<Set> {
        let (source, intervals) = (Probe::of(feed.source), values.intervals().iter());
        let last = source.last(self.system);
        let sent: ValueSet = match &feed.conversion {
            &Conversion::Offset(offset) => intervals
                .filter_map(|&(low, high)| {
                    Some((low.saturating_sub(offset), high.checked_sub(offset)?.min(last)))
                })
                .collect(),
            Conversion::Names(delivered) => (0..)
                .zip(delivered)
                .filter(|(_, value)| {
                    intervals.clone().any(|(low, high)| (low..=high).contains(value))
                })
                .map(|(value, _)| (value, value))
                .collect(),
        };
        self.among(source, tense_of(feed.source), &sent)
    }

    /// The rules only say whether a timer restarts, so that its many bits can lie apart from them.
    fn counting(&self, part: usize, timer: usize) -> Limited<Set> {
        let probe = Probe::Timer(part, timer);
        let of = |tense| {
            Expr::Variable(Variable { signal: tense, low: 0, last: probe.last(self.system) })
        };
        let program = Program::of(&self.system.parts[part].automaton);
        let right = program.count(timer).substituted(&|_| of(Tense::Now));
        let count = Predicate {
            left: of(Tense::Next),
            comparison: Comparison::Equal,
            right,
            texts: Default::default(),
        };
        let counted = self.holds(&count, |tense| Operand::of(probe, tense))?;
        let restart = self.assigned(Tense::Next, [(Probe::Restarted(part, timer), 1)]);
        restart.choose(&self.assigned(Tense::Next, [(probe, 0)]), &counted)
    }
}
