//! A companion file that states how another file is read.

use super::{Page, PageBlock, finished};
use crate::load::Design;
use crate::model::name;
use crate::read::layout::stated::Stated;
use crate::read::layout::{self, BlockKind, Line, Role};
use crate::read::{LAYOUTS, Settings, Sources, literal};

/// Settings and declarations that fix one side of a reading.
pub(crate) struct Statement {
    /// What it fixes, for a sentence.
    pub(crate) subject: &'static str,
    settings: Vec<(&'static str, String)>,
    signals: Option<PageBlock>,
}

/// All that can be stated of a table. The values of a faulty table's signals may be slips, so they are not.
pub(crate) fn statements(design: &Design, sources: &Sources) -> Vec<Statement> {
    let rules: Vec<&layout::Block> =
        design.blocks.iter().map(|it| &**it).filter(|it| it.kind.gives_rules()).collect();
    let (Some(draft), Some(last)) = (&design.draft, rules.last()) else { return Vec::new() };
    let of = |subject, settings| Statement { subject, settings, signals: None };
    let mut statements = Vec::new();
    let file = sources.file_of(last.sheet);
    let is_own =
        |block: &&layout::Block| std::sync::Arc::ptr_eq(sources.file_of(block.sheet), file);
    let blocks = design
        .blocks
        .iter()
        .map(|it| &**it)
        .filter(is_own)
        .filter(|it| it.kind != BlockKind::Settings);
    let mut sheets: Vec<_> = blocks
        .filter_map(|it| sources.sheet(it.sheet).name.as_deref())
        .map(name::in_list)
        .collect();
    sheets.dedup();
    let sheet = (!sheets.is_empty() && design.settings.sheet.is_none())
        .then(|| ("sheet", sheets.join(", ")));
    let encoding = file.book.guessed_encoding.map(|encoding| ("encoding", encoding.to_owned()));
    statements.push(of("the sheets", sheet.into_iter().chain(encoding).collect()));
    let own: Vec<&layout::Block> = rules.iter().copied().filter(is_own).collect();
    statements.push(of("the roles of the columns", roles(&own, &design.settings)));
    if design.system.is_some() {
        let initial = literal(&draft.state(draft.initial).name).into_owned();
        statements.push(of("the initial state", vec![("initial", initial)]));
        let signals = finished::signals(draft, |signal| !signal.is_declared);
        statements.push(Statement { signals, ..of("the signals", Vec::new()) });
    }
    statements
}

/// `layout`, `columns` and `rows`. They are about all blocks that are alike, or else about the first.
fn roles(blocks: &[&layout::Block], given: &Settings) -> Vec<(&'static str, String)> {
    let first = blocks[0];
    let columns = |block: &layout::Block| stated(given.columns().clone(), &block.columns, block);
    let has_one_kind = blocks.iter().all(|block| block.kind == first.kind);
    let are_alike =
        blocks.len() > 1 && has_one_kind && blocks.iter().all(|it| columns(it) == columns(first));
    let mut rows = given.rows().clone();
    if !are_alike {
        first.header.clone().for_each(|row| rows.add(row, Role::Header, Vec::new()));
        if first.is_across() {
            rows = stated(rows, &first.row_lines, first);
        }
    }
    let layout =
        LAYOUTS.iter().find(|(_, kind)| *kind == first.kind && (has_one_kind || !kind.is_matrix()));
    let settings = [
        ("layout", layout.map_or("", |it| it.0).to_owned()),
        ("columns", columns(first).to_string()),
        ("rows", rows.to_string()),
    ];
    settings.into_iter().filter(|(_, value)| !value.is_empty()).collect()
}

/// Adds the roles of those lines that a setting can give them. The others go by their headings.
fn stated(mut stated: Stated, lines: &[Line], block: &layout::Block) -> Stated {
    let mut owner = "";
    for line in lines {
        if matches!(line.role, Role::Next | Role::State) {
            owner = &line.heading.text;
        }
        // A stated action belongs to the line before it, whatever its own label.
        let is_adrift =
            block.kind.is_matrix() && line.role == Role::Action && line.heading.text != owner;
        if Role::STATABLE.contains(&line.role) && !is_adrift {
            let is_headed = line.signals == [line.heading.text.clone()];
            stated.add(
                line.index,
                line.role,
                if is_headed { Vec::new() } else { line.signals.clone() },
            );
        }
    }
    stated
}

/// The companion's blocks. `given` are the settings that the table was opened with, and `open` says
/// what is not stated.
pub(crate) fn pages(
    source: &str,
    given: &[(String, String)],
    statements: &[&Statement],
    open: &[&str],
) -> Vec<Page> {
    let mut settings = PageBlock::with_header(["Setting", "Value"]);
    if !open.is_empty() {
        let open = name::enumerated(open.iter().map(|&subject| subject.to_owned()));
        settings.remarks.push(format!("Not stated here, and so still detected: {open}"));
    }
    let stated =
        statements.iter().flat_map(|it| &it.settings).map(|(key, value)| (*key, value.as_str()));
    let given = given.iter().map(|(key, value)| (key.as_str(), value.as_str()));
    let mut all: Vec<(String, &str)> = vec![("source".to_owned(), source)];
    for (key, value) in
        given.chain(stated).map(|(key, value)| (crate::read::setting_key(key), value))
    {
        match all.iter().position(|known| known.0 == key) {
            Some(0) => {}
            Some(at) => all[at].1 = value,
            None => all.push((key, value)),
        }
    }
    all.into_iter().for_each(|(key, value)| settings.push([key.as_str(), value]));
    let signals =
        statements.iter().filter_map(|it| it.signals.clone()).map(|it| Page::of("Signals", it));
    [Page::of("Settings", settings)].into_iter().chain(signals).collect()
}

/// Whether two designs have the same states, signals and rules, or both have errors.
pub(crate) fn are_alike(a: &Design, b: &Design) -> bool {
    let rows = |design: &Design| {
        let parts = design.system.as_ref()?.parts.iter();
        // The first page has the name, which is each file's own.
        let pages = parts.flat_map(|part| {
            finished::machine(&part.automaton).unwrap_or_default().into_iter().skip(1)
        });
        Some(pages.flat_map(|page| page.blocks).map(|block| block.rows).collect::<Vec<_>>())
    };
    rows(a) == rows(b)
        && a.draft.is_some() == b.draft.is_some()
        && a.requirements.len() == b.requirements.len()
}
