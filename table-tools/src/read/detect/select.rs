//! Which sheets of a file describe the table that was asked for, and with which settings.

use std::collections::{BTreeSet, HashSet};

use super::candidate::Candidate;
use super::region::Region;
use super::{Found, Scene, leftovers, roles, stated};
use crate::model::{Code, Error, Finding, Place, SheetId, name};
use crate::read::cell::text;
use crate::read::layout::stated::Stated;
use crate::read::layout::{Block, BlockKind, Grid, Layout, Role};
use crate::read::machine::Findings;
use crate::read::settings::Settings;
use crate::read::sources::SourceFile;
use crate::read::vocabulary::Heading;
use crate::read::{Request, blocks};
use crate::sheet::{Content, Sheet};

/// What came of looking at the files so far.
pub(in crate::read) enum Selected {
    /// The last is a companion, and its `source` is needed too.
    Companion(Box<Settings>),
    Layout(Layout, Box<Settings>),
}

/// A file by itself, before any setting on layout applies.
struct Survey<'a> {
    regions: Vec<Region<'a>>,
    found: Found<'a>,
    /// The sheets that are tables of its own system.
    instances: HashSet<SheetId>,
    setting_blocks: Vec<Block>,
}

/// Each of `files` is a companion of the next.
pub(in crate::read) fn select(
    files: &[&SourceFile],
    request: &Request,
    findings: &mut Findings,
) -> Result<Selected, Error> {
    let mut settings = request.settings.clone();
    let mut surveys = Vec::new();
    for (index, file) in files.iter().enumerate() {
        let is_last = index + 1 == files.len();
        let stronger = if is_last { settings.clone() } else { settings.without_layout() };
        let survey = Survey::of(file, request.sheet.filter(|_| index == 0), &stronger);
        settings = settings.over(survey.settings(file, findings));
        settings.source.take_if(|_| !is_last);
        surveys.push(survey);
    }
    if settings.source.is_some() {
        return Ok(Selected::Companion(settings.into()));
    }
    let settings = settings.over(request.inherited.clone());
    let (Some(mut own), Some(&file)) = (surveys.pop(), files.last()) else {
        return Ok(Selected::Layout(Layout::default(), settings.into()));
    };
    let mut regions: Vec<Region> = surveys.iter().flat_map(|it| it.regions.clone()).collect();
    let chosen = chosen(file, &own, &settings)?;
    let is_whole_file = files.len() > 1 || request.sheet.is_none();
    let first = regions.len();
    regions.extend(chosen);

    let mut findings = Vec::new();
    let mut found = if files.len() == 1 && !settings.has_layout() {
        std::mem::take(&mut own.found)
    } else {
        let found = stated::find(&mut regions, first, &settings);
        findings.extend(left_out(&own.found.blocks, &found.blocks, settings.rows()));
        found
    };
    if is_whole_file {
        let instances = instance_sheets(file, &found.blocks);
        let is_read = |id: &SheetId| {
            let mut read = regions.iter().map(|region| region.id);
            own.instances.contains(id) || instances.contains(id) || read.any(|read| read == *id)
        };
        let skipped = file.sheets().filter(|(id, _)| !is_read(id));
        findings.extend(skipped.filter_map(|(id, sheet)| skipped_sheet(id, sheet)));
    }
    found.blocks.retain(|block| block.kind != BlockKind::Settings);
    found.findings.append(&mut findings);
    regions.sort_by_key(|region| region.id);
    let scene = Scene { regions: &regions, settings: &settings, own_sheets: file.sheet_ids() };
    let mut layout = scene.layout(found);
    layout.blocks.extend(surveys.into_iter().chain([own]).flat_map(|it| it.setting_blocks));
    layout.blocks.sort_by_key(|block| (block.sheet, block.header.start, block.span.start));
    Ok(Selected::Layout(layout, settings.into()))
}

/// What a file's Settings blocks say, faults left out.
pub(in crate::read) fn own_settings(file: &SourceFile) -> Settings {
    Survey::of(file, None, &Settings::default()).settings(file, &mut Findings::default())
}

impl<'a> Survey<'a> {
    /// `only` is the one sheet to look at. `stronger` are the settings that override the file's.
    fn of(file: &'a SourceFile, only: Option<SheetId>, stronger: &Settings) -> Self {
        let is_wanted = |&(id, sheet): &(SheetId, &Sheet)| {
            file.book.content == Content::Cells
                && only.map_or(!sheet.hidden && !is_report(sheet), |only| id == only)
        };
        let region = |(id, sheet)| Region {
            expects_matrix: stronger.layout.is_some_and(BlockKind::is_matrix),
            ..Region::new(id, sheet, None)
        };
        let mut regions: Vec<Region> = file.sheets().filter(is_wanted).map(region).collect();
        let mut found = Found::new(&regions, &[]);
        let mut instances = HashSet::new();
        if only.is_none() && stronger.sheet.is_none() {
            instances = instance_sheets(file, &found.blocks);
        }
        if !instances.is_empty() {
            regions.retain(|region| !instances.contains(&region.id));
            found = Found::new(&regions, &[]);
        }
        // Of several machines in one workbook, each may have its settings on its own sheet.
        let chosen = stronger.sheet.as_deref().and_then(|names| named_sheets(file, names).ok());
        let machines = sheets_with_machines(&found.blocks);
        let counts = |block: &&Candidate| {
            let is_another = chosen.as_ref().is_some_and(|chosen| !chosen.contains(&block.sheet))
                && machines.contains(&block.sheet);
            // A companion's own rows are not those that `rows` is about.
            let is_companion =
                block.rows.iter().any(|&row| block.key(row).text.eq_ignore_ascii_case("source"));
            let is_ignored = stronger.rows().role(block.header.start) == Some(Role::Ignore)
                && ((regions.len() == 1 && !is_companion) || machines.contains(&block.sheet));
            block.kind == BlockKind::Settings && !is_another && !is_ignored
        };
        let setting_blocks = found.blocks.iter().filter(counts).map(roles::by_headings).collect();
        Self { regions, found, instances, setting_blocks }
    }

    fn settings(&self, file: &SourceFile, findings: &mut Findings) -> Settings {
        let none = Settings::default();
        let grid = |block| Grid::new(block, file.sheet(block.sheet), &none);
        blocks::settings::read(&self.setting_blocks.iter().map(grid).collect::<Vec<_>>(), findings)
    }
}

/// Whether it is one of the sheets that `check --annotate` adds to its copy.
fn is_report(sheet: &Sheet) -> bool {
    let begins = |text: &str| {
        sheet.rows().take(4).any(|row| row.cell(0).is_some_and(|cell| cell.text.starts_with(text)))
    };
    let is_named = |name: &str| sheet.name.as_ref().is_some_and(|own| own.starts_with(name));
    (is_named("Findings") && begins("Severity"))
        || (is_named("Open questions") && begins("# What should"))
}

/// The parts of the file that `sheet` and `range` leave.
fn chosen<'a>(
    file: &'a SourceFile,
    survey: &Survey,
    settings: &Settings,
) -> Result<Vec<Region<'a>>, Error> {
    let sheets: BTreeSet<SheetId> = match &settings.sheet {
        Some(names) if file.book.content == Content::Cells => named_sheets(file, names)?,
        _ => survey.regions.iter().map(|region| region.id).collect(),
    };
    let region = |id| Region {
        expects_matrix: settings.layout.is_some_and(BlockKind::is_matrix),
        ..Region::new(id, file.sheet(id), settings.range.as_ref())
    };
    Ok(sheets.into_iter().map(region).collect())
}

/// The one sheet of this name, or else those of a list such as `Up, Down`.
fn named_sheets(file: &SourceFile, names: &str) -> Result<BTreeSet<SheetId>, Error> {
    if let Some(sheet) = file.sheet_named(names) {
        return Ok([sheet].into());
    }
    let sheet = |written: &str| {
        let name = name::unquoted(written).unwrap_or_else(|| written.to_owned());
        file.sheet_named(&name).ok_or_else(|| {
            let all = file.sheets().filter_map(|(_, sheet)| sheet.name.as_deref());
            let others = match name::abridged(all.map(name::quoted), ", ") {
                all if all.is_empty() => "a text file has no sheets".to_owned(),
                all => format!("the sheets are {all}"),
            };
            Error::new(format!("there is no sheet \"{name}\"; {others}"))
        })
    };
    name::split_outside(names, |c| c == ',').into_iter().map(sheet).collect()
}

fn sheets_with_machines(blocks: &[Candidate]) -> HashSet<SheetId> {
    let is_machine = |it: &&Candidate| it.kind.gives_rules() || it.kind == BlockKind::Instances;
    blocks.iter().filter(is_machine).map(|block| block.sheet).collect()
}

/// The sheets that Instances blocks name as their tables. The first system that none names stays.
fn instance_sheets(file: &SourceFile, blocks: &[Candidate]) -> HashSet<SheetId> {
    let systems: Vec<&Candidate> =
        blocks.iter().filter(|block| block.kind == BlockKind::Instances).collect();
    let tables = systems
        .iter()
        .flat_map(|block| block.rows.iter().filter_map(|&row| block.under(row, Heading::Table)));
    let mut used: HashSet<SheetId> =
        tables.filter_map(|table| file.sheet_named(&table.name())).collect();
    if let Some(first) =
        systems.first().filter(|_| systems.iter().all(|block| used.contains(&block.sheet)))
    {
        used.remove(&first.sheet);
    }
    used
}

/// Warns of requirements and the like that `sheet` or `range` cuts off, as they may have been meant.
fn left_out(before: &[Candidate], after: &[Candidate], rows: &Stated) -> Option<Finding> {
    let machines = sheets_with_machines(before);
    let is_lost = |block: &&Candidate| {
        let beside = || after.iter().filter(|other| other.sheet == block.sheet);
        let is_read = |other: &Candidate| {
            other.kind == block.kind || (other.is_stated && other.has_row(block.place().row))
        };
        let is_of_another_machine = machines.contains(&block.sheet) && beside().next().is_none();
        let is_ignored = rows.role(block.header.start) == Some(Role::Ignore);
        // A list of states may be any table with a column `State`, and then no rule names them.
        let is_unrelated = block.kind == BlockKind::States && !block.shares_a_state(after);
        !(block.kind == BlockKind::Settings || block.kind.gives_rules() || beside().any(is_read))
            && !(is_of_another_machine || is_ignored || is_unrelated || block.is_glossary())
    };
    let places: Vec<Place> = before.iter().filter(is_lost).map(Candidate::place).collect();
    let message = "a block outside the chosen `sheet` or `range` was not read";
    let help = "if it belongs to this machine, add its sheet to `sheet`, or widen `range`";
    (!places.is_empty()).then(|| Finding::new(Code::Unread, message, help).at_all(places))
}

fn skipped_sheet(id: SheetId, sheet: &Sheet) -> Option<Finding> {
    let (first, name) = (sheet.rows().next()?.cells().next()?, sheet.name.as_deref()?);
    let first = text(id, first).place;
    if !sheet.hidden {
        let help = "nothing to do, unless it belongs to the machine";
        let message = format!("passed over the sheet \"{name}\"");
        return Some(Finding::new(Code::Ignored, message, help).at(first));
    }
    let region = Region::new(id, sheet, None);
    let found = Found::new(std::slice::from_ref(&region), &[]);
    let blocks = found.blocks.iter().filter(|block| block.kind == BlockKind::Requirements);
    let sentences = leftovers::requirements(&found, |_| &region).into_iter().map(|cell| cell.place);
    let requirements: Vec<Place> = blocks.map(Candidate::place).chain(sentences).collect();
    let help = "show the sheet if it belongs to the machine, or name it in `sheet` with the others";
    Some(if requirements.is_empty() {
        Finding::new(Code::Ignored, format!("passed over the hidden sheet \"{name}\""), help)
            .at(first)
    } else {
        let message = format!("the requirements on the hidden sheet \"{name}\" were not proved");
        Finding::new(Code::Unread, message, help).at_all(requirements)
    })
}
