//! Blocks as the settings `columns`, `rows` and `layout` describe them. What those leave open is
//! found as in any other block.

use std::collections::BTreeSet;
use std::ops::Range;

use super::candidate::{Candidate, Column, MATRIX, find_group};
use super::evidence::ColumnTexts;
use super::patch::{Patch, patches};
use super::propose::Proposal;
use super::region::Region;
use super::{Found, frame, header, kind};
use crate::model::{Code, Finding, Place, SheetId, column_letters};
use crate::read::cell::Text;
use crate::read::layout::stated::{Axis, Stated};
use crate::read::layout::{BlockKind, Orientation, Role};
use crate::read::settings::Settings;
use crate::read::vocabulary::{Heading, Meanings};
use crate::sheet::Row;

/// The blocks of all regions. The settings are about those from `first` on; the others belong to
/// companions.
pub(super) fn find<'a>(regions: &mut [Region<'a>], first: usize, settings: &Settings) -> Found<'a> {
    let mut main: BTreeSet<SheetId> = regions[first..].iter().map(|region| region.id).collect();
    if main.len() > 1 && !(settings.rows().is_empty() && settings.columns().is_empty()) {
        let places = headers(&Found::new(regions, &[]), regions, &main, settings.columns());
        main = places.into_iter().map(|(sheet, ..)| sheet).collect();
    }
    for region in regions.iter_mut().filter(|region| main.contains(&region.id)) {
        region.ignore(settings.rows());
    }
    let found = Found::new(regions, &[]);
    let is_own = |block: &&Candidate| main.contains(&block.sheet);
    let gives_roles = !settings.columns().is_empty()
        || settings.rows().entries().iter().any(|entry| entry.role != Role::Ignore)
        || settings.rows().has_no_header;
    let is_needed = match settings.layout {
        Some(BlockKind::Matrix(_)) => {
            !found.blocks.iter().filter(is_own).any(|it| it.kind.gives_rules())
        }
        layout => layout.is_some(),
    };
    if !gives_roles && !is_needed {
        return found;
    }
    let (mut blocks, mut faults) = (Vec::new(), Vec::new());
    let mut places = headers(&found, regions, &main, settings.columns());
    if let Some(header) = stated_header(settings.rows()) {
        let region = regions.iter().filter(|region| main.contains(&region.id));
        places = region.map(|region| (region.id, header.clone(), None)).collect();
    }
    for (sheet, mut header, span) in places {
        let Some(region) = regions.iter().find(|region| region.id == sheet) else { continue };
        if settings.rows().has_no_header {
            header.end = header.start;
        }
        let is_there = |it: &&Candidate| {
            it.sheet == sheet
                && it.kind.gives_rules()
                && it.header == header
                && reaches(&it.span, settings.columns())
        };
        let span = span.or_else(|| Some(found.blocks.iter().find(is_there)?.span.clone()));
        match candidate(region, header, span, settings) {
            Ok(block) => blocks.push(block),
            Err(fault) => faults.push(*fault),
        }
    }
    // Without a header, what looks like a second block is more rows of the first.
    blocks.dedup_by_key(|it| {
        (it.sheet, if it.header.is_empty() { 0 } else { it.place().row + 1 }, it.span.start)
    });
    let mut found = Found::new(regions, &blocks);
    found.findings.append(&mut faults);
    found
}

fn stated_header(rows: &Stated) -> Option<Range<u32>> {
    let lines = rows.lines_of(Role::Header).chain(rows.lines_of(Role::State));
    let (top, bottom) = (lines.clone().min()?, lines.max()?);
    // With the states down, rows that are stated as `state` are no header.
    let is_header = rows.has(Role::Header) || top == bottom;
    is_header.then_some(top..bottom + 1)
}

/// Whether some of the stated columns lie in this span.
fn reaches(span: &Range<u32>, columns: &Stated) -> bool {
    let lies_in = |lines: &Range<u32>| lines.start <= span.end && span.start < lines.end;
    columns.is_empty() || columns.entries().iter().any(|entry| lies_in(&entry.lines))
}

/// The sheet, header and span of each table that the settings may be about: the blocks of rules,
/// or else the table that is most like one.
fn headers(
    found: &Found,
    regions: &[Region],
    sheets: &BTreeSet<SheetId>,
    columns: &Stated,
) -> Vec<(SheetId, Range<u32>, Option<Range<u32>>)> {
    let rules = found.blocks.iter().filter(|block| {
        block.kind.gives_rules() && sheets.contains(&block.sheet) && reaches(&block.span, columns)
    });
    let places: Vec<_> =
        rules.map(|it| (it.sheet, it.header.clone(), Some(it.span.clone()))).collect();
    if !places.is_empty() {
        return places;
    }
    let mut patches = patches(found, regions);
    patches.retain(|patch| sheets.contains(&patch.sheet) && reaches(&patch.span, columns));
    let rank = |patch: &Patch| (Proposal::of(patch).map(|it| it.strength), patch.rows.len());
    let best = patches.iter().rev().max_by_key(|patch| rank(patch));
    let place = |patch: &Patch| {
        let top = Proposal::of(patch).map_or_else(|| patch.top(), |proposal| proposal.top);
        (patch.sheet, top..top + 1, None)
    };
    best.map(place).into_iter().collect()
}

fn candidate<'a>(
    region: &Region<'a>,
    header: Range<u32>,
    span: Option<Range<u32>>,
    settings: &Settings,
) -> Result<Candidate<'a>, Box<Finding>> {
    let (columns, sheet) = (settings.columns(), region.id);
    let (top, below) = (region.rows_in(header.clone()), region.rows_in(header.end..u32::MAX));
    let fault = |message: String, column: u32| {
        let help = "correct `columns` or `rows`; `tabletool explain` shows how the file is read";
        let place = Place { sheet, row: header.start, column };
        Box::new(Finding::new(Code::BadValue, message, help).at(place))
    };
    let header = match top {
        [first, .., last] => first.number..last.number + 1,
        [only] => only.number..only.number + 1,
        [] if header.is_empty() => header.clone(),
        [] => {
            return Err(fault(
                format!("row {} cannot be the header, as it is empty", header.start + 1),
                0,
            ));
        }
    };
    let filled = top.iter().chain(below).flat_map(|row| row.cells()).map(|cell| cell.column);
    let filled: BTreeSet<u32> = filled.collect();
    let read = columns.entries().iter().filter(|entry| entry.role.is_read());
    if let Some(empty) = read.flat_map(|it| it.lines.clone()).find(|it| !filled.contains(it)) {
        return Err(fault(
            format!("`columns` names {}, which is empty", Axis::Columns.line_name(empty)),
            empty,
        ));
    }
    let span = widened(span, top, frame::first_rows(below), columns)
        .ok_or_else(|| fault("there is no table under the header".to_owned(), 0))?;
    let within =
        |rows: &[Row<'a>]| rows.iter().map(|row| row.within(span.clone())).collect::<Vec<_>>();
    let (top, mut body) = (within(top), within(below));
    body.retain(|row| row.cells().len() > 0);

    let mut block =
        Candidate { is_stated: true, ..Candidate::new(MATRIX, sheet, header, span.clone()) };
    block.columns = overlaid(header::columns(sheet, &top, &body), &block, columns);
    let (kind, orientation) = kind(&block.columns, &body, sheet, settings);
    if !kind.is_matrix() {
        return Ok(Candidate { kind, ..block });
    }
    let keys = [Role::Header, Role::Event].into_iter().flat_map(|role| columns.lines_of(role));
    let is_across = matches!(orientation, Some(Orientation::StatesAcross | Orientation::ToFrom));
    let key = if is_across { keys.min() } else { columns.lines_of(Role::State).next() };
    let mut frame = frame::stated(&block, &top, &body, (key, columns))
        .ok_or_else(|| fault("the table has no column of next states".to_owned(), span.start))?;
    frame.orientation = orientation;
    Ok(Candidate { columns: Vec::new(), frame: Some(frame), ..block })
}

/// A span that has all stated columns. Without one to begin with, it reaches as far as cells adjoin.
fn widened(
    span: Option<Range<u32>>,
    top: &[Row],
    body: &[Row],
    columns: &Stated,
) -> Option<Range<u32>> {
    let is_filled = |column: &u32| top.iter().chain(body).any(|row| row.cell(*column).is_some());
    let read = columns.entries().iter().filter(|entry| entry.role.is_read());
    let mut ranges: Vec<Range<u32>> = read.map(|it| it.lines.clone()).chain(span.clone()).collect();
    if ranges.is_empty() {
        let first = top.last().or(body.first())?.cells().next()?.column;
        ranges.push(first..first + 1);
    }
    let (start, end) =
        (ranges.iter().map(|it| it.start).min()?, ranges.iter().map(|it| it.end).max()?);
    let belongs =
        |column: &u32| is_filled(column) && (span.is_none() || columns.at(*column).is_some());
    let start = (0..start).rev().take_while(belongs).last().unwrap_or(start);
    Some(start..(end..).take_while(belongs).last().map_or(end, |last| last + 1))
}

/// The columns with the meanings that their stated roles have, so that the block's rows and its
/// kind are judged by those.
fn overlaid<'a>(
    mut columns: Vec<Column<'a>>,
    block: &Candidate,
    stated: &Stated,
) -> Vec<Column<'a>> {
    for index in block.span.clone().filter(|&index| stated.at(index).is_some()) {
        if let Err(at) = columns.binary_search_by_key(&index, Column::index) {
            let title = Text::plain("", Place { column: index, ..block.place() });
            let (meanings, group, is_misspelt) = Default::default();
            columns.insert(
                at,
                Column { title, name: column_letters(index), meanings, group, is_misspelt },
            );
        }
    }
    let keys =
        [(Role::State, Heading::State), (Role::Next, Heading::Next), (Role::Mode, Heading::Mode)];
    for column in &mut columns {
        let Some(role) = stated.role(column.index()) else {
            // A second column with this heading is something else, such as a code or a picture.
            for (_, heading) in keys.into_iter().filter(|&(role, _)| stated.has(role)) {
                column.group.take_if(|group| *group == heading);
                column.meanings = column.meanings.without(heading);
            }
            continue;
        };
        let heading = match role {
            Role::State => Heading::State,
            Role::Next => Heading::Next,
            Role::Mode => Heading::Mode,
            Role::Event => Heading::Event,
            Role::Guard | Role::Input | Role::Priority => Heading::Guard,
            Role::Action | Role::Output => Heading::Action,
            _ => Heading::Note,
        };
        column.meanings = Meanings::from(heading);
        column.group = matches!(role, Role::State | Role::Next).then_some(heading);
    }
    columns
}

/// What kind of block has these roles and, for a matrix, how they say that it lies.
fn kind(
    columns: &[Column],
    body: &[Row],
    sheet: SheetId,
    settings: &Settings,
) -> (BlockKind, Option<Orientation>) {
    let stated = settings.columns();
    let count = |heading| find_group(columns, heading).len();
    let is_across = stated.has(Role::Header)
        || settings.rows().has(Role::Next)
        || (settings.rows().has(Role::State) && !stated.has(Role::State));
    let has_conditions =
        [Role::Event, Role::Guard, Role::Input].iter().any(|&role| stated.has(role));
    let lying = |orientation| (MATRIX, Some(orientation));
    match settings.layout {
        Some(BlockKind::Matrix(orientation)) => lying(orientation),
        Some(kind) => (kind, None),
        None if is_across => lying(Orientation::StatesAcross),
        None if stated.has(Role::Mode) => (BlockKind::Scenarios, None),
        None if stated.lines_of(Role::Next).count() > count(Heading::State).max(1)
            && !has_conditions =>
        {
            lying(Orientation::StatesDown)
        }
        None => match kind::of(columns, body, &mut ColumnTexts::new(sheet, body)) {
            Some(kind) if kind.gives_rules() => (kind, None),
            _ if has_conditions => (BlockKind::Transitions, None),
            _ if stated.has(Role::Next) => lying(Orientation::StatesDown),
            _ => (MATRIX, None),
        },
    }
}
