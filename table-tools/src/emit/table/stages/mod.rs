//! The method's stages, from the words that a table uses to the finished table.
//!
//! Few words are listed one by one, and the tables are matrices of states by words. Many stay the
//! sets that the rows name, and the tables are lists, so no stage walks 2^k words.

mod tables;
mod words;

use tables::Stage;
use words::StageWords;

use super::{Page, PageBlock, tables_of};
use crate::load::Design;
use crate::model::{Code, Error, StateTable};
use crate::report::counted;

/// A page for each stage of each table; none where no state could be read.
pub(crate) fn pages(design: &Design) -> Result<Vec<Page>, Error> {
    let mut pages = Vec::new();
    for table in tables_of(design) {
        let Some(merged) = &table.draft else { continue };
        for mut page in stages(table, merged)? {
            if design.draft.is_none() {
                page.name = format!("{} ({})", page.name, merged.name);
            }
            pages.push(page);
        }
    }
    Ok(pages)
}

fn stages(design: &Design, merged: &StateTable) -> Result<Vec<Page>, Error> {
    let conflicts = design.findings.iter().filter(|finding| finding.code == Code::Conflict);
    let conflicts = conflicts.flat_map(|finding| finding.places.iter().copied()).collect();
    let finished = Stage::named(merged, conflicts);
    let primitive = match &design.derivation {
        Some(derivation) => Stage::numbered(&derivation.primitive),
        None => finished.clone(),
    };
    let words = StageWords::of(&[primitive.table, merged]);

    let (before, several) = primitive.by_words(&words, false)?;
    let mut summary = counted(primitive.table.states.len(), "state");
    if several > 0 {
        summary += &format!("; {} with more than one", counted(several, "cell"));
    }
    let (after, _) = finished.by_words(&words, true)?;
    let mut verdict = counted(merged.states.len(), "state");
    if design.system.is_none() {
        verdict += ", as far as the errors allow";
    }
    Ok(vec![
        Page { name: "Words".to_owned(), blocks: words.blocks(merged)? },
        Page::of("Matrix of words", primitive.by_states(&words)),
        Page::of("Primitive table", before.headed(summary)),
        Page::of("Merges", merges(design, merged)),
        Page::of("Finished table", after.headed(verdict)),
    ])
}

fn merges(design: &Design, merged: &StateTable) -> PageBlock {
    let mut groups = vec![Vec::new(); merged.states.len()];
    let targets = design.derivation.iter().flat_map(|derivation| &derivation.merged_into);
    for (number, state) in targets.enumerate() {
        groups[state.index()].push(number.to_string());
    }
    let mut block = PageBlock::with_header(["Merged", "Into"]);
    for (group, state) in groups.iter().zip(&merged.states).filter(|(group, _)| group.len() > 1) {
        block.push([&group.join("+"), &state.name]);
    }
    match &design.derivation {
        Some(derivation) if block.rows.len() > 1 => block.remark(format!(
            "States that share a cell are one state: {} become {}",
            derivation.primitive.states.len(),
            merged.states.len()
        )),
        _ => PageBlock::default().remark("No states are merged"),
    }
}
