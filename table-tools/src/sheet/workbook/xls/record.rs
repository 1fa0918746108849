//! The records of an xls file, and the shared strings that run on from one record into the next.

use crate::model::Error;
use crate::sheet::workbook::binary::Bytes;
use crate::sheet::workbook::damaged;
use crate::sheet::workbook::styles::Styles;

const EOF: u16 = 0x0a;
const CONTINUE: u16 = 0x3c;
pub(super) const BOF: u16 = 0x809;

/// One record, and the stream after it, where it may be continued.
pub(super) struct Record<'a> {
    pub(super) kind: u16,
    pub(super) data: Bytes<'a>,
    after: Bytes<'a>,
}

/// What matters of a string.
#[derive(Debug, Clone, Copy)]
pub(super) struct XlsString {
    pub(super) length: u16,
    pub(super) struck: bool,
}

/// Visits the records up to the end of the globals or of a sheet, but not those of a chart in it.
pub(super) fn each_record(
    stream: &mut Bytes,
    mut visit: impl FnMut(&mut Record) -> Result<(), Error>,
) -> Result<(), Error> {
    if !stream.0.starts_with(&BOF.to_le_bytes()) {
        return Err(damaged("a sheet has no beginning"));
    }
    let mut depth = 0usize;
    loop {
        let mut record = Record::take(stream)?;
        depth += usize::from(record.kind == BOF);
        if depth == 1 {
            visit(&mut record)?;
        }
        depth -= usize::from(record.kind == EOF);
        if depth == 0 {
            return Ok(());
        }
    }
}

impl<'a> Record<'a> {
    fn take(stream: &mut Bytes<'a>) -> Result<Self, Error> {
        let (kind, size) = (stream.u16()?, stream.u16()?);
        let data = Bytes(stream.take(size.into())?);
        Ok(Self { kind, data, after: *stream })
    }

    /// Moves on to the continuation, if this record is used up and has one.
    fn go_on(&mut self) -> Result<bool, Error> {
        let goes_on = self.data.0.is_empty() && self.after.0.starts_with(&CONTINUE.to_le_bytes());
        if goes_on {
            self.data = Self::take(&mut self.after)?.data;
        }
        Ok(goes_on)
    }

    pub(super) fn has_more(&mut self) -> Result<bool, Error> {
        while self.go_on()? {}
        Ok(!self.data.0.is_empty())
    }

    fn byte(&mut self) -> Result<u8, Error> {
        self.has_more()?;
        self.data.u8()
    }

    /// A number whose two bytes may lie in two records.
    pub(super) fn u16(&mut self) -> Result<u16, Error> {
        Ok(u16::from_le_bytes([self.byte()?, self.byte()?]))
    }

    /// Passes over a string of Excel 97 or later.
    pub(super) fn text(&mut self, styles: &Styles) -> Result<XlsString, Error> {
        let (length, flags) = (self.u16()?, self.data.u8()?);
        let runs = if flags & 0x08 == 0 { 0 } else { self.data.u16()? };
        let phonetic = if flags & 0x04 == 0 { 0 } else { self.data.u32()? };
        let (mut left, mut width) = (usize::from(length), 1 + usize::from(flags & 1));
        while left > 0 {
            if self.go_on()? {
                // Each continuation says anew whether characters take one byte or two.
                width = 1 + usize::from(self.data.u8()? & 1);
                continue;
            }
            left -=
                self.data.take((self.data.0.len() / width).clamp(1, left) * width)?.len() / width;
        }
        let struck = self.runs(runs, length, styles)?;
        (0..phonetic).try_for_each(|_| self.byte().map(drop))?;
        Ok(XlsString { length, struck })
    }

    /// Whether any of these runs of a text is struck.
    pub(super) fn runs(&mut self, count: u16, length: u16, styles: &Styles) -> Result<bool, Error> {
        (0..count).try_fold(false, |struck, _| {
            let (start, font) = (self.u16()?, self.u16()?);
            Ok(struck || start < length && styles.strikes(font))
        })
    }
}
