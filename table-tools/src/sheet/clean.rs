//! A cell's text without what its author cannot see.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

/// "Not available" in the languages of Excel and LibreOffice. Other errors end in `!` or `?`.
const NOT_AVAILABLE: [&str; 18] = [
    "#N/A",
    "#NV",
    "#N/D",
    "#N/B",
    "#I/T",
    "#Н/Д",
    "#Δ/Υ",
    "#YOK",
    "#BRAK",
    "#HIÁNYZIK",
    "#SAKNAS",
    "#PUUTTUU",
    "#NEDOSTUPNÝ",
    "#NENÍ_K_DISPOZICI",
    "#N/DISP",
    "#N.D.",
    "#N/V",
    "#GETTING_DATA",
];

/// Takes no room, and changes no letter beside it: zero-width spaces, the soft hyphen, direction
/// marks and the byte-order mark.
fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}')
        || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

pub(super) fn trim(text: &str) -> &str {
    // Joiners shape the letters of some scripts, so they go only at the ends.
    text.trim_matches(|c: char| {
        c.is_whitespace() || is_invisible(c) || matches!(c, '\u{200c}' | '\u{200d}')
    })
}

/// Trimmed and in NFC, with `\n` for every line end and a space for every no-break space.
pub(super) fn text(raw: &str) -> Cow<'_, str> {
    if is_plain(raw.as_bytes()) {
        return raw.into();
    }
    let raw = trim(raw);
    let plain = |c: char| match c {
        '\r' | '\u{b}' | '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '\u{a0}' | '\u{2007}' | '\u{202f}' => Some(' '),
        _ => (!is_invisible(c)).then_some(c),
    };
    if raw.is_ascii() && !raw.contains(['\r', '\u{b}'])
        || raw.chars().all(|c| plain(c) == Some(c)) && is_nfc(raw)
    {
        return raw.into();
    }
    raw.replace("\r\n", "\n").chars().filter_map(plain).nfc().collect::<String>().into()
}

/// Printable ASCII with no space at an end, as nearly all cells are.
fn is_plain(mut bytes: &[u8]) -> bool {
    if matches!(bytes, [b' ', ..] | [.., b' ']) {
        return false;
    }
    while let [b' '..=b'~', rest @ ..] = bytes {
        bytes = rest;
    }
    bytes.is_empty()
}

/// Whether this is how a spreadsheet shows an error: `#REF!`, `#BEZUG!`, `#¿NOMBRE?`, `Err:502`.
pub(super) fn is_error(text: &str) -> bool {
    match text.as_bytes() {
        [b'#', _, _, .., b'!' | b'?'] => {
            let is_part = |c: char| c.is_uppercase() || "/0_.¡¿".contains(c);
            let word = &text[1..text.len() - 1];
            word.chars().all(is_part) && word.contains(char::is_uppercase)
        }
        [b'#', ..] => NOT_AVAILABLE.contains(&text),
        [.., b':', b'5', b'0'..=b'4', b'0'..=b'9'] => {
            ["Err", "Fehler", "Chyba", "Hiba", "Ошибка"].contains(&&text[..text.len() - 4])
        }
        _ => false,
    }
}
