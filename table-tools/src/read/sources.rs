//! The files that were read, so that a place can be shown with its name and its row.

use std::path::PathBuf;
use std::sync::Arc;

use super::layout::Block;
use crate::model::{Place, SheetId};
use crate::sheet::{Book, Sheet};

/// Every file behind one table or system. The first is the one that was asked for. Cheap to clone.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sources {
    files: Vec<Arc<SourceFile>>,
    blocks: Vec<Arc<Block>>,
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

    pub(super) fn sheet_ids(&self) -> std::ops::Range<SheetId> {
        SheetId(self.first_sheet)..SheetId(self.first_sheet + self.book.sheets.len() as u32)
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

    pub(crate) fn add_block(&mut self, block: Arc<Block>) {
        let key = |block: &Arc<Block>| (block.sheet, block.header.start, block.span.start);
        if let Err(at) = self.blocks.binary_search_by_key(&key(&block), key) {
            self.blocks.insert(at, block);
        }
    }

    pub(crate) fn files(&self) -> &[Arc<SourceFile>] {
        &self.files
    }

    pub(crate) fn file_of(&self, sheet: SheetId) -> &Arc<SourceFile> {
        &self.files[self.files.partition_point(|file| file.first_sheet <= sheet.0) - 1]
    }

    pub(crate) fn sheet(&self, sheet: SheetId) -> &Sheet {
        self.file_of(sheet).sheet(sheet)
    }

    /// The blocks that were recognized, in reading order. KISS2 and DOT files have none.
    pub(crate) fn blocks(&self) -> &[Arc<Block>] {
        &self.blocks
    }

    pub(crate) fn block_at(&self, place: Place) -> Option<&Block> {
        self.blocks.iter().find(|block| block.contains(place)).map(Arc::as_ref)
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
