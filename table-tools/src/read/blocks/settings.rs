//! The Settings block.

use std::collections::HashMap;

use crate::model::{Code, Finding};
use crate::read::cell::Text;
use crate::read::layout::BlockKind;
use crate::read::layout::{Grid, Role};
use crate::read::machine::Findings;
use crate::read::settings::{Settings, is_setting, key};

pub(in crate::read) fn read(blocks: &[Grid], findings: &mut Findings) -> Settings {
    let mut settings = Settings::default();
    let mut set: HashMap<String, Text> = HashMap::new();
    for block in blocks.iter().filter(|block| block.kind == BlockKind::Settings) {
        let Some(column) = block.column(Role::Values) else { continue };
        for &row in &block.rows {
            let (name, value) = (block.key(row), block.text(row, column));
            if name.is_spoilt() || value.is_spoilt() {
                continue;
            }
            let is_known = is_setting(name.text);
            // A form may list settings that are not filled in.
            if value.is_blank() && is_known {
                continue;
            }
            if let Some(first) =
                set.insert(key(name.text), value).filter(|first| first.text != value.text)
            {
                let finding = Finding::new(
                    Code::Conflict,
                    format!("the setting `{}` has two values", name.text),
                    "keep one",
                );
                findings.push(finding.at(first.place).at(value.place));
            }
            if let Err((what, help)) = settings.set(name.text, value.text, Some(value.place)) {
                findings.bad(if is_known { value } else { name }, what, help);
            }
        }
    }
    settings
}
