//! A table as minimizing sees it: the reachable states, and what each demands on each word.
//!
//! Timers are read like inputs, and whether a step restarts one is demanded like an output wherever
//! the state entered reads it. So a joined state counts exactly as its members did. Variables are
//! read like inputs too, and assignments must be the same. Entry and exit actions keep states apart.

use rustc_hash::FxHashMap;

use super::search::Step;
use crate::decision::{Decisions, GuardLists, Node, Pairs, test_order};
use crate::model::{
    Budget, Exhausted, Kind, OutputWord, ParentId, StateId, StateTable, Timer, Timing, Transition,
    Update,
};

/// What a transition demands of a step, but for its target.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Demand {
    /// A `reenter` of the state's own timer counts as a move that restarts it.
    pub(super) kind: Kind,
    pub(super) output: OutputWord,
    pub(super) update: Update,
    /// Whether the state's own timer restarts; `None` where the state entered does not read it.
    pub(super) restarts: Option<bool>,
}

impl Demand {
    fn is_free_or_same(&self, other: &Self) -> bool {
        ((self.kind, &self.update) == (other.kind, &other.update)
            || self.kind == Kind::Any
            || other.kind == Kind::Any)
            && self.restarts.zip(other.restarts).is_none_or(|(ours, theirs)| ours == theirs)
    }

    pub(super) fn allows(&self, other: &Self) -> bool {
        self.is_free_or_same(other) && self.output.clashes(&other.output).next().is_none()
    }

    /// What meets both, if anything does.
    pub(super) fn meet(&self, other: &Self) -> Option<Self> {
        let output = self.output.meet(&other.output).filter(|_| self.is_free_or_same(other))?;
        let Self { kind, update, .. } = if self.kind == Kind::Any { other } else { self }.clone();
        Some(Self { kind, output, update, restarts: self.restarts.or(other.restarts) })
    }

    /// Whether the step must stay in its state, whatever that is joined into.
    pub(super) fn holds(&self) -> bool {
        matches!(self.kind, Kind::Forbidden | Kind::Reenter(_))
            || self.restarts == Some(false)
            || self.update.reentry.is_some()
    }
}

/// One transition of a row.
#[derive(Debug, Clone, Copy)]
pub(super) struct Move {
    /// An index into [`Reachable::demands`].
    pub(super) demand: u32,
    /// To a row. Also `Free` if the transition never fires.
    pub(super) step: Step,
}

/// One reachable state.
#[derive(Debug, Clone)]
pub(super) struct StateRow {
    pub(super) state: StateId,
    /// The nearest parent that has a timer or actions, and the state itself if it has entry or exit
    /// actions. Only states of one scope are joined.
    pub(super) scope: (Option<ParentId>, Option<StateId>),
    /// Leads each word to the index of the transition that fires.
    pub(super) rules: Node,
    pub(super) moves: Vec<Move>,
}

/// The reachable states of a table, breadth first from the initial one.
#[derive(Debug)]
pub(super) struct Reachable<'a> {
    pub(super) table: &'a StateTable,
    pub(super) rows: Vec<StateRow>,
    pub(super) demands: Vec<Demand>,
    pub(super) decisions: Decisions,
}

impl<'a> Reachable<'a> {
    pub(super) fn of(table: &'a StateTable, budget: Budget) -> Result<Self, Exhausted> {
        let shapes = GuardLists::of(table);
        let order = test_order(table.alphabet.width(), shapes.ties());
        let mut decisions = Decisions::new(table.alphabet.clone(), order, budget);
        let rules = shapes.words.iter().map(|sets| decisions.of_own_rules(sets));
        let rules: Vec<Node> = rules.collect::<Result<_, _>>()?;

        let mut demands = Demands::new(table);
        let (mut rows, mut order) = (Vec::new(), vec![table.initial]);
        let mut row_of = vec![None; table.states.len()];
        row_of[table.initial.index()] = Some(0);
        while let Some(&state) = order.get(rows.len()) {
            let (rules, transitions) =
                (rules[shapes.index(state)], &table.state(state).transitions);
            let mut moves = vec![Move { demand: 0, step: Step::Free }; transitions.len()];
            for &(index, _) in decisions.pairs(rules, rules)?.iter() {
                let (demand, next) =
                    (demands.number(state, &transitions[index]), transitions[index].next);
                let step = match &demands.list[demand as usize] {
                    demand if demand.kind == Kind::Any => Step::Free,
                    demand if demand.holds() => Step::Hold,
                    _ => Step::To(*row_of[next.index()].get_or_insert_with(|| {
                        order.push(next);
                        order.len() as u32 - 1
                    })),
                };
                moves[index] = Move { demand, step };
            }
            let is_timed = |&parent: &ParentId| {
                table.timers.contains(&Timer::Parent(parent))
                    || !table.parents[parent.index()].boundary.is_empty()
            };
            rows.push(StateRow {
                state,
                scope: (
                    table.ancestors(state).find(is_timed),
                    (!table.state(state).boundary.is_empty()).then_some(state),
                ),
                rules,
                moves,
            });
        }
        Ok(Self { table, rows, demands: demands.list, decisions })
    }

    /// The states of some rows, in the order of the table.
    pub(super) fn states(&self, rows: &[usize]) -> Vec<StateId> {
        let mut states: Vec<StateId> = rows.iter().map(|&row| self.rows[row].state).collect();
        states.sort_unstable();
        states
    }

    pub(super) fn demand(&self, row: usize, transition: usize) -> &Demand {
        &self.demands[self.rows[row].moves[transition].demand as usize]
    }

    pub(super) fn moore_output(&self, row: usize) -> &'a OutputWord {
        &self.table.state(self.rows[row].state).output
    }

    /// The transitions of two rows that fire on one word.
    pub(super) fn together(&mut self, a: usize, b: usize) -> Result<Pairs, Exhausted> {
        self.decisions.pairs(self.rows[a].rules, self.rows[b].rules)
    }

    /// Whether the table leaves anything to the minimizer.
    pub(super) fn has_freedom(&self) -> bool {
        let is_open = |word: &OutputWord, timing: Timing| {
            let mut outputs = self.table.outputs.iter().zip(word.iter());
            outputs.any(|(output, value)| output.timing == timing && value.is_none())
        };
        self.demands.iter().any(|it| it.kind == Kind::Any || is_open(&it.output, Timing::Mealy))
            || (0..self.rows.len()).any(|row| is_open(self.moore_output(row), Timing::Moore))
    }

    /// Gives the next operations on words a budget of their own.
    pub(super) fn refill(&mut self, budget: &Budget) {
        self.decisions.budget = budget.clone();
    }
}

/// The index of the timer that counts the steps in the current state.
pub(super) fn state_timer(table: &StateTable) -> Option<usize> {
    table.timers.iter().position(|&timer| timer == Timer::State)
}

/// Numbers the distinct demands.
struct Demands<'a> {
    table: &'a StateTable,
    /// For each state, the state timer if it reads it.
    timers: Vec<Option<usize>>,
    own_reenter: Option<Kind>,
    list: Vec<Demand>,
    known: FxHashMap<(Kind, &'a OutputWord, &'a Update, Option<bool>), u32>,
}

impl<'a> Demands<'a> {
    fn new(table: &'a StateTable) -> Self {
        let timer = state_timer(table);
        let timers = table.state_ids().map(|state| timer.filter(|&it| table.can_read(state, it)));
        let own_reenter = timer.map(|timer| Kind::Reenter(timer as u16));
        Self {
            table,
            timers: timers.collect(),
            own_reenter,
            list: Vec::new(),
            known: FxHashMap::default(),
        }
    }

    fn number(&mut self, from: StateId, transition: &'a Transition) -> u32 {
        let kind =
            if Some(transition.kind) == self.own_reenter { Kind::Goto } else { transition.kind };
        let timer = self.timers[transition.next.index()].filter(|_| kind == Kind::Goto);
        let restarts = timer.map(|timer| self.table.restarts(timer, from, transition));
        *self.known.entry((kind, &transition.output, &transition.update, restarts)).or_insert_with(
            || {
                self.list.push(Demand {
                    kind,
                    output: transition.output.clone(),
                    update: transition.update.clone(),
                    restarts,
                });
                self.list.len() as u32 - 1
            },
        )
    }
}
