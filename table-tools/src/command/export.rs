//! The finished table in another format.

use std::path::Path;

use super::{Built, Failure, Report, Table};
use crate::emit::diagram::Picture;
use crate::emit::table::{self, SheetFormat, TableFormat};
use crate::emit::{c, equations, plc, rust};
use crate::model::Error;
use crate::system::System;

/// What a table can be written as.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ExportFormat {
    /// A transition list as comma-separated text.
    Csv,
    /// A transition list as a workbook.
    Xlsx,
    /// A transition list as Markdown tables.
    Markdown,
    /// The format of logic synthesis tools.
    Kiss2,
    /// The module that `table!` generates.
    Rust,
    /// The transition and output functions as Boolean formulas.
    Equations,
    /// The diagram, for Graphviz.
    Dot,
    /// The diagram, for Mermaid.
    Mermaid,
    /// The diagram as a picture.
    Svg,
    /// The model and its requirements, for NuSMV.
    Smv,
    /// One offline page for a design review.
    Html,
    /// The machine and its safety requirements as a binary and-inverter graph, for hardware model checkers.
    Aiger,
    /// C99 in one file. [`Table::export_c`] gives a header and a source.
    C,
    /// Function blocks for a PLC, in the Structured Text of IEC 61131-3.
    St,
    /// The same function blocks as PLCopen XML.
    Plcopen,
    /// The machine and an observer for each safety requirement, in Lustre.
    Lustre,
    /// The model and its requirements, for UPPAAL.
    Uppaal,
}

/// Each format, its name and its extensions.
const FORMATS: [(ExportFormat, &str, &[&str]); 17] = [
    (ExportFormat::Csv, "csv", &["csv"]),
    (ExportFormat::Xlsx, "xlsx", &["xlsx"]),
    (ExportFormat::Markdown, "markdown", &["md", "markdown"]),
    (ExportFormat::Kiss2, "kiss2", &["kiss2", "kiss"]),
    (ExportFormat::Rust, "rust", &["rs"]),
    (ExportFormat::Equations, "equations", &["eqn", "equations", "txt"]),
    (ExportFormat::Dot, "dot", &["dot", "gv"]),
    (ExportFormat::Mermaid, "mermaid", &["mmd", "mermaid"]),
    (ExportFormat::Svg, "svg", &["svg"]),
    (ExportFormat::Smv, "smv", &["smv"]),
    (ExportFormat::Html, "html", &["html", "htm"]),
    (ExportFormat::Aiger, "aiger", &["aig"]),
    (ExportFormat::C, "c", &["c"]),
    (ExportFormat::St, "st", &["st"]),
    (ExportFormat::Plcopen, "plcopen", &[]),
    (ExportFormat::Lustre, "lustre", &["lus"]),
    (ExportFormat::Uppaal, "uppaal", &[]),
];

impl ExportFormat {
    /// Every format, with the name that `--to` knows it by.
    pub fn all() -> impl Iterator<Item = (Self, &'static str)> {
        FORMATS.iter().map(|&(format, name, _)| (format, name))
    }

    /// The format that a file's extension stands for.
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        let extension = path.as_ref().extension()?.to_str()?.to_lowercase();
        let found =
            FORMATS.iter().find(|(.., extensions)| extensions.contains(&extension.as_str()));
        found.map(|&(format, ..)| format)
    }

    /// `None` for a format that is no diagram.
    pub(crate) fn picture(self) -> Option<Picture> {
        match self {
            Self::Dot => Some(Picture::Dot),
            Self::Mermaid => Some(Picture::Mermaid),
            Self::Svg => Some(Picture::Svg),
            _ => None,
        }
    }
}

/// A table in another format.
#[derive(Debug, Clone)]
pub struct Export {
    pub(super) bytes: Vec<u8>,
    pub(super) report: Report,
}

impl Export {
    /// The file's contents: UTF-8, but for a workbook and for AIGER.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The findings on the way. Only with a diagram or a page can there be errors among them.
    pub fn report(&self) -> &Report {
        &self.report
    }
}

impl Table {
    /// The finished table, minimized if its `minimize` setting says so.
    ///
    /// # Errors
    ///
    /// If the format cannot hold the table, or the table has errors. Diagrams and the page show a
    /// faulty table with its faults marked, and only code needs the requirements to hold.
    pub fn export(&self, format: ExportFormat) -> Result<Export, Failure> {
        let as_table = |format| written(self.built()?, |it| table::write(&self.design, it, format));
        match format {
            ExportFormat::Csv => as_table(TableFormat::Sheet(SheetFormat::Csv)),
            ExportFormat::Xlsx => as_table(TableFormat::Sheet(SheetFormat::Xlsx)),
            ExportFormat::Markdown => as_table(TableFormat::Sheet(SheetFormat::Markdown)),
            ExportFormat::Kiss2 => as_table(TableFormat::Kiss2),
            ExportFormat::Rust => written(self.proved()?, |it| rust::export(it, &self.sources)),
            ExportFormat::Equations => written(self.built()?, equations::equations),
            ExportFormat::Dot => self.diagram(Picture::Dot),
            ExportFormat::Mermaid => self.diagram(Picture::Mermaid),
            ExportFormat::Svg => self.diagram(Picture::Svg),
            ExportFormat::Smv => self.smv(),
            ExportFormat::Html => self.page(),
            ExportFormat::Aiger => self.aiger(),
            ExportFormat::C => written(self.verified()?, |it| Ok(c::whole(it, &self.sources))),
            ExportFormat::St => self.for_plc(plc::Project::text),
            ExportFormat::Plcopen => self.for_plc(plc::Project::plcopen),
            ExportFormat::Lustre => self.lustre(),
            ExportFormat::Uppaal => self.uppaal(),
        }
    }

    /// The machine in C99: its header, and the source that includes that as the file `header`.
    ///
    /// # Errors
    ///
    /// If the table has errors, a requirement fails, or C cannot include a file of that name.
    pub fn export_c(&self, header: &str) -> Result<[Export; 2], Failure> {
        let Built { system, report } = self.verified()?;
        let files = c::pair(&system, &self.sources, header)?;
        Ok(files.map(|text| Export { bytes: text.into(), report: report.clone() }))
    }

    fn for_plc(&self, write: fn(&plc::Project) -> String) -> Result<Export, Failure> {
        let project = plc::Project::new(&self.built()?.system, &self.sources)
            .map_err(|errors| Failure::Faulty(self.report(errors)))?;
        written(self.verified()?, |_| Ok(write(&project)))
    }

    /// As [`Self::proved`], for a language that tells apart the names which clash in Rust.
    fn verified(&self) -> Result<Built, Failure> {
        let system = self.built()?.system;
        match self.report(self.requirement_findings(Some(&system), &|_, _| {})?) {
            report if report.has_errors() => Err(Failure::Faulty(report)),
            report => Ok(Built { system, report }),
        }
    }

    /// The files that were read: the table's own, and those that it includes.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.sources.files().iter().filter_map(|file| file.path.as_deref())
    }
}

fn written<T: Into<Vec<u8>>>(
    built: Built,
    write: impl FnOnce(&System) -> Result<T, Error>,
) -> Result<Export, Failure> {
    Ok(Export { bytes: write(&built.system)?.into(), report: built.report })
}
