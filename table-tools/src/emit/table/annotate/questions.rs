//! Gaps as ready-made rows of a transition list, with `Next` left for the customer to answer.

use crate::emit::table::finished::RuleColumns;
use crate::emit::table::{PageBlock, tables_of};
use crate::load::Design;
use crate::model::{Alphabet, Budget, Cube, Gap, WordSet};
use crate::read::Sources;
use crate::read::layout::BlockKind;
use crate::report;

/// The steps that keeping one row apart from the others may take.
const EFFORT: u64 = 10_000;

/// A block for each table that has gaps.
pub(super) fn blocks(sources: &Sources, design: &Design) -> Vec<PageBlock> {
    tables_of(design).into_iter().filter_map(|table| block(sources, table)).collect()
}

fn block(sources: &Sources, design: &Design) -> Option<PageBlock> {
    let table = design.draft.as_deref()?;
    let mut columns = RuleColumns::of(table);
    let mut remarks = vec![format!(
        "What should {} do in these cases? Fill in the coloured cells. \
         Next takes a state, stay, forbidden or any.",
        table.name
    )];
    for finding in &design.findings {
        let Some(gap) = &finding.gap else { continue };
        let mut outcome = vec![
            String::new();
            1 + columns.outputs.len() + usize::from(columns.has_bare_assignments)
        ];
        outcome.push(format!("See {}", report::cells_text(sources, &finding.places)));
        for cube in apart(gap, &table.alphabet) {
            columns.push(&gap.state, Some(&cube), &outcome);
        }
        if !gap.is_whole {
            remarks.push(format!("{} has too many open cases to list them all.", gap.state));
        }
    }
    if sources.blocks().iter().any(|block| block.kind == BlockKind::Scenarios) {
        remarks.push("To use a row for a state such as S1, first write that name under State in its scenarios.".to_owned());
    }
    Some(PageBlock { remarks, ..columns.finish() }).filter(|block| block.rows.len() > 1)
}

/// A gap's sets of words may overlap. As rows they should not, or two answers would conflict.
fn apart(gap: &Gap, alphabet: &Alphabet) -> Vec<Cube> {
    let sets: Vec<WordSet> = gap.set.cubes().iter().map(|cube| cube.clone().into()).collect();
    let earlier: Vec<&WordSet> = sets.iter().collect();
    let own = |(index, set): (usize, &WordSet)| {
        let rest = set.minus(&earlier[..index], alphabet, &mut Budget::new(EFFORT));
        rest.as_ref().unwrap_or(set).cubes().to_vec()
    };
    sets.iter().enumerate().flat_map(own).collect()
}
