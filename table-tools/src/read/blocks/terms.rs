//! The Terms block. A document's glossary has the same header, so a row in prose defines nothing.

use crate::model::{Code, Finding};
use crate::read::Term;
use crate::read::expression::{FileNames, Phrases, Syntax, SyntaxKind, quantity};
use crate::read::layout::{Grid, Role};
use crate::read::machine::Reader;

pub(super) fn read<'g, 'a: 'g>(
    blocks: impl Iterator<Item = &'g Grid<'a>>,
    reader: &mut Reader<'a>,
) {
    let mut rows: Vec<Term> = Vec::new();
    for block in blocks {
        for &row in &block.rows {
            let definition = block.under(row, Role::Definition).filter(|cell| !cell.is_spoilt());
            rows.extend(definition.map(|cell| Term {
                name: block.key(row).name().into_owned(),
                definition: cell.text.to_owned(),
                place: cell.place,
            }));
        }
    }
    let declared = reader.signals.entries.iter().map(|signal| &signal.name);
    let signals = declared.chain(rows.iter().map(|term| &term.name)).collect();
    let known = FileNames { signals, ..FileNames::default() };
    let phrases = Phrases {
        has_cycle: reader.settings.cycle.is_some(),
        known: &known,
        parameters: reader.parameters,
        terms: &[],
    };
    for term in &rows {
        let is_known = |name: &str| phrases.is_name(name) || quantity(name).is_some();
        let has_signs =
            term.definition.contains(['&', '|', '!', '<', '>']) || term.definition.contains("==");
        let is_number = || {
            let number = phrases.parse(&format!("abs({})", term.definition));
            number.is_ok_and(|it| it.atoms().all(|atom| is_known(&atom.text)))
        };
        let is_definition = match phrases.parse(&term.definition) {
            Ok(syntax) => has_signs || is_formal(&syntax, is_known) || is_number(),
            // Its error is given where the term is used.
            Err(_) => term.definition.contains("&&") || term.definition.contains("||"),
        };
        match Term::find(&reader.terms, &term.name).filter(|first| first.name == term.name) {
            _ if !is_definition => reader.glossary.push(term.clone()),
            Some(first) => {
                let message = format!("the term \"{}\" is defined twice", term.name);
                let finding = Finding::new(Code::Conflict, message, "keep one row");
                reader.findings.push(finding.at(first.place).at(term.place));
            }
            None => reader.terms.push(term.clone()),
        }
    }
}

/// Whether a definition without signs is still no prose: its names are known, or are single words
/// with operators between them.
fn is_formal(syntax: &Syntax, is_known: impl Fn(&str) -> bool) -> bool {
    let has_operator = !matches!(*syntax.node, SyntaxKind::Atom(_));
    syntax.atoms().all(|atom| {
        atom.is_quoted || is_known(&atom.text) || (has_operator && !atom.text.contains(' '))
    })
}
