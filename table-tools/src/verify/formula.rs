//! CTL formulas over moments.

use std::fmt;
use std::ops::Not;

use super::Probe;
use crate::model::{Condition, Predicate, ValueSet};
use crate::system::{Moment, System};

/// The smallest condition.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Proposition {
    Among(Probe, ValueSet),
    Holds(Predicate<Probe>),
}

/// Which runs from a moment a word of time speaks of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Runs {
    All,
    Some,
}

/// True or false at each moment.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Formula {
    Constant(bool),
    Atom(Proposition),
    /// A comparison as its author wrote it, and what it means.
    Written(String, Box<Self>),
    Not(Box<Self>),
    And(Vec<Self>),
    Or(Vec<Self>),
    Implies(Box<Self>, Box<Self>),
    Next(Runs, Box<Self>),
    Finally(Runs, Box<Self>),
    Globally(Runs, Box<Self>),
    Until(Runs, Box<Self>, Box<Self>),
    /// On all runs, now or within this many steps.
    Within(u64, Box<Self>),
}

impl Formula {
    pub(super) fn among(probe: Probe, values: ValueSet) -> Self {
        Self::Atom(Proposition::Among(probe, values))
    }

    /// A probe of two values is 1.
    pub(super) fn set(probe: Probe) -> Self {
        Self::among(probe, ValueSet::one(1))
    }

    pub(super) fn started() -> Self {
        Self::set(Probe::Started).written("started")
    }

    pub(super) fn written(self, text: impl Into<String>) -> Self {
        Self::Written(text.into(), self.into())
    }

    pub(super) fn implies(self, then: Self) -> Self {
        Self::Implies(self.into(), then.into())
    }

    pub(super) fn always(self) -> Self {
        Self::Globally(Runs::All, self.into())
    }

    pub(super) fn possibly(self) -> Self {
        Self::Finally(Runs::Some, self.into())
    }

    pub(super) fn operands(&self) -> impl DoubleEndedIterator<Item = &Self> {
        let (list, last): (&[Self], Option<&Self>) = match self {
            Self::Constant(_) | Self::Atom(_) => (&[], None),
            Self::And(operands) | Self::Or(operands) => (operands, None),
            Self::Implies(left, right) | Self::Until(_, left, right) => {
                (std::slice::from_ref(left), Some(right))
            }
            Self::Written(_, operand) | Self::Not(operand) | Self::Within(_, operand) => {
                (&[], Some(operand))
            }
            Self::Next(_, operand) | Self::Finally(_, operand) | Self::Globally(_, operand) => {
                (&[], Some(operand))
            }
        };
        list.iter().chain(last)
    }

    /// Itself and all formulas inside it, in reading order.
    pub(crate) fn all(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let formula = pending.pop()?;
            pending.extend(formula.operands().rev());
            Some(formula)
        })
    }

    /// Whether its outermost operator is a word of time.
    pub(super) fn is_temporal(&self) -> bool {
        use Formula::{Finally, Globally, Next, Until, Within};
        matches!(self, Next(..) | Finally(..) | Globally(..) | Until(..) | Within(..))
    }

    /// Whether one moment decides it.
    pub(crate) fn is_condition(&self) -> bool {
        !self.all().any(Self::is_temporal)
    }

    /// What it observes, in reading order and with repeats.
    pub(crate) fn probes(&self) -> impl Iterator<Item = Probe> {
        self.all().flat_map(|formula| match *formula {
            Self::Atom(Proposition::Among(probe, _)) => vec![probe],
            Self::Atom(Proposition::Holds(ref predicate)) => {
                predicate.variables().iter().map(|variable| variable.signal).collect()
            }
            _ => Vec::new(),
        })
    }

    /// The truth of a condition, read straight off a moment; `None` if it depends on later ones.
    pub(super) fn at(&self, system: &System, moment: &Moment) -> Option<bool> {
        self.on_step(system, moment, None)
    }

    /// The same, where `next` may speak of the moment after it.
    pub(super) fn on_step(
        &self,
        system: &System,
        moment: &Moment,
        next: Option<&Moment>,
    ) -> Option<bool> {
        let truth = |operand: &Self| operand.on_step(system, moment, next);
        let truths = |operands: &[Self]| operands.iter().map(truth).collect::<Option<Vec<bool>>>();
        Some(match self {
            Self::Constant(truth) => *truth,
            Self::Atom(Proposition::Among(probe, values)) => {
                let value = probe.read(system, moment);
                values.intervals().iter().any(|&(low, high)| (low..=high).contains(&value))
            }
            Self::Atom(Proposition::Holds(predicate)) => {
                predicate.holds(|it| it.read(system, moment))
            }
            Self::Written(_, meaning) => truth(meaning)?,
            Self::Not(operand) => !truth(operand)?,
            Self::And(operands) => !truths(operands)?.contains(&false),
            Self::Or(operands) => truths(operands)?.contains(&true),
            Self::Implies(premise, then) => !truth(premise)? || truth(then)?,
            Self::Next(_, operand) => operand.at(system, next?)?,
            _ => return None,
        })
    }
}

impl From<Condition<Probe>> for Formula {
    fn from(condition: Condition<Probe>) -> Self {
        let each = |operands: Vec<_>| operands.into_iter().map(Self::from).collect();
        match condition {
            Condition::Constant(truth) => Self::Constant(truth),
            Condition::Among(probe, values) => Self::among(probe, values),
            Condition::Holds(predicate) => Self::Atom(Proposition::Holds(predicate)),
            Condition::Not(operand) => !Self::from(*operand),
            Condition::All(operands) => Self::And(each(operands)),
            Condition::Any(operands) => Self::Or(each(operands)),
        }
    }
}

impl Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Not(operand) => *operand,
            _ => Self::Not(self.into()),
        }
    }
}

impl fmt::Display for Runs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::All { "A" } else { "E" })
    }
}

/// In CTL's own operators, with parentheses wherever two readers could differ.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined = |operands: &[Self], sign: &str| {
            operands.iter().map(Self::beside_others).collect::<Vec<_>>().join(sign)
        };
        match self {
            Self::Constant(truth) => truth.fmt(f),
            Self::Atom(atom) => write!(f, "{atom:?}"),
            Self::Written(text, _) => f.write_str(text),
            Self::Not(operand) => write!(f, "!{}", operand.after_prefix()),
            Self::And(operands) => f.write_str(&joined(operands, " && ")),
            Self::Or(operands) => f.write_str(&joined(operands, " || ")),
            Self::Implies(premise, then) if then.is_temporal() => {
                write!(f, "{} -> {then}", premise.beside_others())
            }
            Self::Implies(premise, then) => {
                write!(f, "{} -> {}", premise.beside_others(), then.beside_others())
            }
            Self::Next(runs, operand) => write!(f, "{runs}X {}", operand.after_prefix()),
            Self::Finally(runs, operand) => write!(f, "{runs}F {}", operand.after_prefix()),
            Self::Globally(runs, operand) => write!(f, "{runs}G {}", operand.after_prefix()),
            Self::Until(runs, meanwhile, goal) => {
                write!(f, "{runs}[{} U {}]", meanwhile.beside_others(), goal.beside_others())
            }
            Self::Within(steps, operand) => write!(f, "AF<={steps} {}", operand.after_prefix()),
        }
    }
}

impl Formula {
    fn after_prefix(&self) -> String {
        match self {
            Self::Written(text, _) if text.contains([' ', '=', '<', '>']) => format!("({text})"),
            Self::And(_) | Self::Or(_) | Self::Implies(..) => format!("({self})"),
            _ => self.to_string(),
        }
    }

    /// As an operand of `&&`.
    pub(super) fn beside_others(&self) -> String {
        match self {
            Self::Constant(_) | Self::Written(..) | Self::Until(..) => self.to_string(),
            Self::Not(operand) if operand.is_condition() => self.to_string(),
            _ => format!("({self})"),
        }
    }
}
