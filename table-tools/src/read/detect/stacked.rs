//! Tells a header's lower rows from its first row of data.

use super::candidate::{Column, find};
use super::evidence::ColumnTexts;
use super::thresholds::HEADER_ROWS;
use super::{kind, stack};
use crate::read::cell::{bit, integer, is_dash};
use crate::read::cell::{own_cells, text_at};
use crate::read::vocabulary::{self, Heading};
use crate::sheet::{Cell, Row};

/// How many of `rows` are the header.
pub(super) fn depth(rows: &[Row], known: &mut ColumnTexts) -> usize {
    let mut depth = 1;
    while depth < HEADER_ROWS.min(rows.len()) && is_near(rows[depth - 1], rows[depth]) {
        let upper = stack::columns(known.sheet, &rows[..depth]);
        let pair = Stacking {
            upper: &upper,
            last: rows[depth - 1],
            lower: rows[depth],
            is_stacked: depth > 1,
        };
        if !pair.is_one_header(&rows[depth..], known) {
            break;
        }
        depth += 1;
    }
    depth
}

/// A ruled line may run between two rows of a header.
pub(super) fn is_near(upper: Row, lower: Row) -> bool {
    upper.blanks_to(lower) <= 1
}

/// A header so far, and the row under it.
struct Stacking<'p, 'a> {
    upper: &'p [Column<'a>],
    /// The header's lowest row so far.
    last: Row<'a>,
    lower: Row<'a>,
    is_stacked: bool,
}

impl<'a> Stacking<'_, 'a> {
    fn is_one_header(&self, below: &[Row], known: &mut ColumnTexts) -> bool {
        let keys: Vec<&Column> = self.upper.iter().filter(|column| is_key(column)).collect();
        if keys.is_empty() {
            let is_band = |column: &Column| {
                column.group.is_some()
                    || column.meanings.has_any(&[Heading::Inputs, Heading::Outputs])
            };
            return !self.has_values()
                && self.upper.iter().any(is_band)
                && kind::of(self.upper, below, known).is_none();
        }
        if self.names_a_state(known) {
            return false;
        }
        let leaves_room = keys.iter().all(|key| self.leaves_room(key))
            && !self.upper.iter().any(|column| self.fills_in(column));
        (leaves_room && self.has_names()) || (!self.has_values() && names_bits(&keys, below))
    }

    /// The lower row's cell, unless it is part of one that is merged from above.
    fn under(&self, column: u32) -> Option<Cell<'a>> {
        self.lower.cell(column).filter(|cell| !cell.from_above)
    }

    fn own(&self) -> impl Iterator<Item = Cell<'a>> {
        self.lower.cells().filter(|cell| !cell.from_above)
    }

    /// Whether a heading stands over several cells of the lower row.
    fn spans(&self, column: &Column) -> bool {
        let (own, beside) = (column.index(), column.index() + 1);
        self.last.cell(beside).is_none_or(|cell| cell.from_left)
            && self.under(own).is_some()
            && self.under(beside).is_some()
    }

    /// Whether the cell under `State`, `Next` or `Mode` could be more of that heading.
    fn leaves_room(&self, key: &Column) -> bool {
        let Some(cell) = self.under(key.index()) else { return true };
        let is_heading = |text: &str| {
            [Heading::State, Heading::Next]
                .iter()
                .any(|&heading| vocabulary::word(text).surely(heading))
        };
        let (upper, lower) = (key.title.text, cell.text);
        self.spans(key)
            || is_heading(&format!("{upper} {lower}"))
            || is_heading(&format!("{lower} {upper}"))
            || is_heading(lower)
    }

    /// Whether the lower row has an event, a guard, an action or a note, as only data would.
    fn fills_in(&self, column: &Column) -> bool {
        let is_single = column.meanings.has_any(&[
            Heading::Event,
            Heading::Guard,
            Heading::Action,
            Heading::Note,
        ]) && !self.spans(column);
        let is_translation = |cell: Cell| vocabulary::header(cell.text) == column.meanings;
        is_single && self.under(column.index()).is_some_and(|cell| !is_translation(cell))
    }

    fn has_values(&self) -> bool {
        self.own()
            .any(|cell| integer(cell.text).is_some() || is_dash(cell.text) || cell.text == "*")
    }

    /// Whether the lower row could name columns. Under a wide `Next`, a textbook has the inputs'
    /// values; under `end position` there may be `+` and `-`.
    fn has_names(&self) -> bool {
        let state_is_free = find(self.upper, Heading::State)
            .is_none_or(|state| self.under(state.index()).is_none());
        if state_is_free && find(self.upper, Heading::Next).is_some_and(|next| self.spans(next)) {
            return true;
        }
        let may_have_signs =
            state_is_free && self.is_stacked && self.own().any(|cell| cell.text == "+");
        let has_values = if may_have_signs {
            self.own().any(|cell| integer(cell.text).is_some())
        } else {
            self.has_values()
        };
        !has_values && self.own().any(|cell| bit(cell.text).is_none())
    }

    /// Whether the cell under `State` is a target further down.
    fn names_a_state(&self, known: &mut ColumnTexts) -> bool {
        find(self.upper, Heading::State).zip(find(self.upper, Heading::Next)).is_some_and(
            |(state, next)| {
                let cell = text_at(known.sheet, self.lower, state.index());
                let is_name = self.under(state.index()).is_some()
                    && !vocabulary::word(cell.text).surely(Heading::State);
                is_name && known.holds(next.index(), self.lower.number + 1, cell)
            },
        )
    }
}

fn is_key(column: &Column) -> bool {
    matches!(column.group, Some(Heading::State | Heading::Next))
        || [Heading::State, Heading::Next, Heading::Mode]
            .iter()
            .any(|&heading| column.meanings.surely(heading))
}

/// A row such as `Q, x, Q+, z` over rows of bits.
fn names_bits(keys: &[&Column], below: &[Row]) -> bool {
    let is_bit = |cell: Cell| matches!(cell.text, "0" | "1");
    let all_bits = |row: &Row| keys.iter().all(|key| row.cell(key.index()).is_some_and(is_bit));
    keys.len() == 2
        && below.len() > 2
        && own_cells(below[0]).count() > 2
        && below[1..].iter().take(HEADER_ROWS).all(all_bits)
}
