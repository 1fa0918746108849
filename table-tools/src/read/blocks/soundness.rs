//! What is wrong with a block's cells whatever they say: spoilt, hidden, or under no heading.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::model::{Code, Finding, Place, name};
use crate::read::block::{Block, own_cells, text};
use crate::read::cell::Text;
use crate::read::detect;
use crate::read::machine::Remarks;
use crate::read::sources::BlockKind;
use crate::read::vocabulary::{self, Heading};
use crate::sheet::{CellKind, Sheet};

/// What becomes of the cells in one column.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Read,
    Note,
    /// It has a heading that means nothing in this kind of block.
    Passed,
}

pub(in crate::read) fn check(block: &Block, sheet: &Sheet, remarks: &mut Remarks) {
    let uses = uses(block);
    let titles = block.columns.iter().map(|column| column.title);
    let labels = block.frame.iter().flat_map(|frame| &frame.columns).map(|line| line.label);
    titles.clone().chain(labels).for_each(|cell| spoilt(cell, remarks));
    let mut passed: Vec<Text> =
        titles.filter(|title| uses.get(&title.place.column) == Some(&Use::Passed)).collect();
    let is_whole = uses.len() == block.span.len();
    let is_headed = |cell: &Text| {
        if is_whole {
            block.span.contains(&cell.place.column)
        } else {
            uses.contains_key(&cell.place.column)
        }
    };
    passed.retain(|&title| !is_misspelt(title, remarks));
    for &row in &block.rows {
        for cell in own_cells(row)
            .map(|cell| text(block.sheet, cell))
            .filter(|cell| !is_headed(cell) || cell.is_spoilt())
        {
            match uses.get(&cell.place.column) {
                Some(Use::Read) => spoilt(cell, remarks),
                Some(_) => {}
                None if cell.text.starts_with('#') || cell.text.starts_with("//") => {}
                None if cell.place.column < block.key_column() && block.frame.is_some() => {
                    passed.push(cell)
                }
                None => {
                    let help = "head the column, with `Note` if it holds remarks; in a CSV file, put a list that has commas in double quotes";
                    remarks.gather(
                        Finding::new(Code::BadValue, "this cell is under no heading", help),
                        cell.place,
                    );
                }
            }
        }
    }
    if !passed.is_empty() {
        remarks.push(detect::ignored("as a column that says nothing about the machine", &passed));
    }
    hidden(block, sheet, &uses, remarks);
}

/// Reports a heading that is nearly one that matters, as the column would be passed over.
fn is_misspelt(title: Text, remarks: &mut Remarks) -> bool {
    let near = name::nearest(title.text, ["Delay", "Default", "Values", "Direction"])
        .filter(|near| !near.eq_ignore_ascii_case(title.text));
    if let Some(near) = near {
        remarks.bad(
            title,
            format!("\"{}\" is not a known heading", title.name()),
            format!("did you mean `{near}`? If not, head the column `Note`"),
        );
    }
    near.is_some()
}

fn uses(block: &Block) -> BTreeMap<u32, Use> {
    use Heading::{
        Connect, Default, Delay, Direction, Id, Number, Parameter, Requirement, Setting, Signal,
        To, Values,
    };
    let mut uses = BTreeMap::new();
    if let Some(frame) = &block.frame {
        let is_note = |label: Text| vocabulary::header(label.text).has(Heading::Note);
        uses.extend(
            frame
                .columns
                .iter()
                .map(|line| (line.index, if is_note(line.label) { Use::Note } else { Use::Read })),
        );
        uses.extend(
            [Some(frame.name_column), frame.alias_column, frame.role_column]
                .into_iter()
                .flatten()
                .map(|column| (column, Use::Read)),
        );
        uses.extend(frame.note_column.map(|column| (column, Use::Note)));
    }
    let only: Option<&[Heading]> = match block.kind {
        BlockKind::Settings => Some(&[Setting, Values]),
        BlockKind::Parameters => Some(&[Parameter, Values]),
        BlockKind::Signals => Some(&[Signal, Direction, Values, Default]),
        BlockKind::Requirements => Some(&[Id, Number, Requirement]),
        BlockKind::Connections => Some(&[Connect, To, Delay]),
        _ => None,
    };
    let read: Option<Vec<u32>> =
        only.map(|headings| headings.iter().filter_map(|&heading| block.column(heading)).collect());
    for column in &block.columns {
        let is_read = read.as_ref().is_none_or(|read| read.contains(&column.index()));
        uses.insert(
            column.index(),
            if column.meanings.has(Heading::Note) {
                Use::Note
            } else if is_read {
                Use::Read
            } else {
                Use::Passed
            },
        );
    }
    uses
}

fn spoilt(cell: Text, remarks: &mut Remarks) {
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
    remarks.gather(Finding::new(code, message, help), cell.place);
}

fn hidden(block: &Block, sheet: &Sheet, uses: &BTreeMap<u32, Use>, remarks: &mut Remarks) {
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
    let columns =
        uses.iter().filter(|&(&column, &used)| used == Use::Read && is_hidden_column(column));
    let columns = columns.map(|(&column, _)| Place { column, ..block.place() });
    for (what, places) in [("rows", rows.collect::<Vec<_>>()), ("columns", columns.collect())] {
        if !places.is_empty() {
            let help = "show them, so that what is reviewed is what is built, or delete them";
            remarks.push(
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
