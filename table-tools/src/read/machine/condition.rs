//! From a condition as written to its set of words.

use super::when::{Term, When};
use super::{Reader, Scale, SignalNo};
use crate::model::{
    Alphabet, Budget, Code, Comparison, Cube, Domain, EVENT, Exhausted, Value, ValueSet, WordSet,
};
use crate::read::cell::Text;
use crate::read::cell::entry::number;
use crate::read::cell::guard::{Guard, Operand};
use crate::read::spec::{Condition, StateNo};

/// Two signals are compared value by value, up to this many.
const COMPARABLE: Value = 1024;

/// Evaluates conditions once every domain is known.
pub(super) struct Evaluator<'e, 'a> {
    pub(super) reader: &'e mut Reader<'a>,
    pub(super) alphabet: &'e Alphabet,
    /// For each signal that is an input, its place in the alphabet and its values.
    pub(super) inputs: &'e [Option<(usize, Scale)>],
    pub(super) timers: &'e [Option<StateNo>],
    pub(super) budget: Budget,
}

/// Why a guard has no set of words.
enum Failure {
    /// It has had its error.
    Reported,
    Exhausted,
}

impl From<Exhausted> for Failure {
    fn from(_: Exhausted) -> Self {
        Self::Exhausted
    }
}

impl<'e> Evaluator<'e, '_> {
    pub(super) fn condition(&mut self, when: &When) -> Result<Condition, Exhausted> {
        let mut doubtful = when.doubtful;
        let mut cube = Some(Cube::all());
        let mut guards = Vec::new();
        for term in &when.terms {
            match term {
                Term::Values((signal, cell)) => match self.values(*signal, *cell) {
                    Ok(Some((input, values))) => {
                        cube = cube.and_then(|cube| cube.with(input, &values, self.alphabet))
                    }
                    Ok(None) => {}
                    Err(_) => doubtful = true,
                },
                Term::Guard(guard, cell) => match self.guard(guard, true, *cell, when.state) {
                    Ok(words) => guards.push(words),
                    Err(Failure::Reported) => doubtful = true,
                    Err(Failure::Exhausted) => return Err(Exhausted),
                },
            }
        }
        let mut words: WordSet = cube.into_iter().collect();
        for guard in &guards {
            words = words.intersection(guard, &mut self.budget)?;
        }
        let mut cells =
            when.terms.iter().map(|(Term::Values((_, cell)) | Term::Guard(_, cell))| cell.text);
        let varies = cells.any(|text| {
            self.reader.parameters.iter().any(|parameter| text.contains(&parameter.name))
        });
        let excepted = when.excepted.iter().flat_map(|list| list.entries());
        let excepted = excepted
            .map(|name| {
                self.reader.roster.find(name).unwrap_or_else(|| self.reader.unknown_state(name))
            })
            .collect();
        Ok(Condition {
            excepted,
            words,
            rank: when.rank,
            priority: when.priority,
            doubtful,
            varies,
        })
    }

    /// `None` where the cell allows every value.
    fn values(
        &mut self,
        signal: SignalNo,
        cell: Text,
    ) -> Result<Option<(usize, ValueSet)>, Failure> {
        if cell.is_blank() {
            return if self.reader.accepts_blank(signal, cell) {
                Ok(None)
            } else {
                Err(Failure::Reported)
            };
        }
        if cell.is_spoilt() {
            return Err(Failure::Reported);
        }
        let Some((input, scale)) =
            self.inputs[signal.index()].as_ref().filter(|(_, scale)| !scale.is_free(cell))
        else {
            return Ok(None);
        };
        let Reader { signals, parameters, remarks, .. } = &mut *self.reader;
        let values =
            scale.set(&signals[signal].name, cell, parameters, remarks).ok_or(Failure::Reported)?;
        Ok(Some((*input, values)))
    }

    /// The words on which the guard is `wanted`. Negations sink to the atoms, where they are cheap.
    fn guard(
        &mut self,
        guard: &Guard,
        wanted: bool,
        cell: Text,
        state: Option<StateNo>,
    ) -> Result<WordSet, Failure> {
        match guard {
            Guard::Constant(value) => Ok(constant(*value == wanted)),
            Guard::Not(inner) => self.guard(inner, !wanted, cell, state),
            Guard::All(parts) | Guard::Any(parts) => {
                // Each part is read even after an error, so that all are reported.
                let parts: Vec<_> =
                    parts.iter().map(|part| self.guard(part, wanted, cell, state)).collect();
                let parts: Vec<WordSet> = parts.into_iter().collect::<Result<_, _>>()?;
                if matches!(guard, Guard::Any(_)) == wanted {
                    return Ok(WordSet::union(&parts).joined(self.alphabet));
                }
                Ok(parts.iter().try_fold(WordSet::all(), |all, part| {
                    all.intersection(part, &mut self.budget)
                })?)
            }
            Guard::Phrase(name) => {
                let (input, scale) = self.input(name).ok_or(Failure::Reported)?;
                if scale.domain != Domain::Bit {
                    let help = format!(
                        "compare it with a value, as in `{name} == {}`",
                        scale.domain.text(0)
                    );
                    return Err(self.fail(
                        cell,
                        format!("\"{name}\" is no bit, so it is no condition by itself"),
                        help,
                    ));
                }
                Ok(self.literal(*input, ValueSet::one(1), wanted))
            }
            Guard::After { amount, parent } => {
                let (timer, first) = self
                    .reader
                    .timer(amount, parent.as_deref(), cell, state)
                    .ok_or(Failure::Reported)?;
                let index = self.timers.binary_search(&timer).map_err(|_| Failure::Reported)?;
                let signal = self.alphabet.len() - self.timers.len() + index;
                Ok(self.literal(
                    signal,
                    ValueSet::between(first, self.alphabet.last_value(signal)),
                    wanted,
                ))
            }
            Guard::Compare(left, comparison, right) => {
                match (self.reader.constant(left), self.reader.constant(right)) {
                    (Some(left), Some(right)) => Ok(constant(
                        comparison
                            .intervals(right)
                            .iter()
                            .any(|&(low, high)| (low..=high).contains(&left.into()))
                            == wanted,
                    )),
                    (Some(_), None) => {
                        self.comparison(right, comparison.mirrored(), left, wanted, cell)
                    }
                    (None, _) => self.comparison(left, *comparison, right, wanted, cell),
                }
            }
        }
    }

    fn comparison(
        &mut self,
        subject: &Operand,
        comparison: Comparison,
        other: &Operand,
        wanted: bool,
        cell: Text,
    ) -> Result<WordSet, Failure> {
        let (input, scale) = self.input(&subject.text).ok_or(Failure::Reported)?;
        let is_name = scale.has_name(&other.text);
        if let Some(second) = self.input(&other.text).filter(|_| !is_name) {
            return self.pairs((*input, scale), comparison, (second.0, &second.1), wanted, cell);
        }
        let quoted = crate::model::name::quoted(&other.text);
        let value = Text::plain(if is_name { &quoted } else { &other.text }, cell.place);
        if comparison.is_ordering() {
            let bound = number(&other.text, self.reader.parameters);
            let Some(values) = bound.and_then(|bound| scale.numbered(&comparison.intervals(bound)))
            else {
                let message = format!(
                    "\"{}\" and \"{}\" cannot be compared by size",
                    subject.text, other.text
                );
                return Err(self.fail(
                    cell,
                    message,
                    "compare a signal of whole numbers with a whole number or a parameter; if guards are in words, set `text` to `literal`",
                ));
            };
            return Ok(self.literal(*input, values, wanted));
        }
        let Reader { parameters, remarks, .. } = &mut *self.reader;
        let Some(values) =
            scale.entry(value, parameters, remarks).filter(|values| values.len() == 1)
        else {
            scale.refuse(&subject.text, value, remarks);
            return Err(Failure::Reported);
        };
        Ok(self.literal(*input, values, wanted == (comparison == Comparison::Equal)))
    }

    /// One signal compared with another.
    fn pairs(
        &mut self,
        left: (usize, &Scale),
        comparison: Comparison,
        right: (usize, &Scale),
        wanted: bool,
        cell: Text,
    ) -> Result<WordSet, Failure> {
        let (left_domain, right_domain) = (&left.1.domain, &right.1.domain);
        let has_names =
            [left_domain, right_domain].map(|domain| matches!(domain, Domain::Names(_)));
        if right_domain.last() >= COMPARABLE
            || left.0 == right.0
            || has_names[0] != has_names[1]
            || (has_names[0] && comparison.is_ordering())
        {
            let message = format!(
                "\"{}\" and \"{}\" cannot be compared so",
                self.alphabet[left.0].name, self.alphabet[right.0].name
            );
            return Err(self.fail(cell, message, format!("declare both in a Signals block, of one kind and with at most {COMPARABLE} values")));
        }
        let mut cubes = Vec::new();
        for value in 0..=right_domain.last() {
            self.budget.spend(16)?;
            let text = right_domain.text(value);
            let matching = match text.parse() {
                Ok(bound) if !has_names[0] => {
                    left.1.numbered(&comparison.intervals(bound)).unwrap_or_default()
                }
                _ => {
                    let same =
                        super::value(left_domain, &text).map(ValueSet::one).unwrap_or_default();
                    if comparison == Comparison::Equal {
                        same
                    } else {
                        same.complement(left_domain.last())
                    }
                }
            };
            let words = self.literal(left.0, matching, wanted);
            cubes.extend(words.cubes().iter().filter_map(|cube| {
                cube.clone().with(right.0, &ValueSet::one(value), self.alphabet)
            }));
        }
        Ok(cubes.into_iter().collect())
    }

    fn input(&self, name: &str) -> Option<&'e (usize, Scale)> {
        self.inputs[self.reader.signals.find(name)?.index()].as_ref()
    }

    fn literal(&self, signal: usize, values: ValueSet, wanted: bool) -> WordSet {
        let values =
            if wanted { values } else { values.complement(self.alphabet.last_value(signal)) };
        Cube::of(signal, &values, self.alphabet).into_iter().collect()
    }

    fn fail(&mut self, cell: Text, message: String, help: impl Into<String>) -> Failure {
        self.reader.remarks.bad(cell, message, help);
        Failure::Reported
    }
}

fn constant(value: bool) -> WordSet {
    if value { WordSet::all() } else { WordSet::default() }
}

impl Reader<'_> {
    /// Whether a blank cell under a signal reads as `-`. If not, it is reported.
    pub(super) fn accepts_blank(&mut self, signal: SignalNo, cell: Text) -> bool {
        let accepted = self.settings.blank_is_any == Some(true);
        if !accepted {
            let name = &self.signals[signal].name;
            let what = if name == EVENT { "the event" } else { "its value" };
            let help = format!(
                "write {what}, or `-` if it does not matter; set `blank` to `any` if no blank cell does"
            );
            self.remarks.error(Code::BlankCell, cell, format!("\"{name}\" is left blank"), help);
        }
        accepted
    }
}
