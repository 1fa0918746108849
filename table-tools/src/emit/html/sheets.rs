//! The cells that were read, as HTML tables in which findings and steps can point at a cell.

use std::collections::{BTreeMap, BTreeSet};

use super::Section;
use crate::emit::diagram::escaped;
use crate::model::{Finding, Place, SheetId, column_letters, name};
use crate::read::layout::Line;
use crate::read::{SourceFile, Sources};
use crate::report::{cells_text, counted};
use crate::sheet::{Content, Sheet};

/// Cells of one sheet that a browser lays out in good time.
const MOST_CELLS: usize = 120_000;
const MOST_COLUMNS: usize = 1_200;
/// Bytes from which a cell's text may wrap.
const LONG_TEXT: usize = 40;

pub(super) fn cell_id(place: Place) -> String {
    format!("s{}-{}", place.sheet.0, place.address())
}

pub(super) struct Sheets<'a> {
    pub(super) sources: &'a Sources,
    /// The findings on each cell, the worst first.
    findings: BTreeMap<Place, Vec<&'a Finding>>,
    headings: BTreeMap<Place, &'a Line>,
}

impl<'a> Sheets<'a> {
    /// `findings` has the worst first.
    pub(super) fn new(sources: &'a Sources, findings: &'a [Finding]) -> Self {
        let mut on_cells: BTreeMap<Place, Vec<&Finding>> = BTreeMap::new();
        for finding in findings {
            for &place in &finding.places {
                on_cells.entry(place).or_default().push(finding);
            }
        }
        let headings = sources.blocks().iter().flat_map(|block| block.headings()).collect();
        Self { sources, findings: on_cells, headings }
    }

    pub(super) fn link(&self, place: Place) -> String {
        format!(
            "<a href=\"#{}\">{}</a>",
            cell_id(place),
            escaped(&cells_text(self.sources, &[place]))
        )
    }

    pub(super) fn html(&self) -> Section {
        let mut body = String::new();
        for file in self.sources.files() {
            // A sheet that was hidden and not read is nobody's business at a review.
            let is_read = |id: SheetId| self.sources.blocks().iter().any(|block| block.sheet == id);
            let shown = file
                .sheets()
                .filter(|&(id, sheet)| sheet.rows().len() > 0 && (!sheet.hidden || is_read(id)));
            body.extend(shown.map(|(id, sheet)| self.sheet(file, id, sheet)));
        }
        let colours: BTreeSet<_> =
            self.headings.values().filter_map(|line| line.role.colour()).collect();
        let key = |(colour, what)| {
            format!("<span class=\"tag\" style=\"background:#{colour:06x}\">{what}</span> ")
        };
        let legend: String = colours.into_iter().map(key).collect();
        Section {
            id: "table",
            title: "Table",
            body: format!("<p>{legend}</p>\n<div class=\"sheets\">\n{body}</div>\n"),
        }
    }

    fn sheet(&self, file: &SourceFile, id: SheetId, sheet: &Sheet) -> String {
        let title = match &sheet.name {
            Some(name) if self.sources.files().len() == 1 => escaped(name),
            Some(name) => escaped(&format!("{}, {name}", file.name)),
            None => escaped(&file.name),
        };
        let marked = || self.findings.keys().filter(move |place| place.sheet == id);
        let filled = sheet.rows().flat_map(|row| row.cells()).map(|cell| cell.column);
        let all_columns: BTreeSet<u32> = filled.chain(marked().map(|place| place.column)).collect();
        let columns: Vec<u32> = all_columns.iter().copied().take(MOST_COLUMNS).collect();
        // Where not all rows fit, those with findings go first.
        let mut rows = BTreeSet::new();
        for row in marked().map(|place| place.row).chain(sheet.rows().map(|row| row.number)) {
            if rows.len() * columns.len() < MOST_CELLS {
                rows.insert(row);
            }
        }
        let left_out = [
            (sheet.rows().filter(|row| !rows.contains(&row.number)).count(), "more row"),
            (all_columns.len() - columns.len(), "more column"),
        ];
        let left_out = left_out.into_iter().filter(|&(count, _)| count > 0);
        let left_out: String = left_out
            .map(|(count, noun)| {
                format!("<p>The page has no room for {}.</p>", counted(count, noun))
            })
            .collect();

        let has_cells = file.book.content == Content::Cells;
        let letters = columns
            .iter()
            .map(|&column| if has_cells { column_letters(column) } else { "line".to_owned() });
        let letters: String =
            letters.map(|letters| format!("<th scope=\"col\">{letters}</th>")).collect();
        let rows: String = rows.into_iter().map(|row| self.row(id, row, &columns)).collect();
        format!(
            "<div class=\"sheet\"><h3>{title}</h3>\n\
             <div class=\"scroll\" tabindex=\"0\" role=\"region\" aria-label=\"{title}\">\
             <table>\n<thead><tr><td></td>{letters}</tr></thead>\n\
             <tbody>\n{rows}</tbody></table></div>{left_out}</div>\n"
        )
    }

    fn row(&self, id: SheetId, row: u32, columns: &[u32]) -> String {
        let cells = self.sources.sheet(id).row(row);
        let blocks = self.sources.blocks().iter().filter(|block| block.sheet == id);
        let blocks: Vec<_> = blocks.filter(|it| it.all_rows().contains(&row)).collect();
        let cell = |&column: &u32| {
            let place = Place { sheet: id, row, column };
            let block = blocks.iter().find(|block| block.span.contains(&column));
            let is_header = block.is_some_and(|block| block.header.contains(&row));
            let is_rule = block.is_some() && !is_header;
            // A merged title or heading is said once; a merged value holds in each of its cells.
            let cell =
                cells.and_then(|cells| cells.cell(column)).filter(|it| is_rule || !it.from_left);
            let text = cell.map_or("", |cell| cell.text);
            let text = match block {
                None if !text.is_empty() => format!("<i>{}</i>", escaped(text)),
                _ if text.len() > LONG_TEXT => format!("<p>{}</p>", escaped(text)),
                _ => escaped(text),
            };
            let tag = if is_header { "th" } else { "td" };
            format!("<{tag} id=\"{}\"{}>{text}</{tag}>", cell_id(place), self.marks(place))
        };
        let cells: String = columns.iter().map(cell).collect();
        let has_names = blocks.iter().any(|block| block.header.end == row + 1);
        let class = if has_names { " class=\"names\"" } else { "" };
        format!("<tr{class}><th scope=\"row\">{}</th>{cells}</tr>\n", u64::from(row) + 1)
    }

    /// The attributes that show a cell's findings, or else its role.
    fn marks(&self, place: Place) -> String {
        let Some(findings) = self.findings.get(&place) else {
            let heading =
                self.headings.get(&place).and_then(|line| Some((line, line.role.colour()?.0)));
            let attributes = |(line, colour): (&&Line, u32)| {
                format!(
                    " style=\"--role:#{colour:06x}\" title=\"{}: {}\"",
                    line.role.name(),
                    escaped(line.why)
                )
            };
            return heading.map(attributes).unwrap_or_default();
        };
        let messages = name::abridged(findings.iter().map(|it| it.message.clone()), "\n");
        format!(" class=\"{}\" title=\"{}\"", findings[0].severity.name(), escaped(&messages))
    }
}
