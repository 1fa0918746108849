//! What `assume` says about the environment.
//!
//! An assumption may restrict only the words read. Where it also speaks of the machine's answer to
//! them, only its share about the words is assumed, and the rest is left to be proved.

use crate::verify::{Formula, Runs};

/// One `assume` sentence.
#[derive(Debug, Clone)]
pub(crate) struct Assumption {
    /// As written, in CTL.
    pub(crate) formula: Formula,
    pub(crate) kind: Assumed,
}

/// The two things that can be assumed.
#[derive(Debug, Clone)]
pub(crate) enum Assumed {
    /// Conditions on each step: `Next` is the moment after it, and all else the moment before.
    Steps(Vec<Formula>),
    /// A condition that holds again and again.
    Often(Formula),
}

impl Assumption {
    /// `None` if the sentence is not of a form that can be assumed.
    pub(super) fn new(sentence: Formula) -> Option<Self> {
        if sentence.is_condition() {
            return Self::new(Formula::started().implies(sentence).always());
        }
        let Formula::Globally(Runs::All, body) = &sentence else { return None };
        let after_start = match &**body {
            Formula::Implies(premise, rest) if **premise == Formula::started() => rest,
            _ => body,
        };
        match &**after_start {
            Formula::Finally(Runs::All, goal) if goal.is_condition() => {
                Some(Self::often((**goal).clone()))
            }
            condition if condition.is_condition() => {
                let each = conjuncts(condition).into_iter();
                let steps = each.map(|part| Formula::Next(Runs::All, on_words(part, true).into()));
                let formula = Formula::started().implies(condition.clone()).always();
                Some(Self { formula, kind: Assumed::Steps(steps.collect()) })
            }
            _ => {
                let kind = Assumed::Steps(vec![on_step(body)?]);
                Some(Self { formula: sentence, kind })
            }
        }
    }

    pub(super) fn often(condition: Formula) -> Self {
        let formula = Formula::Finally(Runs::All, condition.clone().into()).always();
        Self { formula, kind: Assumed::Often(condition) }
    }

    /// Its conditions on each step.
    pub(crate) fn restrictions(&self) -> &[Formula] {
        if let Assumed::Steps(conditions) = &self.kind { conditions } else { &[] }
    }

    /// Whether it says more than its share about the words, so that `formula` must be proved.
    pub(in crate::verify) fn speaks_of_answers(&self) -> bool {
        // A premise before `next` is assumed as it stands, whatever it names.
        let nexts = self.formula.all().filter(|it| matches!(it, Formula::Next(..)));
        let mut judged: Vec<&Formula> = nexts.collect();
        judged.extend(judged.is_empty().then_some(&self.formula));
        let mut probes = judged.into_iter().flat_map(Formula::probes);
        matches!(self.kind, Assumed::Steps(_)) && probes.any(|probe| probe.part().is_some())
    }
}

fn conjuncts(condition: &Formula) -> Vec<&Formula> {
    match condition {
        Formula::And(operands) => operands.iter().flat_map(conjuncts).collect(),
        _ => vec![condition],
    }
}

/// A condition on a step, if the formula only says what comes `next` under some premises.
fn on_step(formula: &Formula) -> Option<Formula> {
    match formula {
        Formula::Next(Runs::All, word) if word.is_condition() => {
            Some(Formula::Next(Runs::All, on_words(word, true).into()))
        }
        Formula::Implies(premise, then) if premise.is_condition() => {
            Some((**premise).clone().implies(on_step(then)?))
        }
        Formula::And(operands) => {
            operands.iter().map(on_step).collect::<Option<_>>().map(Formula::And)
        }
        _ => None,
    }
}

/// The condition with each comparison on the machine's answer replaced by `favourable`.
fn on_words(condition: &Formula, favourable: bool) -> Formula {
    let each = |operands: &[Formula]| operands.iter().map(|o| on_words(o, favourable)).collect();
    match condition {
        Formula::Not(operand) => !on_words(operand, !favourable),
        Formula::And(operands) => Formula::And(each(operands)),
        Formula::Or(operands) => Formula::Or(each(operands)),
        Formula::Implies(premise, then) => {
            on_words(premise, !favourable).implies(on_words(then, favourable))
        }
        _ if condition.probes().any(|probe| probe.part().is_some()) => {
            Formula::Constant(favourable)
        }
        _ => condition.clone(),
    }
}
