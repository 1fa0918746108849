//! The variables that `previous`, edges and `for` need: one for each signal, and one for each condition.

use crate::model::{Alphabet, Condition, Domain, Expr, Place, Signal, Storage, Value, ValueSet};

/// What one variable remembers.
enum Recall {
    /// The value of the signal at this place in the alphabet.
    Previous(usize),
    /// The steps in a row in which a condition has held, up to the most that a guard asks for.
    Run(Condition<usize>, Value),
}

/// The variables so far. They follow the first `base` signals of the alphabet.
pub(super) struct History {
    base: usize,
    recalls: Vec<(Recall, Place)>,
}

impl History {
    pub(super) fn after(base: usize) -> Self {
        Self { base, recalls: Vec::new() }
    }

    pub(super) fn previous(&mut self, signal: usize, place: Place) -> usize {
        self.find_or_add(
            |it| matches!(it, &Recall::Previous(own) if own == signal),
            Recall::Previous(signal),
            place,
        )
    }

    /// "It held in this many steps before". The set is left open above, as the count may yet grow.
    pub(super) fn has_lasted(
        &mut self,
        condition: &Condition<usize>,
        steps: Value,
        place: Place,
    ) -> Condition<usize> {
        if steps == 0 {
            return Condition::Constant(true);
        }
        let is_same = |it: &Recall| matches!(it, Recall::Run(own, _) if own == condition);
        let signal = self.find_or_add(is_same, Recall::Run(condition.clone(), steps), place);
        if let Recall::Run(_, most) = &mut self.recalls[signal - self.base].0 {
            *most = steps.max(*most);
        }
        Condition::Among(signal, ValueSet::between(steps, Value::MAX))
    }

    fn find_or_add(
        &mut self,
        is_same: impl Fn(&Recall) -> bool,
        new: Recall,
        place: Place,
    ) -> usize {
        let known = self.recalls.iter().position(|(it, _)| is_same(it));
        self.base
            + known.unwrap_or_else(|| {
                self.recalls.push((new, place));
                self.recalls.len() - 1
            })
    }

    /// Adds a signal for each to the alphabet. Each reads only signals before it, and itself.
    pub(super) fn settle(&self, alphabet: &mut Alphabet) -> Vec<Storage> {
        let settle = |(recall, place): &(Recall, Place)| {
            let signal = match *recall {
                Recall::Previous(source) => Signal {
                    declared_default: alphabet[source].declared_default,
                    ..Signal::new(
                        format!("previous({})", alphabet[source].operand()),
                        alphabet[source].domain.clone(),
                    )
                },
                Recall::Run(ref condition, last) => Signal::new(
                    format!("{} for", alphabet.text(condition)),
                    Domain::Timer { last, parent: None },
                ),
            };
            alphabet.signals.push(Signal {
                is_history: true,
                is_declared: true,
                places: (*place).into(),
                ..signal
            });
            Storage::History(match recall {
                &Recall::Previous(source) => Expr::Variable(alphabet.variable(source)),
                Recall::Run(condition, _) => Expr::run_length(
                    alphabet.variable(alphabet.len() - 1),
                    condition.as_number(&|it| alphabet.variable(it)),
                ),
            })
        };
        self.recalls.iter().map(settle).collect()
    }
}
