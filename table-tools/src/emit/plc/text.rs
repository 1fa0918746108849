//! A project as one file of Structured Text.

use super::Project;
use super::block::{Block, Declaration, Section};
use super::dialect::comment;
use crate::emit::printer::lines;

impl Project {
    pub(crate) fn text(&self) -> String {
        let types = self.types.iter().map(|it| {
            let literals = it.literals.iter().zip(&it.values);
            let literals =
                Vec::from_iter(literals.map(|(it, name)| format!("{it} {}", comment(name))));
            format!("\nTYPE {} : (\n{});\nEND_TYPE\n", it.name, lines(4, [literals.join(",\n")]))
        });
        let parts = types.chain(self.blocks.iter().map(block));
        format!("{}\n{}", comment(&self.origin), parts.collect::<String>())
    }
}

fn block(block: &Block) -> String {
    let mut text = format!("\n{}\nFUNCTION_BLOCK {}\n", comment(&block.note), block.name);
    for (section, keyword) in [
        (Section::Input, "VAR_INPUT"),
        (Section::Output, "VAR_OUTPUT"),
        (Section::Local, "VAR"),
        (Section::Temporary, "VAR_TEMP"),
    ] {
        let own = block.declarations.iter().filter(|it| it.section == section);
        let own = lines(4, own.map(declaration));
        if !own.is_empty() {
            text += &format!("{keyword}\n{own}END_VAR\n");
        }
    }
    format!("{text}{}END_FUNCTION_BLOCK\n", lines(4, [&block.body]))
}

fn declaration(Declaration { name, ty, initial, note, .. }: &Declaration) -> String {
    let initial = initial.as_ref().map(|value| format!(" := {value}")).unwrap_or_default();
    let note = if note.is_empty() { String::new() } else { format!(" {}", comment(note)) };
    format!("{name} : {ty}{initial};{note}")
}
