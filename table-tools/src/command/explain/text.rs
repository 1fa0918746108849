//! An explanation for people: whole, or as the few lines that `check` prints.

use super::Explanation;
use crate::load::Design;
use crate::model::{Code, Domain, Signal, name};
use crate::read::Sources;
use crate::read::layout::stated::{Axis, Stated};
use crate::read::layout::{Block, Line, Role};
use crate::report::{aligned, clipped, counted, harmless, places_text};

/// The display width of a heading, and of a line of the outline.
const HEADING: usize = 30;
const LINE: usize = 160;

pub(super) fn outline(design: &Design, sources: &Sources) -> String {
    let (rules, others): (Vec<_>, Vec<_>) =
        design.blocks.iter().partition(|block| block.kind.gives_rules());
    let read = |block: &&std::sync::Arc<Block>| {
        let (axis, lines) = if block.is_across() {
            (Axis::Rows, &block.row_lines)
        } else {
            (Axis::Columns, &block.columns)
        };
        let mut roles = Stated::none(axis);
        lines.iter().for_each(|line| roles.add(line.index, line.role, Vec::new()));
        let rows = if block.is_across() { "rows " } else { "" };
        format!("read {} as {}: {rows}{roles}", location(block, sources), block.kind.names().1)
    };
    let mut lines: Vec<String> = rules.iter().map(read).collect();
    if !others.is_empty() {
        let blocks =
            others.iter().map(|it| format!("{} as {}", location(it, sources), it.kind.names().1));
        lines.push(format!("read {}", name::abridged(blocks, ", ")));
    }
    if let Some(draft) = &design.draft {
        let inferred = draft.inputs().iter().filter(|signal| !signal.is_declared);
        let (bits, others): (Vec<_>, Vec<_>) =
            inferred.partition(|signal| signal.domain == Domain::Bit);
        let kind = if bits.len() == 1 { "a bit" } else { "bits" };
        let bits = (!bits.is_empty()).then(|| {
            format!("{} ({kind})", name::abridged(bits.iter().map(|it| it.name.clone()), ", "))
        });
        let inputs: Vec<String> =
            others.iter().map(|it| format!("{} ({})", it.name, values(it))).chain(bits).collect();
        lines.extend(
            (!inputs.is_empty()).then(|| format!("inferred the inputs {}", inputs.join("; "))),
        );
        let written =
            design.derivation.as_ref().map_or(draft.states.len(), |it| it.primitive.states.len());
        let rows =
            (!rules.is_empty()).then(|| counted(rules.iter().map(|it| it.rows.len()).sum(), "row"));
        let merged = (written != draft.states.len())
            .then(|| format!("{} after merging", draft.states.len()));
        let initial = format!("starts in {}", name::shortened(&draft.state(draft.initial).name));
        let parts = [rows, Some(counted(written, "state")), merged, Some(initial)];
        lines.push(Vec::from_iter(parts.into_iter().flatten()).join(", "));
    }
    lines.iter().map(|line| clipped(line, LINE) + "\n").collect()
}

/// `Rules!A2:D9`, after the file's name unless it is the file that was asked for.
fn location(block: &Block, sources: &Sources) -> String {
    let file = sources.file_of(block.sheet);
    let is_first = std::sync::Arc::ptr_eq(file, &sources.files()[0]);
    let file = if is_first { String::new() } else { format!("{}, ", file.name) };
    let sheet = sources.sheet(block.sheet).name.as_ref().map(|name| format!("{name}!"));
    format!("{file}{}{}", sheet.unwrap_or_default(), block.range())
}

fn values(signal: &Signal) -> String {
    match signal.domain.all_listed() {
        _ if matches!(signal.domain, Domain::Range { .. }) => signal.domain.range_text(),
        none if none.is_empty() => "none".to_owned(),
        values => name::abridged(values.iter().map(|it| name::shortened(&name::in_list(it))), ", "),
    }
}

pub(super) fn whole(explanation: &Explanation) -> String {
    let (design, sources) = (&explanation.table.design, &explanation.table.sources);
    let mut sections: Vec<(String, Vec<Vec<String>>)> = Vec::new();
    for block in sources.blocks() {
        let title = format!(
            "{}: {}, {}",
            location(block, sources),
            block.kind.names().1,
            counted(block.rows.len(), "row")
        );
        // A row for each state says no more than the title does.
        let rows = block.row_lines.iter().filter(|line| line.role != Role::State);
        let lines = block
            .columns
            .iter()
            .map(|it| line(it, Axis::Columns))
            .chain(rows.map(|it| line(it, Axis::Rows)));
        sections.push((title, lines.collect()));
    }
    let signal = |(name, direction, signal): (String, &str, &Signal)| {
        let origin = if signal.is_declared { "declared" } else { "inferred" };
        vec![clipped(&name, HEADING), direction.to_owned(), origin.to_owned(), values(signal)]
    };
    sections.push(("Signals".to_owned(), explanation.signals().into_iter().map(signal).collect()));
    if let Some(draft) = &design.draft {
        let names =
            name::abridged(draft.states.iter().map(|state| name::shortened(&state.name)), ", ");
        let initial = format!("it starts in {}", name::shortened(&draft.state(draft.initial).name));
        sections.push((counted(draft.states.len(), "state"), vec![vec![names], vec![initial]]));
    }
    let passed = design.findings.iter().filter(|finding| finding.code == Code::Ignored);
    let passed = passed.map(|it| {
        vec![format!(
            "{}: {}",
            places_text(sources, &it.places),
            it.message.trim_start_matches("passed over ")
        )]
    });
    sections.push(("Passed over".to_owned(), passed.collect()));
    let section = |(title, rows): &(String, Vec<Vec<String>>)| {
        let rows: String = aligned(rows).iter().map(|row| format!("  {row}\n")).collect();
        format!("{}\n{rows}\n", harmless(title))
    };
    sections.iter().filter(|(_, rows)| !rows.is_empty()).map(section).collect()
}

fn line(line: &Line, axis: Axis) -> Vec<String> {
    let is_renamed = !line.signals.is_empty() && line.signals != [line.heading.text.clone()];
    let signals = if is_renamed { format!(" {}", line.signals.join("|")) } else { String::new() };
    let role = clipped(&format!("{}{signals}", line.role.name()), HEADING);
    vec![
        axis.line_name(line.index),
        clipped(&line.heading.text, HEADING),
        role,
        line.why.to_owned(),
    ]
}
