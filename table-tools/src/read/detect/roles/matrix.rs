//! How a matrix lies, and the roles of its rows and columns.

use std::collections::HashSet;

use super::list::misplaced;
use super::{HEADED, Known, STATED, line};
use crate::model::{ACTION, Code, Finding, Place};
use crate::read::cell::alternative::possible_targets;
use crate::read::cell::declaration::Direction;
use crate::read::cell::{Text, integer};
use crate::read::detect::candidate::{Candidate, Frame, Lane};
use crate::read::detect::evidence::Hits;
use crate::read::detect::{Scene, frame};
use crate::read::layout::stated::{Axis, Entry};
use crate::read::layout::{Block, BlockKind, Label, Line, Orientation, Role};
use crate::read::vocabulary::{self, Heading};

const ON_THE_EDGE: &str = "it is on the edge of the matrix";

/// As stated, else by whose names the cells use. `before` is how the matrix before this one lay,
/// as a wide one may be printed in two halves.
pub(super) fn orientation(
    block: &Candidate,
    frame: &Frame,
    before: &mut Option<Orientation>,
    scene: &Scene,
    findings: &mut Vec<Finding>,
) -> Orientation {
    let set = match scene.settings.layout.filter(|_| scene.own_sheets.contains(&block.sheet)) {
        Some(BlockKind::Matrix(orientation)) => Some(orientation),
        _ => frame.orientation,
    };
    if let Some(orientation) = set {
        return *before.insert(orientation);
    }
    let hits = Hits::of(block.sheet, frame, &block.rows);
    let names_states = |has: &dyn Fn(Heading) -> bool| {
        (has(Heading::State) != has(Heading::Event)).then(|| has(Heading::State))
    };
    let corner = frame
        .corner
        .iter()
        .find_map(|it| names_states(&|heading| vocabulary::begins_with(it.text, heading)));
    let says_down = names_states(&|heading| frame.down.has(heading))
        .or(names_states(&|heading| frame.across.has(heading)).map(|across| !across))
        .or(corner);
    let is_down = match hits.rows.cmp(&hits.columns) {
        _ if hits.square => None,
        std::cmp::Ordering::Equal => before.map(|it| it == Orientation::StatesDown).or(says_down),
        order => Some(order.is_gt()),
    };
    let (guess, message, help) = match is_down {
        Some(true) => return *before.insert(Orientation::StatesDown),
        Some(false) => return *before.insert(Orientation::StatesAcross),
        None if hits.square => (
            Orientation::FromTo,
            "both edges of this matrix have the same names",
            "set `layout` to `from-to` if a row's state goes to a column's, or to `to-from`",
        ),
        None => (
            Orientation::StatesDown,
            "the cells of this matrix do not show which edge has the states",
            "set `layout` to `states-down` or `states-across`; if it is a list, give the roles in `columns`",
        ),
    };
    findings.push(Finding::new(Code::Ambiguous, message, help).at(block.place()));
    guess
}

pub(super) fn block(
    candidate: &Candidate,
    frame: &Frame,
    kind: BlockKind,
    known: &Known,
    scene: &Scene,
    findings: &mut Vec<Finding>,
) -> Block {
    let mut block = super::block(candidate, kind, Vec::new());
    let rows = row_edges(candidate, frame);
    let (is_across, is_square) = (block.is_across(), block.is_square());
    let (states, others) =
        if is_across { (&frame.columns[..], &rows[..]) } else { (&rows[..], &frame.columns[..]) };
    let matrix =
        MatrixRoles { block: candidate, kind, is_across, is_square, states, others, known, scene };
    let (states, others) = (matrix.lines(true, findings), matrix.lines(false, findings));
    (block.columns, block.row_lines) = if is_across { (states, others) } else { (others, states) };
    block.columns.extend(label_columns(candidate, frame, is_across, scene));
    block.columns.sort_by_key(|line| line.index);
    block
}

fn row_edges<'a>(block: &Candidate<'a>, frame: &Frame) -> Vec<Lane<'a>> {
    let mut edges: Vec<Lane> = Vec::new();
    for &row in &block.rows {
        let cell = |column: Option<u32>| block.text(row, column?).filled();
        let above = edges.last().filter(|_| frame.role_column.is_some()).map(|edge| edge.label);
        edges.push(Lane {
            index: row.number,
            label: block.key(row).filled().or(above).unwrap_or(block.key(row)),
            alias: cell(frame.alias_column),
            role: cell(frame.role_column).and_then(|role| frame::role(role.text)),
        });
    }
    edges
}

/// The columns that say what each row is, and those that are stated as `ignore`.
fn label_columns(block: &Candidate, frame: &Frame, is_across: bool, scene: &Scene) -> Vec<Line> {
    let stated = |index: u32| scene.settings.columns().role(index).filter(|_| block.is_stated);
    let line = |index: u32| {
        let is = |column: Option<u32>| column == Some(index);
        let (role, why) = match () {
            _ if index == frame.name_column && is_across => (Role::Header, ON_THE_EDGE),
            _ if index == frame.name_column => (Role::State, ON_THE_EDGE),
            _ if is(frame.alias_column) => (Role::Number, "it has a number or a code for each row"),
            _ if is(frame.role_column) => (Role::RowKind, "its cells say `Next` or `Action`"),
            _ if is(frame.note_column) => (Role::Note, HEADED),
            _ if frame.columns.binary_search_by_key(&index, |edge| edge.index).is_ok() => {
                return None;
            }
            _ if index < frame.name_column || stated(index).is_some() => {
                (Role::Ignore, "it only groups the rows")
            }
            _ => return None,
        };
        let place = Place { column: index, ..block.place() };
        let cell =
            block.header.clone().rev().find_map(|row| scene.sheet(block.sheet).cell(row, index));
        let why = if stated(index).is_some() { STATED } else { why };
        Some(line(index, Text::plain(cell.map_or("", |cell| cell.text), place), role, why))
    };
    block.span.clone().filter_map(line).collect()
}

struct MatrixRoles<'m, 'a> {
    block: &'m Candidate<'a>,
    kind: BlockKind,
    is_across: bool,
    is_square: bool,
    /// The edge with the states that are left.
    states: &'m [Lane<'a>],
    /// The other: events, or in a from-to matrix the states that are entered.
    others: &'m [Lane<'a>],
    known: &'m Known,
    scene: &'m Scene<'m, 'm>,
}

impl<'a> MatrixRoles<'_, 'a> {
    /// The lines of the states' edge, or of the other.
    fn lines(&self, of_states: bool, findings: &mut Vec<Finding>) -> Vec<Line> {
        let (edges, own) =
            if of_states { (self.states, Role::State) } else { (self.others, Role::Next) };
        let settings = self.scene.settings;
        let (axis, stated) = if of_states == self.is_across {
            (Axis::Columns, settings.columns())
        } else {
            (Axis::Rows, settings.rows())
        };
        let stated_at = |edge: &Lane| stated.at(edge.index).filter(|_| self.block.is_stated);
        let holds_targets = |edge: &&Lane| {
            stated_at(edge)
                .map_or(edge.role.is_none_or(|it| it == Heading::Next), |it| it.role == Role::Next)
        };
        let events: HashSet<&str> =
            edges.iter().filter(holds_targets).map(|edge| edge.label.text).collect();
        let mut lines: Vec<Line> = Vec::new();
        for (at, edge) in edges.iter().enumerate() {
            let entry = stated_at(edge);
            let (role, why) = match entry {
                Some(entry) => (entry.role, STATED),
                None if of_states => self.state_role(edge),
                None => self.other_role(at, events.contains(edge.label.text)),
            };
            let mut line = Line {
                code: edge.alias.map(Label::from),
                ..line(edge.index, edge.label, role, why)
            };
            if let Some(entry) = entry {
                let owner = lines.iter().rfind(|line| line.role == own);
                if let Err((message, help)) = self.follow(entry, &mut line, own, owner, axis) {
                    findings.push(Finding::new(Code::BadValue, message, help).at(edge.label.place));
                }
            }
            if line.role == Role::Next
                && self.block.header.is_empty()
                && line.heading.text.is_empty()
            {
                line.heading.text = axis.label(edge.index);
            }
            if line.role == Role::Output && line.signals.is_empty() {
                let is_actions = entry.is_none() && why == STATE_ACTIONS;
                let name = edge
                    .label
                    .filled()
                    .map_or_else(|| axis.label(edge.index), |it| it.name().into_owned());
                line.signals.push(if is_actions { ACTION.to_owned() } else { name });
            }
            lines.push(line);
        }
        lines
    }

    /// Fits a stated role to the edge whose lines have the role `own`. `owner` is the last such line.
    fn follow(
        &self,
        entry: &Entry,
        line: &mut Line,
        own: Role,
        owner: Option<&Line>,
        axis: Axis,
    ) -> Result<(), (String, String)> {
        match (entry.role, owner) {
            (Role::State | Role::Next, _) if own == Role::State || self.is_square => {
                line.role = own
            }
            (Role::Next, _) if !entry.signals.is_empty() => {
                line.heading.text = entry.signals.join("|")
            }
            (Role::Next | Role::Note | Role::Ignore, _) => {}
            (Role::Action, Some(owner)) => line.heading.text.clone_from(&owner.heading.text),
            (Role::Action, None) if own == Role::Next => {
                (line.role, line.signals) = (Role::Output, vec![ACTION.to_owned()])
            }
            (Role::Output | Role::Parent | Role::Initial | Role::Entry | Role::Exit, _)
                if own == Role::Next =>
            {
                line.signals.clone_from(&entry.signals)
            }
            _ => {
                line.role = Role::Ignore;
                return Err(misplaced(entry, axis, line.index, self.kind));
            }
        }
        Ok(())
    }

    fn cell(&self, state: usize, other: usize) -> Text<'a> {
        let (row, column) = if self.is_across {
            (other, self.states[state].index)
        } else {
            (state, self.others[other].index)
        };
        self.block.text(self.block.rows[row], column)
    }

    /// The cells of a line of the other edge, in the lines of targets of each state.
    fn along(&self, other: usize) -> impl Iterator<Item = Text<'a>> + Clone {
        let has_targets = |edge: &Lane| {
            edge.role.is_none_or(|role| role == Heading::Next) && !edge.label.is_any_state()
        };
        let states = self.states.iter().enumerate().filter(move |(_, edge)| has_targets(edge));
        states.map(move |(state, _)| self.cell(state, other))
    }

    fn state_role(&self, edge: &Lane) -> (Role, &'static str) {
        let is_meant =
            |cell: Text| possible_targets(cell).iter().any(|part| part.text == edge.label.text);
        // With the states across, a last column of notes is about the events.
        let holds_notes = || {
            vocabulary::header(edge.label.text).has(Heading::Note)
                && !self.others.iter().any(|other| is_meant(other.label))
                && !(0..self.others.len()).flat_map(|other| self.along(other)).any(is_meant)
        };
        match edge.role {
            Some(Heading::Action) => (Role::Action, HEADED),
            Some(Heading::Outputs) => (Role::RuleOutput, HEADED),
            _ if self.is_across && holds_notes() => (Role::Note, HEADED),
            _ => (Role::State, ON_THE_EDGE),
        }
    }

    /// `has_targets`: some line with this one's label holds targets.
    fn other_role(&self, at: usize, has_targets: bool) -> (Role, &'static str) {
        let (edge, meanings) = (&self.others[at], vocabulary::header(self.others[at].label.text));
        let event = (
            Role::Next,
            if self.is_square {
                "its label is a state"
            } else {
                "its label is an event or a condition"
            },
        );
        match edge.role {
            Some(Heading::Action) if has_targets => return (Role::Action, HEADED),
            Some(Heading::Outputs) if has_targets => return (Role::RuleOutput, HEADED),
            _ if self.is_square && self.known.is_state(edge.label) => return event,
            Some(Heading::Action) if meanings.has(Heading::Action) => {
                return (Role::Output, STATE_ACTIONS);
            }
            Some(Heading::Action | Heading::Outputs) => {
                return (Role::Output, "the heading above it");
            }
            _ => {}
        }
        let headings = [
            (Heading::Note, (Role::Note, HEADED)),
            (Heading::Outputs, (Role::OutputWord, HEADED)),
            (Heading::OutputWord, (Role::OutputWord, HEADED)),
            (Heading::Action, (Role::Output, STATE_ACTIONS)),
            (Heading::Parent, (Role::Parent, HEADED)),
            (Heading::Entry, (Role::Entry, HEADED)),
            (Heading::Exit, (Role::Exit, HEADED)),
            (Heading::Initial, (Role::Initial, HEADED)),
        ];
        let role = match self.known.declaration(&edge.label.name()) {
            Some(Direction::Out) if !meanings.has(Heading::Action) => {
                return (Role::Output, "the Signals block");
            }
            Some(Direction::In | Direction::Var) => return event,
            None if meanings.is_plain() && self.holds_bits(at) => {
                return (Role::Output, "it holds zeros and ones, which are no states");
            }
            _ => headings.into_iter().find(|&(heading, _)| meanings.has(heading)),
        };
        // An event may be called `comment` or `out`; most of its cells then hold targets.
        let cells = self.along(at).filter_map(Text::filled);
        let is_target = |cell: &Text| {
            integer(cell.text).is_none()
                && possible_targets(*cell).into_iter().any(|part| self.known.is_exact_target(part))
        };
        let is_usual =
            ["output", "outputs", "parent"].contains(&edge.label.text.to_lowercase().as_str());
        let is_aside =
            |_: &_| is_usual || cells.clone().filter(is_target).count() * 2 <= cells.count();
        role.filter(is_aside).map_or(event, |(_, role)| role)
    }

    /// Whether a line after the first has only zeros and ones, where those can be neither states nor marks.
    fn holds_bits(&self, at: usize) -> bool {
        let is_bit = |cell: Text| {
            matches!(cell.text, "0" | "1")
                && !self.known.is_state(cell)
                && self.scene.settings.mark(cell.text).is_none()
                && !self.scene.settings.is_empty_mark(cell.text)
        };
        let follows_events =
            self.others[..at].iter().any(|it| it.role.is_none_or(|role| role == Heading::Next));
        follows_events && self.along(at).all(is_bit) && self.along(at).any(|cell| cell.text == "1")
    }
}

const STATE_ACTIONS: &str = "its heading says that it holds each state's actions";
