//! A grid to a [`Spec`]: what was written, faults included.
//!
//! `detect` makes the `layout`, `blocks` follows it, `graph` reads KISS2 and DOT, `cell` knows what
//! one cell can say, `expression` reads conditions, and `machine` gathers it all.

mod blocks;
mod cell;
mod detect;
pub(crate) mod expression;
mod graph;
pub(crate) mod layout;
mod machine;
mod settings;
mod sources;
mod spec;
mod vocabulary;

pub(crate) use cell::literal;
pub(crate) use detect::idle_priorities;
pub(crate) use machine::value;
pub(crate) use settings::{LAYOUTS, Overlap, Settings, is_setting, key as setting_key};
pub(crate) use sources::{SourceFile, Sources};
pub(crate) use spec::{
    Activation, Connection, Instance, Machine, Mention, Next, Parameter, Quantity, Requirement,
    Rule, Spec, StateNo, Subject, Term, Wiring,
};

use typed_arena::Arena;

use crate::model::{Code, Error, Finding, SheetId};
use crate::sheet::Content;
use detect::Selected;
use layout::{Block, BlockKind, Grid, Role};
use machine::{Findings, Reader};

/// What to read of a file, and how.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Request {
    /// Only this sheet, which is a table of a system in the same workbook.
    pub(crate) sheet: Option<SheetId>,
    /// Settings that override the file's.
    pub(crate) settings: Settings,
    /// Settings for what the file leaves open.
    pub(crate) inherited: Settings,
    pub(crate) parameters: Vec<(String, Vec<Quantity>)>,
}

/// What came of reading some files.
#[derive(Debug)]
pub(crate) enum ReadResult {
    /// The last is a companion. These settings say which file is needed too.
    Companion(Box<Settings>),
    Reading(Box<Reading>),
}

/// What a table or system says, and how that was read.
#[derive(Debug)]
pub(crate) struct Reading {
    pub(crate) spec: Spec,
    pub(crate) findings: Vec<Finding>,
    pub(crate) blocks: Vec<Block>,
}

/// The `encoding` that a text file sets for itself.
pub(crate) fn declared_encoding(file: &SourceFile) -> Option<String> {
    let settings = detect::own_settings(file);
    settings.encoding.filter(|_| settings.source.is_none())
}

/// Reads one table or system. Each of `files` is a companion of the next.
pub(crate) fn read(files: &[&SourceFile], request: &Request) -> Result<ReadResult, Error> {
    let mut findings = Findings::default();
    let (layout, settings) = match detect::select(files, request, &mut findings)? {
        Selected::Companion(settings) => return Ok(ReadResult::Companion(settings)),
        Selected::Layout(layout, settings) => (layout, *settings),
    };
    let (first, last) = (files[0], files[files.len() - 1]);
    let sheet = |id: SheetId| {
        files.iter().find(|it| it.sheet_ids().contains(&id)).unwrap_or(&last).sheet(id)
    };
    for finding in layout.findings {
        match finding.places[..] {
            [place] => findings.gather(Finding { places: Vec::new(), ..finding }, place),
            _ => findings.push(finding),
        }
    }
    files
        .iter()
        .filter_map(|file| guessed_encoding(file))
        .for_each(|finding| findings.push(finding));
    let blocks: Vec<Grid> =
        layout.blocks.iter().map(|it| Grid::new(it, sheet(it.sheet), &settings)).collect();
    for block in blocks.iter().filter(|block| layout.is_readable || !block.kind.gives_rules()) {
        blocks::soundness::check(block, sheet(block.sheet), &settings, &mut findings);
    }
    let parameters = blocks::parameters::read(&blocks, &request.parameters, &mut findings);
    let requirements = blocks::requirements::read(&blocks, &mut findings);

    let lines = last.sheets().next();
    let is_dot = last.book.content == Content::Dot;
    let graph = lines.filter(|_| is_dot).map(|(_, sheet)| graph::dot::parse(sheet)).transpose()?;
    let texts = Arena::new();
    let mut reader = Reader::new(&settings, &parameters, &texts, findings);
    if layout.is_readable {
        blocks::declarations(&blocks, &mut reader);
    }
    let subject = if !layout.is_readable {
        Subject::Unreadable
    } else if blocks.iter().any(|block| block.kind == BlockKind::Instances) {
        Subject::System(blocks::wiring::read(&blocks, &mut reader))
    } else {
        blocks::machine(&blocks, &mut reader);
        match (last.book.content, lines, &graph) {
            (Content::Kiss2, Some((id, sheet)), _) => graph::kiss2::read(id, sheet, &mut reader)?,
            (_, Some((id, _)), Some(graph)) => graph::dot::read(id, graph, &mut reader),
            _ => {}
        }
        let has_rules =
            last.book.content != Content::Cells || blocks.iter().any(|it| it.kind.gives_rules());
        match reader.finish()?.filter(|_| has_rules) {
            Some(machine) => Subject::Machine(machine.into()),
            None if reader.findings.has_errors() => Subject::Unreadable,
            None => Subject::Missing { has_header: has_rules },
        }
    };
    let (terms, mut findings) = (reader.terms, reader.findings.into_findings());
    offer_to_leave_out(&blocks, &settings, &mut findings);
    let sheet_name = request.sheet.and_then(|sheet| first.sheet(sheet).name.clone());
    let name = settings.name.clone().or(sheet_name).unwrap_or_else(|| first.stem());
    let spec = Spec { name, settings: settings.clone(), requirements, parameters, terms, subject };
    Ok(ReadResult::Reading(Reading { spec, findings, blocks: layout.blocks }.into()))
}

/// A document's own list of states, pins or parameters can look like one of our blocks. Where most
/// of such a block's rows have errors, or its header has, or it lacks states, the first error says how to leave it out.
fn offer_to_leave_out(blocks: &[Grid], settings: &Settings, findings: &mut [Finding]) {
    for block in blocks.iter().filter(|block| !block.kind.gives_rules()) {
        let is_inside =
            |it: &Finding| it.is_error() && it.places.iter().any(|&place| block.contains(place));
        let places = findings.iter().filter(|it| is_inside(it)).flat_map(|it| &it.places);
        let rows: std::collections::HashSet<u32> =
            places.filter(|&&it| block.contains(it)).map(|it| it.row).collect();
        let is_faulty = rows.iter().any(|row| block.header.contains(row))
            || (block.rows.len() > 1 && rows.len() * 2 > block.rows.len());
        let is_glossary = block.kind == BlockKind::States
            && block.columns.iter().filter(|it| it.role.is_read()).count() == 1;
        let first = findings.iter_mut().find(|it| {
            (is_faulty && is_inside(it))
                || (is_glossary && it.is_error() && it.code == Code::UnknownState)
        });
        let has_rules_beside =
            blocks.iter().any(|it| it.sheet == block.sheet && it.kind.gives_rules());
        if let Some(first) = first {
            let how = if has_rules_beside {
                format!("set {}", settings.rows().offer(block.all_rows(), Role::Ignore))
            } else {
                "leave its sheet out of `sheet`".to_owned()
            };
            first.help +=
                &format!("; if the table in {} is no part of the machine, {how}", block.range());
        }
    }
}

/// The warning for a code page that had to be guessed, at the first cell that depends on it.
fn guessed_encoding(file: &SourceFile) -> Option<Finding> {
    let encoding = file.book.guessed_encoding?;
    let mut cells = file.sheets().flat_map(|(id, sheet)| {
        sheet.rows().flat_map(|row| row.cells()).map(move |cell| cell::text(id, cell))
    });
    let cell = cells.find(|cell| !cell.text.is_ascii());
    let help = format!(
        "if the names look right, set `encoding` to `{encoding}`; better, save the file as UTF-8"
    );
    let finding = Finding::new(
        Code::Encoding,
        format!("the file is not UTF-8, and was read as {encoding} by a guess"),
        help,
    );
    Some(finding.at_all(cell.map(|cell| cell.place)))
}
