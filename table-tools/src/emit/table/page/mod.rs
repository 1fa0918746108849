//! Rows of text on named pages, and the three formats that they can be written in.
//!
//! Every cell stays text: nothing in it is run as a formula or rendered as markup.

mod markdown;
pub(super) mod xlsx;

use crate::model::Error;
use crate::{report, trace};

/// A sheet of a workbook. Text formats put the pages one under another.
#[derive(Debug, Clone)]
pub(crate) struct Page {
    pub(crate) name: String,
    pub(crate) blocks: Vec<PageBlock>,
}

/// A header and its rows.
#[derive(Debug, Clone, Default)]
pub(crate) struct PageBlock {
    /// Lines of prose above the header. They are written as comments.
    pub(crate) remarks: Vec<String>,
    /// The header comes first.
    pub(crate) rows: Vec<Vec<String>>,
    /// The row and column of each cell that a workbook highlights.
    pub(crate) marked: Vec<(usize, usize)>,
}

/// A format that holds any rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SheetFormat {
    Csv,
    Xlsx,
    Markdown,
}

impl Page {
    /// A page of one block.
    pub(crate) fn of(name: impl Into<String>, block: PageBlock) -> Self {
        Self { name: name.into(), blocks: vec![block] }
    }

    /// The page as a terminal shows it.
    pub(crate) fn text(&self) -> String {
        let block = |block: &PageBlock| {
            let remarks = block.remarks.iter().map(|remark| report::harmless(remark).into_owned());
            let lines = remarks.chain(report::aligned(&block.rows));
            lines.map(|line| line + "\n").collect::<String>()
        };
        let blocks: Vec<String> = self.blocks.iter().map(block).collect();
        format!("== {} ==\n{}", report::harmless(&self.name), blocks.join("\n"))
    }
}

impl PageBlock {
    /// The header comes first.
    pub(crate) fn new(rows: Vec<Vec<String>>) -> Self {
        Self { rows, ..Self::default() }
    }

    pub(super) fn with_header(header: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self::new(vec![header.into_iter().map(Into::into).collect()])
    }

    pub(super) fn remark(mut self, remark: impl Into<String>) -> Self {
        self.remarks.push(remark.into());
        self
    }

    /// With a remark before the others.
    pub(super) fn headed(mut self, remark: String) -> Self {
        self.remarks.insert(0, remark);
        self
    }

    pub(super) fn push(&mut self, row: impl IntoIterator<Item = impl Into<String>>) {
        self.rows.push(row.into_iter().map(Into::into).collect());
    }

    /// Leaves out the columns under these headers where no row has anything in them.
    pub(super) fn without_blank(mut self, optional: &[&str]) -> Self {
        let is_needed = |column: usize| {
            !optional.contains(&self.rows[0][column].as_str())
                || self.rows[1..].iter().any(|row| !row[column].is_empty())
        };
        let needed: Vec<bool> = (0..self.rows[0].len()).map(is_needed).collect();
        for row in &mut self.rows {
            let mut needed = needed.iter();
            row.retain(|_| needed.next() == Some(&true));
        }
        self
    }

    pub(super) fn comments(&self) -> impl Iterator<Item = String> {
        self.remarks.iter().map(|remark| format!("# {}", remark.replace('\n', " ")))
    }
}

impl SheetFormat {
    /// The format of files with this extension, in lower case.
    pub(crate) fn of_extension(extension: &str) -> Option<Self> {
        match extension {
            "csv" => Some(Self::Csv),
            "xlsx" => Some(Self::Xlsx),
            "md" | "markdown" => Some(Self::Markdown),
            _ => None,
        }
    }

    /// Fails only where the rows pass what a workbook can hold.
    pub(crate) fn write(self, pages: &[Page]) -> Result<Vec<u8>, Error> {
        match self {
            Self::Csv => Ok(csv(pages).into_bytes()),
            Self::Markdown => Ok(markdown::write(pages).into_bytes()),
            Self::Xlsx => xlsx::save(xlsx::workbook(pages)?),
        }
    }
}

fn csv(pages: &[Page]) -> String {
    let line =
        |row: &[String]| trace::csv_row(&row.iter().map(|cell| inert(cell)).collect::<Vec<_>>());
    let block = |block: &PageBlock| {
        let comments = block.comments().map(|comment| line(&[comment]));
        comments.chain(block.rows.iter().map(|row| line(row))).collect::<String>()
    };
    pages.iter().flat_map(|page| &page.blocks).map(block).collect::<Vec<_>>().join("\n")
}

/// A space in front keeps a spreadsheet from running a cell, and reading trims it.
fn inert(cell: &str) -> String {
    let signed = cell.strip_prefix(['+', '-']);
    let runs = cell.starts_with(['=', '@'])
        || signed.is_some_and(|rest| !rest.bytes().all(|byte| byte.is_ascii_digit()));
    if runs { format!(" {cell}") } else { cell.to_owned() }
}
