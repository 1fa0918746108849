//! From the table's names, in any script and with any signs, to Rust identifiers.
//!
//! A name is cut into words. Signs that carry meaning, such as `+` and `<`, are always words.
//! Punctuation only separates, unless two names of one scope would be the same without it. Case,
//! spaces, underscores and hyphens never tell names apart.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, TokenStreamExt};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::model::name::is_dash;

/// A valid Rust identifier, with its `r#` if it needs one. It is kept as text because `check`
/// compares identifiers without generating code, and an `Ident` is slow to compare.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Identifier(pub(super) String);

impl Identifier {
    /// Without what escapes a keyword, for use as a part of a longer identifier.
    pub(super) fn stem(&self) -> &str {
        self.0.trim_start_matches("r#").trim_end_matches('_')
    }
}

impl ToTokens for Identifier {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.append(match self.0.strip_prefix("r#") {
            Some(keyword) => Ident::new_raw(keyword, Span::call_site()),
            None => Ident::new(&self.0, Span::call_site()),
        });
    }
}

/// How the identifiers of one scope are written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum IdentifierCase {
    /// `InitialPlus`; a leading digit gets `S` in front.
    State,
    /// `InitialPlus`; a leading digit gets `N` in front.
    Camel,
    /// `initial_plus`; a leading digit gets `n` in front.
    Snake,
}

/// How much of a name becomes words.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spelling {
    Short,
    /// Hyphens are minus signs, as in `x-1` beside `x+1`.
    Signed,
    /// Punctuation too, and a leading digit is announced by a whole word.
    Full,
}

/// Those of the editions 2021 and 2024 that `r#` makes usable.
const KEYWORDS: [&str; 48] = [
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn",
    "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let",
    "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return",
    "static", "struct", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use",
    "virtual", "where", "while", "yield",
];

/// The keywords that have no raw form, and the constants that share a scope with variants.
const TAKEN: [&str; 6] = ["crate", "self", "super", "Self", "ALL", "INITIAL"];

/// The identifier for a name that is alone in its scope.
pub(super) fn identifier(name: &str, case: IdentifierCase) -> Identifier {
    spelt(name, case, Spelling::Short)
}

/// An identifier for each name of one scope. Two that are still the same are a `name-clash`.
pub(super) fn identifiers(names: &[&str], case: IdentifierCase) -> Vec<Identifier> {
    let with_plus: BTreeSet<String> =
        names.iter().filter(|name| name.contains('+')).map(|name| name.to_string()).collect();
    let first_try = |name: &&str| {
        let signed = !with_plus.is_empty()
            && name.contains(is_dash)
            && with_plus.contains(&name.replace(is_dash, "+"));
        spelt(name, case, if signed { Spelling::Signed } else { Spelling::Short })
    };
    let mut spelt_names: Vec<Identifier> = names.iter().map(first_try).collect();
    for index in duplicates(&spelt_names).into_iter().flatten() {
        spelt_names[index] = spelt(names[index], case, Spelling::Full);
    }
    spelt_names
}

/// The names of one scope as words in lower case, for a language with other keywords.
#[cfg(feature = "cli")]
pub(crate) fn snake_case(names: &[&str]) -> Vec<String> {
    identifiers(names, IdentifierCase::Snake).iter().map(|it| it.stem().to_owned()).collect()
}

/// The groups of equal identifiers, as indices.
pub(super) fn duplicates(identifiers: &[Identifier]) -> Vec<Vec<usize>> {
    let mut groups: BTreeMap<&Identifier, Vec<usize>> = BTreeMap::new();
    for (index, identifier) in identifiers.iter().enumerate() {
        groups.entry(identifier).or_default().push(index);
    }
    groups.into_values().filter(|group| group.len() > 1).collect()
}

fn spelt(name: &str, case: IdentifierCase, spelling: Spelling) -> Identifier {
    let mut words = words(name, spelling);
    if words.is_empty() {
        words = self::words(name, Spelling::Full);
    }
    let mut text = match case {
        IdentifierCase::Snake => words.join("_"),
        IdentifierCase::State | IdentifierCase::Camel => camel(&words),
    };
    if !text.starts_with(unicode_ident::is_xid_start) {
        let prefix = match (case, spelling == Spelling::Full) {
            (IdentifierCase::Snake, _) if text.is_empty() => "blank",
            _ if text.is_empty() => "Blank",
            (IdentifierCase::Snake, true) => "number_",
            (_, true) => "Number",
            (IdentifierCase::Snake, false) => "n",
            (IdentifierCase::Camel, false) => "N",
            (IdentifierCase::State, false) => "S",
        };
        text.insert_str(0, prefix);
    }
    if !text.is_ascii() {
        // The compiler compares identifiers in this form.
        text = text.nfc().collect();
    }
    if TAKEN.contains(&text.as_str()) {
        text.push('_');
    } else if case == IdentifierCase::Snake && KEYWORDS.contains(&text.as_str()) {
        text.insert_str(0, "r#");
    }
    Identifier(text)
}

/// Where neither side of a joint has case, as between digits, an underscore shows it.
fn camel(words: &[String]) -> String {
    let has_case = |c: char| c.is_lowercase() || c.is_uppercase();
    let mut text = String::new();
    for word in words {
        if !word.starts_with(has_case) && text.ends_with(|c| !has_case(c)) {
            text.push('_');
        }
        let mut letters = word.chars();
        text.extend(letters.next().into_iter().flat_map(char::to_uppercase));
        text.push_str(letters.as_str());
    }
    text
}

/// The name's words in lower case.
fn words(name: &str, spelling: Spelling) -> Vec<String> {
    let chars: Vec<char> = name.replace("->", "→").chars().collect();
    let mut words = Vec::new();
    let mut word = String::new();
    for (at, &c) in chars.iter().enumerate() {
        if !word.is_empty() && (!is_letter(c) || starts_word(&chars, at)) {
            words.push(std::mem::take(&mut word).to_lowercase());
        }
        if is_letter(c) {
            word.push(c);
        } else if is_dash(c) {
            if spelling == Spelling::Signed || !is_hyphen(&chars, at) {
                words.push("minus".to_owned());
            }
        } else if let Some(sign) = sign(c) {
            words.push(sign.to_owned());
        } else if let Some(mark) = punctuation(c) {
            words.extend((spelling == Spelling::Full).then(|| mark.to_owned()));
        } else if c != '_' && !c.is_whitespace() {
            words.push(format!("u{:x}", u32::from(c)));
        }
    }
    words.extend((!word.is_empty()).then(|| word.to_lowercase()));
    words
}

/// Letters, digits and accents: what an identifier can keep and a reader can see.
fn is_letter(c: char) -> bool {
    c.is_ascii_alphanumeric()
        || unicode_ident::is_xid_continue(c) && (c.is_alphanumeric() || is_combining_mark(c))
}

/// The humps of `atPlus` and `TLSAlert`.
fn starts_word(chars: &[char], at: usize) -> bool {
    let before_lower = chars.get(at + 1).is_some_and(|next| next.is_lowercase());
    chars[at].is_uppercase() && (chars[at - 1].is_lowercase() || before_lower)
}

/// A dash that joins two words, as in `SYN-SENT` and `door - open`, but not in `gear -1`.
fn is_hyphen(chars: &[char], at: usize) -> bool {
    let word_at =
        |index: Option<usize>| index.and_then(|i| chars.get(i)).is_some_and(|&c| is_letter(c));
    let spaced = at > 0 && chars[at - 1] == ' ' && chars.get(at + 1) == Some(&' ');
    let reach = if spaced { 2 } else { 1 };
    word_at(at.checked_sub(reach)) && word_at(Some(at + reach))
}

fn sign(c: char) -> Option<&'static str> {
    Some(match c {
        '+' | '＋' => "plus",
        '±' => "plusminus",
        '<' => "less",
        '>' => "greater",
        '=' => "equals",
        '≤' => "atmost",
        '≥' => "atleast",
        '≠' => "unequal",
        '¬' | '~' => "not",
        '*' => "star",
        '%' => "percent",
        '°' => "degree",
        '→' | '⇒' => "to",
        '←' => "from",
        '↑' => "up",
        '↓' => "down",
        _ => return None,
    })
}

fn punctuation(c: char) -> Option<&'static str> {
    Some(match c {
        '!' | '！' | '¡' => "bang",
        '?' | '？' | '¿' => "query",
        '\'' | '’' | '‘' | '′' => "prime",
        '"' | '“' | '”' | '„' | '«' | '»' | '「' | '」' => "quote",
        '.' | '。' | '·' | '・' => "dot",
        ',' | '、' | '，' => "comma",
        ':' | '：' => "colon",
        ';' | '；' => "semicolon",
        '/' | '／' => "slash",
        '\\' => "backslash",
        '&' => "and",
        '|' => "or",
        '#' | '№' => "number",
        '@' => "at",
        '$' => "dollar",
        '^' => "caret",
        '`' => "tick",
        '(' | '（' => "open",
        ')' | '）' => "close",
        '[' => "bracket",
        ']' => "endbracket",
        '{' => "brace",
        '}' => "endbrace",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_become_the_identifiers_that_a_reader_expects() {
        for (name, variant, field) in [
            ("initial +", "InitialPlus", "initial_plus"),
            ("TO-", "ToMinus", "to_minus"),
            ("SYN-RECEIVED", "SynReceived", "syn_received"),
            ("door - open", "DoorOpen", "door_open"),
            ("gear -1", "GearMinus1", "gear_minus_1"),
            ("ACK+PSH(V,V,1)", "AckPlusPshVV1", "ack_plus_psh_v_v_1"),
            ("TLSAlert", "TlsAlert", "tls_alert"),
            ("ConnectC1WithWill", "ConnectC1WithWill", "connect_c1_with_will"),
            ("a.count", "ACount", "a_count"),
            ("ready?", "Ready", "ready"),
            ("?", "Query", "query"),
            ("_", "Blank", "blank"),
            ("01", "S01", "n01"),
            ("1.5", "S1_5", "n1_5"),
            ("Počiatočný", "Počiatočný", "počiatočný"),
            ("待機 中", "待機_中", "待機_中"),
            ("🚦", "U1f6a6", "u1f6a6"),
            ("type", "Type", "r#type"),
            ("self", "Self_", "self_"),
            ("a l l", "ALL_", "a_l_l"),
        ] {
            assert_eq!(identifier(name, IdentifierCase::State).0, variant);
            assert_eq!(identifier(name, IdentifierCase::Snake).0, field);
        }
    }

    #[test]
    fn what_tells_names_apart_is_spelt_out() {
        let spelt = |names: &[&str]| {
            let all = identifiers(names, IdentifierCase::State)
                .into_iter()
                .map(|identifier| identifier.0);
            all.collect::<Vec<_>>().join(" ")
        };
        assert_eq!(spelt(&["S", "S'", "go!"]), "S SPrime Go");
        assert_eq!(spelt(&["x+1", "x-1", "y-1"]), "XPlus1 XMinus1 Y1");
        assert_eq!(spelt(&["0", "S0", "1"]), "Number0 S0 S1");
        assert_eq!(spelt(&["door open", "door-open", "DOOR_OPEN"]), "DoorOpen DoorOpen DoorOpen");
    }

    proptest::proptest! {
            #[test]
            fn any_name_gives_an_identifier(name in proptest::prelude::any::<String>()) {
                for case in [IdentifierCase::Camel, IdentifierCase::Snake] {
                    for text in identifiers(&[&name, &name], case).into_iter().chain([identifier(&name, case)]) {
                        assert_eq!(text.to_token_stream().to_string(), text.0);
    let text = text.0.trim_start_matches("r#");
                        assert!(text.starts_with(unicode_ident::is_xid_start), "{text}");
                        assert!(text.chars().all(unicode_ident::is_xid_continue), "{text}");
                    }
                }
            }
        }
}
