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
fn a_quoted_cell_may_begin_and_end_with_a_separator() {
    for note in [", and\nthen", ", and\n", ",\n,", "\nfirst,"] {
        let text = format!("State,Event,Note\nA,go,\"{note}\"\nB,go,\n");
        assert_eq!(rows("a.csv", text)[1..], [format!("2 A¦go¦{}", note.trim()), "3 B¦go".into()]);
    }
    refuses("a.csv", "a,b,c\nd,e,\"\nf,g,\"\n", "quote that opens cell C2");
    refuses("a.csv", "a,b,c\n\",d,e\nf,\",g\n", "quote that opens cell A2");
}

#[test]
fn standard_csv_is_not_taken_for_what_its_cells_hold() {
    let drawn = "| a | b |\n|---|---|\n| 1 | 2 |\n| 3 | 4 |";
    assert_eq!(rows("a.csv", format!("Id,Note\n1,\"{drawn}\"\n"))[1], format!("2 1¦{drawn}"));
    assert_eq!(rows("a.csv", "Id,Note\n1, a;b;c\n2, d;e;f\n3, g;h;i\n")[1], "2 1¦a;b;c");
}

#[test]
fn a_cell_knows_its_line_in_the_file() {
    let book = book("a.csv", "sep=,\na,b\n\nc,\"d\n\ne\",f\ng,h\n");
    let lines = [(0, 0), (2, 0), (2, 1), (2, 2), (3, 0)].map(|(r, c)| book.sheets[0].line(r, c));
    assert_eq!(lines, [1, 3, 3, 5, 6]);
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

/// RFC 4180, written without the crate that reads it.
fn written(table: &[Vec<String>], separator: char, line_end: &str, quote_all: bool) -> String {
    let field = |text: &String| {
        let needs_quotes = quote_all || text.contains([separator, '"', '\n']);
        if needs_quotes { format!("\"{}\"", text.replace('"', "\"\"")) } else { text.clone() }
    };
    let line =
        |row: &Vec<_>| row.iter().map(field).collect::<Vec<_>>().join(&separator.to_string());
    table.iter().map(line).collect::<Vec<_>>().join(line_end)
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn standard_csv_reads_back(
        mut table in prop::collection::vec(prop::collection::vec("[ab,;|\t\" \né(-]{0,7}", 4), 1..6),
        width in 2..=4usize,
        separator in prop::sample::select(vec![',', ';', '\t', '|']),
        line_end in prop::sample::select(vec!["\n", "\r\n"]),
        quote_all: bool,
    ) {
        table.insert(0, ["State", "Event", "Next", "Note"].map(String::from).to_vec());
        table.iter_mut().for_each(|row| row.truncate(width));
        let text = written(&table, separator, line_end, quote_all);
        match open("a.csv", text.as_bytes(), None) {
            Ok(book) => for (row, texts) in (0..).zip(&table) {
                for (column, expected) in (0..).zip(texts) {
                    let read = book.sheets[0].cell(row, column).map_or("", |cell| cell.text);
                    prop_assert_eq!(read, expected.trim(), "{}", text);
                }
            },
            // Only what is just as well a table with two ditto marks in one column is refused.
            Err(error) => {
                let edges = [separator, '\n'];
                let is_two_marks = |(column, cell): (usize, &String)| {
                    let last_line = cell.rsplit_once('\n').map(|(_, last)| last);
                    cell.starts_with(edges)
                        && cell.ends_with(edges)
                        && last_line.is_some_and(|line| line.matches(separator).count() == column)
                };
                let mut cells = table.iter().flat_map(|row| row.iter().enumerate());
                prop_assert!(cells.any(is_two_marks), "{error}: {text}");
            }
        }
    }
}
