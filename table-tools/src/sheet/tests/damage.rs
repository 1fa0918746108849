//! Cut, corrupt and oversized files.

use proptest::prelude::*;
use proptest::sample::Index;

use super::*;

/// Pieces that mean something to one of the readers.
const PIECES: [&str; 24] = [
    "\"",
    ",",
    ";",
    "|",
    "\n",
    "\r",
    "\\",
    "`",
    "~~",
    "---",
    "+",
    "│",
    "<!--",
    "-->",
    "<",
    "/>",
    "&#",
    "  ",
    "é",
    "\0",
    "4294967295",
    "0",
    "=[.A1]",
    "sep=",
];

#[derive(Debug, Clone)]
enum Harm {
    Cut,
    Set(u8),
    Saturate,
    Remove(usize),
    Repeat(usize),
    Insert(&'static str),
    /// In place of the next number.
    Number(&'static str),
}

fn harms() -> impl Strategy<Value = Vec<(Index, Harm)>> {
    let numbers =
        vec!["0", "-1", "65536", "1048577", "4294967295", "99999999999999999999", "1e999", ""];
    let harm = prop_oneof![
        1 => Just(Harm::Cut),
        4 => any::<u8>().prop_map(Harm::Set),
        2 => Just(Harm::Saturate),
        2 => (1..40usize).prop_map(Harm::Remove),
        2 => (1..200usize).prop_map(Harm::Repeat),
        3 => prop::sample::select(&PIECES[..]).prop_map(Harm::Insert),
        6 => prop::sample::select(numbers).prop_map(Harm::Number),
    ];
    prop::collection::vec((any::<Index>(), harm), 1..4)
}

fn harmed(mut bytes: Vec<u8>, harms: &[(Index, Harm)]) -> Vec<u8> {
    for (at, harm) in harms {
        let at = at.index(bytes.len() + 1);
        let span = |length: usize| at..bytes.len().min(at + length);
        let (range, new) = match *harm {
            Harm::Cut => (at..bytes.len(), Vec::new()),
            Harm::Set(byte) => (span(1), vec![byte]),
            Harm::Saturate => (span(4), vec![0xff; 4]),
            Harm::Remove(length) => (span(length), Vec::new()),
            Harm::Repeat(length) => (at..at, bytes[span(length)].to_vec()),
            Harm::Insert(piece) => (at..at, piece.into()),
            Harm::Number(number) => {
                let start =
                    at + bytes[at..].iter().take_while(|byte| !byte.is_ascii_digit()).count();
                let length = bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
                (start..start + length, number.into())
            }
        };
        bytes.splice(range, new);
    }
    bytes
}

/// Either a one-line error, or cells that keep the promises of [`Sheet`].
fn survives(name: &str, bytes: &[u8]) {
    match open(name, bytes, None) {
        Err(error) => assert!(!error.to_string().contains('\n'), "{error}"),
        Ok(book) => {
            for sheet in &book.sheets {
                let cells = || sheet.rows().flat_map(|row| row.cells());
                assert!(cells().map(|cell| (cell.row, cell.column)).is_sorted_by(|a, b| a < b));
                assert!(cells().all(|cell| !cell.text.is_empty() && cell.text.trim() == cell.text));
            }
        }
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_damaged_container(format in 0..TRAPS.len(), harms in harms()) {
        survives("", &harmed(TRAPS[format].1.to_vec(), &harms));
    }

    /// Packed again, so that no checksum gives the damage away.
    #[test]
    fn a_damaged_part(format in prop::sample::select(vec![0, 1, 3]), part: Index, harms in harms()) {
        let mut parts = unzipped(TRAPS[format].1);
        let is_read = |name: &str| !["theme", "Thumb", "docProps", "settings", "meta.xml", "Config", "omments", "drawing", "rdf"].iter().any(|other| name.contains(other));
        parts.retain(|(name, _)| is_read(name));
        let (_, bytes) = part.get_mut(&mut parts);
        *bytes = harmed(std::mem::take(bytes), &harms);
        survives("", &zipped(&parts));
    }

    #[test]
    fn a_damaged_stream_of_records(harms in harms()) {
        let mut stream = Vec::new();
        let mut file = cfb::CompoundFile::open(Cursor::new(TRAPS[2].1)).unwrap();
        file.open_stream("Workbook").unwrap().read_to_end(&mut stream).unwrap();
        survives("", &compound("Workbook", &harmed(stream, &harms)));
    }

    #[test]
    fn any_text(
        name in prop::sample::select(vec!["a.csv", "a.md", "a.txt"]),
        pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..60),
        start in prop::sample::select(vec!["", "a | b\n---+---\n", "+---+---+\n| a | b |\n+---+---+\n|"]),
    ) {
        survives(name, (start.to_owned() + &pieces.concat()).as_bytes());
    }
}

#[test]
fn a_cut_workbook_is_never_read_in_part() {
    for (format, bytes) in TRAPS {
        let whole = cells("", bytes);
        for length in (8..bytes.len()).step_by(97) {
            match open("", &bytes[..length], None) {
                Ok(book) => assert_eq!(listed(&book.sheets[0]), whole, "{format} cut at {length}"),
                Err(error) => assert!(error.to_string().contains("cut short"), "{format}: {error}"),
            }
        }
    }
}

/// The count of shared strings is cut off, and calamine indexes past the record's end.
#[test]
fn a_panic_in_calamine_is_an_error() {
    let mut parts = unzipped(TRAPS[1].1);
    parts.iter_mut().find(|(name, _)| name.contains("sharedStrings")).unwrap().1 = vec![0x9f, 1, 0];
    refuses("", zipped(&parts), "its records make no sense");
}

#[test]
fn a_changed_byte_fails_the_checksum() {
    let mut bytes = xlsx("<sheetData><row><c><v>7777</v></c></row></sheetData>");
    let at = bytes.windows(4).position(|window| window == b"7777").unwrap();
    bytes[at] = b'8';
    refuses("", bytes, "damaged");
}

#[test]
fn a_bomb_is_refused_before_it_is_inflated() {
    let declaring = |size: u32| {
        let mut bytes = xlsx("<sheetData><row><c><v>1</v></c></row></sheetData>");
        let entry = bytes.windows(4).rposition(|window| window == b"PK\x01\x02").unwrap();
        bytes[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        bytes
    };
    refuses("", declaring(200_000_000), "limit of 30 MB of inflated size");
    refuses("", declaring(20), "damaged");
}

#[test]
fn limits_are_named() {
    let repeated = |rows: u32, columns: u32, text: &str| {
        let cell = format!(
            r#"<table:table-cell table:number-columns-repeated="{columns}"><text:p>{text}</text:p></table:table-cell>"#
        );
        fods(
            "",
            &format!(
                r#"<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>"#
            ),
        )
    };
    refuses("", repeated(1_000_000, 16_000, "x"), "limit of 3000000 cells");
    refuses("", repeated(1000, 1000, &"x".repeat(1000)), "limit of 200 MB of text");
    refuses("a.csv", "x".repeat(1_000_001), "limit of 1 MB of text in one cell");
    refuses("", fods("", &"<a>".repeat(1000)), "nest too deep");
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(100_000_001).unwrap();
    let error = crate::sheet::read_file(file.path()).unwrap_err();
    assert!(error.to_string().contains("limit of 100 MB of file size"));
}
