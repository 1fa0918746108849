//! A grid to a [`Spec`]: what was written, faults included.
//!
//! `detect` finds the blocks, `blocks` and `graph` read each layout, `cell` knows what one cell can
//! say, and `machine` gathers it all.

mod block;
mod blocks;
mod cell;
mod detect;
mod graph;
mod machine;
mod select;
mod settings;
mod sources;
mod spec;
pub(crate) mod token;
mod vocabulary;

pub(crate) use cell::literal;
pub(crate) use machine::value;
pub(crate) use settings::{Overlap, Settings};
pub(crate) use sources::{BlockKind, Extent, SourceFile, Sources};
pub(crate) use spec::{
    Connection, Instance, Machine, Mention, Next, Parameter, Quantity, Requirement, Rule, Spec,
    StateNo, Subject, Wiring,
};

use crate::model::{Code, Error, Finding, SheetId};
use crate::sheet::{Book, Content};
use machine::{Reader, Remarks};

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

/// What came of reading a file.
#[derive(Debug)]
pub(crate) struct Reading {
    pub(crate) spec: Spec,
    pub(crate) findings: Vec<Finding>,
    pub(crate) blocks: Vec<Extent>,
}

/// Whether there is a setting of this name.
pub(crate) fn is_setting(key: &str) -> bool {
    settings::KEYS.contains(&settings::key(key).as_str())
}

/// The `encoding` setting of a text file.
pub(crate) fn declared_encoding(book: &Book) -> Option<String> {
    let (blocks, _) = detect::blocks(&[(SheetId(0), book.sheets.first()?)], None, None);
    blocks::settings::read(&blocks, &mut Remarks::default()).encoding
}

/// Reads one table or system.
pub(crate) fn read(file: &SourceFile, request: &Request) -> Result<Reading, Error> {
    let mut remarks = Remarks::default();
    let (blocks, settings) = match file.book.content {
        Content::Cells => select::blocks(file, request, &mut remarks)?,
        Content::Kiss2 | Content::Dot => {
            (Vec::new(), request.settings.clone().over(request.inherited.clone()))
        }
    };
    for block in &blocks {
        blocks::soundness::check(block, file.sheet(block.sheet), &mut remarks);
    }
    guessed_encoding(file).into_iter().for_each(|finding| remarks.push(finding));
    let parameters = blocks::parameters::read(&blocks, &request.parameters, &mut remarks);
    let requirements = blocks::requirements::read(&blocks, &mut remarks);

    let first = file.sheets().next();
    let graph = first
        .filter(|_| file.book.content == Content::Dot)
        .map(|(_, sheet)| graph::dot::parse(sheet))
        .transpose()?;
    let mut reader = Reader::new(&settings, &parameters, remarks);
    let subject = if blocks.iter().any(|block| block.kind == BlockKind::Instances) {
        Subject::System(blocks::wiring::read(&blocks, &mut reader))
    } else {
        match (file.book.content, first, &graph) {
            (Content::Kiss2, Some((id, sheet)), _) => graph::kiss2::read(id, sheet, &mut reader)?,
            (_, Some((id, _)), Some(graph)) => graph::dot::read(id, graph, &mut reader),
            _ => blocks::machine(&blocks, &mut reader),
        }
        let has_rules =
            file.book.content != Content::Cells || blocks.iter().any(block::Block::gives_rules);
        match reader.finish()?.filter(|_| has_rules) {
            Some(machine) => Subject::Machine(machine),
            None if reader.remarks.has_errors() => Subject::Unreadable,
            None => return Err(no_table(has_rules, &reader.remarks.into_findings())),
        }
    };
    let findings = reader.remarks.into_findings();
    let sheet_name = request.sheet.and_then(|sheet| file.sheet(sheet).name.clone());
    let name = settings.name.clone().or(sheet_name).unwrap_or_else(|| file.stem());
    let extents = blocks.iter().map(block::Block::extent).collect();
    Ok(Reading {
        spec: Spec { name, settings, requirements, parameters, subject },
        findings,
        blocks: extents,
    })
}

fn no_table(has_header: bool, findings: &[Finding]) -> Error {
    if has_header {
        return Error::new("the table is empty: it names no state");
    }
    let unread = findings
        .iter()
        .find(|finding| finding.code == Code::Unread)
        .and_then(|finding| finding.places.first());
    let near = unread
        .map(|place| format!(" (the one at {} was not recognized)", place.address()))
        .unwrap_or_default();
    Error::new(format!(
        "no state table was found{near}; it needs a header such as `State`, `Event`, `Next`, or is a matrix whose cells name its states"
    ))
}

/// The warning for a code page that had to be guessed, at the first cell that depends on it.
fn guessed_encoding(file: &SourceFile) -> Option<Finding> {
    let encoding = file.book.guessed_encoding?;
    let mut cells = file.sheets().flat_map(|(id, sheet)| {
        sheet.rows().flat_map(|row| row.cells()).map(move |cell| block::text(id, cell))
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
