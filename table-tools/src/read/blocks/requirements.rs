//! The Requirements block. Its sentences are parsed where they are proved.

use std::collections::HashMap;

use crate::model::{Code, Finding};
use crate::read::layout::BlockKind;
use crate::read::layout::{Grid, Role};
use crate::read::machine::Findings;
use crate::read::spec::Requirement;

pub(in crate::read) fn read(blocks: &[Grid], findings: &mut Findings) -> Vec<Requirement> {
    let mut requirements = Vec::new();
    let mut ids = HashMap::new();
    for block in blocks.iter().filter(|block| block.kind == BlockKind::Requirements) {
        let Some(column) = block.column(Role::Requirement) else { continue };
        for &row in &block.rows {
            let sentence = block.text(row, column);
            let id = Some(block.key(row)).filter(|id| !id.is_blank() && id.place != sentence.place);
            if sentence.is_blank() {
                findings.error(
                    Code::BlankCell,
                    sentence,
                    "a requirement has no sentence",
                    "write it, or remove the row",
                );
                continue;
            }
            let name = id.map_or_else(|| sentence.place.address(), |id| id.name().into_owned());
            if let Some((first, id)) =
                id.and_then(|id| Some((ids.insert(name.clone(), id.place)?, id)))
            {
                let finding = Finding::new(
                    Code::BadValue,
                    format!("two requirements have the id \"{name}\""),
                    "give each an id of its own",
                );
                findings.push(finding.at(id.place).at(first));
            }
            if !sentence.is_spoilt() {
                requirements.push(Requirement {
                    id: name,
                    text: sentence.text.to_owned(),
                    note: block.note(row),
                    place: Some(sentence.place),
                });
            }
        }
    }
    requirements
}
