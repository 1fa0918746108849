//! Cells such as `0xxx x110` in an integer's column, which give its lowest bits.

use std::collections::BTreeMap;

use super::when::{Conjunct, When};
use super::{Reader, Scale, SignalNo};
use crate::model::{Code, Comparison, Domain, EVENT, Notation, Operator};
use crate::read::cell::entry::Entry;
use crate::read::cell::{Text, is_any_value};
use crate::read::expression::{Atom, Syntax, SyntaxKind};

/// An undeclared column of patterns up to this width has their strings of bits as names.
pub(super) const WIDEST_NAMES: usize = 10;

/// The widest pattern of a column, and whether it has spaces or `_`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Width {
    bits: usize,
    is_grouped: bool,
}

/// The bits of a text that could be a pattern, the highest first; `None` for a free one.
fn bits(text: &str) -> Option<Vec<Option<bool>>> {
    let bit = |c: char| match c {
        '0' | '1' => Some(Some(c == '1')),
        'x' | 'X' | '-' => Some(None),
        _ => None,
    };
    let bits: Vec<_> =
        text.chars().filter(|c| !" _".contains(*c)).map(bit).collect::<Option<_>>()?;
    (2..=32).contains(&bits.len()).then_some(bits)
}

/// The bits of an entry that can be nothing but a pattern: `0110` and `0x10` are numbers.
fn sure_bits(entry: Text) -> Option<Vec<Option<bool>>> {
    let is_number = || matches!(Entry::of(entry, &[]), Entry::Between(low, high) if low <= high);
    bits(entry.text).filter(|_| !is_any_value(entry.text) && !is_number())
}

impl Reader<'_> {
    /// Turns the cells that hold patterns into masks.
    pub(super) fn read_patterns(&mut self, conditions: &mut [When]) {
        let widths = self.pattern_widths(conditions);
        for when in conditions.iter_mut().filter(|_| !widths.is_empty()) {
            for part in &mut when.parts {
                let &mut Conjunct::Values((signal, cell)) = part else { continue };
                let Some(&width) = widths.get(&signal) else { continue };
                let each = cell.entries().map(|entry| self.pattern(signal, entry, width));
                if let Some(each) = each.collect::<Option<Vec<_>>>().filter(|it| !it.is_empty()) {
                    *part = Conjunct::Guard(SyntaxKind::Any(each).into(), cell);
                }
            }
        }
    }

    /// The integer inputs that have patterns, each with the width of its widest. An undeclared one
    /// gets its range from that.
    fn pattern_widths(&mut self, conditions: &[When]) -> BTreeMap<SignalNo, Width> {
        let cells = || {
            conditions.iter().flat_map(|when| &when.parts).filter_map(|part| match *part {
                Conjunct::Values(it) if it.1.text.len() > 1 => Some(it),
                _ => None,
            })
        };
        let mut widths: BTreeMap<SignalNo, Width> = BTreeMap::new();
        for (signal, cell) in
            cells().filter(|(_, cell)| cell.text.starts_with(['0', '1', 'x', 'X', '-']))
        {
            let entry = &self.signals[signal];
            for bits in cell.entries().filter_map(sure_bits).filter(|_| entry.name != EVENT) {
                let is_integer = match &entry.scale {
                    Some(scale) => matches!(scale.domain, Domain::Range { .. }),
                    None => {
                        bits.len() > WIDEST_NAMES
                            || (cell.text.contains([' ', '_'])
                                && bits.contains(&None)
                                && !cell.text.contains(','))
                    }
                };
                if is_integer {
                    let width = widths.entry(signal).or_default();
                    *width = Width { bits: bits.len(), is_grouped: cell.text.contains([' ', '_']) }
                        .max(*width);
                }
            }
        }
        for (&signal, &width) in &widths {
            let notation = Notation { is_hexadecimal: true, ..Notation::default() };
            let domain = Domain::Range { low: 0, high: (1 << width.bits) - 1, notation };
            self.signals.entry(signal).scale.get_or_insert_with(|| Scale::from(domain));
        }
        widths
    }

    /// One entry of a column that has patterns of this width, as a comparison; `None` if it is none.
    fn pattern(&mut self, signal: SignalNo, entry: Text, width: Width) -> Option<Syntax> {
        let given = bits(entry.text).filter(|_| !is_any_value(entry.text))?;
        let scale = self.signals[signal].scale.as_ref()?;
        let is_plain = !given.contains(&None);
        // `0110` is bits, and so is `1000` for a signal that never reaches a thousand.
        let is_no_number =
            entry.text.starts_with('0') || super::value(&scale.domain, entry.text).is_none();
        if sure_bits(entry).is_none() && !(is_plain && given.len() == width.bits && is_no_number) {
            // A spreadsheet drops the zeros of `0011`, but not those of `0000 0011`.
            if given.len() == width.bits || (is_plain && !width.is_grouped) {
                let message = format!(
                    "beside patterns of bits, `{}` may be a pattern or a number",
                    entry.text
                );
                let help = "put a `_` or a space inside a pattern, as in `0_x10`; write a number as in `= 10` or `16#10`";
                self.findings.error(Code::Ambiguous, entry, message, help);
            }
            return None;
        }
        let number = |bit: fn(&Option<bool>) -> bool| {
            let number = given.iter().fold(0u64, |high, it| high << 1 | u64::from(bit(it)));
            Syntax::from(SyntaxKind::Atom(Atom::plain(format!("0b{number:b}"))))
        };
        let name = SyntaxKind::Atom(Atom::quoted(&self.signals[signal].name)).into();
        let masked = SyntaxKind::Binary(Operator::Mask, name, number(Option::is_some)).into();
        Some(
            SyntaxKind::Compare(masked, Comparison::Equal, number(|bit| *bit == Some(true))).into(),
        )
    }
}
