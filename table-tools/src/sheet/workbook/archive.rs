//! The parts of a zipped workbook, within the limit on what they inflate to.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Cursor, Read};

use zip::ZipArchive;
use zip::result::ZipError;

use super::{damaged, locked};
use crate::model::Error;
use crate::sheet::limits::{self};

/// A zip archive in memory.
pub(crate) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// By [`key`].
    parts: BTreeMap<String, usize>,
    bytes: &'a [u8],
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
    /// Refuses a bomb by the sizes that it declares. No part is inflated past its own.
    pub(crate) fn open(bytes: &'a [u8]) -> Result<Self, Error> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
        let mut inflated = 0u64;
        for index in 0..zip.len() {
            inflated =
                inflated.saturating_add(zip.by_index_data(index).map_err(unreadable)?.size());
        }
        limits::inflated(bytes.len()).check(inflated)?;
        let names = zip.file_names_raw().map(|name| key(&String::from_utf8_lossy(name)));
        let parts = names.zip(0..).collect();
        Ok(Self { zip, parts, bytes })
    }

    pub(super) fn whole(&self) -> &'a [u8] {
        self.bytes
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.parts.contains_key(&key(name))
    }

    /// A part, inflated as it is read. Its checksum is checked at its end.
    pub(crate) fn part(&mut self, name: &str) -> Result<impl BufRead, Error> {
        let index = self.parts.get(&key(name)).ok_or_else(|| damaged(format!("no {name}")))?;
        let part = self.zip.by_index(*index).map_err(unreadable)?;
        Ok(BufReader::with_capacity(32 * 1024, part))
    }

    pub(crate) fn bytes(&mut self, name: &str) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.part(name)?.read_to_end(&mut bytes).map_err(damaged)?;
        Ok(bytes)
    }
}
