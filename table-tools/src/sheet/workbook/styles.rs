//! The cell styles that change what a cell says: struck fonts, and some number formats.

use std::collections::HashMap;

use super::number::NumberFormat;
use super::remarks::{At, Remark, Remarks};
use crate::model::Error;
use crate::sheet::limits;

/// A workbook's styles, by the numbers that its cells give.
#[derive(Debug, Default)]
pub(super) struct Styles {
    /// Whether each font is struck through.
    pub(super) fonts: Vec<bool>,
    pub(super) formats: HashMap<u32, Option<NumberFormat>>,
    styles: Vec<(bool, Option<NumberFormat>)>,
}

impl Styles {
    /// Fonts and formats come before the styles that use them.
    pub(super) fn add(&mut self, font: u32, format: u32) -> Result<(), Error> {
        let format =
            self.formats.entry(format).or_insert_with(|| NumberFormat::built_in(format)).clone();
        self.styles.push((self.strikes(font), format));
        limits::STYLES.check(self.styles.len() as u64)
    }

    pub(super) fn strikes(&self, font: impl Into<u32>) -> bool {
        self.fonts.get(font.into() as usize) == Some(&true)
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
