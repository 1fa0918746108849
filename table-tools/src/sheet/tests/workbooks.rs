//! Workbooks, and what a plain reading of them would get wrong.

use rust_xlsxwriter::{Formula, Workbook};

use super::*;

#[test]
fn every_format_gives_the_same_cells() {
    let expected = [
        "C3 plain",
        "D3 two\nlines",
        "E3 Voľné 待機 <&>",
        "C4 1 (Number)",
        "D4 -2.5 (Number)",
        "E4 0101 (Number)",
        "F4 100 ms",
        "G4 50%",
        "H4 true",
        "I4 10000000000000000 (Number)",
        "C5 2026-01-02 (Date)",
        "D5 #DIV/0! (Error)",
        "E5 #REF! (Error)",
        "C6 0 (Number)",
        "D6 plain",
        "C7 old (Struck)",
        "D7 OldNew (Struck)",
        "E7 bold only",
        "F7 7 (Struck)",
        "C8 merged",
        "D8< merged",
        "E8 a",
        "C9^ merged",
        "D9<^ merged",
        "E9 b",
        "C10 hidden row",
        "Z900 stray",
    ];
    for (format, bytes) in TRAPS {
        let sheets = book("named-wrongly.CSV", bytes).sheets;
        assert_eq!(listed(&sheets[0]), expected, "{format}");
        let hidden = (&sheets[0].hidden_rows, &sheets[0].hidden_columns);
        assert_eq!(format!("{hidden:?}"), "([9..10], [4..6])", "{format}");
        let names: Vec<_> =
            sheets.iter().map(|sheet| (sheet.name.as_deref().unwrap(), sheet.hidden)).collect();
        assert_eq!(names, [("Traps", false), ("Skrytý", true), ("Long", false)], "{format}");
        let long = (1..).zip(["é", "ž", "a"]).map(|(row, c)| format!("A{row} {}", c.repeat(5000)));
        assert!(listed(&sheets[2]).into_iter().eq(long), "{format}");
    }
}

#[test]
fn a_formula_without_a_result_is_marked() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_formula(0, 0, "=1-1").unwrap();
    sheet.write_formula(0, 1, Formula::new("=1+1").set_result("2")).unwrap();
    assert_eq!(
        cells("", workbook.save_to_buffer().unwrap()),
        ["A1 =1-1 (Uncalculated)", "B1 2 (Number)"]
    );

    let row = r#"<c><f>X1</f></c><c><f>X2</f><v/></c><c t="str"><f>""</f><v/></c><c><f t="shared" si="0"/></c>"#;
    assert_eq!(
        cells("", xlsx(&format!("<sheetData><row>{row}</row></sheetData>"))),
        ["A1 =X1 (Uncalculated)", "B1 =X2 (Uncalculated)", "D1 =… (Uncalculated)"]
    );
    assert_eq!(
        cells("", include_bytes!("files/uncalculated.xls")),
        ["A1 Idle", "B1 =A1 (Uncalculated)"]
    );
    let row = r#"<table:table-row><table:table-cell table:formula="of:=1+1"/></table:table-row>"#;
    assert_eq!(cells("", fods("", row)), ["A1 =1+1 (Uncalculated)"]);
}

#[test]
fn a_zero_is_held_against_the_cell_that_it_copies() {
    let row = "<c><f>C1</f><v>0</v></c><c><f>D1</f><v>0</v></c><c><v>1</v></c><c><v>0</v></c>";
    let expected = ["A1 =C1 (Uncalculated)", "B1 0 (Number)", "C1 1 (Number)", "D1 0 (Number)"];
    assert_eq!(cells("", xlsx(&format!("<sheetData><row>{row}</row></sheetData>"))), expected);
    let cell = |(formula, value)| {
        format!(
            r#"<table:table-cell table:formula="{formula}" office:value-type="float" office:value="{value}"/>"#
        )
    };
    let row = [("of:=[.C1]", 0), ("of:=[.D1]", 0), ("", 1), ("", 0)].map(cell).concat();
    assert_eq!(cells("", fods("", &format!("<table:table-row>{row}</table:table-row>"))), expected);
}

#[test]
fn libreoffice_may_save_zero_for_a_text_in_xls() {
    assert_eq!(
        cells("", include_bytes!("files/false-zeros.xls")),
        ["A1 Idle", "B1 =A1 (Uncalculated)", "C1 =… (Uncalculated)", "D1 0 (Number)"]
    );
}

#[test]
fn xlsx_as_other_programs_write_it() {
    let data = concat!(
        r#"<x:sheetData><x:row r="3" ht="0"><x:c r="B3" t="inlineStr"><x:is><x:t>待機</x:t>"#,
        r#"<x:rPh><x:t>タイキ</x:t></x:rPh></x:is></x:c><x:c t="str"><x:v>a_x000D_&#10;_x005F_x0041_</x:v></x:c></x:row>"#,
        r#"<x:row r="1"><x:c t="inlineStr"><x:is><x:r><x:rPr><x:strike val="0"/></x:rPr><x:t><![CDATA[<a>]]></x:t></x:r>"#,
        r#"<x:r><x:rPr><x:strike/></x:rPr><x:t> </x:t></x:r></x:is></x:c></x:row></x:sheetData>"#
    );
    let book = book("", xlsx(data));
    assert_eq!(listed(&book.sheets[0]), ["A1 <a>", "B3 待機", "C3 a\n_x0041_"]);
    assert_eq!(format!("{:?}", book.sheets[0].hidden_rows), "[2..3]");
}

#[test]
fn a_merge_skips_blank_rows_and_ends_with_the_table() {
    let data =
        r#"<row><c><v>1</v></c></row><row r="4"><c r="B4"><v>2</v></c><c><v>3</v></c></row>"#;
    let merged = |range: &str| {
        rows(
            "",
            xlsx(&format!(
                r#"<sheetData>{data}</sheetData><mergeCells><mergeCell ref="{range}"/></mergeCells>"#
            )),
        )
    };
    assert_eq!(merged("A1:A1048576"), ["1 1", "4 1¦2¦3"]);
    assert_eq!(merged("A1:XFD2"), ["1 1¦1¦1", "4 ¦2¦3"]);
    assert_eq!(merged("A3:B4"), ["1 1", "4 ¦¦3"]);
}

#[test]
fn ods_styles_are_inherited_and_repeats_expanded() {
    let styles = concat!(
        r#"<style name="gone"><text-properties text-line-through-style="solid"/></style>"#,
        r#"<style name="child" parent-style-name="gone"/><style name="loop" parent-style-name="loop"/>"#
    );
    let table = concat!(
        r#"<table:table-column table:default-cell-style-name="child"/><table:table-row table:number-rows-repeated="2">"#,
        r#"<table:table-cell><text:p>a<text:s text:c="2"/>b</text:p></table:table-cell>"#,
        r#"<table:table-cell table:style-name="loop" table:number-columns-repeated="2"><text:p>c</text:p></table:table-cell></table:table-row>"#,
        r#"<table:table-row table:number-rows-repeated="4000000000"><table:table-cell table:number-columns-repeated="4000000000"/></table:table-row>"#
    );
    assert_eq!(
        cells("", fods(styles, table)),
        ["A1 a  b (Struck)", "B1 c", "C1 c", "A2 a  b (Struck)", "B2 c", "C2 c"]
    );
}

#[test]
fn a_stray_cell_is_read_or_named() {
    let stray =
        r#"<sheetData><row><c><v>1</v></c><c r="XFD1048576"><v>2</v></c></row></sheetData>"#;
    assert_eq!(cells("", xlsx(stray)), ["A1 1 (Number)", "XFD1048576 2 (Number)"]);

    let cell = "<table:table-cell><text:p>a</text:p></table:table-cell>";
    let table = format!(
        r#"<table:table-row>{cell}</table:table-row><table:table-row table:number-rows-repeated="99998"/>
        <table:table-row><table:table-cell table:number-columns-repeated="701"/>{cell}</table:table-row>"#
    );
    refuses("", fods("", &table), "at cell ZZ100000, the file passes the limit of 3000000 cells");

    let record =
        |kind: u16, data: &[u8]| [&kind.to_le_bytes(), &[data.len() as u8, 0], data].concat();
    let (begin, end) = (record(0x809, &[0, 6]), record(0x0a, &[]));
    let sheet = record(0x85, &[23, 0, 0, 0, 0, 0, 1, 0, b'S']);
    let [first, last] =
        [[0; 4], [255, 255, 255, 0]].map(|at| record(0x27e, &[&at[..], &[0; 6]].concat()));
    let stream = [&begin, &sheet, &end, &begin, &first, &last, &end].map(Vec::as_slice).concat();
    refuses("", compound("Workbook", &stream), "at cell IV65536");
}

#[test]
fn other_files_are_called_by_their_names() {
    refuses("a.xlsx", compound("EncryptedPackage", b"?"), "password");
    refuses("a.xls", compound("Workbook", b"\x09\x08\x02\0\0\x06\x2f\0\0\0"), "password");
    let manifest = ("META-INF/manifest.xml", "<m><encryption-data/></m>");
    refuses("a.ods", zipped(&[manifest, ("content.xml", "?")]), "password");
    refuses("a.xls", compound("WordDocument", b"?"), "Word document");
    refuses("a.ods", zipped(&[("content.xml", "<office:text/>")]), "no sheets");
    refuses("a.xlsx", zipped(&[("a.csv", "a,b")]), "zip archive");
    refuses("a.xls", "<html><table>", "web page");
    refuses("a.csv", "%PDF-1.7", "PDF");
    refuses("a.xlsx", "version https://git-lfs.github.com/spec/v1", "git lfs pull");
    refuses("dir/~$a.xlsx", "\x05owner", "lock file");
    refuses("a.xlsx", xlsx("<sheetData/>"), "empty");
    refuses("a.xlsx", "", "empty");
}
