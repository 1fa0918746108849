//! A matrix's rows and columns as lines of states, of events, and of other things about states.

use crate::model::{Code, Finding};
use crate::read::block::{Block, Frame, Line};
use crate::read::cell::Text;
use crate::read::cell::label::numbered;
use crate::read::detect::{self, Hits};
use crate::read::machine::Reader;
use crate::read::settings::Layout;
use crate::read::vocabulary::{self, Heading};

/// The lines that share a label: one of targets, and perhaps some of outputs.
#[derive(Debug, Clone)]
pub(super) struct Band<'a> {
    pub(super) label: Text<'a>,
    pub(super) alias: Option<Text<'a>>,
    pub(super) next: Option<u32>,
    /// Each line of outputs, with `Action` or `Outputs`.
    pub(super) outputs: Vec<(u32, Heading)>,
    pub(super) note: Option<String>,
}

/// How the matrix lies: as set, else by whose names its cells use. `before` is how the last one lay.
pub(super) fn layout(
    block: &Block,
    frame: &Frame,
    before: Option<Layout>,
    reader: &mut Reader,
) -> Option<Layout> {
    if let Some(layout) = reader.settings.layout {
        return Some(layout);
    }
    let hits = Hits::of(block.sheet, frame, &block.rows);
    let corner = frame.corner.iter().find_map(|corner| {
        let begins = |heading| vocabulary::begins_with(corner.text, heading);
        (begins(Heading::State) != begins(Heading::Event)).then(|| begins(Heading::State))
    });
    let banded = |meanings: vocabulary::Meanings| {
        (meanings.has(Heading::State) != meanings.has(Heading::Event))
            .then(|| meanings.has(Heading::State))
    };
    let says_down = banded(frame.down).or(banded(frame.across).map(|across| !across)).or(corner);
    let is_down = match hits.rows.cmp(&hits.columns) {
        _ if hits.square => None,
        std::cmp::Ordering::Equal => {
            before.map(|before| before == Layout::StatesDown).or(says_down)
        }
        order => Some(order.is_gt()),
    };
    if is_down.is_none() {
        let (message, help) = if hits.square {
            (
                "both edges of this matrix have the same names",
                "set `layout` to `from-to` if a row's state goes to a column's, or to `to-from`",
            )
        } else {
            (
                "the cells of this matrix do not show which edge has the states",
                "set `layout` to `states-down` or `states-across`",
            )
        };
        reader.remarks.push(Finding::new(Code::Ambiguous, message, help).at(block.place()));
    }
    Some(if is_down? { Layout::StatesDown } else { Layout::StatesAcross })
}

/// The rows' bands, and the columns'.
pub(super) fn bands<'a>(
    block: &Block<'a>,
    frame: &Frame<'a>,
    reader: &mut Reader<'a>,
) -> (Vec<Band<'a>>, Vec<Band<'a>>) {
    let mut lines: Vec<(Line, Option<String>)> = Vec::new();
    for (index, &row) in (0..).zip(&block.rows) {
        let cell = |column: Option<u32>| block.text(row, column?).filled();
        let role = cell(frame.role_column).and_then(|role| detect::role(role.text));
        let above =
            lines.last().filter(|_| frame.role_column.is_some()).map(|(line, _)| line.label);
        match block.key(row).filled().or(above) {
            Some(label) => lines.push((
                Line { index, label, alias: cell(frame.alias_column), role },
                cell(frame.note_column).map(|note| note.text.to_owned()),
            )),
            None => reader.remarks.error(
                Code::BlankCell,
                block.key(row),
                "a row of the matrix has no label",
                "write its state or event",
            ),
        }
    }
    (joined(lines.into_iter()), joined(frame.columns.iter().map(|&line| (line, None))))
}

fn joined<'a>(lines: impl Iterator<Item = (Line<'a>, Option<String>)>) -> Vec<Band<'a>> {
    let mut bands: Vec<Band> = Vec::new();
    let mut last_with = rustc_hash::FxHashMap::default();
    for (line, note) in lines {
        let is_next = line.role.is_none_or(|role| role == Heading::Next);
        let has_room = |&at: &usize| {
            if is_next {
                line.role.is_some() && bands[at].next.is_none()
            } else {
                bands[at].outputs.iter().all(|&(_, role)| Some(role) != line.role)
            }
        };
        let at = last_with.get(line.label.text).copied().filter(has_room).unwrap_or_else(|| {
            bands.push(Band {
                label: line.label,
                alias: line.alias,
                next: None,
                outputs: Vec::new(),
                note,
            });
            bands.len() - 1
        });
        last_with.insert(line.label.text, at);
        match line.role.filter(|_| !is_next) {
            Some(role) => bands[at].outputs.push((line.index, role)),
            None => bands[at].next = Some(line.index),
        }
    }
    bands
}

/// Takes labels such as `3 Idle` apart, where all are written so and no cell has a whole one.
pub(super) fn split_numbers<'a>(states: &mut [Band<'a>], cells: impl Fn() -> Vec<Text<'a>>) {
    let is_numbered = |band: &Band| {
        band.label.is_any_state() || (band.alias.is_none() && numbered(band.label).is_some())
    };
    if !states.iter().all(is_numbered) {
        return;
    }
    let whole: std::collections::HashSet<&str> =
        states.iter().map(|band| band.label.text).collect();
    let mut parts = cells().into_iter().flat_map(crate::read::cell::alternative::possible_targets);
    if !parts.any(|part| whole.contains(part.text) && !part.is_any_state()) {
        for band in states {
            if let Some((name, number)) = numbered(band.label) {
                (band.label, band.alias) = (name, Some(number));
            }
        }
    }
}
