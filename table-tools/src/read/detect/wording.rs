//! Cells that were read as one name, and whose words may say more: a choice, "all others" or "none".
//!
//! Double quotes or a declaration end each of these doubts.

use std::collections::HashSet;

use super::Scene;
use super::guesses::{guessed, is_name};
use super::roles::Known;
use super::thresholds::MOST;
use crate::model::{ACTION, Code, EVENT, Finding, name};
use crate::read::cell::alternative::{Divider, alternatives, choices};
use crate::read::cell::{Keyword, Text, is_any_value, is_dash, label};
use crate::read::expression::{Atom, Phrases};
use crate::read::layout::{BlockKind, Grid, Line, Role};
use crate::read::settings::Settings;

const NOTHING: [&str; 9] = [
    "none",
    "n/a",
    "n.a.",
    "nil",
    "nothing",
    "do nothing",
    "no action",
    "no condition",
    "no guard",
];
const ALL_OTHERS: [&str; 6] =
    ["any other", "all other", "anything else", "everything else", "other event", "other input"];
/// How a State cell begins that speaks of many states.
const QUANTIFIERS: [&str; 4] = ["any ", "all ", "every ", "other "];
/// The signs of Boolean algebra.
const OPERATORS: [char; 7] = ['·', '⋅', '∙', '∧', '∨', '¬', '⊕'];

pub(super) fn find(grids: &[Grid], known: &Known, scene: &Scene) -> Vec<Finding> {
    let rules = || grids.iter().filter(|grid| grid.kind.gives_rules());
    let wording = CellReasons {
        known,
        settings: scene.settings,
        events: rules().flat_map(events).flat_map(Text::entries).map(|it| it.text).collect(),
        targets: rules()
            .filter(|it| !it.kind.is_matrix())
            .flat_map(Grid::targets)
            .map(|it| it.text)
            .collect(),
    };
    let lists_states = grids.iter().any(|it| it.kind == BlockKind::States || it.kind.is_matrix());
    let mut findings = Vec::new();
    for grid in rules() {
        let is_list = grid.kind == BlockKind::Transitions;
        let under = |role| grid.columns_of(role).flat_map(|line| grid.cells(line.index));
        let mut doubt = |cells: Vec<Text>, doubt: &dyn Fn(Text) -> Option<Finding>| {
            let open = cells.into_iter().filter(|cell| !cell.is_quoted() && !cell.is_spoilt());
            findings.extend(open.filter_map(|cell| Some(doubt(cell)?.at(cell.place))));
        };
        if is_list && !lists_states {
            doubt(grid.labels(), &|cell| wording.state(cell));
            doubt(grid.targets(), &|cell| wording.choice_of_targets(cell));
        }
        if known.declaration(EVENT).is_none() {
            let has_signs = events(grid)
                .iter()
                .any(|it| !it.text.contains(char::is_alphanumeric) && !is_any_value(it.text));
            doubt(events(grid), &|cell| wording.event(cell, is_list, has_signs));
        }
        doubt(under(Role::Guard).collect(), &|cell| wording.guard(cell));
        if known.declaration(ACTION).is_none() {
            doubt(actions(grid), &|cell| nothing(cell, "an action", "`Action`"));
            doubt(wording.joint_targets(grid), &|cell| Some(actions_or_states(cell)));
        }
    }
    findings
}

/// The cells and the labels that name events.
pub(super) fn events<'a>(grid: &Grid<'a>) -> Vec<Text<'a>> {
    if grid.kind.is_matrix() && !grid.is_square() {
        grid.edges().1.iter().filter(|it| it.role == Role::Next).map(Line::title).collect()
    } else {
        grid.columns_of(Role::Event).flat_map(|it| grid.cells(it.index)).collect()
    }
}

fn actions<'a>(grid: &Grid<'a>) -> Vec<Text<'a>> {
    let holds_actions = |line: &&Line| line.role == Role::Action || line.signals == [ACTION];
    let columns = grid.columns.iter().filter(holds_actions).flat_map(|it| grid.cells(it.index));
    let rows = grid.row_lines.iter().zip(&grid.rows).filter(|(line, _)| holds_actions(line));
    let states = || grid.columns_of(Role::State).chain(grid.columns_of(Role::Next));
    columns
        .chain(rows.flat_map(|(_, &row)| states().map(move |it| grid.text(row, it.index))))
        .collect()
}

struct CellReasons<'w> {
    known: &'w Known,
    settings: &'w Settings,
    /// Each event that some cell names.
    events: HashSet<&'w str>,
    /// Each whole cell of targets in a list. Those of a matrix all have rows.
    targets: HashSet<&'w str>,
}

impl CellReasons<'_> {
    fn is_state(&self, text: Text) -> bool {
        is_name(text)
            && Keyword::of(text.text).is_none()
            && (self.targets.contains(text.text) || self.known.is_exact_target(text))
    }

    /// `any open state`, `Idle or Done` or `[*]`, in a list's column of states.
    fn state(&self, cell: Text) -> Option<Finding> {
        let (lower, is_target) = (cell.text.to_lowercase(), self.targets.contains(cell.text));
        let is_group = || {
            QUANTIFIERS.iter().any(|word| lower.starts_with(word))
                || choices(cell).is_some_and(|parts| parts.iter().all(|&it| self.is_state(it)))
        };
        let (other, how) = match () {
            _ if cell.is_any_state() || cell.excepted_states().is_some() => return None,
            _ if cell.text == label::START_OR_END && is_target => {
                ("the start here, and the end where it is a target", "give the end a name")
            }
            _ if !is_target && is_group() => (
                "several states",
                "list them with commas, or write `any except` and those left out",
            ),
            _ => return None,
        };
        Some(guessed(
            format!("\"{}\" was read as one state, but it may mean {other}", cell.name()),
            format!("{how}; if it is one state, list all states in a States block"),
        ))
    }

    /// `Paid or Refunded`, where no row is about a state of that name.
    fn choice_of_targets(&self, cell: Text) -> Option<Finding> {
        let parts = choices(cell).filter(|_| !cell.text.contains('/'))?;
        let states = parts.iter().filter(|&&it| self.is_state(it)).count();
        let help = "give each a row, with an event or a guard that tells them apart; if it is one state, put it in double quotes, or list all states in a States block".to_owned();
        match () {
            _ if states == 0 || self.known.is_state(cell) => None,
            _ if states == parts.len() => {
                let message =
                    format!("\"{}\" is a choice of states, but a rule has one target", cell.name());
                Some(Finding::new(Code::Ambiguous, message, help))
            }
            _ => Some(guessed(
                format!(
                    "\"{}\" was read as one state, but it may be a choice of states",
                    cell.name()
                ),
                help,
            )),
        }
    }

    /// Targets such as `Paid, Refunded`, whose actions may be states that have no row.
    fn joint_targets<'a>(&self, grid: &Grid<'a>) -> Vec<Text<'a>> {
        let is_stated = grid.cell_order.or(self.settings.cell_order).is_some();
        if is_stated || grid.is_square() || grid.lists_moves(|it| self.known.is_state(it)) {
            return Vec::new();
        }
        let mut cells = grid.targets();
        let all = cells.len();
        cells.retain(|cell| cell.text.contains(',') || cell.text.contains('/'));
        let is_habit = MOST.is_reached(cells.len(), all);
        // Every state of a matrix has a row, so there only a stray comma is in doubt.
        let is_plain = |cell: &Text| grid.kind.is_matrix() && (is_habit || cell.text.contains('/'));
        cells.retain(|cell| !is_plain(cell) && !self.known.is_state(*cell));
        let case = |it: Text| {
            (it.text.starts_with(char::is_uppercase), it.text.contains(char::is_lowercase))
        };
        let is_doubted = |(left, divider, right): (Text, Divider, Text)| {
            let is_output = |it: Text| self.known.declaration(&it.name()).is_some();
            let mut actions = right.entries().filter(|&it| is_name(it) && !is_output(it));
            let has_no_row = |it: Text| !self.known.is_state(it);
            // Two states that both have rows are an error, which is reported where the cell is read.
            self.is_state(left)
                && right.entries().any(has_no_row)
                && actions.any(|it| match divider {
                    Divider::Comma => self.is_state(it) || (!is_habit && case(it) == case(left)),
                    Divider::Slash => self.is_state(it) && has_no_row(it),
                    Divider::Arrow => false,
                })
        };
        cells
            .retain(|&cell| alternatives(cell).iter().filter_map(|it| it.halves()).any(is_doubted));
        cells
    }

    /// `has_signs`: signs such as `(` are among the block's events.
    fn event(&self, cell: Text, is_list: bool, has_signs: bool) -> Option<Finding> {
        let (name, has_setting) = (cell.name(), self.settings.has_text_setting());
        if has_signs && !has_setting && (cell.text == "*" || is_dash(cell.text)) {
            return Some(guessed(
                format!(
                    "`{name}` was read as any event, but other events are signs; it may be one too"
                ),
                "set `text` to `literal` if it is an event; or to `parsed` if that is right"
                    .to_owned(),
            ));
        }
        let confirming =
            "if it is one event, put it in double quotes, or declare `Event` in a Signals block";
        // In a matrix each state has a cell for every event, so no others are left.
        if is_list && means_all_others(cell) {
            return Some(guessed(
                format!(
                    "\"{name}\" was read as an event of that name, but it may mean all other events"
                ),
                format!("write `else` if so; {confirming}"),
            ));
        }
        let parts =
            choices(cell).filter(|_| !cell.text.contains(['=', '<', '>', '&', '[', ',']))?;
        let has_event = parts.iter().any(|part| self.events.contains(part.text));
        // `I/O error` is one name.
        let is_spaced = cell.text.contains(" / ") || !cell.text.contains('/');
        let (is_doubted, confirming) = match () {
            _ if self.settings.text_is_literal() => (has_event, confirming),
            // That is an error, which is reported with the event's other values.
            _ if has_event && !cell.text.contains('/') => return None,
            _ => (
                !has_setting && (has_event || is_spaced),
                "set `text` to `parsed` if that is right",
            ),
        };
        let message = format!("\"{name}\" was read as one event, but it may be a choice of events");
        is_doubted
            .then(|| guessed(message, format!("give each event a rule of its own; {confirming}")))
    }

    fn guard(&self, cell: Text) -> Option<Finding> {
        let name = cell.name();
        if self.known.declaration(&name).is_some() {
            return None;
        }
        let phrases =
            Phrases { has_cycle: false, known: &Default::default(), parameters: &[], terms: &[] };
        let is_formula = |it: &Atom| {
            !it.is_quoted
                && it.text.contains(OPERATORS)
                && self.known.declaration(&it.text).is_none()
        };
        let has_operator = cell.text.contains(OPERATORS)
            && !self.settings.text_is_literal()
            && phrases.parse(cell.text).is_ok_and(|guard| guard.atoms().any(is_formula));
        let (other, how) = match () {
            _ if has_operator => ("be a formula", "write `&&`, `||` and `!`"),
            _ if means_all_others(cell) => ("mean all other cases", "write `else`"),
            _ => return nothing(cell, "an input bit", "the bit"),
        };
        Some(guessed(
            format!(
                "\"{name}\" was read with its words and signs as a bit's name, but it may {other}"
            ),
            format!("{how} if so; if it is a bit, declare it in a Signals block"),
        ))
    }
}

fn bare(cell: Text) -> String {
    cell.text.trim_matches(['(', ')', '[', ']', '<', '>']).to_lowercase()
}

fn means_all_others(cell: Text) -> bool {
    let words = bare(cell);
    matches!(words.as_str(), "other" | "others")
        || ALL_OTHERS.iter().any(|it| words.starts_with(it))
}

/// A word for an empty cell, which was read as `what`.
fn nothing(cell: Text, what: &str, signal: &str) -> Option<Finding> {
    NOTHING.contains(&bare(cell).as_str()).then(|| {
        let mark = if cell.text.contains(' ') { name::quoted(cell.text) } else { cell.text.into() };
        guessed(
            format!("\"{}\" was read as {what} of that name, but it may mean an empty cell", cell.text),
            format!("add `{mark}` to `empty-marks` if so; if it is a name, declare {signal} in a Signals block"),
        )
    })
}

fn actions_or_states(cell: Text) -> Finding {
    guessed(
        format!("\"{}\" was read as a state and its actions, but it may be a choice of states", cell.name()),
        "give each state a rule of its own if so; set `cell-order` to `next-first` if that is right".to_owned(),
    )
}
