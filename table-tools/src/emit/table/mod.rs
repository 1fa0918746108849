//! Tables as output: the finished machine, the method's stages, and findings in a workbook.

pub(crate) mod annotate;
pub(crate) mod companion;
mod finished;
mod kiss2;
mod page;
pub(crate) mod stages;
pub(crate) mod starter;
#[cfg(test)]
mod tests;

pub(crate) use page::{Page, PageBlock, SheetFormat};

use std::collections::HashSet;

use crate::load::Design;
use crate::model::Error;
use crate::system::System;

/// A format that holds a machine as a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum TableFormat {
    Sheet(SheetFormat),
    Kiss2,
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
        (Some(table), TableFormat::Sheet(sheet_format)) => {
            sheet_format.write(&finished::table(design, table)?)
        }
        (None, TableFormat::Sheet(SheetFormat::Xlsx)) => {
            SheetFormat::Xlsx.write(&finished::system(design, system)?)
        }
        (None, _) => Err(Error::new(
            "a system needs a sheet for each of its tables; export it as xlsx, or export each table",
        )),
    }
}

/// The design itself if it is a table, else each table that it has instances of, once.
fn tables_of(design: &Design) -> Vec<&Design> {
    let (mut tables, mut open, mut seen) = (Vec::new(), vec![design], HashSet::new());
    while let Some(design) = open.pop() {
        if seen.insert(std::ptr::from_ref(design)) {
            tables.extend(design.draft.is_some().then_some(design));
            open.extend(design.included.iter().rev().map(|included| &**included));
        }
    }
    tables
}
