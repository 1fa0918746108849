//! The cells to colour, and what their comments say.

use std::collections::BTreeMap;

use super::styles::Fill;
use crate::model::{Finding, Place, Severity, SheetId};
use crate::read::Sources;
use crate::report;

/// A cell with more findings than this has the rest counted.
const IN_A_COMMENT: usize = 5;

/// The findings on one cell, errors first, and the colour of its role if it is a heading.
#[derive(Debug, Default)]
pub(super) struct Mark<'a> {
    findings: Vec<&'a Finding>,
    colour: Option<u32>,
}

/// By row and column.
pub(super) type Marks<'a> = BTreeMap<(u32, u32), Mark<'a>>;

/// Notes tell of no fault, so they mark nothing.
pub(super) fn by_sheet<'a>(
    sources: &Sources,
    findings: &'a [Finding],
) -> BTreeMap<SheetId, Marks<'a>> {
    let mut sheets: BTreeMap<SheetId, Marks> = BTreeMap::new();
    for (place, line) in sources.blocks().iter().flat_map(|block| block.headings()) {
        if let Some((colour, _)) = line.role.colour() {
            let place = visible(sources, place);
            let marks = sheets.entry(place.sheet).or_default();
            marks.entry((place.row, place.column)).or_default().colour.get_or_insert(colour);
        }
    }
    for finding in findings.iter().filter(|finding| finding.severity != Severity::Note) {
        for &place in &finding.places {
            let place = visible(sources, place);
            let mark = sheets
                .entry(place.sheet)
                .or_default()
                .entry((place.row, place.column))
                .or_default();
            if !mark.findings.last().is_some_and(|last| std::ptr::eq(*last, finding)) {
                mark.findings.push(finding);
            }
        }
    }
    sheets
}

/// Of a merged range, only the first cell shows a colour or a comment.
fn visible(sources: &Sources, mut place: Place) -> Place {
    let sheet = sources.sheet(place.sheet);
    while let Some(cell) = sheet.cell(place.row, place.column) {
        if cell.from_left {
            place.column -= 1;
        } else if cell.from_above {
            // The range may cross rows that are blank.
            let above = (0..place.row).rev().find(|&row| sheet.cell(row, place.column).is_some());
            let Some(row) = above else { break };
            place.row = row;
        } else {
            break;
        }
    }
    place
}

impl Mark<'_> {
    pub(super) fn fill(&self) -> Fill {
        let worst = self.findings.iter().map(|finding| finding.severity).min();
        worst.map(Fill::of).or(self.colour.map(Fill)).unwrap_or(Fill::of(Severity::Note))
    }

    /// `None` for a cell that is only coloured.
    pub(super) fn comment(&self) -> Option<String> {
        let text = |finding: &&Finding| {
            let (message, help) = (clipped(&finding.message, 500), clipped(&finding.help, 500));
            let title = format!("{}[{}]: {message}", finding.severity.name(), finding.code());
            if help.is_empty() { title } else { format!("{title}\nhelp: {help}") }
        };
        let mut parts: Vec<String> = self.findings.iter().take(IN_A_COMMENT).map(text).collect();
        if self.findings.len() > IN_A_COMMENT {
            parts.push(format!(
                "and {}",
                report::counted(self.findings.len() - IN_A_COMMENT, "more finding")
            ));
        }
        (!parts.is_empty()).then(|| parts.join("\n\n"))
    }
}

/// At most this many characters, and `…` if there were more.
pub(super) fn clipped(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
