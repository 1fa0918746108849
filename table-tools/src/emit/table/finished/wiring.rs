//! A system as one workbook: a sheet of instances and connections, and one for each table.
//!
//! Systems within it have been flattened, so their instances have names such as `line.a`.

use super::{declarations, demands, machine};
use crate::analyze::Automaton;
use crate::emit::table::page::xlsx::SheetNames;
use crate::emit::table::{Page, PageBlock, tables_of};
use crate::load::Design;
use crate::model::{Error, StateTable};
use crate::read::literal;
use crate::system::{Source, System};

pub(in crate::emit::table) fn system(design: &Design, system: &System) -> Result<Vec<Page>, Error> {
    let mut names = SheetNames::default();
    let own_name = names.take("System");
    let mut instances = PageBlock::with_header(["Instance", "Table"]);
    let mut tables: Vec<(&Automaton, Page)> = Vec::new();
    for (index, part) in system.parts.iter().enumerate() {
        let known = tables.iter().position(|(table, _)| table.is_same(&part.automaton));
        if known.is_none() {
            let mut pages = machine(&part.automaton)?;
            let written = design.system.as_ref().and_then(|written| written.parts.get(index));
            if let Some(own) = written.and_then(|written| design_of(design, &written.automaton)) {
                pages.extend(demands(own, &[&part.automaton]));
            }
            let name = names.take(&part.automaton.name);
            tables.push((&part.automaton, Page { name, blocks: blocks(pages).collect() }));
        }
        let (_, page) = &tables[known.unwrap_or(tables.len() - 1)];
        instances.push([literal(&part.name), literal(&page.name)]);
    }
    let mut own = vec![declarations::settings(&system.name, system.cycle), instances];
    own.extend(Some(connections(system)).filter(|block| block.rows.len() > 1));
    let automata: Vec<&StateTable> = tables.iter().map(|(table, _)| &***table).collect();
    own.extend(blocks(demands(design, &automata)));
    let own = Page { name: own_name, blocks: own };
    Ok(std::iter::once(own).chain(tables.into_iter().map(|(_, page)| page)).collect())
}

fn blocks(pages: Vec<Page>) -> impl Iterator<Item = PageBlock> {
    pages.into_iter().flat_map(|page| page.blocks)
}

/// The included file that describes a table.
fn design_of<'a>(design: &'a Design, table: &Automaton) -> Option<&'a Design> {
    let is_it = |own: &&Design| {
        own.system.as_ref().and_then(System::single).is_some_and(|own| own.is_same(table))
    };
    tables_of(design).into_iter().find(is_it)
}

fn connections(system: &System) -> PageBlock {
    let mut block = PageBlock::with_header(["Connect", "To", "Delay"]);
    for part in &system.parts {
        for (input, feed) in part.automaton.inputs().iter().zip(&part.feeds) {
            if let Source::Output { part: from, output, delayed } = feed.source {
                let from = &system.parts[from];
                block.push([
                    end(&from.qualified(&from.automaton.outputs[output].signal.name)),
                    end(&part.qualified(&input.name)),
                    u8::from(delayed).to_string(),
                ]);
            }
        }
    }
    block
}

/// `a.carry`, in quotes only if one of its parts needs them.
fn end(name: &str) -> String {
    let is_plain = name.split('.').all(|part| literal(part) == part);
    if is_plain { name.to_owned() } else { literal(name).into_owned() }
}
