//! Bytes to text: by a byte-order mark, the `encoding` setting, the zero bytes of UTF-16, strict
//! UTF-8, and last by a guess, which is reported.

use crate::model::Error;

/// A file's text, with `\n` for every line end.
pub(super) struct Decoded {
    pub(super) text: String,
    /// The code page, if it was guessed.
    pub(super) guessed: Option<&'static str>,
}

#[derive(Debug, Clone, Copy)]
enum Unicode {
    Utf8,
    Utf16 { big_endian: bool },
    Utf32 { big_endian: bool },
}

/// The mark of UTF-32 begins like that of UTF-16, so it comes first.
const MARKS: [(&[u8], Unicode); 5] = [
    (b"\xef\xbb\xbf", Unicode::Utf8),
    (b"\xff\xfe\0\0", Unicode::Utf32 { big_endian: false }),
    (b"\0\0\xfe\xff", Unicode::Utf32 { big_endian: true }),
    (b"\xff\xfe", Unicode::Utf16 { big_endian: false }),
    (b"\xfe\xff", Unicode::Utf16 { big_endian: true }),
];

pub(super) fn decode(bytes: &[u8], label: Option<&str>) -> Result<Decoded, Error> {
    let marked = MARKS.iter().find_map(|(mark, form)| Some((*form, bytes.strip_prefix(*mark)?)));
    let (text, guessed) = match (marked, label) {
        (Some((form, rest)), _) => (form.decode(rest)?, None),
        (None, Some(label)) => match Unicode::named(label, bytes) {
            Some(form) => (form.decode(bytes)?, None),
            None => (code_page::named(label, bytes)?, None),
        },
        (None, None) => unmarked(bytes)?,
    };
    // DOS ends a file with Ctrl-Z, and some programs pad one with zeros.
    let text = text.trim_end_matches(['\u{1a}', '\0']).trim_start_matches('\u{feff}');
    if let Some((before, after)) = text.split_once('\0') {
        let line = line_after(before.as_bytes());
        let stray = Error::new(format!("line {line} has a NUL character; retype that line"));
        return Err(if after.contains('\0') { binary() } else { stray });
    }
    let text = if text.contains('\r') { unix_line_ends(text) } else { text.to_owned() };
    Ok(Decoded { text, guessed })
}

/// A CRLF file that was converted to CRLF once more has `\r\r\n`.
fn unix_line_ends(text: &str) -> String {
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

fn binary() -> Error {
    Error::new("this is neither text nor a workbook; save the table as xlsx, ods or CSV")
}

fn unmarked(bytes: &[u8]) -> Result<(String, Option<&'static str>), Error> {
    if let Some(form) = Unicode::by_zeros(bytes) {
        return Ok((form.decode(bytes).map_err(|_| binary())?, None));
    }
    match std::str::from_utf8(bytes) {
        Ok(text) => Ok((text.to_owned(), None)),
        Err(_) if bytes.contains(&0) => Err(binary()),
        Err(_) if is_mostly_utf8(bytes) => Ok((Unicode::Utf8.decode(bytes)?, None)),
        Err(_) => code_page::guessed(bytes).map(|(text, name)| (text, Some(name))),
    }
}

/// Such a file is damaged or pieced together, and any code page would garble it.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        bad += chunk.invalid().len();
    }
    good > 4 * bad
}

/// The number of the line that goes on after these bytes.
fn line_after(bytes: &[u8]) -> usize {
    bytes.split(|&byte| byte == b'\n').count()
}

impl Unicode {
    fn named(label: &str, bytes: &[u8]) -> Option<Self> {
        match label.trim().to_ascii_lowercase().replace(['-', '_', ' '], "").as_str() {
            "utf8" | "utf8sig" | "utf8bom" => Some(Self::Utf8),
            "utf16" => Self::by_zeros(bytes).or(Some(Self::Utf16 { big_endian: false })),
            "utf16le" => Some(Self::Utf16 { big_endian: false }),
            "utf16be" => Some(Self::Utf16 { big_endian: true }),
            "utf32" | "utf32le" => Some(Self::Utf32 { big_endian: false }),
            "utf32be" => Some(Self::Utf32 { big_endian: true }),
            _ => None,
        }
    }

    /// In any script, a table's separators and line ends are ASCII, with a zero beside each.
    fn by_zeros(bytes: &[u8]) -> Option<Self> {
        let pairs = bytes[..bytes.len().min(4096)].as_chunks::<2>().0;
        let count = |ascii: usize| {
            let is_mark = |byte: u8| b",;|\t\r\n ".contains(&byte);
            pairs.iter().filter(|pair| pair[1 - ascii] == 0 && is_mark(pair[ascii])).count()
        };
        let (little, big) = (count(0), count(1));
        (little + big > 1).then_some(Self::Utf16 { big_endian: big > little })
    }

    fn decode(self, bytes: &[u8]) -> Result<String, Error> {
        let (name, text) = match self {
            Self::Utf8 => {
                return String::from_utf8(bytes.to_vec()).map_err(|error| {
                    let line = line_after(&bytes[..error.utf8_error().valid_up_to()]);
                    Error::new(format!("line {line} is not valid UTF-8; retype it, or set `encoding` if the whole file has another"))
                });
            }
            Self::Utf16 { big_endian } => {
                let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
                let (units, rest) = bytes.as_chunks();
                let chars = char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok);
                ("UTF-16", chars.collect::<Option<String>>().filter(|_| rest.is_empty()))
            }
            Self::Utf32 { big_endian } => {
                let unit = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
                let (units, rest) = bytes.as_chunks();
                let chars = units.iter().copied().map(unit).map(char::from_u32);
                ("UTF-32", chars.collect::<Option<String>>().filter(|_| rest.is_empty()))
            }
        };
        text.ok_or_else(|| {
            Error::new(format!("the text is not valid {name}, and may be cut short; save it again"))
        })
    }
}

#[cfg(feature = "code-pages")]
mod code_page {
    use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
    use encoding_rs::Encoding;

    use crate::model::Error;

    /// Windows' numbers for code pages that the web knows only by name.
    const NUMBERED: [(&str, &str); 6] = [
        ("932", "shift_jis"),
        ("936", "gbk"),
        ("949", "euc-kr"),
        ("950", "big5"),
        ("866", "ibm866"),
        ("macroman", "macintosh"),
    ];

    pub(super) fn named(label: &str, bytes: &[u8]) -> Result<String, Error> {
        let encoding = find(&label.trim().to_ascii_lowercase()).ok_or_else(|| {
            Error::new(format!(
                "unknown encoding \"{label}\"; use a name such as utf-8, windows-1250 or shift_jis"
            ))
        })?;
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        text.map(String::from).ok_or_else(|| {
            Error::new(format!("the text is not valid {}; set another `encoding`", encoding.name()))
        })
    }

    fn find(label: &str) -> Option<&'static Encoding> {
        let bare = label.replace(['-', '_', ' '], "");
        let number = bare.trim_start_matches("cp").trim_start_matches("windows");
        let known = NUMBERED.iter().find(|(known, _)| *known == number).map(|(_, name)| *name);
        [known.unwrap_or(label), &bare, &label.replace('_', "-"), &format!("windows-{number}")]
            .iter()
            .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
    }

    pub(super) fn guessed(bytes: &[u8]) -> Result<(String, &'static str), Error> {
        // The detector is slow, and learns nothing from lines of ASCII.
        const SAMPLE: usize = 64 * 1024;
        let lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
        let sample: Vec<u8> = lines.flatten().copied().take(SAMPLE).collect();
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&sample, sample.len() < SAMPLE);
        let name = detector.guess(None, Utf8Detection::Deny).name();
        Ok((named(name, bytes)?, name))
    }
}

#[cfg(not(feature = "code-pages"))]
mod code_page {
    use crate::model::Error;

    fn missing() -> Error {
        Error::new(
            "text that is not Unicode needs the `code-pages` feature; \
             turn it on, or save the file as UTF-8",
        )
    }

    pub(super) fn named(_: &str, _: &[u8]) -> Result<String, Error> {
        Err(missing())
    }

    pub(super) fn guessed(_: &[u8]) -> Result<(String, &'static str), Error> {
        Err(missing())
    }
}
