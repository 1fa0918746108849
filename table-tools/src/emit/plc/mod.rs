//! A machine as function blocks of IEC 61131-3: as Structured Text, or as a PLCopen XML project.
//!
//! `table` and `system` make the blocks, and `text` and `plcopen` write them.

mod block;
mod dialect;
mod plcopen;
mod system;
mod table;
mod text;

use std::rc::Rc;

use super::printer::{Enumeration, Model, Namespace, origin, too_large};
use crate::model::{Domain, Finding};
use crate::read::Sources;
use crate::system::System;
use block::Block;

/// The types and blocks of a system, each after those that it uses.
pub(crate) struct Project {
    name: String,
    origin: String,
    types: Vec<Rc<Enumeration>>,
    blocks: Vec<Block>,
}

impl Project {
    /// The errors are the cells whose numbers no `LINT` holds.
    pub(crate) fn new(system: &System, sources: &Sources) -> Result<Self, Vec<Finding>> {
        let model = Model::new(system, sources, Namespace::new(dialect::is_reserved), "fb ");
        let errors = too_large(&model, "Structured Text", 64);
        if !errors.is_empty() {
            return Err(errors);
        }
        let mut blocks: Vec<Block> =
            model.units.iter().map(|it| table::block(&model, it)).collect();
        if system.single().is_none() {
            blocks.push(system::block(&model, &blocks));
        }
        // Actions are bits here.
        let types =
            model.enumerations.iter().filter(|it| !matches!(it.0, Some(Domain::Actions { .. })));
        let types = types.map(|it| it.1.clone()).collect();
        Ok(Self { origin: origin(sources), name: model.name, types, blocks })
    }
}
