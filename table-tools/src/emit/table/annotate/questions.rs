//! Gaps as ready-made rows of a transition list, with `Next` left for the customer to answer.

use crate::emit::table::Block;
use crate::emit::table::finished::Columns;
use crate::load::Design;
use crate::model::{Alphabet, Cube, Domain, Value, ValueSet};

/// A block for each table that has gaps.
pub(super) fn blocks(design: &Design) -> Vec<Block> {
    crate::emit::table::tables_of(design).into_iter().filter_map(block).collect()
}

fn block(design: &Design) -> Option<Block> {
    let table = design.draft.as_deref()?;
    let gaps: Vec<_> =
        design.findings.iter().filter_map(|finding| finding.gap.as_deref()).collect();
    let mut columns = Columns::of(table);
    for gap in &gaps {
        for cube in gap.words.iter().filter_map(|words| cube(words, &table.alphabet)) {
            columns.push(&gap.state, Some(&cube), &[]);
        }
    }
    let mut block = columns.finish().remark(format!(
        "What should {} do in these cases? Fill in the coloured cells. \
         Next takes a state, stay, forbidden or any.",
        table.name
    ));
    for gap in gaps.iter().filter(|gap| !gap.complete) {
        block = block.remark(format!("{} has too many open cases to list them all.", gap.state));
    }
    (block.rows.len() > 1).then_some(block)
}

fn cube(words: &[(String, Vec<String>)], alphabet: &Alphabet) -> Option<Cube> {
    words.iter().try_fold(Cube::all(), |cube, (name, listed)| {
        let signal = alphabet.iter().position(|signal| signal.name == *name)?;
        let values = listed.iter().map(|text| interval(&alphabet[signal].domain, text));
        cube.with(signal, &values.collect::<Option<ValueSet>>()?, alphabet)
    })
}

/// Undoes [`Domain::listed`].
fn interval(domain: &Domain, text: &str) -> Option<(Value, Value)> {
    let base = match domain {
        Domain::Names(names) => {
            let value = names.iter().position(|name| name == text)? as Value;
            return Some((value, value));
        }
        Domain::Range { low, .. } => *low,
        Domain::Timer { .. } => 1,
        Domain::Bit | Domain::Actions { .. } => 0,
    };
    let value = |number: &str| Value::try_from(number.parse::<i64>().ok()?.checked_sub(base)?).ok();
    let (low, high) = text.split_once("..").unwrap_or((text, text));
    value(low).zip(value(high))
}
