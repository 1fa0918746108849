//! Number formats. `formats.txt` has the cases, which LibreOffice judges in the end-to-end tests.

use proptest::prelude::*;
use rust_xlsxwriter::{Format, Workbook};

use super::*;

/// A value with `'` before it is a text.
fn read(code: &str, value: &str) -> String {
    let mut workbook = Workbook::new();
    let (sheet, format) = (workbook.add_worksheet(), Format::new().set_num_format(code));
    match value.strip_prefix('\'') {
        Some(text) => sheet.write_with_format(0, 0, text, &format),
        None => sheet.write_with_format(0, 0, value.parse::<f64>().unwrap(), &format),
    }
    .unwrap();
    cells("", workbook.save_to_buffer().unwrap()).remove(0).split_off(3)
}

/// The reading of one ods cell whose style has the number style `N`.
fn read_ods(number_styles: &str, value: f64, shown: &str) -> String {
    let styles = format!(
        r#"{number_styles}<style name="base" data-style-name="N"/><style name="c" parent-style-name="base"/>"#
    );
    let table = format!(
        r#"<table:table-column table:default-cell-style-name="c"/><table:table-row>
        <table:table-cell office:value-type="float" office:value="{value}"><text:p>{shown}</text:p></table:table-cell></table:table-row>"#
    );
    cells("", fods(&styles, &table)).remove(0).split_off(3)
}

#[test]
fn a_format_counts_where_it_changes_what_a_cell_says() {
    for case in include_str!("formats.txt").lines().filter(|line| line.contains('\t')) {
        let [code, value, expected] = case.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{case}")
        };
        assert_eq!(read(code, value), expected, "{code}");
    }
    // Not among the cases, since LibreOffice loses this unit when it saves an ods file.
    assert_eq!(read(r#"# ?/? "s""#, "1.5"), "1.5 s");
}

#[test]
fn a_format_that_is_not_understood_is_named() {
    for code in [r#"0"."0"#, "00-00", r#"0"s","#, "0%%", r#"@" ms""#] {
        assert_eq!(read(code, "15"), format!("15 (in the format {code}) (Disguised)"));
    }
    assert_eq!(read("[<1]0;mm:ss", "15"), "15 (in the format mm:ss) (Disguised)");
}

#[test]
fn dates_and_times_are_marked() {
    assert_eq!(read("d-mmm", "45351"), "2024-02-29 (Date)");
    assert_eq!(read("d-mmm", "1"), "1900-01-01 (Date)");
    assert_eq!(read("[h]:mm", "0.0625"), "01:30 (Date)");
    assert_eq!(read("mm:ss", "0.00034722222222"), "00:00:30 (Date)");
}

#[test]
fn an_ods_number_is_read_by_its_style_in_any_language() {
    let with_unit = |attributes: &str, unit: &str| {
        format!(
            r#"<number-style name="N"><number {attributes}/><text>{unit}</text></number-style>"#
        )
    };
    let grouped = with_unit(r#"decimal-places="0" grouping="true""#, " ms");
    for shown in ["1,500 ms", "1.500 ms", "1 500 ms", "1'500 ms", ""] {
        assert_eq!(read_ods(&grouped, 1500.0, shown), "1500 ms");
    }
    let scaled = with_unit(r#"decimal-places="1" display-factor="1000""#, " s");
    assert_eq!(read_ods(&scaled, 2500.0, "2,5 s"), "2.5 s");
    assert_eq!(read_ods(&scaled, 2540.0, "2,5 s"), "2540 (shown as 2,5 s) (Disguised)");
    assert_eq!(read_ods(&scaled, 2500.0, "2500 ms"), "2500 (shown as 2500 ms) (Disguised)");
    let bare = with_unit(r#"decimal-places="0""#, "");
    assert_eq!(read_ods(&bare, 5.0, "5 s"), "5 s");
    let odd = with_unit(r#"decimal-places="0" display-factor="60""#, " min");
    assert_eq!(read_ods(&odd, 120.0, "2 min"), "120 (shown as 2 min) (Disguised)");
}

#[test]
fn an_ods_number_without_a_style_is_held_against_its_text() {
    assert_eq!(read_ods("", 1.5, "1,5 s"), "1.5 s");
    assert_eq!(read_ods("", 2.0, "E2"), "E2");
    assert_eq!(read_ods("", 11.0, "0011"), "0011 (Number)");
    assert_eq!(read_ods("", 1500.0, "1.500"), "1500 (Number)");
    assert_eq!(read_ods("", 1e-7, "1E-07"), "0.0000001 (Number)");
    assert_eq!(read_ods("", 1500.0, "1.500 s"), "1500 (shown as 1.500 s) (Disguised)");
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn fuzz_a_format_never_gives_another_bare_number(
        code in r#"([0#?.,%/@;"\\_*\[\]<>=8 xé$-]|E\+|General){1,12}"#,
        number in prop::sample::select(vec![0.0, 1.0, -2.5, 1500.0, 1e-300, 1e300]),
    ) {
        let read = read(&code, &number.to_string());
        if let Some(digits) = read.strip_suffix(" (Number)") {
            prop_assert_eq!(digits.parse(), Ok(number));
        }
    }
}
