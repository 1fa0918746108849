//! The roles in blocks with a column for each signal: lists, scenarios, States and Words.

use std::collections::HashSet;

use super::{HEADED, Known, STATED, line};
use crate::model::{ACTION, Code, EVENT, Finding};
use crate::read::cell::declaration::Direction;
use crate::read::cell::{Text, integer, is_any_value, is_dash};
use crate::read::detect::Scene;
use crate::read::detect::candidate::{Candidate, Column, find, find_group};
use crate::read::layout::stated::{Axis, Entry};
use crate::read::layout::{Block, BlockKind, CellOrder, Line, Role};
use crate::read::vocabulary::{self, Heading};

pub(in crate::read::detect) const MISSPELT: &str = "its heading is nearly a known one";
pub(in crate::read::detect) const COUNTS_UP: &str = "it counts the rows from 1";
pub(in crate::read::detect) const WEAK_NUMBER: &str =
    "it is headed like a numbering, and no two rows agree";
pub(in crate::read::detect) const LEFT_OF_NEXT: &str = "it stands left of the next state";
pub(in crate::read::detect) const RIGHT_OF_NEXT: &str = "it stands right of the next state";

pub(super) fn block(
    candidate: &Candidate,
    known: &Known,
    scene: &Scene,
    findings: &mut Vec<Finding>,
) -> Block {
    let list = List { block: candidate, known };
    let mut column = |column: &Column| {
        let stated = scene.settings.columns().at(column.index()).filter(|_| candidate.is_stated);
        let line = stated.map_or_else(|| list.line(column), |entry| list.stated(column, entry));
        line.unwrap_or_else(|(message, help)| {
            findings.push(Finding::new(Code::Ambiguous, message, help).at(column.title.place));
            super::line(column.index(), column.title, Role::Ignore, "no role fits it")
        })
    };
    let columns: Vec<Line> = candidate.columns.iter().map(&mut column).collect();
    let mut block = super::block(candidate, candidate.kind, columns);
    findings.extend(lack(&block));
    let title = block.columns_of(Role::Next).next().map_or("", |next| &next.heading.text);
    let meanings = vocabulary::header(title);
    block.cell_order = (meanings.has(Heading::Next)
        && meanings.has_any(&[Heading::Action, Heading::Outputs]))
    .then(|| {
        if vocabulary::begins_with(title, Heading::Next) {
            CellOrder::NextFirst
        } else {
            CellOrder::ActionsFirst
        }
    });
    block
}

/// What a stated block of rules lacks.
fn lack(block: &Block) -> Option<Finding> {
    let count = |role| block.columns_of(role).count();
    let message = match (block.kind, count(Role::State), count(Role::Next)) {
        (BlockKind::Words | BlockKind::States, ..) => return None,
        (_, 0, _) => "no column has the role `state`",
        (BlockKind::Scenarios, _, 0) => return None,
        (BlockKind::Scenarios, ..) => "scenarios have no column with the role `next`",
        (_, _, 0) => "no column has the role `next`",
        (_, states, nexts) if states != nexts => {
            "a list needs as many `next` columns as `state` columns, one for each bit"
        }
        _ => return None,
    };
    let help = "give the roles in `columns`, as in `A state, B event, C next`";
    Some(Finding::new(Code::BadValue, message, help).at(block.place()))
}

struct List<'l, 'a> {
    block: &'l Candidate<'a>,
    known: &'l Known,
}

/// Why a column has no role, and what to do.
type Refusal = (String, String);

impl<'a> List<'_, 'a> {
    fn stated(&self, column: &Column, entry: &Entry) -> Result<Line, Refusal> {
        let role = match entry.role {
            Role::Number => Role::Ignore,
            Role::Header | Role::Parent | Role::Initial | Role::Entry | Role::Exit => {
                return Err(misplaced(entry, Axis::Columns, column.index(), self.block.kind));
            }
            Role::Mode if self.block.kind != BlockKind::Scenarios => {
                return Err(misplaced(entry, Axis::Columns, column.index(), self.block.kind));
            }
            role => role,
        };
        let is_signal = matches!(role, Role::Input | Role::Output);
        let names = if entry.signals.is_empty() {
            std::slice::from_ref(&column.name)
        } else {
            &entry.signals
        };
        if role == Role::Output && names.iter().any(|name| name == EVENT) {
            let help = format!(
                "give it another name in `columns`, as in `{} output Sent`",
                Axis::Columns.label(column.index())
            );
            return Err((
                format!("\"{EVENT}\" is always an input, so no output can be called so"),
                help,
            ));
        }
        let signals = if is_signal { names.to_vec() } else { Vec::new() };
        Ok(Line { signals, ..line(column.index(), column.title, role, STATED) })
    }

    fn line(&self, column: &Column) -> Result<Line, Refusal> {
        let plain = |role, why| Ok(line(column.index(), column.title, role, why));
        let means = |heading| self.means(column, heading);
        if let Some(role) = self.key_role(column) {
            return plain(role, if column.is_misspelt { MISSPELT } else { HEADED });
        }
        if let Some(why) = self.numbering(column) {
            let is_first = || {
                self.block
                    .columns
                    .iter()
                    .find(|it| self.key_role(it).is_none() && self.numbering(it).is_some())
            };
            let are_codes = self.block.kind == BlockKind::States
                && is_first().is_some_and(|it| it.index() == column.index());
            return plain(if are_codes { Role::Number } else { Role::Ignore }, why);
        }
        let is_list = self.block.kind == BlockKind::Transitions;
        let role = match () {
            _ if means(Heading::Note) => return plain(Role::Note, HEADED),
            _ if is_list && self.is_priority(column) => return plain(Role::Priority, HEADED),
            _ if means(Heading::Event) || column.name == EVENT => Some(Role::Event),
            _ if means(Heading::Action) || column.name == ACTION => Some(Role::Action),
            _ if means(Heading::Guard) && self.block.kind != BlockKind::Words => Some(Role::Guard),
            _ => None,
        };
        let (direction, why) = match role {
            Some(Role::Action) => (Direction::Out, HEADED),
            Some(_) => (Direction::In, HEADED),
            None => self.direction(column)?,
        };
        if direction == Direction::In && self.block.kind == BlockKind::States {
            let message = format!(
                "\"{}\" is an input, but this block gives the outputs of states",
                column.name
            );
            let help = "if it is a list of transitions or scenarios, set `layout` to `list` or `scenarios`, and give the roles in `columns`";
            return Err((message, help.to_owned()));
        }
        let is_bare = |headings| {
            column.meanings.has_any(headings) && self.known.direction(&column.name).is_none()
        };
        let words = "it names the words of a Words block";
        let role = match (role, direction) {
            (Some(role), _) => return plain(role, why),
            (_, Direction::In)
                if self.known.has_input_words
                    && is_bare(&[Heading::Inputs, Heading::InputWord]) =>
            {
                return plain(Role::InputWord, words);
            }
            (_, Direction::Out)
                if self.known.has_output_words
                    && is_bare(&[Heading::Outputs, Heading::OutputWord]) =>
            {
                return plain(Role::OutputWord, words);
            }
            (_, Direction::In | Direction::Var) => Role::Input,
            (_, Direction::Out) => Role::Output,
        };
        Ok(Line {
            signals: vec![column.name.clone()],
            ..line(column.index(), column.title, role, why)
        })
    }

    /// The role of a column by which the block's kind is known.
    fn key_role(&self, column: &Column) -> Option<Role> {
        let (columns, index) = (&self.block.columns, column.index());
        let is_in = |heading| find_group(columns, heading).iter().any(|it| it.index() == index);
        let is = |heading| {
            find(columns, heading)
                .is_some_and(|it| it.index() == index && !self.known.claims(&it.name))
        };
        let is_key =
            index == self.block.key_column() && (!self.block.is_stated || is_in(Heading::State));
        match self.block.kind {
            BlockKind::Words if is_key => Some(if column.meanings.has(Heading::InputWord) {
                Role::InputWord
            } else {
                Role::OutputWord
            }),
            BlockKind::Transitions if is_in(Heading::State) => Some(Role::State),
            BlockKind::Transitions => is_in(Heading::Next).then_some(Role::Next),
            _ if is_key => Some(Role::State),
            BlockKind::Scenarios => {
                (self.block.column(Heading::Mode) == Some(index)).then_some(Role::Mode)
            }
            BlockKind::States if is(Heading::Parent) => Some(Role::Parent),
            BlockKind::States if is(Heading::Entry) => Some(Role::Entry),
            BlockKind::States if is(Heading::Exit) => Some(Role::Exit),
            BlockKind::States => is(Heading::Initial).then_some(Role::Initial),
            _ => None,
        }
    }

    fn cells(&self, column: &Column) -> impl Iterator<Item = Text<'a>> + Clone {
        let index = column.index();
        self.block.rows.iter().filter_map(move |&row| self.block.text(row, index).filled())
    }

    /// Whether the column has this heading's meaning, and is not a signal that is called so.
    fn means(&self, column: &Column, heading: Heading) -> bool {
        let is_usual = [EVENT, ACTION].iter().any(|usual| column.name.eq_ignore_ascii_case(usual));
        let holds_bits = || {
            let is_bit = |cell: Text| matches!(cell.text, "0" | "1");
            self.cells(column).all(|it| is_bit(it) || is_any_value(it.text))
                && self.cells(column).any(is_bit)
        };
        column.meanings.has(heading)
            && (is_usual || (!self.known.claims(&column.name) && !holds_bits()))
    }

    /// A full column `Priority` is a signal where it could not rank the rows: an input if two rows
    /// differ in nothing else, since one could then never fire; an output if no two rows can both apply.
    fn is_priority(&self, column: &Column) -> bool {
        let block = self.block;
        let is_input = |it: &Column| self.direction(it).is_ok_and(|it| it.0 == Direction::In);
        let is_condition = |it: &&Column| {
            it.index() != column.index()
                && self.key_role(it).is_none()
                && self.numbering(it).is_none()
                && (it.meanings.has_any(&[Heading::Event, Heading::Guard])
                    || (it.meanings.is_plain() && is_input(it)))
        };
        let is_signal = || {
            let conditions: Vec<&Column> = block.columns.iter().filter(is_condition).collect();
            let (mut rows, mut state) = (HashSet::new(), "");
            for &row in &block.rows {
                state = block.key(row).filled().map_or(state, |key| key.text);
                let cells = conditions.iter().map(|it| block.text(row, it.index()).text);
                rows.insert(std::iter::once(state).chain(cells).collect::<Vec<_>>());
            }
            let has_twins = rows.len() < block.rows.len();
            let is_one_value = |text: &&str| {
                !text.is_empty()
                    && !is_any_value(text)
                    && !text.to_lowercase().starts_with("any")
                    && text.chars().all(|it| it.is_alphanumeric() || " _".contains(it))
            };
            let may_overlap = has_twins
                || conditions.iter().any(|it| it.meanings.has(Heading::Guard))
                || !rows.iter().flatten().all(is_one_value);
            if is_input(column) { has_twins } else { !may_overlap }
        };
        column.meanings.has(Heading::Priority)
            && !self.known.claims(&column.name)
            && self.cells(column).all(|cell| integer(cell.text).is_some() || is_dash(cell.text))
            && !(self.cells(column).count() == block.rows.len() && is_signal())
    }

    /// Why the column seems only to number the rows, if it does.
    fn numbering(&self, column: &Column) -> Option<&'static str> {
        let block = self.block;
        let is_first = column.index() == block.span.start;
        let is_distinct = || {
            let mut seen = HashSet::new();
            // Beside the states of a list, distinct numbers may as well be an input's.
            (is_first || block.kind == BlockKind::States)
                && self.cells(column).all(|cell| seen.insert(cell.text) && !is_any_value(cell.text))
        };
        // 1 and 2 are as likely an input's two values.
        let counts_up = || {
            let mut numbers = (1..).zip(&block.rows);
            block.rows.len() > 2
                && numbers.all(|(number, &row)| {
                    integer(block.text(row, column.index()).text) == Some(number)
                })
        };
        match column.meanings {
            _ if column.title.is_quoted() || column.group.is_some() => None,
            _ if self.known.declaration(&column.name).is_some() => None,
            it if it.surely(Heading::Number) => {
                (is_first || counts_up() || is_distinct()).then_some("it numbers the rows")
            }
            it if it.has(Heading::Number) => (is_first && is_distinct()).then_some(WEAK_NUMBER),
            it if it.has(Heading::Priority) => None,
            _ => (is_first && counts_up()).then_some(COUNTS_UP),
        }
    }

    fn direction(&self, column: &Column) -> Result<(Direction, &'static str), Refusal> {
        let says = |inputs: bool, outputs: bool, why| {
            (inputs || outputs)
                .then_some((if inputs { Direction::In } else { Direction::Out }, why))
        };
        let (group, meanings) = (column.group, column.meanings);
        let next = find_group(&self.block.columns, Heading::Next).first().map(|next| next.index());
        let by_place = match self.block.kind {
            BlockKind::Words => {
                let is_input = self.block.column(Heading::InputWord).is_some();
                return Ok((
                    if is_input { Direction::In } else { Direction::Out },
                    "the block names such words",
                ));
            }
            BlockKind::States => Some((Direction::Out, "a list of states gives their outputs")),
            BlockKind::Transitions if Some(column.index()) < next => {
                Some((Direction::In, LEFT_OF_NEXT))
            }
            BlockKind::Transitions => Some((Direction::Out, RIGHT_OF_NEXT)),
            _ => self.known.direction(&column.name).map(|it| (it, "another block has this signal")),
        };
        says(group == Some(Heading::Inputs), group == Some(Heading::Outputs), "the heading above it")
            // A variable is tested left of the next state, and assigned right of it.
            .or(self.known.declaration(&column.name).filter(|&it| it != Direction::Var).map(|it| (it, "the Signals block")))
            .or(says(
                meanings.has_any(&[Heading::Inputs, Heading::InputWord]),
                meanings.has_any(&[Heading::Outputs, Heading::OutputWord]),
                HEADED,
            ))
            .or(by_place)
            .ok_or_else(|| {
                let help = "put `Inputs` and `Outputs` in a row above the header, declare the signals in a Signals block, or give the roles in `columns`";
                ("nothing says whether this column is an input or an output".to_owned(), help.to_owned())
            })
    }
}

/// For a stated role that this kind of block does not have.
pub(super) fn misplaced(entry: &Entry, axis: Axis, index: u32, kind: BlockKind) -> Refusal {
    let message = format!(
        "{} cannot have the role `{}` in {}",
        axis.line_name(index),
        entry.role.name(),
        kind.names().1
    );
    (message, format!("correct `{}`, or set `layout` if the table is of another kind", axis.key()))
}
