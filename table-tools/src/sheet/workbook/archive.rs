//! The parts of a zipped workbook, within the limit on what they inflate to.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Cursor, Read, Write};

use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::{damaged, locked};
use crate::model::Error;
use crate::sheet::limits::{self};

/// A zip archive in memory.
pub(crate) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// By [`key`].
    parts: BTreeMap<String, usize>,
}

/// An archive that is put together for calamine, which expects each part under its usual name.
pub(super) struct Repacked(ZipWriter<Cursor<Vec<u8>>>);

/// Writers differ in the case, the slashes and the spaces of a part's name.
pub(crate) fn key(name: &str) -> String {
    name.replace('\\', "/").replace("%20", " ").trim_start_matches('/').to_ascii_lowercase()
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
        Ok(Self { zip, parts })
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.parts.contains_key(&key(name))
    }

    fn index(&self, name: &str) -> Result<usize, Error> {
        self.parts.get(&key(name)).copied().ok_or_else(|| damaged(format!("no {name}")))
    }

    /// A part, inflated as it is read. Its checksum is checked at its end.
    pub(crate) fn part(&mut self, name: &str) -> Result<impl BufRead, Error> {
        let part = self.zip.by_index(self.index(name)?).map_err(unreadable)?;
        Ok(BufReader::with_capacity(32 * 1024, part))
    }

    pub(crate) fn bytes(&mut self, name: &str) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.part(name)?.read_to_end(&mut bytes).map_err(damaged)?;
        Ok(bytes)
    }
}

impl Repacked {
    pub(super) fn new() -> Self {
        Self(ZipWriter::new(Cursor::new(Vec::new())))
    }

    pub(super) fn add(&mut self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        self.0.start_file(name, stored).map_err(damaged)?;
        self.0.write_all(bytes).map_err(damaged)
    }

    /// Takes over a part as it is, without inflating it.
    pub(super) fn copy(&mut self, name: &str, from: &mut Archive, part: &str) -> Result<(), Error> {
        let part = from.zip.by_index_raw(from.index(part)?).map_err(unreadable)?;
        self.0.raw_copy_file_rename(part, name).map_err(damaged)
    }

    pub(super) fn finish(self) -> Result<Cursor<Vec<u8>>, Error> {
        let mut bytes = self.0.finish().map_err(damaged)?;
        bytes.set_position(0);
        Ok(bytes)
    }
}
