//! `State`, and `Parent` for nested states.

use super::Style;
use super::code::{Code, emit};
use super::names::Named;
use super::types::{Enum, Variant};
use crate::model::ParentId;

pub(super) fn write(code: &mut Code, style: &Style, named: &Named) {
    let table = named.table;
    let variants = table.states.iter().zip(&named.states).map(|(state, identifier)| Variant {
        identifier,
        name: &state.name,
        aliases: &state.aliases,
        note: state.note.as_deref(),
    });
    let states = Enum {
        name: "State",
        summary: "A state that the machine can be in.".to_owned(),
        variants: variants.collect(),
        default: Some(table.initial.index()),
    };
    states.write(code, style, |code| {
        let initial = &named.states[table.initial.index()];
        emit!(code, "/// Where the machine starts.\npub const INITIAL: Self = Self::{initial};\n");
        if !table.parents.is_empty() {
            write_nesting(code, named, table.states.iter().map(|state| state.parent));
        }
    });
    if !table.parents.is_empty() {
        write_parents(code, style, named);
    }
}

fn write_parents(code: &mut Code, style: &Style, named: &Named) {
    let parents = &named.table.parents;
    let variants = parents.iter().zip(&named.parents).map(|(parent, identifier)| Variant {
        identifier,
        name: &parent.name,
        aliases: &[],
        note: parent.note.as_deref(),
    });
    let summary = "A state that holds others; see [`State::is_in`].".to_owned();
    Enum { name: "Parent", summary, variants: variants.collect(), default: None }.write(
        code,
        style,
        |code| write_nesting(code, named, parents.iter().map(|parent| parent.parent)),
    );
}

/// The same two methods serve states and parents.
fn write_nesting(code: &mut Code, named: &Named, parents: impl Iterator<Item = Option<ParentId>>) {
    code.lines(
        "/// The parent that holds this one directly.
        #[must_use]
        pub const fn parent(self) -> Option<Parent> {
            const PARENTS: &[Option<Parent>] = &[",
    );
    let entry = |parent: Option<ParentId>| match parent {
        Some(parent) => format!("Some(Parent::{})", named.parents[parent.index()]),
        None => "None".to_owned(),
    };
    code.filled(parents.map(entry), ",");
    code.lines(
        "];
            PARENTS[self.index()]
        }

        /// Whether `parent` holds this one, directly or not.
        #[must_use]
        pub const fn is_in(self, parent: Parent) -> bool {
            let mut above = self.parent();
            while let Some(holder) = above {
                if holder.index() == parent.index() {
                    return true;
                }
                above = holder.parent();
            }
            false
        }
        ",
    );
}
