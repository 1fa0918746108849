//! Little-endian fields, as the records of xls and xlsb have them.

use super::damaged;
use crate::model::Error;

/// The bytes that are left to read.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Bytes<'a>(pub(super) &'a [u8]);

fn short() -> Error {
    damaged("a record ends too early")
}

impl<'a> Bytes<'a> {
    pub(super) fn take(&mut self, count: usize) -> Result<&'a [u8], Error> {
        self.0.split_off(..count).ok_or_else(short)
    }

    /// The same bytes, further on.
    pub(super) fn skip(&mut self, count: usize) -> Result<&mut Self, Error> {
        self.take(count)?;
        Ok(self)
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let (first, rest) = self.0.split_first_chunk().ok_or_else(short)?;
        self.0 = rest;
        Ok(*first)
    }

    pub(super) fn u8(&mut self) -> Result<u8, Error> {
        self.array().map(u8::from_le_bytes)
    }

    pub(super) fn u16(&mut self) -> Result<u16, Error> {
        self.array().map(u16::from_le_bytes)
    }

    pub(super) fn u32(&mut self) -> Result<u32, Error> {
        self.array().map(u32::from_le_bytes)
    }

    /// Characters of UTF-16 if `wide`, else of Latin-1.
    pub(super) fn text(&mut self, length: usize, wide: bool) -> Result<String, Error> {
        if !wide {
            return Ok(self.take(length)?.iter().copied().map(char::from).collect());
        }
        let units = self.take(2 * length)?.as_chunks().0.iter().copied().map(u16::from_le_bytes);
        Ok(char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
    }

    /// Whether a font's record, which begins alike in both formats, strikes text through.
    pub(super) fn font_is_struck(&mut self) -> Result<bool, Error> {
        Ok(self.skip(2)?.u16()? & 0x08 != 0)
    }
}
