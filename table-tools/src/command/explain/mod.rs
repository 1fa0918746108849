//! Showing how a file is read, and writing that down.

mod json;
mod text;

use std::fmt;
use std::path::{Component, Path, PathBuf};

use super::{Options, Report, Table};
use crate::emit::table::{SheetFormat, companion};
use crate::model::{Error, Signal, StateTable};

/// How a file is read: its blocks, each column's role and the reason for it, the signals, and what
/// was passed over.
///
/// `Display` writes it for people; `{:#}` adds a terminal's colours.
#[derive(Debug, Clone)]
pub struct Explanation {
    table: Table,
    report: Report,
}

impl Table {
    /// A few lines on what was read as what, which inputs were inferred, and how many rows and
    /// states there are. [`Explanation`] has the rest.
    pub fn outline(&self) -> String {
        text::outline(&self.design, &self.sources)
    }
}

impl Explanation {
    /// Reads a file as [`Table::open`] does, even one in which no state table is found.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or passes a limit, or an option is wrong.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let table = Table::open_any(path.as_ref(), None, options)?;
        Ok(Self { report: table.report(Vec::new()), table })
    }

    /// The findings of reading and analysis. Requirements are not proved for an explanation.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The files that were read.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.table.files()
    }

    /// What `explain --format json` prints.
    pub fn to_json(&self) -> String {
        json::document(self)
    }

    /// The bytes of a companion file that states this reading, to be saved as `path`: a `.csv`,
    /// `.xlsx` or `.md`. Each statement is kept only if the companion then reads as the same machine.
    ///
    /// # Errors
    ///
    /// For any other extension, and if the folder of `path` does not exist.
    pub fn companion(&self, path: impl AsRef<Path>) -> Result<Vec<u8>, Error> {
        let (path, Table { design, sources, options }) = (path.as_ref(), &self.table);
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let format = SheetFormat::of_extension(&extension)
            .ok_or_else(|| Error::new("a companion is written as .csv, .xlsx or .md"))?;
        let source = self.files().next().and_then(|source| relative(source, path));
        let source = source.ok_or_else(|| {
            Error::new(format!("cannot write {}: no such folder", path.display()))
        })?;
        let all = companion::statements(design, sources);
        let (mut kept, mut open) = (Vec::new(), Vec::new());
        let bytes = |kept: &[_], open: &[_]| {
            format.write(&companion::pages(&source, &options.settings, kept, open))
        };
        for statement in &all {
            kept.push(statement);
            let again =
                Table::open_any(path, Some(bytes(&kept, &open)?), &options.without_settings());
            if !again.is_ok_and(|again| companion::are_alike(design, &again.design)) {
                open.extend(kept.pop().map(|statement| statement.subject));
            }
        }
        bytes(&kept, &open)
    }

    /// Each signal with its name in the system, and `in`, `out` or `var`.
    fn signals(&self) -> Vec<(String, &'static str, &Signal)> {
        let design = &self.table.design;
        let (inputs, tables): (&[Signal], Vec<(String, &StateTable)>) =
            match (&design.draft, &design.system) {
                (Some(draft), _) => (draft.inputs(), vec![(String::new(), draft)]),
                (None, Some(system)) => {
                    let parts = system.parts.iter();
                    (&system.inputs, parts.map(|it| (it.qualified(""), &*it.automaton)).collect())
                }
                (None, None) => Default::default(),
            };
        let own = tables.into_iter().flat_map(|(prefix, table)| {
            let outputs = table.outputs.iter().map(|it| ("out", &it.signal));
            let variables = table.declared_variables().map(|it| ("var", table.variable(it)));
            let all = outputs.chain(variables);
            all.map(move |(direction, it)| (format!("{prefix}{}", it.name), direction, it))
        });
        inputs.iter().map(|signal| (signal.name.clone(), "in", signal)).chain(own).collect()
    }
}

/// The path of `file` as a cell of `from` must name it, so that the two can be moved together.
fn relative(file: &Path, from: &Path) -> Option<String> {
    let folder = |path: &Path| {
        path.parent()
            .filter(|it| !it.as_os_str().is_empty())
            .unwrap_or(Path::new("."))
            .canonicalize()
            .ok()
    };
    let (to, from) = (folder(file)?, folder(from)?);
    let shared = to.components().zip(from.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir).filter(|_| shared > 0);
    let path: PathBuf = up.chain(to.components().skip(shared)).collect();
    Some(path.join(file.file_name()?).to_string_lossy().replace('\\', "/"))
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text::whole(self))?;
        self.report.down_to(crate::model::Severity::Warning).fmt(f)
    }
}
