//! Layouts under which most cells make no sense. Each gets one error that offers the setting to
//! give, where reading on would bring an error for every cell.

use std::collections::HashSet;

use super::Scene;
use super::patch::Patch;
use super::propose::{Proposal, matrix_role};
use super::roles::{Known, STATED};
use super::thresholds::{MOST, SAMPLED_LINES};
use crate::model::{Code, Finding, Place, name};
use crate::read::cell::{Text, bit, is_any_value, is_mark, values_in_one_cell};
use crate::read::layout::stated::Axis;
use crate::read::layout::{BlockKind, Grid, Line, Role, SLIPS};
use crate::read::vocabulary::{self, Heading};

pub(super) fn find(grid: &Grid, known: &Known, scene: &Scene) -> Option<Finding> {
    match grid.kind {
        BlockKind::Matrix(_) if grid.is_square() => None,
        BlockKind::Matrix(_) => MatrixFit { grid, known, scene }.misfit(),
        BlockKind::Transitions => packed_columns(grid, known, scene),
        _ => None,
    }
}

struct MatrixFit<'m, 'a> {
    grid: &'m Grid<'a>,
    known: &'m Known,
    scene: &'m Scene<'m, 'm>,
}

impl<'a> MatrixFit<'_, 'a> {
    fn misfit(&self) -> Option<Finding> {
        let (states, others) = self.grid.edges();
        let events: Vec<(usize, &Line)> =
            others.iter().enumerate().filter(|(_, it)| it.role == Role::Next).collect();
        let is_dead = |&(at, line): &(usize, &Line)| line.why != STATED && self.is_dead(at, line);
        let dead: Vec<_> = events.iter().copied().filter(is_dead).collect();
        let is_live =
            |&&(at, _): &&(usize, &Line)| self.grid.along(at).any(|cell| self.has_target(cell));
        let live = events.iter().filter(is_live).count();
        let sample = events
            .iter()
            .take(SAMPLED_LINES)
            .flat_map(|&(at, _)| self.grid.along(at).take(SAMPLED_LINES));
        let cells: Vec<Text> = sample.filter(|cell| !is_mark(cell.text)).collect();
        let strangers: Vec<Text> =
            cells.iter().copied().filter(|&cell| !self.has_target(cell)).collect();
        let kinds: HashSet<&str> = strangers.iter().map(|cell| cell.text).collect();
        // A list has several rows for a state, or a column of events.
        let mut labels = HashSet::new();
        let repeats = !states
            .iter()
            .filter(|it| it.role == Role::State)
            .all(|it| labels.insert(&it.heading.text));
        let is_event = |line: &Line| {
            vocabulary::header(&line.heading.text).has_any(&[Heading::Event, Heading::Guard])
        };
        let may_be_list = repeats
            || live == 0
            || self.grid.columns.iter().any(|it| it.role == Role::Next && is_event(it));
        let is_doubted =
            !dead.is_empty() || kinds.len() > SLIPS || (may_be_list && !kinds.is_empty());
        let is_stated = events.iter().any(|(_, line)| line.why == STATED);
        // Rows without a label hold the actions of the row above.
        let has_action_rows = self.grid.is_across()
            && !dead.is_empty()
            && dead.iter().all(|(_, it)| it.title().is_blank());
        if is_doubted
            && !has_action_rows
            && !is_stated
            && let Some(finding) =
                self.other_reading(may_be_list, dead.len() >= live.min(SLIPS + 1))
        {
            return Some(finding);
        }
        let in_live_lines = |cells: &[Text]| {
            let is_dead = |cell: &&Text| {
                dead.iter().any(|(_, it)| {
                    it.index
                        == if self.grid.is_across() { cell.place.row } else { cell.place.column }
                })
            };
            cells.len() - cells.iter().filter(is_dead).count()
        };
        let are_most = kinds.len() > SLIPS
            && MOST.is_reached(in_live_lines(&strangers), in_live_lines(&cells));
        if (live == 0 && !dead.is_empty()) || (!is_stated && are_most) {
            let message = format!(
                "this was tried as {}, but most of its cells name no state",
                self.grid.kind.names().1
            );
            let help = "if it holds the machine, give the roles in `columns`, as in `A state, B event, C next`, or set `layout`; if not, leave it out by `sheet`, `range` or `rows`";
            let examples = strangers.into_iter().take(SLIPS);
            return Some(
                Finding::new(Code::Ambiguous, message, help)
                    .at(self.grid.place())
                    .at_all(examples.map(|it| it.place)),
            );
        }
        self.lines_without_targets(&dead)
    }

    fn has_target(&self, cell: Text) -> bool {
        cell.is_spoilt() || self.known.has_target(cell, self.scene.settings)
    }

    /// Whether a line has several different texts and no target. One text may be a mark in words,
    /// unless the line has no label either.
    fn is_dead(&self, at: usize, line: &Line) -> bool {
        let mut cells = self.grid.along(at).filter(|cell| !is_mark(cell.text) || cell.text == "0");
        let is_value =
            |cell: Text| cell.text.starts_with(|c: char| c.is_ascii_digit()) && cell.text != "0";
        !cells.clone().any(|cell| self.has_target(cell))
            && cells.next().is_some_and(|first| {
                line.title().is_blank()
                    || cells.any(|cell| cell.text != first.text || is_value(cell))
            })
    }

    /// A list whose heading for the next state is not known, or a matrix with its states in another column.
    fn other_reading(&self, may_be_list: bool, is_mostly_dead: bool) -> Option<Finding> {
        let grid = self.grid;
        let proposal = Proposal::of(&Patch::from(
            self.scene.region(grid.sheet),
            grid.all_rows(),
            grid.span.clone(),
        ))?;
        let (message, place) = match proposal.places[..] {
            [states, _] if may_be_list && states.column != grid.key_column() => (
                "this looks like a list of transitions, but its headings do not say what its columns hold",
                states,
            ),
            [_, next] if may_be_list => (
                "this looks like a list of transitions, but no heading says which column has the next state",
                next,
            ),
            [states, _, _, ..]
                if states.column != grid.key_column() && (is_mostly_dead || !grid.is_across()) =>
            {
                (
                    "this looks like a matrix, but its header does not say which column has the states",
                    states,
                )
            }
            _ => return None,
        };
        let help = format!("{} if that is right", proposal.offer(self.scene, true));
        Some(Finding::new(Code::Ambiguous, message, help).at(place))
    }

    /// Lines of times, lamps or actions among those of the events, with or without a heading.
    fn lines_without_targets(&self, dead: &[(usize, &Line)]) -> Option<Finding> {
        let (grid, settings) = (self.grid, self.scene.settings);
        let (axis, mut stated) = if grid.is_across() {
            (Axis::Rows, settings.rows().clone())
        } else {
            (Axis::Columns, settings.columns().clone())
        };
        let others = grid.edges().1;
        let follows_event =
            |index: u32| others.iter().any(|it| it.index + 1 == index && it.role == Role::Next);
        let mut lines: Vec<(u32, Role, Place)> = Vec::new();
        for &(at, line) in dead {
            let is_unheaded = line.title().is_blank()
                || (at > 0 && others[at - 1].heading.text == line.heading.text);
            lines.push((
                line.index,
                matrix_role(grid.along(at), is_unheaded && follows_event(line.index)),
                line.heading.place,
            ));
        }
        let is_unheaded = |&column: &u32| {
            !grid.is_across()
                && follows_event(column)
                && grid.columns.iter().all(|it| it.index != column)
                && grid.cells(column).next().is_some()
        };
        let unheaded: Vec<u32> = grid.span.clone().filter(is_unheaded).collect();
        // One stray cell is a slip, and is reported as that.
        if unheaded.iter().flat_map(|&column| grid.cells(column)).count() > 1 {
            lines.extend(
                unheaded
                    .into_iter()
                    .map(|column| (column, Role::Action, Place { column, ..grid.place() })),
            );
        }
        lines.sort_unstable();
        let indices = || lines.iter().map(|line| line.0);
        let ignoring = stated.offer(indices(), Role::Ignore);
        lines.iter().for_each(|&(index, role, _)| stated.add(index, role, Vec::new()));
        let names = name::enumerated(indices().map(|index| axis.line_name(index)));
        let message = format!("this is a matrix, but no cell of {names} names a state");
        let help = format!(
            "set {}; or, if they are no part of the machine, {ignoring}",
            stated.as_offer()
        );
        (!lines.is_empty()).then(|| {
            Finding::new(Code::Ambiguous, message, help).at_all(lines.iter().map(|line| line.2))
        })
    }
}

/// Columns whose cells each hold several inputs, as `1|x` does. Read as names, `1|x` and `1|0`
/// would be different words, and their overlap would go unseen.
fn packed_columns(grid: &Grid, known: &Known, scene: &Scene) -> Option<Finding> {
    let (mut columns, mut rows) = (scene.settings.columns().clone(), scene.settings.rows().clone());
    let mut places = Vec::new();
    let is_open = |line: &&Line| {
        line.why != STATED && line.signals.iter().all(|it| known.declaration(it).is_none())
    };
    for line in grid
        .columns
        .iter()
        .filter(|it| matches!(it.role, Role::Input | Role::Event))
        .filter(is_open)
    {
        let packed = |cell: Text| {
            let parts =
                values_in_one_cell(cell.text).filter(|_| !cell.text.contains([',', ';']))?;
            let are_values = parts
                .iter()
                .all(|part| is_any_value(part) || (part.len() == 1 && bit(part).is_some()));
            are_values.then(|| (parts.len(), parts.iter().any(|part| is_any_value(part))))
        };
        let shapes: Vec<(usize, bool)> =
            grid.cells(line.index).take(SAMPLED_LINES).filter_map(packed).collect();
        let count = grid.cells(line.index).take(SAMPLED_LINES).count();
        let Some(&(width, _)) =
            shapes.iter().find(|shape| shape.1).filter(|_| MOST.is_reached(shapes.len(), count))
        else {
            continue;
        };
        let names = |cell: Text| {
            let parts = values_in_one_cell(cell.text)
                .filter(|it| it.len() == width && packed(cell).is_none())?;
            Some(parts.into_iter().map(str::to_owned).collect::<Vec<_>>())
        };
        let first = grid.text(grid.rows[0], line.index);
        let under = names(first).inspect(|_| rows.add(first.place.row, Role::Ignore, Vec::new()));
        let numbered = || (1..=width).map(|number| format!("in{number}")).collect();
        columns.add(
            line.index,
            Role::Input,
            under.or_else(|| names(line.title())).unwrap_or_else(numbered),
        );
        places.push(line.heading.place);
    }
    let offers =
        [Some(columns.as_offer()), (rows != *scene.settings.rows()).then(|| rows.as_offer())];
    let help = format!("set {}", name::enumerated(offers.into_iter().flatten()));
    let message = "the cells of this column each hold the values of several inputs";
    (!places.is_empty()).then(|| Finding::new(Code::Ambiguous, message, help).at_all(places))
}
