//! The roles in the blocks that declare things. They go by their headings alone.

use super::{HEADED, block, line};
use crate::read::detect::candidate::{Candidate, Column};
use crate::read::layout::{Block, BlockKind, Role};
use crate::read::vocabulary::Heading;

pub(in crate::read::detect) fn by_headings(candidate: &Candidate) -> Block {
    let values = (Heading::Values, Role::Values);
    let roles: &[(Heading, Role)] = match candidate.kind {
        BlockKind::Settings => &[(Heading::Setting, Role::Setting), values],
        BlockKind::Parameters => &[(Heading::Parameter, Role::Parameter), values],
        BlockKind::Terms => &[(Heading::Term, Role::Term), (Heading::Definition, Role::Definition)],
        BlockKind::Signals => &[
            (Heading::Signal, Role::Signal),
            (Heading::Direction, Role::Direction),
            values,
            (Heading::Default, Role::Default),
        ],
        BlockKind::Requirements => {
            let id =
                if candidate.column(Heading::Id).is_some() { Heading::Id } else { Heading::Number };
            &[(Heading::Requirement, Role::Requirement), (id, Role::Id)]
        }
        BlockKind::Connections => &[
            (Heading::Connect, Role::Connect),
            (Heading::To, Role::To),
            (Heading::Delay, Role::Delay),
        ],
        _ => &[(Heading::Instance, Role::Instance), (Heading::Table, Role::Table)],
    };
    let column = |column: &Column| {
        let (index, meanings) = (column.index(), column.meanings);
        let has_arguments = candidate.kind == BlockKind::Instances;
        let (role, why) = match roles.iter().find(|&&(it, _)| candidate.column(it) == Some(index)) {
            Some(&(_, role)) if column.is_misspelt => (role, super::list::MISSPELT),
            Some(&(_, role)) => (role, HEADED),
            None if meanings.has(Heading::Note) => (Role::Note, HEADED),
            None if !has_arguments => (Role::Ignore, "its heading means nothing in this block"),
            None if meanings.has(Heading::Parameter) => (Role::Parameter, HEADED),
            None if meanings.has(Heading::Number) && index < candidate.key_column() => {
                (Role::Ignore, "it numbers the rows")
            }
            None => (Role::Argument, "any other column sets the parameter of its name"),
        };
        line(index, column.title, role, why)
    };
    block(candidate, candidate.kind, candidate.columns.iter().map(column).collect())
}
