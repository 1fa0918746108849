//! A project as PLCopen XML, version 2.01, which editors for PLCs import.

use super::Project;
use super::block::{Block, Declaration, Section};
use crate::emit::diagram::escaped;
use crate::emit::printer::lines;
use crate::report::harmless;

impl Project {
    pub(crate) fn plcopen(&self) -> String {
        let types = self.types.iter().map(|it| {
            let name = &it.name;
            let values = lines(2, it.literals.iter().map(|it| format!("<value name=\"{it}\"/>")));
            format!(
                "<dataType name=\"{name}\"><baseType><enum><values>\n\
                 {values}</values></enum></baseType></dataType>"
            )
        });
        // The schema demands a date and scalings. A real date would make each export differ.
        format!(
            r#"<?xml version="1.0" encoding="utf-8"?>
<project xmlns="http://www.plcopen.org/xml/tc6_0201" xmlns:xhtml="http://www.w3.org/1999/xhtml">
  <fileHeader companyName="" productName="tabletool" productVersion="" creationDateTime="1970-01-01T00:00:00" contentDescription="{}"/>
  <contentHeader name="{}">
    <coordinateInfo>
      <fbd><scaling x="1" y="1"/></fbd>
      <ld><scaling x="1" y="1"/></ld>
      <sfc><scaling x="1" y="1"/></sfc>
    </coordinateInfo>
  </contentHeader>
  <types>
    <dataTypes>
{}    </dataTypes>
    <pous>
{}    </pous>
  </types>
  <instances><configurations/></instances>
</project>
"#,
            escaped(&harmless(&self.origin)),
            self.name,
            lines(6, types),
            self.blocks.iter().map(pou).collect::<String>(),
        )
    }
}

fn pou(block: &Block) -> String {
    let sections = [
        (Section::Input, "inputVars"),
        (Section::Output, "outputVars"),
        (Section::Local, "localVars"),
        (Section::Temporary, "tempVars"),
    ];
    let sections = sections.into_iter().filter_map(|(section, tag)| {
        let own = block.declarations.iter().filter(|it| it.section == section);
        let own = lines(2, own.map(variable));
        (!own.is_empty()).then(|| format!("<{tag}>\n{own}</{tag}>"))
    });
    format!(
        r#"      <pou name="{}" pouType="functionBlock">
        <interface>
{}        </interface>
        <body><ST>{}</ST></body>
        {}
      </pou>
"#,
        block.name,
        lines(10, sections),
        xhtml(&block.body),
        documentation(&block.note),
    )
}

fn variable(Declaration { name, ty, initial, note, .. }: &Declaration) -> String {
    // Our own types and blocks have names in lower case.
    let is_elementary = ty.starts_with(|c: char| c.is_ascii_uppercase());
    let ty = if is_elementary { format!("<{ty}/>") } else { format!("<derived name=\"{ty}\"/>") };
    let initial = initial.as_ref().map_or_else(String::new, |value| {
        format!("<initialValue><simpleValue value=\"{value}\"/></initialValue>")
    });
    let note = if note.is_empty() { String::new() } else { documentation(note) };
    format!("<variable name=\"{name}\"><type>{ty}</type>{initial}{note}</variable>")
}

/// Editors turn this into a comment, so it must be able to stand in one.
fn documentation(note: &str) -> String {
    format!("<documentation>{}</documentation>", xhtml(&super::dialect::remark(note)))
}

fn xhtml(text: &str) -> String {
    format!("<xhtml:p>{}</xhtml:p>", escaped(text))
}
