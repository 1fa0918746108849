//! Tables as output: the finished machine, the method's stages, and findings in a workbook.

mod finished;
mod kiss2;
mod page;

pub(crate) use page::{Block, Page, Paper};

use crate::load::Design;
use crate::model::Error;
use crate::system::System;

/// A format that holds a machine as a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum TableFormat {
    Paper(Paper),
    Kiss2,
}

impl TableFormat {
    /// The format of files with this extension, in lower case.
    pub(crate) fn of_extension(extension: &str) -> Option<Self> {
        match extension {
            "kiss" | "kiss2" => Some(Self::Kiss2),
            _ => Paper::of_extension(extension).map(Self::Paper),
        }
    }
}

/// The finished table, which reads back as the same machine. `system` is that of `design`, or a
/// minimized one; the design gives the requirements.
pub(crate) fn write(
    design: &Design,
    system: &System,
    format: TableFormat,
) -> Result<Vec<u8>, Error> {
    match (system.single(), format) {
        (Some(table), TableFormat::Kiss2) => kiss2::write(table).map(String::into_bytes),
        (Some(table), TableFormat::Paper(paper)) => paper.write(&finished::table(design, table)?),
        (None, TableFormat::Paper(Paper::Xlsx)) => {
            Paper::Xlsx.write(&finished::system(design, system)?)
        }
        (None, _) => Err(Error::new(
            "a system needs a sheet for each of its tables; export it as xlsx, or export each table",
        )),
    }
}
