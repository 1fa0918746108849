//! From a file to a checked system: reads it and the tables that it includes, and joins them.

mod include;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::analyze::{self, Derivation};
use crate::model::{Code, Error, Finding, SheetId, StateTable, WordSet};
use crate::read::layout::Block;
use crate::read::{
    self, Parameter, Quantity, ReadResult, Reading, Request, Requirement, Settings, SourceFile,
    Sources, Subject, Wiring,
};
use crate::sheet;
use crate::system::System;

/// All that one file describes.
#[derive(Debug, Clone)]
pub(crate) struct Design {
    /// The `name` setting, else the file's stem.
    pub(crate) name: String,
    /// From reading, analysis and wiring, those of included tables too.
    pub(crate) findings: Vec<Finding>,
    /// `None` exactly when `findings` has an error. No `minimize` setting has been applied.
    pub(crate) system: Option<System>,
    /// A table by itself after merging, faults included; `None` for a system or with no states.
    pub(crate) draft: Option<Arc<StateTable>>,
    /// A system's instances and connections as written, faults included.
    pub(crate) wiring: Option<Arc<Wiring>>,
    /// `None` where the draft is its own primitive table: no scenarios, and nothing merged.
    pub(crate) derivation: Option<Derivation>,
    /// The input words that a Words block names, over the draft's alphabet.
    pub(crate) words: Vec<(String, WordSet)>,
    pub(crate) requirements: Vec<Requirement>,
    /// Its own, then those of its instances.
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) terms: Vec<read::Term>,
    /// The tables and systems that it has instances of, once for each set of parameter values.
    /// Their requirements are about each by itself.
    pub(crate) included: Vec<Arc<Design>>,
    /// How it was read: its own blocks, and the settings in force.
    pub(crate) blocks: Vec<Arc<Block>>,
    pub(crate) settings: Settings,
}

/// What is to be read of which file.
#[derive(Clone)]
struct Wanted {
    file: Arc<SourceFile>,
    request: Request,
}

/// Reads one file and all that it includes.
pub(crate) struct Loader {
    pub(crate) sources: Sources,
    /// From the command line or the macro.
    settings: Settings,
    /// The files and sheets that are being read, the outermost first.
    open: Vec<(Arc<SourceFile>, Option<SheetId>)>,
    loaded: Vec<(Wanted, Arc<Design>)>,
    /// The files that were read, so that two paths to one give one.
    by_path: HashMap<PathBuf, Arc<SourceFile>>,
    /// How many instances have been made, so that systems inside systems cannot multiply for ever.
    instances: usize,
    /// A file without a table is a finding and no refusal, so that `explain` can show what it has.
    pub(crate) accepts_no_table: bool,
}

impl Loader {
    /// `sources` are files that need not be read again.
    pub(crate) fn new(sources: Sources, settings: Settings) -> Self {
        Self {
            by_path: sources.files().iter().rev().filter_map(keyed).collect(),
            sources,
            settings,
            open: Vec::new(),
            loaded: Vec::new(),
            instances: 0,
            accepts_no_table: false,
        }
    }

    /// Reads a file from disk; `name` is what messages call it. `encoding` is a companion's setting.
    pub(crate) fn file(
        &mut self,
        name: String,
        path: &Path,
        encoding: Option<&str>,
    ) -> Result<Arc<SourceFile>, Error> {
        if let Some(known) = self.by_path.get(&canonical(path)) {
            return Ok(Arc::clone(known));
        }
        let bytes = sheet::read_file(path).map_err(|error| error.in_file(&name))?;
        self.bytes(name, Some(path.to_owned()), bytes, encoding)
    }

    pub(crate) fn bytes(
        &mut self,
        name: String,
        path: Option<PathBuf>,
        bytes: Vec<u8>,
        encoding: Option<&str>,
    ) -> Result<Arc<SourceFile>, Error> {
        let open = |encoding: Option<&str>| {
            sheet::open(&name, &bytes, encoding).map_err(|error| error.in_file(&name))
        };
        let mut book = open(self.settings.encoding.as_deref().or(encoding))?;
        if book.guessed_encoding.is_some() {
            // The guess is good enough to find the setting that replaces it.
            let guessed = Sources::default().add(name.clone(), None, Vec::new(), book);
            book = open(read::declared_encoding(&guessed).as_deref())?;
        }
        let file = self.sources.add(name, path, bytes, book);
        self.by_path.extend(keyed(&file));
        Ok(file)
    }

    /// Reads a file that a cell of `file` names, by a path that starts beside it.
    fn file_beside(
        &mut self,
        file: &SourceFile,
        name: &str,
        encoding: Option<&str>,
    ) -> Result<Arc<SourceFile>, Error> {
        let path = file
            .path
            .as_ref()
            .ok_or_else(|| Error::new("a table in memory cannot name another file"))?;
        let relative = name.replace('\\', "/");
        let shown = Path::new(&file.name).with_file_name(&relative).to_string_lossy().into_owned();
        self.file(shown, &path.with_file_name(&relative), encoding)
    }

    /// Reads a file, and its `source` if it is a companion.
    fn reading(&mut self, wanted: &Wanted) -> Result<Reading, Error> {
        let mut files = vec![Arc::clone(&wanted.file)];
        loop {
            let last = Arc::clone(&files[files.len() - 1]);
            let chain: Vec<&SourceFile> = files.iter().map(Arc::as_ref).collect();
            let settings =
                match read::read(&chain, &wanted.request).map_err(|it| it.in_file(&last.name))? {
                    ReadResult::Reading(reading) => return Ok(*reading),
                    ReadResult::Companion(settings) => settings,
                };
            let (name, place) = settings.source.clone().unwrap_or_default();
            let refusal = |why: String| {
                let cell =
                    place.map(|place| format!(" in {}", place.address())).unwrap_or_default();
                Error::new(format!("the `source`{cell} cannot be read: {why}")).in_file(&last.name)
            };
            let source = self.file_beside(&last, &name, settings.encoding.as_deref());
            let source = source.map_err(|error| refusal(error.to_string()))?;
            if files.iter().any(|file| Arc::ptr_eq(file, &source)) {
                return Err(refusal(format!("{} would be a companion of itself", source.name)));
            }
            files.push(source);
        }
    }

    /// The design of the file that was asked for.
    pub(crate) fn root(
        &mut self,
        file: Arc<SourceFile>,
        parameters: &[(String, String)],
    ) -> Result<Design, Error> {
        let parse = |(name, value): &(String, String)| {
            let wrong = || {
                Error::new(format!(
                    "the parameter \"{name}\" cannot be \"{value}\"; give a whole number, or a time such as `2 s`"
                ))
            };
            Ok((name.trim().to_owned(), vec![Quantity::parse(value).ok_or_else(wrong)?]))
        };
        let request = Request {
            settings: self.settings.clone(),
            parameters: parameters.iter().map(parse).collect::<Result<_, Error>>()?,
            ..Request::default()
        };
        let wanted = Wanted { file, request };
        let design = self.design(&wanted)?;
        let is_known = |name: &str| {
            design.parameters.iter().any(|parameter| parameter.name.eq_ignore_ascii_case(name))
        };
        match wanted.request.parameters.iter().find(|(name, _)| !is_known(name)) {
            Some((name, _)) => Err(Error::new(format!(
                "there is no parameter \"{name}\"; {}",
                design.parameter_help(name)
            ))
            .in_file(&wanted.file.name)),
            None => Ok(design),
        }
    }

    fn design(&mut self, wanted: &Wanted) -> Result<Design, Error> {
        let in_file = |error: Error| error.in_file(&wanted.file.name);
        let Reading { spec, findings, blocks } = self.reading(wanted)?;
        let blocks: Vec<Arc<Block>> = blocks.into_iter().map(Arc::new).collect();
        blocks.iter().for_each(|block| self.sources.add_block(Arc::clone(block)));
        let mut design = Design {
            name: spec.name,
            findings,
            system: None,
            draft: None,
            wiring: None,
            derivation: None,
            words: Vec::new(),
            requirements: spec.requirements,
            parameters: spec.parameters,
            terms: spec.terms,
            included: Vec::new(),
            blocks,
            settings: spec.settings.clone(),
        };
        match spec.subject {
            Subject::Machine(machine) => {
                let analysis =
                    analyze::analyze(&design.name, &machine, &spec.settings, &mut design.findings)
                        .map_err(in_file)?;
                if analysis.automaton.is_some() && !analysis.uses_priorities {
                    design
                        .findings
                        .extend(design.blocks.iter().filter_map(|it| read::idle_priorities(it)));
                }
                design.system = analysis
                    .automaton
                    .map(|automaton| System::of(automaton, spec.settings.minimize()));
                (design.draft, design.derivation) = (Some(analysis.draft), analysis.derivation);
                design.words = machine.words;
            }
            Subject::System(wiring) => {
                self.open.push((Arc::clone(&wanted.file), wanted.request.sheet));
                self.assemble(&mut design, &wiring, &spec.settings, wanted)?;
                self.open.pop();
                design.wiring = Some(Arc::new(wiring));
            }
            Subject::Unreadable => {}
            Subject::Missing { has_header } => {
                let finding = no_table(has_header, &design.findings);
                if !self.accepts_no_table || !self.open.is_empty() {
                    return Err(in_file(Error::new(format!(
                        "{}; {}",
                        finding.message, finding.help
                    ))));
                }
                design.findings.push(finding);
            }
        }
        Ok(design)
    }
}

fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn keyed(file: &Arc<SourceFile>) -> Option<(PathBuf, Arc<SourceFile>)> {
    Some((canonical(file.path.as_deref()?), Arc::clone(file)))
}

fn no_table(has_header: bool, findings: &[Finding]) -> Finding {
    if has_header {
        return Finding::new(
            Code::BadValue,
            "the table is empty: it names no state",
            "add a row under its header",
        );
    }
    let unread =
        findings.iter().find(|it| it.code == Code::Unread).and_then(|it| it.places.first());
    let near = unread.map(|place| format!(" (the one at {} was not recognized)", place.address()));
    let help = "give it a header such as `State`, `Event`, `Next`; or set `columns`, as in `A state, B event, C next`, \
                and `rows`, as in `3 header` or `no header`";
    Finding::new(
        Code::BadValue,
        format!("no state table was found{}", near.unwrap_or_default()),
        help,
    )
}

impl Design {
    /// What to say to someone who names a parameter that this has not.
    fn parameter_help(&self, name: &str) -> String {
        let names: crate::model::name::Names =
            self.parameters.iter().map(|parameter| &parameter.name).collect();
        names.suggestion(name).unwrap_or_else(|| match &names[..] {
            [] => "the table has no Parameters block".to_owned(),
            all => format!(
                "the parameters are {}",
                crate::model::name::abridged(all.iter().cloned(), ", ")
            ),
        })
    }
}
