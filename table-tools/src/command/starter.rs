//! A table to start from.

use super::Table;
use crate::emit::table::{SheetFormat, starter};
use crate::model::Error;

impl Table {
    /// The bytes of a small table with instructions, which passes `check`, for a file with this
    /// extension: `xlsx`, which has drop-downs, `csv` or `md`.
    ///
    /// # Errors
    ///
    /// For any other extension.
    pub fn starter(extension: &str) -> Result<Vec<u8>, Error> {
        let sheet_format = SheetFormat::of_extension(extension);
        starter::write(
            sheet_format
                .ok_or_else(|| Error::new("a new table's name must end in .xlsx, .csv or .md"))?,
        )
    }
}
