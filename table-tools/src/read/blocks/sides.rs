//! Which part of a cell is the next state, and which the actions: `a / b`, or a line for each.

use std::collections::HashSet;

use crate::model::Code;
use crate::read::cell::alternative::{Alternative, Divider, alternatives, without_bullet};
use crate::read::cell::{Text, integer};
use crate::read::layout::CellOrder;
use crate::read::machine::{Likeness, Reader};
use crate::sheet::CellKind;

/// The cells of one matrix or column, which are all written the same way round.
pub(super) struct Cells<'c, 'a> {
    /// What the header says.
    headed: Option<CellOrder>,
    all: &'c dyn Fn() -> Vec<Text<'a>>,
    /// Worked out when a cell first leaves room for doubt.
    habit: Option<Habit<'a>>,
}

/// What the cells that leave no doubt have in common.
struct Habit<'a> {
    order: Option<CellOrder>,
    actions: HashSet<&'a str>,
}

impl<'c, 'a> Cells<'c, 'a> {
    pub(super) fn new(headed: Option<CellOrder>, all: &'c dyn Fn() -> Vec<Text<'a>>) -> Self {
        Self { headed, all, habit: None }
    }

    /// The target and the actions of a list's `Next` cell. `Busy / start` in a column that is not
    /// headed so is taken apart only where it names a state.
    pub(super) fn in_list(
        &mut self,
        cell: Text<'a>,
        reader: &mut Reader<'a>,
    ) -> (Text<'a>, Option<Text<'a>>) {
        if reader.likeness(cell) != Likeness::None {
            return (cell, None);
        }
        if cell.text.contains('\n')
            && let [outcome] = &outcomes(cell, reader)[..]
            && outcome.target.guard.is_none()
            && outcome.has_lines()
        {
            return self.read(outcome, reader);
        }
        let whole = Alternative { guard: None, body: cell };
        let is_joint =
            whole.halves().is_some() && (self.headed.is_some() || names_state(whole, reader));
        if is_joint { self.sides(whole, reader) } else { (cell, None) }
    }

    /// The target, and all actions in the order of their lines.
    pub(super) fn read(
        &mut self,
        outcome: &CellOutcome<'a>,
        reader: &mut Reader<'a>,
    ) -> (Text<'a>, Option<Text<'a>>) {
        let (target, actions) = self.sides(outcome.target, reader);
        if !outcome.has_lines() {
            return (target, actions);
        }
        let own = actions.map(|actions| actions.text);
        let lines: Vec<&str> =
            outcome.before.iter().chain(&own).chain(&outcome.after).copied().collect();
        (target, Some(reader.kept(outcome.target.body, lines.join("\n"))))
    }

    /// The target, and the actions if there are any.
    fn sides(
        &mut self,
        alternative: Alternative<'a>,
        reader: &mut Reader<'a>,
    ) -> (Text<'a>, Option<Text<'a>>) {
        let body = alternative.body;
        let halves = alternative
            .halves()
            .filter(|_| reader.likeness(body) == Likeness::None && !body.is_spoilt());
        let Some((left, divider, right)) = halves else { return (body, None) };
        let (in_left, in_right) = (reader.likeness(left), likeness_of_rest(right, divider, reader));
        let order = match divider {
            Divider::Arrow => Some(CellOrder::ActionsFirst),
            Divider::Comma if in_left < Likeness::Loose => return (body, None),
            Divider::Comma => (in_right < Likeness::Exact
                || right.entries().all(|it| integer(it.text).is_some())
                || reader.settings.cell_order == Some(CellOrder::NextFirst))
            .then_some(CellOrder::NextFirst),
            Divider::Slash => reader
                .settings
                .cell_order
                .or(self.headed)
                .or_else(|| self.order((left, in_left), (right, in_right), reader)),
        };
        match order {
            Some(CellOrder::NextFirst) => (left, right.filled()),
            Some(CellOrder::ActionsFirst) => (right, left.filled()),
            None => {
                let (message, help) = if divider == Divider::Comma {
                    (
                        format!(
                            "\"{}\" lists several states, but a rule has one target",
                            body.name()
                        ),
                        "give each a rule of its own, with an event or a guard that tells them apart; if all but the first are actions, set `cell-order` to `next-first`",
                    )
                } else {
                    (
                        format!("both halves of \"{}\" could be the next state", body.name()),
                        "set `cell-order` to `next-first` or `actions-first`; for a choice of states, write each on a line of its own after its `[guard]`",
                    )
                };
                reader.findings.error(Code::Ambiguous, body, message, help);
                (Text { kind: CellKind::Error, ..body }, None)
            }
        }
    }

    fn order(
        &mut self,
        (left, in_left): (Text, Likeness),
        (right, in_right): (Text, Likeness),
        reader: &Reader,
    ) -> Option<CellOrder> {
        if let Some(order) = plain_order(in_left, in_right) {
            return Some(order);
        }
        let habit = self.habit.get_or_insert_with(|| Habit::of(&(self.all)(), reader));
        match habit.order {
            // Two states may also be a choice between them, unless one is known as an action.
            Some(order) if in_left.min(in_right) == Likeness::Exact => {
                let action = if order == CellOrder::NextFirst { right } else { left };
                (habit.actions.contains(action.text) || integer(action.text).is_some())
                    .then_some(order)
            }
            Some(order) => Some(order),
            None if in_left < in_right => Some(CellOrder::ActionsFirst),
            None => {
                (in_left > in_right || in_left < Likeness::Loose).then_some(CellOrder::NextFirst)
            }
        }
    }
}

/// One thing that a cell says may happen: a line with a target, and the lines of actions around it.
pub(super) struct CellOutcome<'a> {
    before: Vec<&'a str>,
    pub(super) target: Alternative<'a>,
    after: Vec<&'a str>,
}

impl CellOutcome<'_> {
    fn has_lines(&self) -> bool {
        !self.before.is_empty() || !self.after.is_empty()
    }
}

/// Each guard begins an outcome. Where just one of its lines can be the target, the others are
/// actions; otherwise each line is an outcome, and any slip among them is reported.
pub(super) fn outcomes<'a>(cell: Text<'a>, reader: &Reader) -> Vec<CellOutcome<'a>> {
    let alone =
        |&target: &Alternative<'a>| CellOutcome { before: Vec::new(), target, after: Vec::new() };
    let action = |line: &Alternative<'a>| without_bullet(line.body.text).unwrap_or(line.body.text);
    let mut outcomes = Vec::new();
    for lines in alternatives(cell).chunk_by(|_, below| below.guard.is_none()) {
        let plain = || (0..lines.len()).filter(|&at| without_bullet(lines[at].body.text).is_none());
        let may_be_target = |&at: &usize| {
            names_state(lines[at], reader)
                || reader.state_names.suggestion(lines[at].body).is_some()
        };
        let targets: Vec<usize> = if plain().count() == 1 {
            plain().collect()
        } else {
            plain().filter(may_be_target).collect()
        };
        match targets[..] {
            [at] => outcomes.push(CellOutcome {
                before: lines[..at].iter().map(action).collect(),
                target: Alternative { guard: lines[0].guard, ..lines[at] },
                after: lines[at + 1..].iter().map(action).collect(),
            }),
            _ => outcomes.extend(lines.iter().map(alone)),
        }
    }
    outcomes
}

fn names_state(line: Alternative, reader: &Reader) -> bool {
    let is_state = |part| reader.likeness(part) >= Likeness::Loose;
    is_state(line.body)
        || reader.settings.mark(line.body.text).is_some()
        || line.halves().is_some_and(|(left, _, right)| is_state(left) || is_state(right))
}

/// `Idle / Busy / Done` and `Idle, Busy, Done` are choices of states, so their rests are no actions.
fn likeness_of_rest(rest: Text, divider: Divider, reader: &Reader) -> Likeness {
    let is_choice = rest
        .text
        .split(if divider == Divider::Comma { ',' } else { '/' })
        .all(|part| reader.likeness(rest.part(part)) == Likeness::Exact);
    if is_choice { Likeness::Exact } else { reader.likeness(rest) }
}

/// The order, where one half is a state and the other could not be.
fn plain_order(left: Likeness, right: Likeness) -> Option<CellOrder> {
    match (left, right) {
        (Likeness::Loose | Likeness::Exact, Likeness::None) => Some(CellOrder::NextFirst),
        (Likeness::None, Likeness::Loose | Likeness::Exact) => Some(CellOrder::ActionsFirst),
        _ => None,
    }
}

impl<'a> Habit<'a> {
    fn of(cells: &[Text<'a>], reader: &Reader) -> Self {
        let mut orders = Vec::new();
        let mut actions = HashSet::new();
        let halves =
            cells.iter().flat_map(|&cell| alternatives(cell)).filter_map(Alternative::halves);
        for (left, _, right) in halves.filter(|(_, divider, _)| *divider == Divider::Slash) {
            let (in_left, in_right) =
                (reader.likeness(left), likeness_of_rest(right, Divider::Slash, reader));
            let Some(order) = plain_order(in_left, in_right) else { continue };
            actions.extend(
                if order == CellOrder::NextFirst { right } else { left }
                    .entries()
                    .map(|action| action.text),
            );
            orders.push(order);
        }
        orders.dedup();
        Self { order: orders.first().copied().filter(|_| orders.len() == 1), actions }
    }
}
