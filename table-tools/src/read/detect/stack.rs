//! Header rows that are stacked, as one label over several columns and their names below.

use super::candidate::Column;
use crate::model::{Place, SheetId};
use crate::read::cell::Text;
use crate::read::cell::text;
use crate::read::vocabulary::{self, Heading, Meanings};
use crate::sheet::Row;

/// The header cells over one column, from the top, each text once.
#[derive(Debug)]
pub(super) struct Stack<'a> {
    pub(super) column: u32,
    pub(super) labels: Vec<Text<'a>>,
}

/// The stacks of all columns that have a header cell.
///
/// A text file cannot merge cells, so a label with blanks to its right covers those columns too,
/// as far as they have something below.
pub(super) fn stacks<'a>(sheet: SheetId, rows: &[Row<'a>]) -> Vec<Stack<'a>> {
    let mut columns: Vec<u32> =
        rows.iter().flat_map(|row| row.cells()).map(|cell| cell.column).collect();
    columns.sort_unstable();
    columns.dedup();
    let mut reaching: Vec<Option<Text>> = vec![None; rows.len()];
    let stack = |column: u32| {
        let mut labels: Vec<Text> = Vec::new();
        for (depth, row) in rows.iter().enumerate() {
            let below = rows[depth + 1..]
                .iter()
                .filter_map(|row| row.cell(column))
                .find(|cell| !cell.from_above);
            let stands_alone = below.is_none_or(|below| ends_group(vocabulary::header(below.text)));
            let label = match row.cell(column) {
                Some(cell) => {
                    if !cell.from_left {
                        reaching[depth..].fill(None);
                    }
                    reaching[depth] =
                        (below.is_some() && !cell.from_left).then(|| text(sheet, cell));
                    Some(text(sheet, cell))
                }
                None if stands_alone => {
                    reaching[depth].take().filter(|&label| below.is_some() && is_event(label))
                }
                None => reaching[depth],
            };
            labels.extend(
                label.filter(|label| labels.last().is_none_or(|last| last.text != label.text)),
            );
        }
        Stack { column, labels }
    };
    columns.into_iter().map(stack).collect()
}

fn ends_group(below: Meanings) -> bool {
    [Heading::State, Heading::Next, Heading::Mode, Heading::Note]
        .iter()
        .any(|&heading| below.surely(heading))
}

/// Not a heading, so it may stand over an event's `Action` and `Next` columns.
fn is_event(label: Text) -> bool {
    vocabulary::header(label.text).is_plain()
}

/// Header rows as the columns of a list.
pub(super) fn columns<'a>(sheet: SheetId, rows: &[Row<'a>]) -> Vec<Column<'a>> {
    let stacks = stacks(sheet, rows);
    let mut uses = std::collections::HashMap::new();
    for title in stacks.iter().filter_map(|stack| stack.labels.last()) {
        *uses.entry(title.text).or_insert(0) += 1;
    }
    let column = |stack: &Stack<'a>| {
        let (&title, above) = stack.labels.split_last()?;
        let title = Text {
            place: Place { sheet, row: rows[rows.len() - 1].number, column: stack.column },
            ..title
        };
        // `Next` over `state`, or `State` over `next`, is one heading.
        let joined = above.last().into_iter().flat_map(|upper| {
            [format!("{} {}", upper.text, title.text), format!("{} {}", title.text, upper.text)]
        });
        let joined = joined
            .map(|text| vocabulary::word(&text))
            .find(|meanings| meanings.has_any(&[Heading::State, Heading::Next]));
        let meanings = joined.unwrap_or_else(|| vocabulary::header(title.text));
        let group_of = |label: &Text| {
            let meanings = vocabulary::header(label.text);
            [Heading::Inputs, Heading::Outputs, Heading::Next, Heading::State]
                .into_iter()
                .find(|&group| meanings.surely(group))
        };
        let group = above.iter().find_map(group_of).filter(|_| !ends_group(meanings));
        let needs_more = uses[title.text] > 1 || !title.text.contains(char::is_alphabetic);
        let more = above.iter().filter(|label| needs_more && group_of(label).is_none());
        let name = more.chain([&title]).map(|label| label.name()).collect::<Vec<_>>().join(" ");
        // Under `Inputs` or `Outputs`, a word such as `target` is a signal's name.
        let is_signal = group.is_some()
            && !meanings.has_any(&[Heading::Event, Heading::Guard, Heading::Action]);
        Some(Column {
            title,
            name,
            meanings: if is_signal { Meanings::default() } else { meanings },
            group,
            is_misspelt: false,
        })
    };
    stacks.iter().filter_map(column).collect()
}
