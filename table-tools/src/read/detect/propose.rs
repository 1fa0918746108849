//! The settings under which a table with unknown headings would make sense.
//!
//! In any state table, one column names the states and at least one other names them again. A
//! proposal rests on that alone, so it is only ever offered in a message, and never applied.

use std::collections::HashSet;

use super::Scene;
use super::patch::Patch;
use super::region::Region;
use super::thresholds::{
    COMPARED_LINES, HEADER_ROWS, SAMPLED_LINES, TARGETS_IN_COLUMN, WORDS_IN_A_NAME,
};
use crate::model::{Place, SheetId, name};
use crate::read::cell::alternative::possible_targets;
use crate::read::cell::{Keyword, Text, bit, integer, is_any_value, is_mark, label, text_at};
use crate::read::layout::Role;
use crate::read::layout::stated::{Axis, Stated};
use crate::read::vocabulary::{self, Heading, Meanings};

const EARLIER: [&str; 6] = ["previous", "prev", "prior", "old", "last", "before"];
/// How the words begin that head a flag of each state.
const FLAGS: [&str; 5] = ["accept", "success", "final", "terminal", "flag"];

/// How a table might be read.
pub(super) struct Proposal {
    sheet: SheetId,
    pub(super) is_matrix: bool,
    columns: Stated,
    /// The row of its header, or its first row if it has none.
    pub(super) top: u32,
    has_header: bool,
    /// The rows of the table above its header.
    titles: Vec<u32>,
    /// How many states its columns of targets name.
    pub(super) strength: usize,
    /// The tops of its columns of states and of targets.
    pub(super) places: Vec<Place>,
}

/// One column of a table.
struct SampledColumn<'a> {
    index: u32,
    /// One for each row, blank or not.
    cells: Vec<Text<'a>>,
    /// The ways in which another cell could name one of these.
    names: HashSet<String>,
    /// All that each of its cells might refer to.
    targets: Vec<Vec<String>>,
    /// What the words at its top hint at.
    hints: Meanings,
}

impl<'a> SampledColumn<'a> {
    fn of(patch: &Patch<'a>, index: u32) -> Self {
        let rows = patch.rows.iter().take(COMPARED_LINES);
        let cells: Vec<Text> = rows.map(|&row| text_at(patch.sheet, row, index)).collect();
        let filled = cells
            .iter()
            .copied()
            .filter(|&cell| !cell.is_blank() && (!is_no_target(cell) || cell.text == "0"));
        let targets = |cell: &Text| match cell.filled() {
            Some(cell) => possible_targets(cell).iter().map(|part| part.key()).collect(),
            None => Vec::new(),
        };
        let tops = cells.iter().take(2).map(|cell| vocabulary::hinted(cell.text));
        Self {
            index,
            names: filled.flat_map(label::spellings).collect(),
            targets: cells.iter().map(targets).collect(),
            hints: tops.into_iter().find(|it| !it.is_plain()).unwrap_or_default(),
            cells,
        }
    }

    /// How many different states of `states` it names, if it is a column of targets.
    fn reach(&self, states: &Self) -> Option<usize> {
        let mut named = HashSet::new();
        let (mut hits, mut cells, mut moves) = (0, 0, false);
        for (row, ((cell, targets), state)) in
            self.cells.iter().zip(&self.targets).zip(&states.cells).enumerate()
        {
            let found = targets.iter().find(|&target| states.names.contains(target));
            let is_hit = found.is_some() || Keyword::of(cell.text).is_some();
            hits += usize::from(is_hit);
            let may_be_heading = hits == 0 && row < HEADER_ROWS - 1;
            cells +=
                usize::from(is_hit || !(may_be_heading || cell.is_blank() || is_no_target(*cell)));
            moves |= found.is_some() && cell.text != state.text;
            named.extend(found);
        }
        // Any two columns of bits agree.
        let are_bits = states.names.iter().filter(|name| bit(name).is_none()).count()
            <= HEADER_ROWS
            && named.iter().all(|name| bit(name).is_some())
            && !self.hints.has(Heading::Next);
        // One number that agrees may be the column's own, in the header.
        let is_chance = hits == 1 && named.iter().all(|name| integer(name).is_some());
        let is_flag = (1..HEADER_ROWS.min(self.cells.len()))
            .any(|first| is_flag(self.cells[first - 1], self.body(first)));
        (moves && !are_bits && !is_chance && !is_flag && TARGETS_IN_COLUMN.is_reached(hits, cells))
            .then_some(named.len())
    }

    /// Its cells from this row on that are not blank.
    fn body(&self, first: usize) -> impl Iterator<Item = Text<'a>> + Clone {
        self.cells[first..].iter().filter_map(|cell| cell.filled())
    }

    /// Whether its heading is like `Previous state`, beside which `State` is the one that follows.
    fn is_earlier(&self) -> bool {
        let tops = self.cells.iter().take(2).map(|cell| cell.text.to_lowercase());
        tops.into_iter().any(|top| top.split([' ', '_']).any(|word| EARLIER.contains(&word)))
    }

    fn is_distinct(&self, first: usize) -> bool {
        let mut seen = HashSet::new();
        self.body(first).all(|cell| seen.insert(cell.text))
    }
}

impl Proposal {
    pub(super) fn of(patch: &Patch) -> Option<Self> {
        let columns: Vec<SampledColumn> = patch
            .span
            .clone()
            .take(COMPARED_LINES)
            .map(|index| SampledColumn::of(patch, index))
            .collect();
        if let Some(proposal) = Self::of_bits(patch, &columns) {
            return Some(proposal);
        }
        let pairing = |at: usize| {
            let states = &columns[at];
            let others = columns.iter().filter(|other| other.index != states.index);
            let nexts: Vec<_> = others.filter_map(|it| Some((it.reach(states)?, it))).collect();
            let hint = |column: &SampledColumn, heading| usize::from(column.hints.has(heading));
            let &(reach, next) =
                nexts.iter().rev().max_by_key(|(reach, it)| (hint(it, Heading::Next), *reach))?;
            let is_matrix = nexts.len() > 2 || (nexts.len() > 1 && states.is_distinct(1));
            let strength = if is_matrix { nexts.iter().map(|it| it.0).sum() } else { reach };
            let hints = hint(states, Heading::State)
                + hint(next, Heading::Next)
                + usize::from(states.is_earlier())
                + 1
                - hint(states, Heading::Next);
            let nexts =
                if is_matrix { nexts.into_iter().map(|it| it.1).collect() } else { vec![next] };
            Some(((nexts.len(), hints, strength), states, nexts))
        };
        let ((_, _, strength), states, nexts) = (0..columns.len().min(SAMPLED_LINES))
            .rev()
            .filter_map(pairing)
            .max_by_key(|it| it.0)?;
        if strength < 2 {
            return None;
        }
        // A heading is no state: no other cell names it.
        let is_heading = |&row: &usize| {
            let name = states.cells[row].key();
            let is_target = nexts.iter().any(|it| {
                it.targets.iter().skip(HEADER_ROWS.min(row + 1)).any(|it| it.contains(&name))
            });
            let has_target = nexts.iter().any(|it| {
                it.targets[row].iter().any(|it| states.names.contains(it) && *it != name)
            });
            // No move need lead to the first of the states 0, 1, 2.
            let number = |row: usize| integer(states.cells[row].text);
            let counts = number(row).is_some_and(|it| it.checked_add(1) == number(row + 1));
            let is_headed = vocabulary::header(states.cells[row].text).has(Heading::State);
            !is_target && !counts && (!has_target || is_headed || states.cells[row].is_blank())
        };
        let first = (0..(if patch.is_drawn { 1 } else { HEADER_ROWS }).min(states.cells.len() - 1))
            .take_while(is_heading)
            .count();
        let mut stated = Stated::none(Axis::Columns);
        stated.add(states.index, Role::State, Vec::new());
        nexts.iter().for_each(|next| stated.add(next.index, Role::Next, Vec::new()));
        let is_matrix = nexts.len() > 1;
        let has_events =
            columns.iter().any(|it| it.hints.has(Heading::Event) && stated.at(it.index).is_none());
        for column in &columns {
            let role = if is_matrix {
                let heading = first.checked_sub(1).map(|row| column.cells[row]);
                let follows = column.index.checked_sub(1).and_then(|left| stated.role(left))
                    == Some(Role::Next);
                let is_headed = heading.is_some_and(|it| !it.is_blank());
                let has_marks = column.body(first).all(is_no_target);
                // In a sparse matrix, an event may have one target, or only marks.
                let has_targets = column.body(first).all(|it| {
                    is_no_target(it) || (bit(it.text).is_none() && states.names.contains(&it.key()))
                });
                let is_lone = column.body(first).count() == 1
                    && column.body(first).all(|it| states.names.contains(&it.key()));
                match () {
                    _ if column.index < states.index => Role::Ignore,
                    _ if (has_targets || is_lone) && is_headed => Role::Next,
                    _ if has_marks && !follows => Role::Ignore,
                    _ if column.body(first).all(is_negative) => Role::Ignore,
                    _ => matrix_role(column.body(first), follows && !is_headed),
                }
            } else {
                let wants_events = !has_events && !stated.has(Role::Event);
                list_role(column, first, nexts[0].index, wants_events)
            };
            stated.add(column.index, role, Vec::new());
        }
        let keys: Vec<&SampledColumn> = [states].into_iter().chain(nexts).collect();
        Some(Self::new(patch, stated, first, strength, &keys))
    }

    /// The same matrix with the events that stand to the right of blank columns, if there are any.
    pub(super) fn widened(&self, own: &Patch, all: &[Patch], region: &Region) -> Option<Self> {
        let beside = all.iter().filter(|it| it.sheet == own.sheet && it.top() == own.top());
        let end = beside
            .map(|it| it.span.end)
            .max()
            .filter(|&end| self.is_matrix && end > own.span.end)?;
        let wide = Self::of(&Patch::new(region, own.numbers(), own.span.start..end))?;
        // Another table would have a column of states of its own.
        let has_only_events = (own.span.end..end)
            .all(|it| matches!(wide.columns.role(it), Some(Role::Next | Role::Ignore)));
        (has_only_events && wide.places[0] == self.places[0]).then_some(wide)
    }

    /// A truth table, in which a heading like `State` spans as many bits as one like `Next`.
    fn of_bits(patch: &Patch, columns: &[SampledColumn]) -> Option<Self> {
        let is_bit = |cell: Text| matches!(cell.text, "0" | "1") || is_any_value(cell.text);
        let top = columns.iter().find(|it| it.hints.has(Heading::Next))?;
        let first = top.cells.iter().take(HEADER_ROWS + 1).position(|&cell| is_bit(cell))?;
        let (mut stated, mut group) = (Stated::none(Axis::Columns), Meanings::default());
        for column in columns {
            // A heading that is not merged stands over the first column of its group.
            group = column.cells[0].filled().map_or(group, |it| vocabulary::hinted(it.text));
            let role = match () {
                _ if column.body(first).next().is_none() || !column.body(first).all(is_bit) => {
                    Role::Ignore
                }
                _ if group.has(Heading::Next) => Role::Next,
                _ if group.has(Heading::State) => Role::State,
                _ if group.has(Heading::Outputs) => Role::Output,
                _ if group.has(Heading::Inputs) || column.index < top.index => Role::Input,
                _ => Role::Output,
            };
            stated.add(column.index, role, Vec::new());
        }
        let bits = stated.lines_of(Role::State).count();
        let states = columns.iter().find(|it| stated.role(it.index) == Some(Role::State))?;
        (bits > 1 && bits == stated.lines_of(Role::Next).count())
            .then(|| Self::new(patch, stated, first, 2 * bits, &[states, top]))
    }

    /// `first` is the row of the first rule, and `keys` are the columns of states and of targets.
    fn new(
        patch: &Patch,
        columns: Stated,
        first: usize,
        strength: usize,
        keys: &[&SampledColumn],
    ) -> Self {
        let top = first.saturating_sub(1);
        Self {
            sheet: patch.sheet,
            is_matrix: keys.len() > 2,
            columns,
            top: patch.rows[top].number,
            has_header: first > 0,
            titles: patch.rows[..top].iter().map(|row| row.number).collect(),
            strength,
            places: keys.iter().map(|column| column.cells[top].place).collect(),
        }
    }

    /// "set `columns` to `A state, B event, C next`", and whatever else it takes to pick this table.
    pub(super) fn offer(&self, scene: &Scene, is_alone: bool) -> String {
        let mut offers = vec![self.columns.as_offer()];
        let mut rows = scene.settings.rows().clone();
        self.titles.iter().for_each(|&row| rows.add(row, Role::Ignore, Vec::new()));
        if !self.has_header {
            scene.settings.rows().lines_of(Role::Header).for_each(|row| rows.remove(row));
            rows.has_no_header = true;
        } else if !is_alone || !self.titles.is_empty() {
            rows.add(self.top, Role::Header, Vec::new());
        }
        offers.extend((rows != *scene.settings.rows()).then(|| rows.as_offer()));
        let has_others =
            scene.regions.iter().filter(|it| scene.own_sheets.contains(&it.id)).count() > 1;
        let sheet = scene.sheet(self.sheet).name.as_ref().filter(|_| has_others && !is_alone);
        offers.extend(sheet.map(|name| format!("`sheet` to `{name}`")));
        format!("set {}", name::enumerated(offers))
    }
}

fn is_negative(cell: Text) -> bool {
    integer(cell.text).is_some_and(|number| number < 0)
}

/// A mark, or the `-1` that programs have for no state.
fn is_no_target(cell: Text) -> bool {
    is_mark(cell.text) || is_negative(cell)
}

/// Whether a line is headed like `Accepting` or `done?`, and has only zeros and ones.
pub(super) fn is_flag<'a>(
    heading: Text,
    mut cells: impl Iterator<Item = Text<'a>> + Clone,
) -> bool {
    let lower = heading.text.to_lowercase();
    let mut words = lower.split(|c: char| !c.is_alphabetic());
    let is_question = lower.ends_with('?') && lower.contains(char::is_alphabetic);
    (is_question || words.any(|word| FLAGS.iter().any(|flag| word.starts_with(flag))))
        && cells.clone().any(|cell| cell.text == "1")
        && cells.all(|cell| cell.text == "1" || is_no_target(cell))
}

/// The role for a column of a matrix that holds no targets.
pub(super) fn matrix_role<'a>(
    cells: impl Iterator<Item = Text<'a>> + Clone,
    is_unheaded: bool,
) -> Role {
    if is_unheaded {
        Role::Action
    } else if cells.clone().next().is_none() || cells.clone().any(Text::is_prose) {
        Role::Note
    } else {
        Role::Output
    }
}

fn list_role(column: &SampledColumn, first: usize, next: u32, wants_events: bool) -> Role {
    let (cells, hints) = (column.body(first), column.hints);
    let words: usize = cells.clone().map(|cell| cell.text.split_whitespace().count()).sum();
    let is_value = |cell: Text| {
        integer(cell.text).or(bit(cell.text).map(i64::from)).is_some() || is_any_value(cell.text)
    };
    let has_values = cells.clone().all(is_value);
    let is_code = |cell: Text| cell.text.ends_with(|c: char| c.is_ascii_digit());
    let is_first = cells.clone().next().is_some_and(|cell| {
        column.cells.len() > first + 2 && cell.place.column < next && column.is_distinct(first)
    });
    match () {
        _ if cells.clone().next().is_none() => Role::Ignore,
        _ if hints.has(Heading::Note) => Role::Note,
        _ if hints.has(Heading::Priority) && has_values => Role::Priority,
        _ if hints.has(Heading::Event) && !has_values => Role::Event,
        _ if hints.has(Heading::Guard) && !has_values => Role::Guard,
        _ if hints.has(Heading::Action) && !has_values && !wants_events => Role::Action,
        _ if hints.has(Heading::Outputs) => Role::Output,
        _ if is_first && cells.clone().all(is_code) && !hints.has(Heading::Inputs) => Role::Ignore,
        _ if has_values && (column.index < next || hints.has(Heading::Inputs)) => Role::Input,
        _ if has_values => Role::Output,
        _ if words > WORDS_IN_A_NAME * cells.count() => Role::Note,
        _ if wants_events => Role::Event,
        _ => Role::Action,
    }
}
