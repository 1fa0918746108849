//! The parts of a zipped workbook, within the limit on what they inflate to.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Cursor, Read};

use zip::ZipArchive;
use zip::result::ZipError;

use super::{damaged, locked};
use crate::model::Error;
use crate::sheet::limits::{self, Limit};

/// A zip archive in memory.
pub(crate) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// By [`key`].
    parts: BTreeMap<String, usize>,
    limit: Limit,
    inflated: u64,
}

/// Writers differ in the case and the slashes of a part's name.
pub(crate) fn key(name: &str) -> String {
    name.replace('\\', "/").trim_start_matches('/').to_ascii_lowercase()
}

fn unreadable(error: ZipError) -> Error {
    match error {
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => locked(),
        error => damaged(error),
    }
}

impl<'a> Archive<'a> {
    pub(crate) fn open(bytes: &'a [u8]) -> Result<Self, Error> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
        let names = zip.file_names_raw().map(|name| key(&String::from_utf8_lossy(name)));
        let parts = names.zip(0..).collect();
        Ok(Self { zip, parts, limit: limits::inflated(bytes.len()), inflated: 0 })
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.parts.contains_key(&key(name))
    }

    /// A part, inflated as it is read. Its size is charged first, so a bomb is refused at once.
    pub(crate) fn part(&mut self, name: &str) -> Result<impl BufRead, Error> {
        let index = self.parts.get(&key(name)).ok_or_else(|| damaged(format!("no {name}")))?;
        let part = self.zip.by_index(*index).map_err(unreadable)?;
        let size = part.size();
        self.inflated = self.inflated.saturating_add(size);
        self.limit.check(self.inflated)?;
        // The checksum is checked on reading past the end. A part that lied about its size is cut.
        Ok(BufReader::with_capacity(32 * 1024, part.take(size + 1)))
    }

    pub(crate) fn bytes(&mut self, name: &str) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.part(name)?.read_to_end(&mut bytes).map_err(damaged)?;
        Ok(bytes)
    }
}
