//! Reports the cells that are in no block, so that none is dropped in silence.

use super::patch::{patches, runs};
use super::propose::Proposal;
use super::region::Region;
use super::thresholds::{BARE_REQUIREMENT_WORDS, POINTED_CELLS, TABLE_WIDTH};
use super::{Found, Scene};
use crate::model::{Code, Finding, SheetId, name};
use crate::read::cell::{Text, integer, is_mark, own_cells, text};
use crate::read::layout::{BlockKind, Role};
use crate::read::vocabulary::{self, Heading};
use crate::sheet::Row;

pub(super) fn findings(found: &Found, scene: &Scene) -> Vec<Finding> {
    let patches = patches(found, scene.regions);
    let proposals: Vec<_> = patches.iter().filter_map(|it| Some((it, Proposal::of(it)?))).collect();
    let best = proposals.iter().rev().max_by_key(|(patch, it)| (it.strength, patch.rows.len()));
    let best = best.filter(|_| !found.has_machine() && scene.settings.columns().is_empty());
    let mut findings = Vec::from_iter(best.map(|(patch, proposal)| {
        let wide = proposal.widened(patch, &patches, scene.region(patch.sheet));
        let proposal = wide.as_ref().unwrap_or(proposal);
        let what = if proposal.is_matrix { "a matrix" } else { "a list of transitions" };
        let message =
            format!("this may be {what}, but its headings do not say what its columns hold");
        let help = format!("{} if that is right", proposal.offer(scene, proposals.len() == 1));
        Finding::new(Code::Ambiguous, message, help).at_all(proposal.places.iter().copied())
    }));

    let sentences = requirements(found, |sheet| scene.region(sheet));
    if !sentences.is_empty() {
        let message = "these cells read like requirements, but are under no heading `Requirement`, so they were not proved";
        let help = "head their column `Requirement`, with a blank row above it; if they are prose, put `#` in front, or ignore them in `rows`";
        let places = sentences.iter().take(POINTED_CELLS).map(|cell| cell.place);
        findings.push(Finding::new(Code::Unread, message, help).at_all(places));
    }
    let mut passed = Vec::new();
    for run in runs(found) {
        let (sheet, numbers) = (run[0].0, run[0].1.number..run[run.len() - 1].1.number + 1);
        let cells: Vec<Text> = run.iter().flat_map(|&(sheet, row)| own_texts(sheet, row)).collect();
        let is_here = |(patch, _): &&(&super::patch::Patch, Proposal)| {
            patch.sheet == sheet
                && patch.numbers().start < numbers.end
                && numbers.start < patch.numbers().end
        };
        let proposal = proposals.iter().find(is_here).map(|(_, proposal)| proposal);
        let is_told = best.filter(is_here).is_some()
            || sentences
                .iter()
                .any(|it| it.place.sheet == sheet && numbers.contains(&it.place.row));
        if is_told {
            continue;
        }
        if proposal.is_none() && !is_table(&run, &cells) {
            passed.extend(cells);
            continue;
        }
        let (first, last) = (cells[0].place.address(), cells[cells.len() - 1].place.address());
        let message =
            format!("the table from {first} to {last} was not recognized, so it was not read");
        let reading = match proposal {
            Some(proposal) => proposal.offer(scene, false),
            None => "give it a header such as `State`, `Event`, `Next`".to_owned(),
        };
        let is_beside = |row| found.blocks.iter().any(|it| it.sheet == sheet && it.has_row(row));
        let has_blocks = found.blocks.iter().any(|it| it.sheet == sheet && it.kind.gives_rules());
        let ignoring = match () {
            _ if !has_blocks && scene.regions.len() > 1 => {
                "leave its sheet out of `sheet`".to_owned()
            }
            _ if numbers.clone().any(is_beside) => "leave it out of `range`".to_owned(),
            _ => format!("set {}", scene.settings.rows().offer(numbers, Role::Ignore)),
        };
        let help = format!("if it holds the machine, {reading}; if not, {ignoring}");
        let places = cells.iter().take(POINTED_CELLS).map(|cell| cell.place);
        findings.push(Finding::new(Code::Unread, message, help).at_all(places));
    }
    let sheets = passed.chunk_by(|a, b| a.place.sheet == b.place.sheet);
    findings.extend(sheets.map(|cells| ignored("as titles or legends", cells)));
    findings
}

fn own_texts(sheet: SheetId, row: Row<'_>) -> impl Iterator<Item = Text<'_>> {
    own_cells(row).filter(|cell| !cell.from_above).map(move |cell| text(sheet, cell))
}

/// The cells that read like requirements, and that nothing will prove: those in no block, and those
/// under a heading of their own among another block's rows.
pub(super) fn requirements<'r, 'a: 'r>(
    found: &Found<'a>,
    region: impl Fn(SheetId) -> &'r Region<'a>,
) -> Vec<Text<'a>> {
    let lists =
        found.blocks.iter().filter(|it| it.kind != BlockKind::Requirements && !it.kind.is_matrix());
    let in_blocks = lists.flat_map(|block| {
        let notes = block.note_columns();
        let cells = block.rows.iter().flat_map(|&row| own_texts(block.sheet, row));
        cells.filter(move |cell| {
            !notes.contains(&cell.place.column) && is_requirement(cell.text, true)
        })
    });
    let outside = found.left.iter().flat_map(|&(sheet, row)| {
        let region = region(sheet);
        let is_prose =
            !region.sheet.drawn_tables.is_empty() && region.drawn_table(row.number).is_none();
        own_texts(sheet, row).filter(move |cell| !is_prose && is_requirement(cell.text, false))
    });
    outside.chain(in_blocks).collect()
}

/// Whether a text begins as requirements do, and goes on as a condition and not as prose. Among
/// rules, `if a > b` is a guard and `never mind` an event, so it takes more there.
pub(super) fn is_requirement(text: &str, is_among_rules: bool) -> bool {
    const SURE: [&str; 6] = ["always", "never", "possibly", "eventually", "invariant", "initially"];
    let Some((first, rest)) = text.split_once(' ') else { return false };
    let is_one_of = |words: &[&str]| words.iter().any(|word| first.eq_ignore_ascii_case(word));
    let has_operator = ["==", "!=", "&&", "||", " !"].iter().any(|sign| text.contains(sign));
    let is_bare = !is_among_rules
        && first.starts_with(char::is_lowercase)
        && text.split(' ').count() <= BARE_REQUIREMENT_WORDS;
    let has_two_parts =
        (is_one_of(&["if", "given"]) && rest.contains(" then ")) || rest.contains("leads to ");
    ((is_one_of(&SURE) || (has_two_parts && !is_among_rules)) && (has_operator || is_bare))
        || ["no deadlock", "no forbidden step"].contains(&text)
}

fn is_table(run: &[(SheetId, Row)], cells: &[Text]) -> bool {
    let has_width = |row: Row, width: usize| {
        own_cells(row).filter(|cell| integer(cell.text).is_none() || width == TABLE_WIDTH).count()
            >= width
    };
    let rows_of = |width: usize| run.iter().filter(|&&(_, row)| has_width(row, width)).count();
    let is_legend = vocabulary::word(cells[0].text).has_any(&[Heading::Caption, Heading::Note]);
    let explains = cells.iter().any(|cell| is_mark(cell.text) || cell.has_many_words());
    let is_one_rule = run.len() == 1 && rows_of(TABLE_WIDTH) == 1;
    !is_legend && (rows_of(TABLE_WIDTH) > 1 || (!explains && (rows_of(2) > 1 || is_one_rule)))
}

/// The note on cells that were passed over, with `why` in a few words.
pub(in crate::read) fn ignored(why: &str, cells: &[Text]) -> Finding {
    let quoted = cells.iter().map(|cell| format!("\"{}\"", name::shortened(&cell.name())));
    let message = format!("passed over {why}: {}", name::abridged(quoted, ", "));
    let help = "nothing to do, unless one of these cells was meant to say what the machine does";
    Finding::new(Code::Ignored, message, help)
        .at_all(cells.iter().take(POINTED_CELLS).map(|it| it.place))
}
