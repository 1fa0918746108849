//! An explanation for programs.

use serde::Serialize;

use super::Explanation;
use crate::read::LAYOUTS;
use crate::read::layout::stated::Axis;
use crate::read::layout::{Block, Line};

#[derive(Serialize)]
struct ReadingReport<'a> {
    blocks: Vec<BlockEntry<'a>>,
    signals: Vec<SignalEntry>,
}

#[derive(Serialize)]
struct BlockEntry<'a> {
    file: &'a str,
    sheet: Option<&'a str>,
    range: String,
    kind: &'static str,
    /// For a block of rules, the value of the setting `layout` that describes it.
    layout: Option<&'static str>,
    columns: Vec<LineEntry<'a>>,
    /// Those of a matrix.
    rows: Vec<LineEntry<'a>>,
}

#[derive(Serialize)]
struct LineEntry<'a> {
    #[serde(flatten)]
    place: LinePlace,
    heading: &'a str,
    role: &'static str,
    why: &'static str,
    signals: &'a [String],
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum LinePlace {
    Column(String),
    Row(u64),
}

#[derive(Serialize)]
struct SignalEntry {
    name: String,
    direction: &'static str,
    values: Vec<String>,
    declared: bool,
}

pub(super) fn document(explanation: &Explanation) -> String {
    let sources = &explanation.table.sources;
    let block = |block: &'_ Block| -> BlockEntry {
        BlockEntry {
            file: &sources.file_of(block.sheet).name,
            sheet: sources.sheet(block.sheet).name.as_deref(),
            range: block.range(),
            kind: block.kind.names().0,
            layout: LAYOUTS.iter().find(|(_, kind)| *kind == block.kind).map(|(name, _)| *name),
            columns: Vec::new(),
            rows: Vec::new(),
        }
    };
    let blocks = sources.blocks().iter().map(|it| BlockEntry {
        columns: it
            .columns
            .iter()
            .map(|line| entry(line, LinePlace::Column(Axis::Columns.label(line.index))))
            .collect(),
        rows: it
            .row_lines
            .iter()
            .map(|line| entry(line, LinePlace::Row(u64::from(line.index) + 1)))
            .collect(),
        ..block(it)
    });
    let signals = explanation.signals().into_iter().map(|(name, direction, signal)| SignalEntry {
        name,
        direction,
        values: signal.domain.all_listed(),
        declared: signal.is_declared,
    });
    let reading = ReadingReport { blocks: blocks.collect(), signals: signals.collect() };
    explanation.report.json_with(reading)
}

fn entry(line: &Line, place: LinePlace) -> LineEntry<'_> {
    LineEntry {
        place,
        heading: &line.heading.text,
        role: line.role.name(),
        why: line.why,
        signals: &line.signals,
    }
}
