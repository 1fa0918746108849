//! The records of an xls file, and the strings that run on from one record into the next.

use crate::model::Error;
use crate::sheet::text;
use crate::sheet::workbook::binary::Bytes;

const CONTINUE: u16 = 0x3c;

/// How a file writes its strings.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Strings {
    /// Excel 97 and later.
    Unicode,
    /// Excel 5 and 95.
    CodePage(u16),
}

/// One record, and the stream after it, where it may be continued.
pub(super) struct Record<'a> {
    pub(super) kind: u16,
    pub(super) data: Bytes<'a>,
    after: Bytes<'a>,
}

/// A text, and where each of its runs begins with which font.
pub(super) type RichString = (String, Vec<(usize, usize)>);

impl<'a> Record<'a> {
    /// Takes the next record off a stream.
    pub(super) fn take(stream: &mut Bytes<'a>) -> Result<Self, Error> {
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

    /// A number whose two bytes may lie in two records.
    pub(super) fn u16(&mut self) -> Result<u16, Error> {
        let mut byte = || self.has_more().and_then(|_| self.data.u8());
        Ok(u16::from_le_bytes([byte()?, byte()?]))
    }

    /// A string whose length has been read.
    pub(super) fn string(&mut self, length: u16, strings: Strings) -> Result<RichString, Error> {
        let length = usize::from(length);
        if let Strings::CodePage(number) = strings {
            return Ok((text::from_code_page(number, self.data.take(length)?)?, Vec::new()));
        }
        // Some writers leave the flags of an empty string out.
        let flags = if length == 0 && self.data.0.is_empty() { 0 } else { self.data.u8()? };
        let runs = if flags & 0x08 == 0 { 0 } else { self.data.u16()? };
        let mut phonetic = if flags & 0x04 == 0 { 0 } else { self.data.u32()? as usize };
        let text = self.characters(length, flags & 1 != 0)?;
        let runs = self.runs(runs, strings)?;
        while phonetic > 0 {
            self.has_more()?;
            phonetic -= self.data.take(phonetic.min(self.data.0.len()).max(1))?.len();
        }
        Ok((text, runs))
    }

    /// Each continuation says anew whether characters take one byte or two.
    fn characters(&mut self, length: usize, mut wide: bool) -> Result<String, Error> {
        let mut units = Vec::new();
        while units.len() < length {
            if self.go_on()? {
                wide = self.data.u8()? & 1 != 0;
                continue;
            }
            let here = self.data.0.len() / (1 + usize::from(wide));
            let count = here.clamp(1, length - units.len());
            if wide {
                units.extend(self.data.utf16(count)?);
            } else {
                units.extend(self.data.take(count)?.iter().map(|&byte| u16::from(byte)));
            }
        }
        Ok(String::from_utf16_lossy(&units))
    }

    pub(super) fn runs(
        &mut self,
        count: u16,
        strings: Strings,
    ) -> Result<Vec<(usize, usize)>, Error> {
        let mut field = || match strings {
            Strings::Unicode => self.u16().map(usize::from),
            Strings::CodePage(_) => self.data.u8().map(usize::from),
        };
        (0..count).map(|_| Ok((field()?, field()?))).collect()
    }
}
