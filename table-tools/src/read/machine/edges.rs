//! Arrows in the column of a bit: `↑` is a rising edge and `↓` a falling one.

use std::collections::BTreeMap;

use super::Reader;
use super::when::{Conjunct, When};
use crate::model::{Code, Domain, EVENT, Finding};
use crate::read::cell::{Text, bit, is_any_value};
use crate::read::expression::{Atom, Syntax, SyntaxKind};

/// Whether the text is a rising arrow or a falling one.
pub(super) fn arrow(text: &str) -> Option<bool> {
    match text {
        "↑" | "⬆" | "↗" => Some(true),
        "↓" | "⬇" | "↘" => Some(false),
        _ => None,
    }
}

impl Reader<'_> {
    pub(super) fn read_arrows(&mut self, conditions: &mut [When]) {
        let cells = || {
            let parts = conditions.iter().flat_map(|when| &when.parts);
            parts.filter_map(
                |part| if let &Conjunct::Values(cell) = part { Some(cell) } else { None },
            )
        };
        let mut columns: BTreeMap<_, Vec<Text>> = cells()
            .filter(|(_, cell)| arrow(cell.text).is_some())
            .map(|(it, _)| (it, Vec::new()))
            .collect();
        if columns.is_empty() {
            return;
        }
        for (signal, cell) in
            cells().filter(|(_, cell)| !cell.is_blank() && !is_any_value(cell.text))
        {
            columns.entry(signal).and_modify(|cells| cells.push(cell));
        }
        columns.retain(|&signal, cells| {
            let entry = &self.signals[signal];
            let has = |is_rising| cells.iter().any(|cell| arrow(cell.text) == Some(is_rising));
            let others = || cells.iter().filter(|cell| arrow(cell.text).is_none());
            match &entry.scale {
                Some(scale) => scale.domain == Domain::Bit,
                None if entry.name == EVENT || !others().all(|cell| bit(cell.text).is_some()) => false,
                None if others().next().is_none() && has(true) && has(false) => {
                    let message = format!("the arrows under \"{}\" are read as two values, but they may be edges", entry.name);
                    let help = "in a Signals block, declare it as a `bit` for edges, or list the arrows as its values";
                    self.findings.push(Finding::new(Code::Guessed, message, help).at(cells[0].place));
                    false
                }
                None => true,
            }
        });
        for part in conditions.iter_mut().flat_map(|when| &mut when.parts) {
            if let Conjunct::Values((signal, cell)) = *part
                && let Some(is_rising) = arrow(cell.text).filter(|_| columns.contains_key(&signal))
            {
                let subject =
                    Syntax::from(SyntaxKind::Atom(Atom::quoted(&self.signals[signal].name)));
                *part = Conjunct::Guard(subject.edge(is_rising).into(), cell);
            }
        }
    }
}
