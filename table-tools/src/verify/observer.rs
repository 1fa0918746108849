//! A safety requirement as an observer: a few counters beside the machine, and an alarm.
//!
//! `given P when I then Q` needs one counter, which remembers that P held. `P leads to Q within 5
//! steps` needs one that counts the steps since the oldest P that still waits for its Q.

use std::rc::Rc;

use super::Formula;
use super::goal::{Goal, not};
use crate::model::Value;

/// It raises its alarm at the moment at which a run has shown what it looks for.
#[derive(Debug, Clone)]
pub(crate) struct Observer {
    pub(crate) counters: Vec<Counter>,
    pub(crate) alarm: Watch,
}

/// 0 at the start moment. After a moment at which `during` holds it is one more, up to `last`.
/// After any other moment it is 0.
#[derive(Debug, Clone)]
pub(crate) struct Counter {
    pub(crate) last: Value,
    pub(crate) during: Watch,
}

/// A condition on one moment and on the counters at that moment.
#[derive(Debug, Clone)]
pub(crate) enum Watch {
    /// It has no words of time.
    Condition(Formula),
    /// The counter with this index has at least this value.
    AtLeast(usize, Value),
    All(Vec<Self>),
    Any(Vec<Self>),
}

impl Observer {
    /// One that looks for a run which breaks the formula. `None` unless it is a safety requirement:
    /// one that can only be broken by a finite run.
    #[cfg(feature = "cli")]
    pub(crate) fn against(formula: &Formula) -> Option<Self> {
        Self::of(&not(&Goal::new(formula)))
    }

    /// `None` unless one finite run is what meets the goal.
    pub(super) fn of(goal: &Rc<Goal>) -> Option<Self> {
        let mut observer = Self { counters: Vec::new(), alarm: Watch::All(Vec::new()) };
        observer.alarm = match goal.as_reachability() {
            Some(end) => observer.watch(end, Watch::Condition(Formula::Constant(true))),
            None => observer.watch(goal, Watch::Condition(!Formula::started())),
        }?;
        Some(observer)
    }

    /// The alarm for a goal that may begin at each moment at which `begins` holds.
    fn watch(&mut self, goal: &Rc<Goal>, begins: Watch) -> Option<Watch> {
        let and = |watch, condition: &Formula| {
            Watch::All(vec![watch, Watch::Condition(condition.clone())])
        };
        // The counter that is added next is above 0 while the goal is under way.
        let counter = self.counters.len();
        let under_way = Watch::Any(vec![begins.clone(), Watch::AtLeast(counter, 1)]);
        match &**goal {
            Goal::Condition(condition) => Some(and(begins, condition)),
            Goal::Not(operand) => {
                let Goal::All(operands) = &**operand else { return None };
                let each = operands.iter().map(|it| self.watch(&not(it), begins.clone()));
                each.collect::<Option<_>>().map(Watch::Any)
            }
            Goal::All(operands) => {
                let begins = operands.iter().filter_map(|it| it.as_condition()).fold(begins, and);
                let mut later = operands.iter().filter(|it| it.as_condition().is_none());
                match (later.next(), later.next()) {
                    (None, _) => Some(begins),
                    (Some(only), None) => self.watch(only, begins),
                    // Two goals may need two different runs.
                    (Some(_), Some(_)) => None,
                }
            }
            Goal::Next(operand) => {
                self.counters.push(Counter { last: 1, during: begins });
                self.watch(operand, Watch::AtLeast(counter, 1))
            }
            Goal::Until(meanwhile, end) => {
                let during = and(under_way.clone(), meanwhile.as_condition()?);
                self.counters.push(Counter { last: 1, during });
                self.watch(end, under_way)
            }
            Goal::Stay(operand, Some(0)) => self.watch(operand, begins),
            Goal::Stay(operand, steps) => {
                let last = Value::try_from((*steps)?).ok()?;
                let during = and(under_way, operand.as_condition()?);
                self.counters.push(Counter { last, during: during.clone() });
                Some(Watch::All(vec![during, Watch::AtLeast(counter, last)]))
            }
        }
    }
}
