//! Which sheets and blocks of a file describe the table that was asked for.

use std::collections::HashSet;

use super::block::Block;
use super::machine::Remarks;
use super::settings::Settings;
use super::sources::{BlockKind, SourceFile};
use super::vocabulary::Heading;
use super::{Request, blocks, detect};
use crate::model::{Code, Error, Finding, Place, SheetId, name};
use crate::sheet::Sheet;

/// Whether it is one of the sheets that `check --annotate` adds to its copy.
fn is_report(sheet: &Sheet) -> bool {
    let begins = |text: &str| {
        sheet.rows().take(4).any(|row| row.cell(0).is_some_and(|cell| cell.text.starts_with(text)))
    };
    let is_named = |name: &str| sheet.name.as_ref().is_some_and(|own| own.starts_with(name));
    (is_named("Findings") && begins("Severity"))
        || (is_named("Open questions") && begins("# What should"))
}

/// The blocks to read, and the settings to read them with.
pub(super) fn blocks<'a>(
    file: &'a SourceFile,
    request: &Request,
    remarks: &mut Remarks,
) -> Result<(Vec<Block<'a>>, Settings), Error> {
    let all: Vec<(SheetId, &Sheet)> = file.sheets().collect();
    let mut sheets = all.clone();
    sheets.retain(|&(id, sheet)| {
        request.sheet.map_or(!sheet.hidden && !is_report(sheet), |wanted| id == wanted)
    });
    let (mut found, mut findings) = detect::blocks(&sheets, None, request.settings.layout);

    let used = if request.sheet.is_none() && request.settings.sheet.is_none() {
        instance_sheets(file, &found)
    } else {
        HashSet::new()
    };
    if !used.is_empty() {
        sheets.retain(|(id, _)| !used.contains(id));
        (found, findings) = detect::blocks(&sheets, None, request.settings.layout);
    }
    // Of several machines in one workbook, each may have its settings on its own sheet.
    let chosen = request.settings.sheet.as_deref().and_then(|name| file.sheet_named(name));
    let with_rules: HashSet<SheetId> = found
        .iter()
        .filter(|block| block.gives_rules() || block.kind == BlockKind::Instances)
        .map(|block| block.sheet)
        .collect();
    let mut setting_blocks: Vec<Block> =
        found.iter().filter(|block| block.kind == BlockKind::Settings).cloned().collect();
    setting_blocks.retain(|block| {
        chosen.is_none_or(|chosen| block.sheet == chosen || !with_rules.contains(&block.sheet))
    });
    let settings = request.settings.clone().over(blocks::settings::read(&setting_blocks, remarks));

    if settings.sheet.is_some()
        || settings.range.is_some()
        || settings.layout != request.settings.layout
    {
        if let Some(name) = &settings.sheet {
            let wanted = file.sheet_named(name).ok_or_else(|| no_such_sheet(name, &all))?;
            sheets = all.iter().copied().filter(|&(id, _)| id == wanted).collect();
        }
        let before = found;
        (found, findings) = detect::blocks(&sheets, settings.range.as_ref(), settings.layout);
        findings.extend(left_out(&before, &found, &with_rules));
        found.retain(|block| block.kind != BlockKind::Settings);
        found.extend(setting_blocks);
    }
    findings.into_iter().for_each(|finding| remarks.push(finding));
    if request.sheet.is_none() {
        let own = instance_sheets(file, &found);
        let skipped = all.iter().filter(|(id, _)| {
            !used.contains(id) && !own.contains(id) && sheets.iter().all(|(read, _)| read != id)
        });
        skipped
            .filter_map(|&(id, sheet)| skipped_sheet(id, sheet, &found))
            .for_each(|finding| remarks.push(finding));
    }
    Ok((found, settings.over(request.inherited.clone())))
}

/// The sheets that Instances blocks name as their tables. The first system that none names stays.
fn instance_sheets(file: &SourceFile, blocks: &[Block]) -> HashSet<SheetId> {
    let systems: Vec<&Block> =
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

fn no_such_sheet(name: &str, all: &[(SheetId, &Sheet)]) -> Error {
    let names = name::abridged(
        all.iter().filter_map(|(_, sheet)| sheet.name.as_deref()).map(name::quoted),
        ", ",
    );
    let others = if names.is_empty() {
        "a text file has no sheets".to_owned()
    } else {
        format!("the sheets are {names}")
    };
    Error::new(format!("there is no sheet \"{name}\"; {others}"))
}

/// Warns of requirements and the like that `sheet` or `range` cuts off, as they may have been meant.
fn left_out(before: &[Block], after: &[Block], with_rules: &HashSet<SheetId>) -> Option<Finding> {
    let is_kept = |block: &Block| {
        after.iter().any(|other| other.sheet == block.sheet && other.kind == block.kind)
    };
    let is_another = |block: &Block| {
        with_rules.contains(&block.sheet) && after.iter().all(|other| other.sheet != block.sheet)
    };
    let lost = before.iter().filter(|block| {
        block.kind != BlockKind::Settings
            && !block.gives_rules()
            && !is_kept(block)
            && !is_another(block)
    });
    let places: Vec<Place> = lost.map(Block::place).collect();
    let message = "a block outside the chosen `sheet` or `range` was not read";
    (!places.is_empty()).then(|| {
        Finding::new(Code::Unread, message, "if it belongs to this machine, move it inside")
            .at_all(places)
    })
}

fn skipped_sheet(id: SheetId, sheet: &Sheet, blocks: &[Block]) -> Option<Finding> {
    let first = sheet
        .rows()
        .next()?
        .cells()
        .next()
        .filter(|_| blocks.iter().all(|block| block.sheet != id))?;
    let message = format!(
        "passed over the {}sheet \"{}\"",
        if sheet.hidden { "hidden " } else { "" },
        sheet.name.as_deref()?
    );
    let help = if sheet.hidden {
        "show the sheet if it belongs to the machine"
    } else {
        "nothing to do, unless it belongs to the machine"
    };
    Some(Finding::new(Code::Ignored, message, help).at(super::block::text(id, first).place))
}
