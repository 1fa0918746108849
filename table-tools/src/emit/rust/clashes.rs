//! The `name-clash` findings: names that differ in the table, and not in Rust.

use super::identifier::{Identifier, duplicates};
use super::names::{Field, TableNames};
use super::signal_type::SignalType;
use super::system_names::SystemNames;
use crate::load::Design;
use crate::model::{Code, Domain, Finding, Place, name};
use crate::read::Sources;

/// The names that would be one Rust identifier. A faulty table's draft is looked at too.
pub(crate) fn name_clashes_in(design: &Design, sources: &Sources) -> Vec<Finding> {
    let mut clashes = ClashFinder { sources, findings: Vec::new() };
    match (&design.system, &design.draft) {
        (Some(system), _) if system.single().is_none() => {
            clashes.in_system(&SystemNames::new(system))
        }
        (_, Some(draft)) => clashes.in_table(&TableNames::new(draft)),
        (Some(system), None) => clashes.in_table(&TableNames::new(&system.parts[0].automaton)),
        (None, None) => {
            return design
                .included
                .iter()
                .flat_map(|part| name_clashes_in(part, sources))
                .collect();
        }
    }
    clashes.findings
}

struct ClashFinder<'a> {
    sources: &'a Sources,
    findings: Vec<Finding>,
}

impl ClashFinder<'_> {
    fn in_system(&mut self, names: &SystemNames) {
        for module in &names.modules {
            self.in_table(&module.names);
        }
        let parts = &names.system.parts;
        self.among("instances", &names.instances, |index| {
            (&parts[index].name, parts[index].places.to_vec())
        });
        // Otherwise the full names would only repeat those clashes.
        if self.findings.is_empty() {
            self.among_fields("inputs", &names.inputs);
            self.among_fields("outputs", &names.outputs);
        }
    }

    fn in_table(&mut self, names: &TableNames) {
        let (states, parents) = (&names.table.states, &names.table.parents);
        self.among("states", &names.states, |index| {
            (&states[index].name, states[index].places.to_vec())
        });
        self.among("states", &names.parents, |index| {
            (&parents[index].name, parents[index].places.to_vec())
        });
        self.among_fields("inputs", &names.inputs);
        self.among_fields("outputs", &names.outputs);
        self.among_fields("variables", &names.variables);
        for Field { signal, ty, .. } in names.signals() {
            if let (
                SignalType::Enum { variants, .. } | SignalType::Actions { variants, .. },
                Domain::Names(values) | Domain::Actions { names: values, .. },
            ) = (ty, &signal.domain)
            {
                let sources = self.sources;
                self.among(&format!("values of {}", signal.name), variants, |index| {
                    let mention = first_mention(sources, &signal.places, &values[index]);
                    (
                        &values[index],
                        mention.map_or_else(|| signal.places.to_vec(), |place| vec![place]),
                    )
                });
            }
        }
    }

    fn among_fields(&mut self, what: &str, fields: &[Field]) {
        let identifiers: Vec<Identifier> = fields.iter().map(|field| field.name.clone()).collect();
        self.among(what, &identifiers, |index| {
            (&fields[index].signal.name, fields[index].signal.places.to_vec())
        });
    }

    fn among<'n>(
        &mut self,
        what: &str,
        identifiers: &[Identifier],
        name_and_cells: impl Fn(usize) -> (&'n String, Vec<Place>),
    ) {
        for group in duplicates(identifiers) {
            let (spellings, places): (Vec<_>, Vec<_>) =
                group.iter().map(|&index| name_and_cells(index)).unzip();
            let listed =
                name::abridged(spellings.iter().map(|name| format!("\"{name}\"")), " and ");
            let finding = Finding::new(
                Code::NameClash,
                format!(
                    "the {what} {listed} would have one name in Rust, `{}`",
                    identifiers[group[0]].0
                ),
                "if they mean the same, spell them alike; if not, rename one: \
                 case, spaces, `-` and `_` are not enough to tell names apart",
            );
            let finding =
                finding.at_all(places.iter().filter_map(|places| places.first().copied()));
            // A table that has instances with several parameter values is read several times.
            if !self.findings.contains(&finding) {
                self.findings.push(finding);
            }
        }
    }
}

/// The first cell, in the file that has the signal, that holds this value as a name of its own.
/// Values do not remember their cells, as only this finding asks for them.
fn first_mention(sources: &Sources, signal: &[Place], value: &str) -> Option<Place> {
    let holds = |text: &str| {
        text.match_indices(value).any(|(at, _)| {
            let in_name = |c: char| c.is_alphanumeric() || c == '_';
            !text[..at].ends_with(in_name) && !text[at + value.len()..].starts_with(in_name)
        })
    };
    let sheet = signal.first()?.sheet;
    let file = sources.files().iter().find(|file| file.sheets().any(|(id, _)| id == sheet))?;
    let cells = file.sheets().flat_map(|(sheet, cells)| {
        cells
            .rows()
            .flat_map(|row| row.cells())
            .map(move |cell| (Place { sheet, row: cell.row, column: cell.column }, cell.text))
    });
    cells
        .filter(|(_, text)| holds(text))
        .min_by_key(|&(place, text)| (text != value, !signal.contains(&place)))
        .map(|(place, _)| place)
}
