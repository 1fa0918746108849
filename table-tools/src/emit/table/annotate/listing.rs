//! The sheets that are added: the findings with links to their cells, and the open questions.

use std::collections::BTreeMap;

use unicode_width::UnicodeWidthStr;

use super::element::escaped;
use super::marks::clipped;
use super::styles::{Fill, Look, StyleSheet};
use super::worksheet::address;
use crate::emit::table::PageBlock;
use crate::model::{Finding, Place, Severity, SheetId};
use crate::read::Sources;
use crate::report;

/// For one finding. With `MOST_FINDINGS` it stays under the 65,530 links that a sheet can hold.
const MOST_LINKS: usize = 6;
const MOST_FINDINGS: usize = 10_000;
/// Half of what a cell can hold, as a character may count twice.
const LONGEST_TEXT: usize = 16_000;

/// In a row that is as high as a row can be.
const MOST_LINES: usize = 27;

/// A new sheet.
#[derive(Debug, Default)]
pub(super) struct Listing {
    rows: Vec<Vec<ListedCell>>,
}

#[derive(Debug)]
struct ListedCell {
    text: String,
    look: Look,
    /// Such as `'Door'!C7`.
    link: Option<String>,
}

fn cell(text: impl AsRef<str>, look: Look) -> ListedCell {
    ListedCell { text: clipped(text.as_ref(), LONGEST_TEXT), look, link: None }
}

impl ListedCell {
    /// The most characters that it asks of its column.
    fn widest(&self) -> usize {
        match self.look {
            Look::Remark => 0,
            Look::Fixed => 160,
            _ => 50,
        }
    }

    /// Not every spreadsheet makes a row as high as its wrapped text.
    fn lines(&self) -> usize {
        let wrapped =
            |line: &str| line.width().saturating_sub(1).checked_div(self.widest()).unwrap_or(0) + 1;
        self.text.lines().map(wrapped).sum()
    }
}

/// `names` has the sheets that are in this workbook, and so can be linked to.
pub(super) fn findings(
    sources: &Sources,
    findings: &[Finding],
    names: &BTreeMap<SheetId, String>,
    losses: &[&str],
) -> Listing {
    let link = |place: &Place| match names.get(&place.sheet) {
        Some(name) => ListedCell {
            link: Some(format!("'{}'!{}", name.replace('\'', "''"), place.address())),
            ..cell(sources.cell_name(*place), Look::Link)
        },
        None => cell(report::places_text(sources, &[*place]), Look::Wrapped),
    };
    let row = |finding: &Finding| {
        let mut links = finding.places.iter().take(MOST_LINKS).map(link);
        let mut row = vec![
            cell(finding.severity.name(), Look::Colored(Fill::of(finding.severity))),
            cell(finding.code(), Look::Wrapped),
            links.next().unwrap_or_else(|| cell("", Look::Wrapped)),
            cell(&finding.message, Look::Wrapped),
            cell(&finding.help, Look::Wrapped),
            cell(finding.details.join("\n"), Look::Fixed),
        ];
        row.extend(links);
        if finding.places.len() > MOST_LINKS {
            row.push(cell(
                format!("and {} more", finding.places.len() - MOST_LINKS),
                Look::Wrapped,
            ));
        }
        row
    };
    let mut rows: Vec<_> = findings.iter().take(MOST_FINDINGS).map(row).collect();
    let titles = ["Severity", "Code", "Cell", "Finding", "What to do", "Details", "Other cells"];
    let width = rows.iter().map(Vec::len).fold(titles.len() - 1, usize::max);
    let titles = titles.into_iter().chain(std::iter::repeat("")).take(width);
    rows.insert(0, titles.map(|title| cell(title, Look::Header)).collect());
    if findings.is_empty() {
        rows.push(vec![cell("# There are no findings.", Look::Remark)]);
    } else if findings.len() > MOST_FINDINGS {
        rows.push(vec![cell(
            format!("# And {} more.", findings.len() - MOST_FINDINGS),
            Look::Remark,
        )]);
    }
    rows.extend(losses.iter().map(|loss| vec![cell(format!("# Note: {loss}."), Look::Remark)]));
    Listing { rows }
}

pub(super) fn questions(blocks: &[PageBlock]) -> Listing {
    let mut rows = Vec::new();
    for block in blocks {
        rows.extend(block.comments().map(|comment| vec![cell(comment, Look::Remark)]));
        // A blank guard is no question.
        let next = block.rows[0].iter().position(|title| title == "Next");
        for (index, row) in block.rows.iter().enumerate() {
            let look = |at: usize| match index {
                0 => Look::Header,
                _ if row[at].is_empty() && Some(at) >= next => {
                    Look::Colored(Fill::of(Severity::Warning))
                }
                _ => Look::Wrapped,
            };
            rows.push(row.iter().enumerate().map(|(at, text)| cell(text, look(at))).collect());
        }
        rows.push(Vec::new());
    }
    Listing { rows }
}

impl Listing {
    pub(super) fn xml(&self, namespace: &str, styles: &mut StyleSheet) -> String {
        let (mut rows, mut links) = (String::new(), String::new());
        for (row, cells) in (0..).zip(&self.rows) {
            let height =
                15 * cells.iter().map(ListedCell::lines).fold(1, usize::max).min(MOST_LINES);
            rows += &format!(r#"<row r="{}" ht="{height}" customHeight="1">"#, row + 1);
            for (column, ListedCell { text, look, link }) in (0..).zip(cells) {
                let (at, style) = (address(row, column), styles.index(*look));
                rows += &match escaped(text).as_str() {
                    "" => format!(r#"<c r="{at}" s="{style}"/>"#),
                    text => format!(
                        r#"<c r="{at}" s="{style}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>"#
                    ),
                };
                links.extend(link.iter().map(|link| {
                    format!(r#"<hyperlink ref="{at}" location="{}"/>"#, escaped(link))
                }));
            }
            rows += "</row>";
        }
        if !links.is_empty() {
            links = format!("<hyperlinks>{links}</hyperlinks>");
        }
        format!(
            r#"<worksheet xmlns="{namespace}"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr><cols>{}</cols><sheetData>{rows}</sheetData>{links}<pageSetup orientation="landscape" fitToHeight="0"/></worksheet>"#,
            self.columns()
        )
    }

    fn columns(&self) -> String {
        let mut widths = vec![0; self.rows.iter().map(Vec::len).max().unwrap_or(0)];
        for (column, cell) in self.rows.iter().flat_map(|row| row.iter().enumerate()) {
            let width = cell.text.lines().map(str::width).max().unwrap_or(0).min(cell.widest());
            widths[column] = widths[column].max(width + width / 8 + 2);
        }
        let column = |(number, width): (usize, &usize)| {
            format!(r#"<col min="{number}" max="{number}" width="{width}" customWidth="1"/>"#)
        };
        (1..).zip(&widths).map(column).collect()
    }
}
