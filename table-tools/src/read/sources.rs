//! The files that were read, so that a place can be shown with its name and its row.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use crate::model::{Place, SheetId};
use crate::sheet::{Book, Sheet};

/// Every file behind one table or system. The first is the one that was asked for. Cheap to clone.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sources {
    files: Vec<Arc<SourceFile>>,
    blocks: Vec<Extent>,
}

/// One file, with its cells.
#[derive(Debug)]
pub(crate) struct SourceFile {
    /// As messages show it.
    pub(crate) name: String,
    /// `None` for bytes that came from no file.
    pub(crate) path: Option<PathBuf>,
    pub(crate) bytes: Vec<u8>,
    pub(crate) book: Book,
    first_sheet: u32,
}

/// The kinds of block that a file can hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum BlockKind {
    Scenarios,
    Transitions,
    Matrix,
    Words,
    Signals,
    States,
    Requirements,
    Parameters,
    Instances,
    Connections,
    Settings,
}

/// Where a block lies.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Extent {
    pub(crate) kind: BlockKind,
    pub(crate) sheet: SheetId,
    /// The header's rows; the last has the columns' names.
    pub(crate) header: Range<u32>,
    /// The rows under the header.
    pub(crate) rows: Range<u32>,
    pub(crate) columns: Range<u32>,
    /// The column that says what a row is about, such as its state.
    pub(crate) key_column: u32,
}

impl SourceFile {
    /// The file's name without its folder and its extension.
    pub(super) fn stem(&self) -> String {
        std::path::Path::new(&self.name)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }

    pub(crate) fn sheet(&self, sheet: SheetId) -> &Sheet {
        &self.book.sheets[(sheet.0 - self.first_sheet) as usize]
    }

    /// Spreadsheets tell sheets apart in any case.
    pub(crate) fn sheet_named(&self, name: &str) -> Option<SheetId> {
        let is_named = |sheet: &Sheet| {
            sheet.name.as_ref().is_some_and(|own| own.trim().to_lowercase() == name.to_lowercase())
        };
        self.sheets().find(|(_, sheet)| is_named(sheet)).map(|(id, _)| id)
    }

    pub(crate) fn sheets(&self) -> impl Iterator<Item = (SheetId, &Sheet)> {
        (self.first_sheet..).map(SheetId).zip(&self.book.sheets)
    }
}

impl Sources {
    pub(crate) fn add(
        &mut self,
        name: String,
        path: Option<PathBuf>,
        bytes: Vec<u8>,
        book: Book,
    ) -> Arc<SourceFile> {
        let first_sheet =
            self.files.last().map_or(0, |last| last.first_sheet + last.book.sheets.len() as u32);
        let file = Arc::new(SourceFile { name, path, bytes, book, first_sheet });
        self.files.push(Arc::clone(&file));
        file
    }

    pub(crate) fn add_block(&mut self, block: Extent) {
        let key = |block: &Extent| (block.sheet, block.header.start, block.columns.start);
        if let Err(at) = self.blocks.binary_search_by_key(&key(&block), key) {
            self.blocks.insert(at, block);
        }
    }

    pub(crate) fn files(&self) -> &[Arc<SourceFile>] {
        &self.files
    }

    pub(crate) fn file_of(&self, sheet: SheetId) -> &SourceFile {
        &self.files[self.files.partition_point(|file| file.first_sheet <= sheet.0) - 1]
    }

    pub(crate) fn sheet(&self, sheet: SheetId) -> &Sheet {
        self.file_of(sheet).sheet(sheet)
    }

    /// The blocks that were recognized, in reading order. KISS2 and DOT files have none.
    pub(crate) fn blocks(&self) -> &[Extent] {
        &self.blocks
    }

    pub(crate) fn block_at(&self, place: Place) -> Option<&Extent> {
        self.blocks.iter().find(|block| {
            block.sheet == place.sheet
                && (block.header.start..block.rows.end).contains(&place.row)
                && block.columns.contains(&place.column)
        })
    }

    /// A place within its file: `Transitions!D4`, `D4` in a text file, `line 7` in KISS2 and DOT.
    pub(crate) fn cell_name(&self, place: Place) -> String {
        if self.file_of(place.sheet).book.content != crate::sheet::Content::Cells {
            return format!("line {}", u64::from(place.row) + 1);
        }
        match &self.sheet(place.sheet).name {
            Some(sheet) => format!("{sheet}!{}", place.address()),
            None => place.address(),
        }
    }
}
