//! Tables that were read as one machine, and may be drafts or machines of their own.

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use super::candidate::Candidate;
use super::guesses::{guessed, is_name};
use super::patch::{Patch, patches};
use super::propose::Proposal;
use super::scan::is_comment;
use super::{Found, Scene};
use crate::model::{Finding, Place, column_letters, name};
use crate::read::cell::alternative::possible_targets;
use crate::read::cell::{Keyword, Text, integer, label};
use crate::read::layout::{BlockKind, Grid, Role};

/// `grids` and `candidates` are the same blocks.
pub(super) fn find(
    grids: &[Grid],
    candidates: &[Candidate],
    is_readable: bool,
    scene: &Scene,
) -> Option<Finding> {
    let crowded = || {
        grids
            .iter()
            .find(|it| it.kind.gives_rules() && !is_readable)
            .and_then(|it| crowded_sheet(it, scene))
    };
    several_sheets(grids, scene)
        .or_else(crowded)
        .or_else(|| several_tables(grids, candidates, scene).filter(|_| is_readable))
}

/// A sheet whose blocks make no sense, where blank rows and columns outline several state tables.
fn crowded_sheet(grid: &Grid, scene: &Scene) -> Option<Finding> {
    let region = scene.region(grid.sheet);
    let all = Found {
        left: region.rows.iter().map(|&row| (region.id, row)).collect(),
        ..Found::default()
    };
    let patches = patches(&all, scene.regions);
    let tables: Vec<_> =
        patches.iter().filter_map(|it| Some((it.range(), Proposal::of(it)?))).collect();
    let is_beside =
        |a: &Patch| patches.iter().any(|b| b.span != a.span && b.numbers().contains(&a.top()));
    if tables.is_empty()
        || (tables.len() == 1 && !patches.iter().any(is_beside))
        || scene.settings.range.is_some()
    {
        return None;
    }
    let choices = name::abridged(tables.iter().map(|(range, _)| format!("`{range}`")), " or ");
    let message =
        "this sheet has several tables, which may have been read as parts of each other".to_owned();
    Some(
        guessed(message, format!("set `range` to {choices} to read only that"))
            .at_all(tables.iter().map(|it| it.1.places[0])),
    )
}

/// Rules on several sheets, which may be drafts of one another.
fn several_sheets(grids: &[Grid], scene: &Scene) -> Option<Finding> {
    let own = || grids.iter().filter(|grid| scene.own_sheets.contains(&grid.sheet));
    let mut firsts: Vec<Place> =
        own().filter(|it| it.kind.gives_rules()).map(|it| it.place()).collect();
    firsts.dedup_by_key(|place| place.sheet);
    if firsts.len() < 2 || scene.settings.sheet.is_some() {
        return None;
    }
    let name = |sheet| scene.sheet(sheet).name.as_deref().unwrap_or_default();
    let with_rules: BTreeSet<_> = firsts.iter().map(|place| place.sheet).collect();
    let all: BTreeSet<_> = own().map(|grid| grid.sheet).collect();
    let list = |sheets: &BTreeSet<_>| {
        sheets.iter().map(|&it| name::in_list(name(it))).collect::<Vec<_>>().join(", ")
    };
    let with =
        |sheet| format!("`{}`", list(&(&all - &with_rules).into_iter().chain([sheet]).collect()));
    let choices = name::abridged(with_rules.iter().copied().map(with), " or ");
    let names = name::enumerated(with_rules.iter().map(|&sheet| name::quoted(name(sheet))));
    let message = format!(
        "the sheets {names} were read as one machine, but they may be drafts or machines of their own"
    );
    let help = format!(
        "set `sheet` to {choices} to read only that; or to `{}` if they are one machine",
        list(&all)
    );
    Some(guessed(message, help).at_all(firsts))
}

/// Tables of rules on one sheet, where one has no state in common with the first, gives the
/// first one's rules again, or is in another section of a document.
fn several_tables(grids: &[Grid], candidates: &[Candidate], scene: &Scene) -> Option<Finding> {
    let mut tables: Vec<(&Grid, Range<u32>)> = Vec::new();
    let is_own = |grid: &Grid| {
        scene.own_sheets.contains(&grid.sheet)
            && matches!(grid.kind, BlockKind::Transitions | BlockKind::Matrix(_))
    };
    for (grid, candidate) in grids.iter().zip(candidates).filter(|(grid, _)| is_own(grid)) {
        let tops: Vec<u32> =
            [grid.header.start].iter().chain(&candidate.repeats).copied().collect();
        let ends = tops.iter().skip(1).copied().chain([grid.all_rows().end]);
        tables.extend(tops.iter().zip(ends).map(|(&top, end)| (grid, top..end)));
    }
    if tables.len() < 2
        || scene.settings.range.is_some()
        || scene.settings.sheet.as_ref().is_some_and(|it| it.contains(','))
    {
        return None;
    }
    let tables: Vec<Segment> =
        tables.into_iter().map(|(grid, rows)| Segment::of(grid, rows)).collect();
    let mut joined = tables[0].states.clone();
    let mut apart: Vec<&Segment> =
        tables[1..].iter().filter(|table| !table.states.is_empty()).collect();
    while let Some(at) = apart.iter().position(|table| !table.states.is_disjoint(&joined)) {
        joined.extend(apart.remove(at).states.iter().cloned());
    }
    let repeated = || tables[1..].iter().find(|table| !table.rules.is_disjoint(&tables[0].rules));
    // Like a sheet, a section of a document may hold a draft, or the moves that are forbidden.
    let is_new_section = |two: &&[Segment]| {
        let (above, below) = (two[0].last_row(), two[1].rows.start);
        let region = scene.region(two[1].grid.sheet);
        above < below
            && two[0].grid.sheet == region.id
            && region.drawn_table(below).is_some()
            && region.rows_in(above..below).iter().any(|&row| is_comment(row))
    };
    let in_other_section = || tables.windows(2).find(is_new_section).map(|two| &two[1]);
    let (other, why) = (apart
        .first()
        .filter(|_| !joined.is_empty())
        .map(|&it| (it, "one has no state in common with the others")))
    .or_else(|| Some((repeated()?, "two give rules for the same states and events")))
    .or_else(|| Some((in_other_section()?, "they stand under different headings")))?;
    let message = format!(
        "the tables in {} were read as one machine, but {why}; they may be drafts or machines of their own",
        name::enumerated(tables.iter().map(Segment::range))
    );
    let choices = name::abridged(tables.iter().map(|table| format!("`{}`", table.range())), " or ");
    let own = || grids.iter().filter(|it| it.sheet == other.grid.sheet);
    let right = column_letters(own().map(|it| it.span.end).max()? - 1);
    let bottom = own().map(|it| it.all_rows().end).max()?;
    let help = format!(
        "set `range` to {choices} to read only that; or to `A1:{right}{bottom}` if they are one machine"
    );
    Some(guessed(message, help).at(tables[0].place()).at(other.place()))
}

/// The rows of a block from one of its headers to the next.
struct Segment<'g, 'a> {
    grid: &'g Grid<'a>,
    rows: Range<u32>,
    /// In lower case, the states that it names as labels or targets.
    states: HashSet<String>,
    /// The state and the conditions of each rule.
    rules: HashSet<Vec<&'a str>>,
}

impl<'g, 'a> Segment<'g, 'a> {
    fn of(grid: &'g Grid<'a>, rows: Range<u32>) -> Self {
        let is_inside = |cell: &Text| rows.contains(&cell.place.row);
        let labels = grid
            .labels()
            .into_iter()
            .filter(|it| !it.is_any_state() && (grid.is_across() || is_inside(it)));
        let targets = grid
            .targets()
            .into_iter()
            .filter(is_inside)
            .flat_map(possible_targets)
            .filter(|it| is_name(*it) || integer(it.text).is_some());
        let targets = targets.filter(|it| Keyword::of(it.text).is_none());
        let states = labels.flat_map(label::spellings).chain(targets.map(Text::key)).collect();
        let mut rules = HashSet::new();
        if grid.kind.is_matrix() {
            let (own, others) = grid.edges();
            for (state, label) in own.iter().enumerate().filter(|(_, it)| it.role == Role::State) {
                let events = others.iter().enumerate().filter(|(_, it)| it.role == Role::Next);
                let events = events.filter(|&(other, _)| {
                    grid.crossing(state, other).filled().as_ref().is_some_and(is_inside)
                });
                rules.extend(events.map(|(_, event)| vec![label.title().text, event.title().text]));
            }
        } else {
            let keys = grid.columns.iter().filter(|it| {
                matches!(it.role, Role::State | Role::Event | Role::Guard | Role::Input)
            });
            let own = grid
                .rows
                .iter()
                .filter(|row| rows.contains(&row.number) && !grid.key(**row).is_blank());
            rules.extend(
                own.map(|&row| keys.clone().map(|it| grid.text(row, it.index).text).collect()),
            );
        }
        Self { grid, rows, states, rules }
    }

    fn place(&self) -> Place {
        Place { row: self.rows.start, ..self.grid.place() }
    }

    fn last_row(&self) -> u32 {
        let last = self.grid.rows.iter().map(|row| row.number).rfind(|row| self.rows.contains(row));
        last.unwrap_or(self.rows.start)
    }

    fn range(&self) -> String {
        let (left, right) =
            (column_letters(self.grid.span.start), column_letters(self.grid.span.end - 1));
        format!("{left}{}:{right}{}", self.rows.start + 1, self.last_row() + 1)
    }
}
