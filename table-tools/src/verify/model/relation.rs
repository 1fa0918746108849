//! The parts' programs as relations between a moment and the next: the symbolic twin of `System::step`.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::Hash;

use super::arithmetic::Number;
use super::layout::{Encoding, Tense};
use crate::model::{
    Assigned, Command, Cube, Program, Register, Storage, ValueSet, Variable, WordSet,
};
use crate::system::{Conversion, Feed, Source};
use crate::verify::Probe;
use crate::verify::bdd::{Set, in_pairs};
use crate::verify::meter::Limited;

/// A delayed connection delivers what its source showed before the step.
fn tense_of(source: Source) -> Tense {
    if matches!(source, Source::Output { delayed: true, .. }) { Tense::Now } else { Tense::Next }
}

fn remembered<K: Eq + Hash>(
    known: &mut HashMap<K, Set>,
    key: K,
    make: impl Fn(&K) -> Limited<Set>,
) -> Limited<Set> {
    Ok(match known.entry(key) {
        Entry::Occupied(known) => known.get().clone(),
        Entry::Vacant(new) => {
            let set = make(new.key())?;
            new.insert(set).clone()
        }
    })
}

impl Encoding<'_> {
    /// How a step sets this variable, and any others that are set with it; `None` for those others.
    pub(super) fn definition(&self, probe: Probe) -> Limited<Option<Set>> {
        let set = match probe {
            Probe::Started => self.assigned(Tense::Next, [(probe, 1)]),
            Probe::Input(_) => self.possible(probe, Tense::Next)?,
            Probe::State(part) => {
                let own: Vec<Probe> =
                    self.variables().filter(|it| it.part() == Some(part)).collect();
                let effect = |rule: &Command| -> Vec<_> {
                    own.iter().filter_map(|&it| Some((it, it.set_by(rule)?))).collect()
                };
                self.by_rules(
                    part,
                    &Program::of(&self.system.parts[part].automaton),
                    effect,
                    |it| Ok(self.assigned(Tense::Next, it.iter().copied())),
                )?
            }
            Probe::Timer(part, timer) => self.counting(part, timer)?,
            Probe::Variable(part, variable) => {
                match &self.system.parts[part].automaton.variables[variable] {
                    Storage::History(next) => {
                        self.becomes(probe, next.substituted(&|it| self.read(part, it)))?
                    }
                    _ => self.computed(part, probe, Register::Variable(variable))?,
                }
            }
            Probe::Overflow(part, variable) => {
                self.computed(part, probe, Register::Overflow(variable))?
            }
            Probe::Monitor(monitor) => {
                let next = &self.system.monitors[monitor].next;
                self.becomes(probe, next.substituted(&|it| self.number(it.signal, Tense::Now)))?
            }
            Probe::Fed(part, input) => {
                let feed = &self.system.parts[part].feeds[input];
                let case = |value| {
                    let value = feed.conversion.apply(value);
                    self.fed(feed, &ValueSet::one(value))?
                        .and(&self.assigned(Tense::Next, [(probe, value)]))
                };
                match Probe::of(feed.source, self.system).given_values(self.system) {
                    Some(sent) => {
                        self.space.any_of(sent.into_iter().map(case).collect::<Limited<_>>()?)?
                    }
                    None => {
                        let input = self.system.parts[part].automaton.alphabet.variable(input);
                        self.becomes(probe, self.read(part, &input))?
                    }
                }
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

    /// A register that arithmetic gives. Each is a factor of its own, as their product may be large.
    fn computed(&self, part: usize, probe: Probe, register: Register) -> Limited<Set> {
        let program = Program::of(&self.system.parts[part].automaton);
        self.by_rules(
            part,
            &program,
            |rule| rule.assigned(register),
            |assigned| match assigned {
                &Assigned::Constant(value) => Ok(self.assigned(Tense::Next, [(probe, value)])),
                Assigned::Computed(number) => {
                    self.becomes(probe, number.substituted(&|it| self.read(part, it)))
                }
            },
        )
    }

    /// In each state, the steps with the effect of the first rule whose guard holds.
    fn by_rules<'p, E: Eq + Hash>(
        &self,
        part: usize,
        program: &'p Program,
        effect: impl Fn(&Command<'p>) -> E,
        steps: impl Fn(&E) -> Limited<Set>,
    ) -> Limited<Set> {
        let (mut guards, mut effects) = (HashMap::new(), HashMap::new());
        let mut rows = Vec::new();
        for state in self.system.parts[part].automaton.state_ids() {
            let mut rules: Vec<_> =
                program.rules(state).map(|rule| (rule.guard, effect(&rule))).collect();
            // A rule that does what all after it do changes nothing.
            while let [.., (_, before), (_, last)] = &rules[..]
                && before == last
            {
                rules.remove(rules.len() - 2);
            }
            let sets = rules.into_iter().map(|(guard, effect)| {
                let guard = match guard {
                    Some(words) => {
                        remembered(&mut guards, words.identity(), |_| self.words(part, words))?
                    }
                    None => self.space.constant(true),
                };
                Ok((guard, remembered(&mut effects, effect, &steps)?))
            });
            let joined =
                in_pairs(sets.collect::<Limited<_>>()?, |(guard, effect), (later, otherwise)| {
                    Ok((guard.or(later)?, guard.choose(effect, otherwise)?))
                })?;
            rows.push(joined.map_or_else(|| self.space.constant(false), |(_, effect)| effect));
        }
        self.by_state(&self.levels(Probe::State(part), Tense::Now).collect::<Vec<_>>(), &rows)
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
        let cube = |cube: &Cube| {
            let literals = cube.literals().map(|literal| match feeds.get(literal.signal()) {
                Some(feed) => self.fed(feed, &literal.values()),
                None if let Some(predicate) = alphabet.predicate(literal.signal()) => {
                    let holds = self.holds(&predicate.substituted(&|it| self.read(part, it)))?;
                    Ok(if literal.contains(1) { holds } else { holds.not() })
                }
                None => {
                    let own = Probe::read_by(part, literal.signal(), self.system);
                    self.among(own, Tense::Now, &literal.values())
                }
            });
            self.space.all_of(literals.collect::<Limited<_>>()?)
        };
        self.space.any_of(words.cubes().iter().map(cube).collect::<Limited<_>>()?)
    }

    /// The number that a part reads at a place of its alphabet.
    fn read(&self, part: usize, variable: &Variable<usize>) -> Number {
        let probe = Probe::read_by(part, variable.signal, self.system);
        let Some(feed) = self.system.parts[part].feeds.get(variable.signal) else {
            return self.number(probe, Tense::Now);
        };
        let source = Variable {
            signal: (probe, tense_of(feed.source)),
            low: 0,
            last: probe.last(self.system),
        };
        feed.conversion.number(source, variable.low)
    }

    /// The steps in which a connection delivers one of these values.
    fn fed(&self, feed: &Feed, values: &ValueSet) -> Limited<Set> {
        let (source, intervals) = (Probe::of(feed.source, self.system), values.intervals().iter());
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
        let program = Program::of(&self.system.parts[part].automaton);
        let counted =
            self.becomes(probe, program.count(timer).substituted(&|it| self.read(part, it)))?;
        let restart = self.assigned(Tense::Next, [(Probe::Restarted(part, timer), 1)]);
        restart.choose(&self.assigned(Tense::Next, [(probe, 0)]), &counted)
    }
}
