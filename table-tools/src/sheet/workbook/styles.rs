//! The cell styles that change what a cell says: struck fonts, and some number formats.

use std::collections::HashMap;

use super::number::Format;
use super::remarks::{At, Remark, Remarks};
use crate::model::Error;
use crate::sheet::limits;

/// A workbook's styles, by the numbers that its cells give.
#[derive(Debug, Default)]
pub(super) struct Styles {
    /// Whether each font is struck through. Only for the binary formats, as is `formats`.
    pub(super) fonts: Vec<bool>,
    pub(super) formats: HashMap<u16, Option<Format>>,
    styles: Vec<(bool, Option<Format>)>,
}

impl Styles {
    pub(super) fn of_xlsx(styles: &[calamine::Style]) -> Self {
        let style = |style: &calamine::Style| {
            let format = style.number_format.as_ref().and_then(|it| Format::parse(&it.format_code));
            (style.font.as_ref().is_some_and(calamine::Font::has_strikethrough), format)
        };
        Self { styles: styles.iter().map(style).collect(), ..Self::default() }
    }

    /// Fonts and formats come before the styles that use them.
    pub(super) fn add(&mut self, font: u16, format: u16) -> Result<(), Error> {
        let built_in = || matches!(format, 9 | 10).then_some(Format::Percent);
        let format = self.formats.get(&format).cloned().unwrap_or_else(built_in);
        self.styles.push((self.strikes(font), format));
        limits::STYLES.check(self.styles.len() as u64)
    }

    pub(super) fn strikes(&self, font: u16) -> bool {
        self.fonts.get(usize::from(font)) == Some(&true)
    }

    pub(super) fn remark_on(
        &self,
        at: At,
        style: usize,
        remarks: &mut Remarks,
    ) -> Result<(), Error> {
        match self.styles.get(style) {
            Some((true, _)) => remarks.add(at, Remark::Struck),
            Some((false, Some(format))) => remarks.add(at, Remark::Formatted(format.clone())),
            _ => Ok(()),
        }
    }
}
