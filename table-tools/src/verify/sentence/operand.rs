//! The two sides of a comparison, and what comparing them means.

use std::cmp::Ordering;

use super::cursor::{Parsed, Slip};
use super::grammar::Parser;
use super::scope::Meaning;
use crate::model::name::{self, Names};
use crate::model::{Comparison, Domain, Duration, Value, ValueSet};
use crate::read::Quantity;
use crate::read::token::TokenKind;
use crate::verify::{Atom, Formula, Probe};

#[derive(Debug, Clone, Copy)]
pub(super) enum Operand<'a> {
    Name(Meaning<'a>),
    Literal(Quantity),
}

/// A signal whose values are the integers from `low` to `low + last`.
#[derive(Debug, Clone, Copy)]
struct Integer {
    probe: Probe,
    low: i64,
    last: Value,
}

impl Comparison {
    /// The relation between things that have no order; `None` if it needs one.
    pub(super) fn of_equality(self, equal: Formula) -> Option<Formula> {
        match self {
            Self::Equal => Some(equal),
            Self::Unequal => Some(!equal),
            _ => None,
        }
    }

    /// The relation, given "the left side is at most the right plus this".
    fn of_order(self, at_most: impl Fn(i128) -> Formula) -> Formula {
        match self {
            Self::Equal => Formula::And(vec![at_most(0), !at_most(-1)]),
            Self::Unequal => !Self::Equal.of_order(at_most),
            Self::Below => at_most(-1),
            Self::AtMost => at_most(0),
            Self::Above => !at_most(0),
            Self::AtLeast => !at_most(-1),
        }
    }

    fn of_constants(self, order: Ordering) -> Formula {
        self.of_order(|slack| Formula::Constant(order as i128 <= slack))
    }
}

impl Operand<'_> {
    fn quantity(self) -> Option<Quantity> {
        match self {
            Self::Literal(quantity) | Self::Name(Meaning::Parameter(quantity)) => Some(quantity),
            Self::Name(_) => None,
        }
    }

    fn integer(self) -> Option<Integer> {
        let (probe, domain) = match self {
            Self::Name(Meaning::Signal(probe, signal)) => (probe, &signal.domain),
            Self::Name(Meaning::Started) => (Probe::Started, &Domain::Bit),
            _ => return None,
        };
        match *domain {
            Domain::Bit => Some(Integer { probe, low: 0, last: 1 }),
            Domain::Range { low, .. } => Some(Integer { probe, low, last: domain.last() }),
            _ => None,
        }
    }
}

impl Integer {
    fn against(self, relation: Comparison, number: i64) -> Formula {
        let value = i128::from(number) - i128::from(self.low);
        let between = |low: i128, high: i128| {
            let ends = (Value::try_from(low.max(0)), Value::try_from(high.min(self.last.into())));
            match ends {
                (Ok(low), Ok(high)) => ValueSet::between(low, high),
                _ => ValueSet::default(),
            }
        };
        let values = match relation {
            Comparison::Equal => between(value, value),
            Comparison::Unequal => between(value, value).complement(self.last),
            Comparison::Below => between(0, value - 1),
            Comparison::AtMost => between(0, value),
            Comparison::Above => between(value + 1, i128::MAX),
            Comparison::AtLeast => between(value, i128::MAX),
        };
        Formula::among(self.probe, values)
    }

    fn high(self) -> i64 {
        self.low + i64::from(self.last)
    }
}

impl<'a> Parser<'a> {
    pub(super) fn operand(&mut self) -> Parsed<Operand<'a>> {
        let start = self.cursor.at;
        if let Some(index) = self.cursor.take_name(&self.scope.names, &self.scope.names)? {
            return Ok(Operand::Name(self.scope.meanings[index]));
        }
        let Some(TokenKind::Number(digits)) = self.cursor.peek(0).cloned() else {
            return Err(self.unknown_operand());
        };
        self.cursor.at += 1;
        if let Some(time) = self.with_unit(&digits) {
            return Ok(Operand::Literal(Quantity::Time(time)));
        }
        digits.parse().map(|number| Operand::Literal(Quantity::Number(number))).map_err(|_| {
            let help = "write a whole number of at most 18 digits, or a time such as `1.5 s`";
            self.slip_since(start, format!("{digits} is not a number that can be used"), help)
        })
    }

    /// The time that a number makes with the next word, which is passed if there is one.
    pub(super) fn with_unit(&mut self, number: &str) -> Option<Duration> {
        let TokenKind::Word(unit) = self.cursor.peek(0)? else { return None };
        let time = Duration::parse(&format!("{number} {unit}"))?;
        self.cursor.at += 1;
        Some(time)
    }

    fn unknown_operand(&self) -> Slip {
        let Some((phrase, tokens)) = self.cursor.phrase().filter(|_| !self.cursor.is_keyword(0))
        else {
            let help = "write a bit such as `locked`, or a comparison such as `state == Open`";
            return self.cursor.expected("a condition", help);
        };
        let has_it = |meaning: &Meaning<'_>| match *meaning {
            Meaning::State(part) => self.scope.states[part].names.find(&phrase).map(|_| "=="),
            Meaning::Signal(_, signal) => match &signal.domain {
                Domain::Names(names) => names.contains(&phrase).then_some("=="),
                Domain::Actions { names, .. } => names.contains(&phrase).then_some("has"),
                _ => None,
            },
            _ => None,
        };
        let mut owners = self.scope.names.iter().zip(&self.scope.meanings);
        match owners.find_map(|(owner, meaning)| Some((owner, has_it(meaning)?))) {
            Some((owner, sign)) => self.cursor.slip(
                tokens,
                format!("\"{phrase}\" is a value of {owner}, not a condition"),
                format!("write `{owner} {sign} {}`", name::in_condition(&phrase)),
            ),
            None => self.unknown_name("signal or parameter", &self.scope.names),
        }
    }

    /// As `Cursor::unknown`, but a known name before an unknown word is not itself blamed.
    pub(super) fn unknown_name(&self, what: &str, names: &Names) -> Slip {
        let known = self.cursor.matches(0, names).pop();
        let slip = self.cursor.unknown(what, names);
        match known.and_then(|(_, length)| Some((length, self.cursor.misspelt_keyword(length)?))) {
            Some((length, keyword)) => {
                let at = self.cursor.at + length;
                let help = format!("did you mean \"{keyword}\"?");
                self.cursor.slip(at..at + 1, "this is not a word of the language", help)
            }
            None => slip,
        }
    }

    pub(super) fn compared(
        &self,
        start: usize,
        left: Operand<'a>,
        relation: Comparison,
        right: Operand<'a>,
    ) -> Parsed<Formula> {
        use Quantity::{Number, Time};
        match (left.quantity(), right.quantity()) {
            (Some(Number(a)), Some(Number(b))) => return Ok(relation.of_constants(a.cmp(&b))),
            (Some(Time(a)), Some(Time(b))) => return Ok(relation.of_constants(a.cmp(&b))),
            (Some(_), None) => return self.compared(start, right, relation.mirrored(), left),
            _ => {}
        }
        match (left.integer(), right.integer(), right.quantity()) {
            (Some(signal), _, Some(Number(number))) => {
                let is_equality = matches!(relation, Comparison::Equal | Comparison::Unequal);
                let is_outside = !(signal.low..=signal.high()).contains(&number);
                if is_equality && is_outside && matches!(right, Operand::Literal(_)) {
                    let help = format!("its values are {}..{}", signal.low, signal.high());
                    return Err(self.slip_since(
                        start,
                        format!("the signal is never {number}"),
                        help,
                    ));
                }
                Ok(signal.against(relation, number))
            }
            (Some(left), Some(right), _) => Ok(self.integers(left, relation, right)),
            _ => {
                let equal = self.same_name(left, right).ok_or_else(|| {
                    let help =
                        "compare numbers with numbers, times with times and names with names";
                    self.slip_since(start, "the two sides cannot be compared", help)
                })?;
                relation.of_equality(equal).ok_or_else(|| self.unordered(start))
            }
        }
    }

    pub(super) fn unordered(&self, start: usize) -> Slip {
        self.slip_since(start, "names have no order", "use `==`, `!=` or `in (A, B)`")
    }

    fn integers(&self, left: Integer, relation: Comparison, right: Integer) -> Formula {
        match (left.probe, right.probe) {
            (Probe::Input(a), Probe::Input(b)) => relation.of_order(|slack| {
                // No two values differ by more than this, so a bound beyond it says the same.
                let widest = 1i128 << 33;
                let most =
                    (i128::from(right.low) - i128::from(left.low) + slack).clamp(-widest, widest);
                Formula::Atom(Atom::Difference { left: a, right: b, most: most as i64 })
            }),
            (Probe::Input(_), _) => self.integers(right, relation.mirrored(), left),
            _ => {
                let given = self.scope.system().and_then(|system| left.probe.given_values(system));
                let case = |value: Value| {
                    let other = right.against(relation.mirrored(), left.low + i64::from(value));
                    Formula::And(vec![Formula::among(left.probe, ValueSet::one(value)), other])
                };
                Formula::Or(given.unwrap_or([0, left.last].into()).into_iter().map(case).collect())
            }
        }
    }

    /// "Both have a value of the same name", if both have names and share one.
    fn same_name(&self, left: Operand<'a>, right: Operand<'a>) -> Option<Formula> {
        let ((ours, our_names), (theirs, their_names)) = (self.named(left)?, self.named(right)?);
        let their_names: Names = their_names.iter().collect();
        let case = |(value, name): (Value, &String)| {
            let other = ValueSet::one(their_names.find(name)? as Value);
            Some(Formula::And(vec![
                Formula::among(ours, ValueSet::one(value)),
                Formula::among(theirs, other),
            ]))
        };
        let cases: Vec<Formula> = (0..).zip(&our_names).filter_map(case).collect();
        (!cases.is_empty()).then_some(Formula::Or(cases))
    }

    fn named(&self, operand: Operand<'a>) -> Option<(Probe, Vec<String>)> {
        match operand {
            Operand::Name(Meaning::State(part)) => {
                let states = self.scope.table(part).states.iter();
                Some((Probe::State(part), states.map(|state| state.name.clone()).collect()))
            }
            Operand::Name(Meaning::Signal(probe, signal)) => {
                let domain = &signal.domain;
                matches!(domain, Domain::Names(_) | Domain::Actions { .. })
                    .then(|| (probe, (0..=domain.last()).map(|value| domain.text(value)).collect()))
            }
            _ => None,
        }
    }
}
