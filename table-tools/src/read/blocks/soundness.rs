//! What is wrong with a block's cells whatever they say: spoilt, hidden, or under no heading.

use std::ops::Range;

use crate::model::{Code, Finding, Place, name};
use crate::read::cell::{Text, own_cells, text};
use crate::read::detect;
use crate::read::layout::{Grid, Line, Role};
use crate::read::machine::Findings;
use crate::read::settings::Settings;
use crate::sheet::{CellKind, Sheet};

pub(in crate::read) fn check(
    block: &Grid,
    sheet: &Sheet,
    settings: &Settings,
    findings: &mut Findings,
) {
    let role = |column: u32| {
        let at = block.columns.binary_search_by_key(&column, |line| line.index);
        at.ok().map(|at| block.columns[at].role)
    };
    block
        .columns
        .iter()
        .filter(|line| line.role.is_read())
        .for_each(|line| spoilt(line.title(), findings));
    let mut passed: Vec<Text> =
        block.columns_of(Role::Ignore).filter_map(|line| line.title().filled()).collect();
    passed.retain(|&title| block.kind.gives_rules() || !is_misspelt(title, findings));
    let is_whole = block.columns.len() == block.span.len();
    let mut unheaded: Vec<Place> = Vec::new();
    for (at, &row) in block.rows.iter().enumerate() {
        let is_read = block.row_lines.get(at).is_none_or(|line: &Line| line.role.is_read());
        let cells = own_cells(row).map(|cell| text(block.sheet, cell));
        for cell in cells.filter(|cell| is_read && (!is_whole || cell.is_spoilt())) {
            match role(cell.place.column) {
                Some(role) if role.is_read() => spoilt(cell, findings),
                Some(_) => {}
                None if cell.text.starts_with('#') || cell.text.starts_with("//") => {}
                None => unheaded.push(cell.place),
            }
        }
    }
    if !unheaded.is_empty() {
        let noting =
            settings.columns().offer(unheaded.iter().map(|place| place.column), Role::Note);
        let noting =
            if block.kind.gives_rules() { format!(", or set {noting}") } else { String::new() };
        let help = format!(
            "head the column, with `Note` if it holds remarks{noting}; in a CSV file, put a list that has commas in double quotes"
        );
        findings.push(
            Finding::new(Code::BadValue, "this cell is under no heading", help).at_all(unheaded),
        );
    }
    if !passed.is_empty() {
        findings.push(detect::ignored("as a column that says nothing about the machine", &passed));
    }
    hidden(block, sheet, findings);
}

/// Reports a heading that is nearly one that matters, as the column would be passed over.
fn is_misspelt(title: Text, findings: &mut Findings) -> bool {
    let near = name::nearest(title.text, ["Delay", "Default", "Values", "Direction"])
        .filter(|near| !near.eq_ignore_ascii_case(title.text));
    if let Some(near) = near {
        findings.bad(
            title,
            format!("\"{}\" is not a known heading", title.name()),
            format!("did you mean `{near}`? If not, head the column `Note`"),
        );
    }
    near.is_some()
}

fn spoilt(cell: Text, findings: &mut Findings) {
    if !cell.is_spoilt() {
        return;
    }
    let text = cell.text;
    let (code, message, help) = match cell.kind {
        CellKind::Struck => (
            Code::Ambiguous,
            "text is struck through, so it may or may not count".to_owned(),
            "delete it, or take the line off it",
        ),
        CellKind::Disguised => (
            Code::Ambiguous,
            format!("the cell holds {text}, so its format gives it two readings"),
            "set the cell's format to General, and type what you mean",
        ),
        CellKind::Date => (
            Code::BadValue,
            format!("the spreadsheet has made a date or a time of this cell ({text})"),
            "format the cell as text and type it again; write a range as `1..2`",
        ),
        CellKind::Error => (
            Code::BadValue,
            format!("the cell holds the spreadsheet's error {text}"),
            "mend its formula, or type the value",
        ),
        CellKind::Uncalculated => (
            Code::BadValue,
            "the formula in this cell has never been calculated".to_owned(),
            "open the file in a spreadsheet, recalculate it and save it",
        ),
        CellKind::Text | CellKind::Number => (
            Code::BadValue,
            format!("{text} is stored as a number, which keeps only 15 digits"),
            "format the cell as text and type it again",
        ),
    };
    findings.gather(Finding::new(code, message, help), cell.place);
}

fn hidden(block: &Grid, sheet: &Sheet, findings: &mut Findings) {
    let within = |ranges: &[Range<u32>]| {
        let mut ranges = ranges.to_vec();
        ranges.sort_by_key(|range| range.start);
        move |at: u32| {
            ranges[..ranges.partition_point(|range| range.start <= at)]
                .last()
                .is_some_and(|range| range.contains(&at))
        }
    };
    let (is_hidden_row, is_hidden_column) =
        (within(&sheet.hidden_rows), within(&sheet.hidden_columns));
    let rows =
        block.rows.iter().filter(|row| is_hidden_row(row.number)).map(|&row| block.key(row).place);
    let columns = block.columns.iter().filter(|it| it.role.is_read() && is_hidden_column(it.index));
    let columns = columns.map(|line| Place { column: line.index, ..block.place() });
    for (what, places) in [("rows", rows.collect::<Vec<_>>()), ("columns", columns.collect())] {
        if !places.is_empty() {
            let help = "show them, so that what is reviewed is what is built, or delete them";
            findings.push(
                Finding::new(
                    Code::Hidden,
                    format!("hidden {what} were read like the others"),
                    help,
                )
                .at_all(places),
            );
        }
    }
}
