//! Reports the cells that are in no block, so that none is dropped in silence.

use super::scan::is_comment;
use crate::model::{Code, Finding, Place, SheetId, name};
use crate::read::block::{own_cells, text};
use crate::read::cell::{Text, integer, is_mark};
use crate::read::vocabulary::{self, Heading};
use crate::sheet::Row;

/// A finding points at no more cells than this.
const POINTED: usize = 200;

pub(super) fn findings(mut left: Vec<(SheetId, Row)>) -> Vec<Finding> {
    left.retain(|&(_, row)| !is_comment(row) && own_cells(row).any(|cell| !cell.from_above));
    left.sort_by_key(|&(sheet, row)| (sheet, row.number));
    let mut findings = Vec::new();
    let mut passed = Vec::new();
    // A ruled table has a blank row under its header.
    let together = |a: &(SheetId, Row), b: &(SheetId, Row)| {
        let wide = |row: Row| own_cells(row).count() > 1;
        a.0 == b.0 && b.1.number <= a.1.number + 1 + u32::from(wide(a.1) && wide(b.1))
    };
    for group in left.chunk_by(together) {
        let cells = group.iter().flat_map(|&(sheet, row)| {
            own_cells(row).filter(|cell| !cell.from_above).map(move |cell| text(sheet, cell))
        });
        let cells: Vec<Text> = cells.collect();
        if is_table(group, &cells) {
            let (first, last) = (cells[0].place, cells[cells.len() - 1].place);
            let message = format!(
                "the table from {} to {} was not recognized, so it was not read",
                first.address(),
                last.address()
            );
            let help = "if it belongs to the machine, give it a header such as `State`, `Event`, `Next`; if not, hide its sheet or set `sheet` or `range`";
            findings.push(
                Finding::new(Code::Unread, message, help)
                    .at_all(cells.iter().take(POINTED).map(|cell| cell.place)),
            );
        } else {
            passed.extend(cells);
        }
    }
    findings.extend(
        passed
            .chunk_by(|a, b| a.place.sheet == b.place.sheet)
            .map(|cells| ignored("as titles or legends", cells)),
    );
    findings
}

fn is_table(group: &[(SheetId, Row)], cells: &[Text]) -> bool {
    let rows_of = |width: usize| {
        group
            .iter()
            .filter(|&&(_, row)| {
                own_cells(row).filter(|cell| integer(cell.text).is_none() || width > 2).count()
                    >= width
            })
            .count()
    };
    let is_legend = vocabulary::word(cells[0].text).has_any(&[Heading::Caption, Heading::Note]);
    let explains = cells.iter().any(|cell| is_mark(cell.text) || cell.text.split(' ').count() > 2);
    !is_legend
        && (rows_of(3) >= 2
            || (rows_of(2) >= 2 && !explains)
            || (rows_of(3) == 1 && group.len() == 1 && !explains))
}

/// The note on cells that were passed over, with `why` in a few words.
pub(in crate::read) fn ignored(why: &str, cells: &[Text]) -> Finding {
    let shorten = |cell: &Text| {
        let line = cell.name();
        match line.char_indices().nth(40) {
            Some((cut, _)) => format!("\"{}…\"", &line[..cut]),
            None => format!("\"{line}\""),
        }
    };
    let message = format!("passed over {why}: {}", name::abridged(cells.iter().map(shorten), ", "));
    let places: Vec<Place> = cells.iter().take(POINTED).map(|cell| cell.place).collect();
    Finding::new(
        Code::Ignored,
        message,
        "nothing to do, unless one of these cells was meant to say what the machine does",
    )
    .at_all(places)
}
