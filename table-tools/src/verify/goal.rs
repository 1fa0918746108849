//! CTL in its existential core, to which every formula is brought before it is checked or explained.

use std::rc::Rc;

use crate::verify::{Formula, Probe, Runs};

/// A formula with only "some run" in it. Parts are shared, so a rewrite never doubles its size.
#[derive(Debug)]
pub(super) enum Goal {
    Condition(Formula),
    Not(Rc<Self>),
    All(Vec<Rc<Self>>),
    /// EX.
    Next(Rc<Self>),
    /// EU.
    Until(Rc<Self>, Rc<Self>),
    /// EG: now and for this many steps, or for ever on a fair run.
    Stay(Rc<Self>, Option<u64>),
}

impl Goal {
    pub(super) fn new(formula: &Formula) -> Rc<Self> {
        if formula.is_condition() {
            return Self::Condition(formula.clone()).into();
        }
        let (goal, denied) = (Self::new, |formula: &Formula| not(&Self::new(formula)));
        let dual = |goal: Self| not(&goal.into());
        let reach = |goal| Self::Until(Self::Condition(Formula::Constant(true)).into(), goal);
        match formula {
            Formula::Constant(_) | Formula::Atom(_) => Self::Condition(formula.clone()).into(),
            Formula::Written(_, meaning) => goal(meaning),
            Formula::Not(operand) => denied(operand),
            Formula::And(operands) => Self::All(operands.iter().map(goal).collect()).into(),
            Formula::Or(operands) => dual(Self::All(operands.iter().map(denied).collect())),
            Formula::Implies(premise, then) => dual(Self::All(vec![goal(premise), denied(then)])),
            Formula::Next(Runs::Some, operand) => Self::Next(goal(operand)).into(),
            Formula::Next(Runs::All, operand) => dual(Self::Next(denied(operand))),
            Formula::Finally(Runs::Some, operand) => reach(goal(operand)).into(),
            Formula::Finally(Runs::All, operand) => dual(Self::Stay(denied(operand), None)),
            Formula::Within(steps, operand) => dual(Self::Stay(denied(operand), Some(*steps))),
            Formula::Globally(Runs::Some, operand) => Self::Stay(goal(operand), None).into(),
            Formula::Globally(Runs::All, operand) => dual(reach(denied(operand))),
            Formula::Until(Runs::Some, meanwhile, end) => {
                Self::Until(goal(meanwhile), goal(end)).into()
            }
            Formula::Until(Runs::All, meanwhile, end) => {
                let waiting = denied(end);
                let neither = Self::All(vec![waiting.clone(), denied(meanwhile)]);
                let broken = dual(Self::Until(waiting.clone(), neither.into()));
                Self::All(vec![broken, dual(Self::Stay(waiting, None))]).into()
            }
        }
    }

    pub(super) fn as_condition(&self) -> Option<&Formula> {
        if let Self::Condition(condition) = self { Some(condition) } else { None }
    }

    /// Where it asks for any run to some moment, the goal at that moment.
    pub(super) fn as_reachability(&self) -> Option<&Rc<Self>> {
        match self {
            Self::Until(meanwhile, end)
                if matches!(**meanwhile, Self::Condition(Formula::Constant(true))) =>
            {
                Some(end)
            }
            _ => None,
        }
    }

    /// Whether one run can help to show that it is true, or false.
    pub(super) fn has_run(&self, truth: bool) -> bool {
        match self {
            Self::Condition(_) => false,
            Self::Not(operand) => operand.has_run(!truth),
            Self::All(operands) => operands.iter().any(|operand| operand.has_run(truth)),
            Self::Next(_) | Self::Until(..) | Self::Stay(..) => truth,
        }
    }

    /// What its last condition observes.
    pub(super) fn subject(&self) -> Vec<Probe> {
        match self {
            Self::Condition(condition) => condition.probes().collect(),
            Self::All(operands) => operands.last().map(|last| last.subject()).unwrap_or_default(),
            Self::Not(last) | Self::Next(last) | Self::Until(_, last) | Self::Stay(last, _) => {
                last.subject()
            }
        }
    }
}

pub(super) fn not(goal: &Rc<Goal>) -> Rc<Goal> {
    match &**goal {
        Goal::Condition(condition) => Goal::Condition(!condition.clone()).into(),
        Goal::Not(operand) => operand.clone(),
        _ => Goal::Not(goal.clone()).into(),
    }
}
