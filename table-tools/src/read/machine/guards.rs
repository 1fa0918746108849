//! Parses guards, and the input cells that compare with other signals.
//!
//! Whether `count-1` is a name or a subtraction depends on the names that the whole file has, so
//! such guards are read a second time when all rows are in. The order of the rows changes nothing.

use super::findings::Cause;
use super::when::{Conjunct, When};
use super::{Reader, SignalNo};
use crate::model::{Code, Comparison, Domain, EVENT, Finding};
use crate::read::Term;
use crate::read::cell::entry::{compared_with, parameter};
use crate::read::cell::{Text, bit, is_any_value};
use crate::read::expression::{Atom, FileNames, Phrases, Syntax, SyntaxKind, quantity};

/// Whether knowing more names could make an expression of the atom.
fn may_split(atom: &Atom) -> bool {
    let has_word = |word: &str| atom.text.split(' ').any(|it| it.eq_ignore_ascii_case(word));
    !atom.is_quoted
        && (atom.text.contains(['-', '−', '–', '.'])
            || ["is", "for", "mod"].into_iter().any(has_word))
        && quantity(&atom.text).is_none()
}

/// The atoms that are signals unless they are numbers or parameters, and whether each stands alone
/// as a bit. That leaves out the right side of `==`, which may be a value.
pub(super) fn subjects(syntax: &Syntax) -> Vec<(&Atom, bool)> {
    let compared = |side| Syntax::atoms(side).map(|atom| (atom, false));
    match &*syntax.node {
        SyntaxKind::Atom(atom) => vec![(atom, true)],
        SyntaxKind::Compare(left, Comparison::Equal | Comparison::Unequal, right)
            if left.subject().is_some() && right.subject().is_some() =>
        {
            let is_number = left.atom().is_some_and(|it| quantity(&it.text).is_some());
            compared(if is_number { right } else { left }).collect()
        }
        SyntaxKind::Term(..)
        | SyntaxKind::Previous(_)
        | SyntaxKind::For(..)
        | SyntaxKind::Not(_)
        | SyntaxKind::All(_)
        | SyntaxKind::Any(_) => syntax.operands().into_iter().flat_map(subjects).collect(),
        _ => compared(syntax).collect(),
    }
}

impl Reader<'_> {
    pub(super) fn phrases<'p>(&'p self, known: &'p FileNames) -> Phrases<'p> {
        Phrases {
            known,
            parameters: self.parameters,
            terms: &self.terms,
            has_cycle: self.settings.cycle.is_some(),
        }
    }

    /// `None` after an error.
    pub(super) fn parse_guard(&mut self, cell: Text, known: &FileNames) -> Option<Syntax> {
        let error = match self.phrases(known).parse(cell.text) {
            Ok(guard) => return Some(guard),
            Err(error) => error,
        };
        let what = error.term.map_or_else(
            || format!("the condition \"{}\"", cell.name()),
            |_| "this definition".to_owned(),
        );
        let finding = Finding::new(
            Code::BadValue,
            format!("{what} cannot be read: {}", error.message),
            error.help,
        );
        match error.term {
            None if finding.help.is_empty() => {
                self.findings.caused(Cause::Prose, finding, cell.place)
            }
            place => self.findings.gather(finding, place.unwrap_or(cell.place)),
        }
        None
    }

    pub(super) fn read_guards_again(&mut self, conditions: &mut [When]) {
        let is_open = |part: &Conjunct| match part {
            Conjunct::Guard(guard, _) => {
                guard.atoms().any(may_split)
                    || guard
                        .nodes()
                        .any(|it| matches!(it, SyntaxKind::Term(..) | SyntaxKind::For(..)))
            }
            &Conjunct::Values((signal, cell)) => self.may_compare(signal, cell),
        };
        let open: Vec<(usize, usize)> = (conditions.iter().enumerate())
            .flat_map(|(when, it)| (0..it.parts.len()).map(move |part| (when, part)))
            .filter(|&(when, part)| is_open(&conditions[when].parts[part]))
            .collect();
        if open.is_empty() {
            return;
        }
        let known = self.known(conditions);
        for (when, part) in open {
            let when = &mut conditions[when];
            when.parts[part] = match when.parts[part] {
                Conjunct::Guard(_, cell) => {
                    let guard = self.parse_guard(cell, &known);
                    when.doubtful |= guard.is_none();
                    Conjunct::Guard(
                        guard.unwrap_or_else(|| SyntaxKind::All(Vec::new()).into()),
                        cell,
                    )
                }
                Conjunct::Values((signal, cell)) => match self.comparing(signal, cell, &known) {
                    Some(guard) => Conjunct::Guard(guard, cell),
                    None => continue,
                },
            };
        }
    }

    /// Whether an input cell may say more than values can: `> limit + 3`, or the name of a term.
    fn may_compare(&self, signal: SignalNo, cell: Text) -> bool {
        let is_beyond_values = |(_, rest): (_, &str)| {
            quantity(rest).is_none() && parameter(rest, self.parameters).is_none()
        };
        (compared_with(cell.text).is_some_and(is_beyond_values)
            || Term::find(&self.terms, cell.text).is_some())
            && self.signals[signal].name != EVENT
            && !self.signals[signal].scale.as_ref().is_some_and(|it| it.has_name(cell.text))
    }

    /// Such a cell as a comparison of its column's signal, if all its names are known.
    fn comparing(&self, signal: SignalNo, cell: Text, known: &FileNames) -> Option<Syntax> {
        let (comparison, rest) = compared_with(cell.text).unwrap_or((Comparison::Equal, cell.text));
        let subject = crate::model::name::quoted(&self.signals[signal].name);
        let guard =
            self.phrases(known).parse(&format!("{subject} {} {rest}", comparison.sign())).ok()?;
        let is_known = |atom: &Atom| {
            known.signals.find(&atom.text).is_some()
                || quantity(&atom.text).is_some()
                || parameter(&atom.text, self.parameters).is_some()
        };
        let is_value =
            known.values.contains(&(self.signals[signal].name.to_lowercase(), rest.to_lowercase()));
        (matches!(*guard.node, SyntaxKind::Compare(..)) && !is_value && guard.atoms().all(is_known))
            .then_some(guard)
    }

    /// The signals that are declared or have columns, and those that guards name outright.
    pub(super) fn known(&self, conditions: &[When]) -> FileNames {
        let mut known = FileNames::default();
        // For each signal, whether its cells are all bits, once it has a cell.
        let mut has_bits: Vec<Option<bool>> = vec![None; self.signals.entries.len()];
        for part in conditions.iter().flat_map(|when| &when.parts) {
            let &Conjunct::Values((signal, cell)) = part else { continue };
            if !is_any_value(cell.text) && !cell.is_blank() {
                *has_bits[signal.index()].get_or_insert(true) &=
                    bit(cell.text).is_some() && cell.text.len() != 2;
            }
            if !self.may_compare(signal, cell) && cell.text.len() > 1 {
                let name = self.signals[signal].name.to_lowercase();
                known
                    .values
                    .extend(cell.entries().map(|it| (name.clone(), it.name().to_lowercase())));
            }
        }
        for (entry, has_bits) in self.signals.entries.iter().zip(has_bits) {
            if entry.is_readable() {
                known.signals.add(&entry.name);
            }
            if entry.scale.as_ref().map_or(has_bits == Some(true), |it| it.domain == Domain::Bit) {
                known.bits.add(&entry.name);
            }
            let values = entry.scale.iter().flat_map(|scale| scale.names.iter());
            known.values.extend(values.map(|it| (entry.name.to_lowercase(), it.to_lowercase())));
        }
        let guards = conditions.iter().flat_map(When::guards);
        let mut named: Vec<(&Atom, bool)> = guards.flat_map(|(guard, _)| subjects(guard)).collect();
        // The shortest first: `wheel-speed` must be known before `wheel-speed-1` is judged.
        named.sort_by_key(|&(atom, is_bit)| (atom.text.len(), &atom.text, is_bit));
        named.dedup();
        for (atom, is_bit) in named.into_iter().filter(|_| !self.signals.has_block) {
            let in_place = format!("{}{}", atom.text, if is_bit { "" } else { " > 0" });
            let is_whole = |it: Syntax| {
                it.atoms().next() == Some(atom) && !matches!(*it.node, SyntaxKind::Bit(..))
            };
            let is_name =
                quantity(&atom.text).is_none() && parameter(&atom.text, self.parameters).is_none();
            if is_name
                && (!may_split(atom) || self.phrases(&known).parse(&in_place).is_ok_and(is_whole))
            {
                known.signals.add(&atom.text);
                if is_bit {
                    known.bits.add(&atom.text);
                }
            }
        }
        known
    }
}
