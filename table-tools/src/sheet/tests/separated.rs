//! CSV and its kin: encodings, separators, quotes and row numbers.

use proptest::prelude::*;

use super::*;
use crate::sheet::Content;

const TABLE: &str = "状態;Udalosť\r\n待機;výjazd\r\n";
const TABLE_ROWS: [&str; 2] = ["1 状態¦Udalosť", "2 待機¦výjazd"];

#[test]
fn unicode_is_known_with_or_without_its_mark() {
    for text in [TABLE.to_owned(), format!("\u{feff}{TABLE}")] {
        let utf16 =
            |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
        for bytes in [text.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
            assert_eq!(rows("a.csv", &bytes), TABLE_ROWS);
            assert_eq!(book("a.csv", &bytes).guessed_encoding, None);
        }
    }
    let utf32: Vec<u8> =
        format!("\u{feff}{TABLE}").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    assert_eq!(rows("a.csv", utf32), TABLE_ROWS);
    refuses("a.csv", b"\xff\xfea\0,", "UTF-16");
    refuses("a.csv", b"\xef\xbb\xbfa\n\xff", "line 2");
    refuses("a.csv", [TABLE.as_bytes(), b"a;\xe9"].concat(), "line 3 is not valid UTF-8");
    refuses("a.csv", "a,b\nc\0,d", "line 2 has a NUL");
    refuses("a.csv", b"\x01\0\0\x02\xff", "neither text nor a workbook");
}

#[test]
fn a_code_page_is_guessed_aloud_or_set() {
    let (bytes, _, _) = encoding_rs::WINDOWS_1251.encode("Состояние;Событие\nОжидание;пуск\n");
    assert_eq!(book("a.csv", &bytes).guessed_encoding, Some("windows-1251"));
    for label in ["windows-1251", "CP1251", "1251"] {
        let book = open("a.csv", &bytes, Some(label)).unwrap();
        assert_eq!((book.guessed_encoding, &*listed(&book.sheets[0])[2]), (None, "A2 Ожидание"));
    }
    assert!(
        open("a.csv", &bytes, Some("klingon"))
            .unwrap_err()
            .to_string()
            .contains("unknown encoding")
    );
    assert!(
        open("a.csv", &bytes, Some("utf-8")).unwrap_err().to_string().contains("not valid UTF-8")
    );
}

#[test]
fn rows_have_the_numbers_that_a_spreadsheet_shows() {
    for end in ["\n", "\r\n", "\r", "\r\r\n"] {
        let text = ["a,b", "", "\"c", "d\",e", ",f\u{1a}"].join(end);
        assert_eq!(rows("a.csv", text), ["1 a¦b", "3 c\nd¦e", "4 ¦f"], "{end:?}");
    }
    assert_eq!(rows("a.csv", "```csv\na,b\n```\n"), ["2 a¦b"]);
    assert_eq!(rows("a.csv", "sep=:\na:b,c,d\n"), ["1 a¦b,c,d"]);
    assert_eq!(rows("a.csv", "\"sep=;\"\na;b\n"), ["1 a¦b"]);
}

#[test]
fn the_separator_is_not_the_commonest_character() {
    let last = |text: &str| rows("a.csv", text).pop().unwrap();
    assert_eq!(
        last("Door, rev. 2, draft\nBy us, today\nState;Next;Action\nA;B;x, y, z, w"),
        "4 A¦B¦x, y, z, w"
    );
    assert_eq!(last("State;Low;High\nA;1,5;2,5\nB;0,5;1,5"), "3 B¦0,5¦1,5");
    assert_eq!(last("State,Next,Action\nA,B,x;y;z;w\nB,A,x;y;z;w"), "3 B¦A¦x;y;z;w");
    assert_eq!(last("State,Guard,Next\nA,a || b || c,B\nB,a || b || c,A"), "3 B¦a || b || c¦A");
    assert_eq!(last("State,\tEvent,\tNext\nA,\tgo,\tB"), "2 A¦go¦B");
    assert_eq!(last("State\tEvent\nA\tACK(1,0)\nB\tSYN(1,0)"), "3 B¦SYN(1,0)");
    assert_eq!(last("State|Event|Next\nA|go, run|B"), "2 A¦go, run¦B");
    assert_eq!(last("Event\ngo\na;b"), "3 a;b");
}

#[test]
fn quotes_as_people_type_them() {
    assert_eq!(rows("a.csv", "A, \"b,c\" ,d"), ["1 A¦b,c¦d"]);
    assert_eq!(
        rows("a.csv", "\"a, b\" && c,say \"hi\",5\" disk"),
        ["1 \"a, b\" && c¦say \"hi\"¦5\" disk"]
    );
    assert_eq!(rows("a.csv", "=\"0101\",=1+1"), ["1 0101¦=1+1"]);
    refuses("a.csv", "a,b\nc,\"d\ne,f\n", "quote that opens cell B2");
    refuses("a.csv", "a,b\nc,\"d\ne,\"f\"\n", "quote that opens cell B2");
    refuses("a.csv", "a,b\n\",c\n\",d\n", "quote that opens cell A2");
}

#[test]
fn text_is_cleaned_and_spoilt_cells_are_marked() {
    assert_eq!(
        cells("a.csv", "\u{a0}a\u{a0}b\u{200b}c\u{feff},e\u{301},\u{3000}\u{200b}"),
        ["A1 a bc", "B1 é"]
    );
    for error in ["#REF!", "#N/A", "#BEZUG!", "#¿NOMBRE?", "#ДЕЛ/0!", "#NV", "Err:502"] {
        assert_eq!(cells("a.csv", error), [format!("A1 {error} (Error)")]);
    }
    assert_eq!(
        cells("a.csv", "#1,# Why?,2-Jan,2-Way"),
        ["A1 #1", "B1 # Why?", "C1 2-Jan (Date)", "D1 2-Way"]
    );
    refuses("a.csv", "\u{feff} \n,,\n", "empty");
}

#[test]
fn kiss2_and_dot_are_known_by_their_content() {
    let content = |name: &str, text: &str| book(name, text).content;
    assert_eq!(content("a.txt", "# made today\n\n.i 2\n"), Content::Kiss2);
    assert_eq!(content("a.KISS2", "0 a b 1"), Content::Kiss2);
    assert_eq!(content("a", "/* x */ strict digraph \"a b\" {\n}"), Content::Dot);
    assert_eq!(content("a.csv", "Graph of the door,\nState,{a}"), Content::Cells);
    assert_eq!(
        rows("a.dot", "digraph{\n\n a -> b [label=\"x,y\"]"),
        ["1 digraph{", "3 a -> b [label=\"x,y\"]"]
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(3),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_the_csv_crate_writes_reads_back(
        table in prop::collection::vec(prop::array::uniform3("(a[ab,;|\t\" \né]{0,5}b)?"), 1..6),
        separator in prop::sample::select(b",;\t|".to_vec()),
    ) {
        let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
        writer.write_record(["State", "Event", "Next"]).unwrap();
        table.iter().for_each(|row| writer.write_record(row).unwrap());
        let book = book("a.txt", writer.into_inner().unwrap());
        for (row, texts) in (1..).zip(&table) {
            let read = [0, 1, 2].map(|column| book.sheets[0].cell(row, column).map_or("", |cell| cell.text));
            prop_assert_eq!(read, texts.each_ref().map(String::as_str));
        }
    }
}
