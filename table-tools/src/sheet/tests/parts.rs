//! What a workbook has besides its cells, and under which names.

use super::*;

fn part<'a>(parts: &'a mut Parts, name: &str) -> &'a mut (String, Vec<u8>) {
    parts.iter_mut().find(|(known, _)| known.ends_with(name)).unwrap()
}

#[track_caller]
fn replace(parts: &mut Parts, name: &str, old: &str, new: &str) {
    let (_, bytes) = part(parts, name);
    let text = String::from_utf8(bytes.clone()).unwrap();
    assert!(text.contains(old), "{text}");
    *bytes = text.replacen(old, new, 1).into_bytes();
}

fn alternatives(requires: &str, choice: &str, fallback: &str) -> String {
    format!(
        r#"<mc:AlternateContent xmlns:new="http://schemas.microsoft.com/new" xmlns:odd="urn:odd">
        <mc:Choice Requires="{requires}">{choice}</mc:Choice><mc:Fallback>{fallback}</mc:Fallback></mc:AlternateContent>"#
    )
}

#[test]
fn parts_are_found_by_their_references() {
    for ((_, bytes), extension) in TRAPS.into_iter().zip(["xml", "bin"]) {
        let mut parts = unzipped(bytes);
        let references = format!("workbook.{extension}.rels");
        for name in ["styles", "sharedStrings", "worksheets/sheet1"] {
            let old = format!("{name}.{extension}");
            part(&mut parts, &old).0 = format!("other place/{name}2");
            replace(&mut parts, &references, &old, &format!("../other%20place/{name}2"));
        }
        part(&mut parts, &references).0 = format!("xl/_rels/main.{extension}.rels");
        part(&mut parts, &format!("workbook.{extension}")).0 = format!("xl/main.{extension}");
        parts.retain(|(name, _)| name != "_rels/.rels");
        let main = format!(
            r#"<Relationship Id="a" Type="/officeDocument" Target="/xl/main.{extension}"/>"#
        );
        parts.push(("_rels/.rels".into(), main.into()));
        assert_eq!(cells("", zipped(&parts)), cells("", bytes), "{extension}");
    }
}

#[test]
fn sheets_without_cells_are_passed_over() {
    let mut parts = unzipped(&xlsx("<sheetData><row><c><v>1</v></c></row></sheetData>"));
    let others = r#"<sheet name="Module" r:id=""/><sheet name="Chart" r:id="c"/><sheet name="Form" r:id="d"/>"#;
    replace(&mut parts, "workbook.xml", "<sheets>", &format!("<sheets>{others}"));
    refuses("", zipped(&parts), "a sheet has no part");
    let others = r#"<Relationships><Relationship Id="c" Type="/chartsheet" Target="c"/><Relationship Id="d" Type="/dialogsheet" Target="d"/>"#;
    replace(&mut parts, "workbook.xml.rels", "<Relationships>", others);
    assert_eq!(book("", zipped(&parts)).sheets.len(), 1);
    assert_eq!(cells("", zipped(&parts)), ["A1 1 (Number)"]);
}

#[test]
fn one_alternative_counts_in_every_part() {
    let number = |number: u8| format!("<c><v>{number}</v></c>");
    let row = [
        alternatives("odd", &number(1), &number(2)),
        alternatives("new", &alternatives("odd", &number(3), &number(4)), &number(5)),
        r#"<c t="s"><v>1</v></c><c s="1"><v>6</v></c>"#.to_owned(),
    ];
    let mut parts = unzipped(&xlsx(&format!("<sheetData><row>{}</row></sheetData>", row.concat())));
    let twice = |element: &str| alternatives("odd", element, element);
    let sheet = r#"<sheet name="S" r:id="a"/>"#;
    replace(&mut parts, "workbook.xml", sheet, &twice(sheet));
    let strings = format!("<sst>{}<si><t>second</t></si></sst>", twice("<si><t>first</t></si>"));
    let styles = format!(
        r#"<styleSheet><fonts>{}<font><strike/></font></fonts><cellXfs>{}<xf fontId="1"/></cellXfs></styleSheet>"#,
        twice("<font/>"),
        twice("<xf/>")
    );
    parts.push(("xl/sharedStrings.xml".into(), strings.into()));
    parts.push(("xl/styles.xml".into(), styles.into()));
    let expected = ["A1 2 (Number)", "B1 4 (Number)", "C1 second", "D1 6 (Struck)"];
    assert_eq!(cells("", zipped(&parts)), expected);
}

#[test]
fn charts_text_boxes_and_named_ranges_are_no_cells_of_an_ods_sheet() {
    let cell = |inner: &str| {
        format!(r#"<table:table-cell office:value-type="string">{inner}</table:table-cell>"#)
    };
    let row = |cells: &str| format!("<table:table-row>{cells}</table:table-row>");
    let inner = fods("", &row(&cell("<text:p>inner</text:p>")));
    let object = format!("<draw:frame><draw:object>{inner}</draw:object></draw:frame>");
    let names = "<table:named-expressions>\n<table:named-range/>\n</table:named-expressions>";
    let first = cell(&format!("{object}<text:p>Idle</text:p>")) + "<!-- a remark -->";
    let second =
        cell("<text:p><![CDATA[a<b]]><draw:frame><text:p>Why?</text:p></draw:frame></text:p>");
    let table =
        format!("<table:shapes>{object}</table:shapes>{}{}{names}", row(&first), row(&second));
    let text =
        fods("", &table).replace("</office:spreadsheet>", &format!("{names}</office:spreadsheet>"));
    assert_eq!(book("", &text).sheets.len(), 1);
    assert_eq!(cells("", text), ["A1 Idle", "A2 a<b"]);
}
