//! Names as people write them: quoting, looking up, and suggesting the one that was meant.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

/// The name in double quotes, which makes it literal in any cell.
pub(crate) fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// The name inside a text that is wholly in double quotes.
pub(crate) fn unquoted(text: &str) -> Option<String> {
    let inner = text.strip_prefix('"')?.strip_suffix('"')?;
    (!inner.replace("\"\"", "").contains('"')).then(|| inner.replace("\"\"", "\""))
}

/// Words that conditions and requirements give a meaning of their own.
const OPERATOR_WORDS: [&str; 13] = [
    "and",
    "or",
    "not",
    "in",
    "is",
    "after",
    "true",
    "false",
    "else",
    "otherwise",
    "implies",
    "xor",
    "mod",
];

/// The name as a condition needs it: quoted unless it is plain words.
pub(crate) fn in_condition(name: &str) -> Cow<'_, str> {
    let plain_word = |word: &str| {
        word.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && word.chars().all(|c| c.is_alphanumeric() || c == '_')
            && !OPERATOR_WORDS.iter().any(|operator| operator.eq_ignore_ascii_case(word))
    };
    if name.split(' ').all(plain_word) { name.into() } else { quoted(name).into() }
}

/// The name as one entry of a list: quoted if the list would fall apart differently without.
pub(crate) fn in_list(name: &str) -> Cow<'_, str> {
    if split_list(&format!("{name}, {name}")) == [name, name] && !name.starts_with('"') {
        name.into()
    } else {
        quoted(name).into()
    }
}

/// Splits at the separators that stand outside quotes and brackets, and trims the parts.
pub(crate) fn split_outside(text: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let mut parts = Vec::new();
    let (mut start, mut depth, mut in_quotes) = (0, 0usize, false);
    for (at, c) in text.char_indices() {
        match c {
            '"' => in_quotes = !in_quotes,
            _ if in_quotes => {}
            '(' | '[' => depth += 1,
            ')' | ']' => depth = depth.saturating_sub(1),
            _ if depth == 0 && is_separator(c) => {
                parts.push(text[start..at].trim());
                start = at + c.len_utf8();
            }
            _ => {}
        }
    }
    parts.push(text[start..].trim());
    parts
}

/// The entries of a list of values or actions, still in their quotes.
pub(crate) fn split_list(text: &str) -> Vec<&str> {
    let mut entries = split_outside(text, |c| matches!(c, ',' | ';' | '\n' | '、' | '，' | '；'));
    entries.retain(|entry| !entry.is_empty());
    entries
}

/// How many letters of one cell a message shows.
const LONGEST_QUOTE: usize = 60;

/// The text on one line, ending in `…` if it is too long for a message.
pub(crate) fn shortened(text: &str) -> String {
    let line = text.replace('\n', " ");
    match line.char_indices().nth(LONGEST_QUOTE) {
        Some((cut, _)) => format!("{}…", &line[..cut]),
        None => line,
    }
}

/// The message with each long text in double quotes cut short. What stands in backticks is to be
/// typed, and stays whole.
pub(crate) fn with_short_quotes(message: String) -> String {
    if message.len() <= LONGEST_QUOTE {
        return message;
    }
    let (mut short, mut rest) = (String::new(), message.as_str());
    while let Some(at) = rest.find(['"', '`']) {
        let (mark, after) = (&rest[at..=at], &rest[at + 1..]);
        let Some((inner, after)) = after.split_once(mark) else { break };
        let inner = if mark == "`" { inner.to_owned() } else { shortened(inner) };
        short.extend([&rest[..at], mark, &inner, mark]);
        rest = after;
    }
    short + rest
}

/// How many items of a list a message shows.
const SHOWN: usize = 8;

/// Joins the first few items and counts the rest, so that a message stays short.
pub(crate) fn abridged(items: impl IntoIterator<Item = String>, separator: &str) -> String {
    let mut items = items.into_iter();
    let shown = items.by_ref().take(SHOWN).collect::<Vec<_>>().join(separator);
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// `a, b and c`, abridged.
pub(crate) fn enumerated(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    let is_short = (2..=SHOWN).contains(&items.len());
    match items.pop_if(|_| is_short) {
        Some(last) => format!("{} and {last}", items.join(", ")),
        None => abridged(items, ", "),
    }
}

/// Distinct names in the order of their first appearance, with the format's rule for references.
#[derive(Debug, Clone, Default)]
pub(crate) struct Names {
    names: Vec<String>,
    exact: FxHashMap<String, usize>,
    /// `None` where several names differ only in case.
    folded: FxHashMap<String, Option<usize>>,
}

impl Names {
    /// The index of exactly this name, which is added if it is new.
    pub(crate) fn add(&mut self, name: &str) -> usize {
        if let Some(index) = self.exact(name) {
            return index;
        }
        let index = self.names.len();
        self.names.push(name.to_owned());
        self.exact.insert(name.to_owned(), index);
        self.folded.entry(folded(name)).and_modify(|only| *only = None).or_insert(Some(index));
        index
    }

    pub(crate) fn exact(&self, name: &str) -> Option<usize> {
        self.exact.get(name).copied()
    }

    /// A reference matches exactly or, failing that, in any case where only one name fits.
    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        if self.names.is_empty() {
            return None;
        }
        self.exact(name).or_else(|| *self.folded.get(&folded(name))?)
    }

    /// As [`Self::find`], where a space may also stand for `_`, or `_` for a space.
    pub(crate) fn find_spaced(&self, name: &str) -> Option<usize> {
        let spaced = || self.find(&name.replace('_', " "));
        self.find(name).or_else(spaced).or_else(|| self.find(&name.replace(' ', "_")))
    }

    /// `did you mean "Tripped"?`, where a name is close enough to be a slip of the hand.
    pub(crate) fn suggestion(&self, name: &str) -> Option<String> {
        nearest(name, self.names.iter().map(String::as_str))
            .map(|near| format!("did you mean \"{near}\"?"))
    }
}

impl std::ops::Deref for Names {
    type Target = [String];

    fn deref(&self) -> &[String] {
        &self.names
    }
}

impl<S: AsRef<str>> FromIterator<S> for Names {
    fn from_iter<I: IntoIterator<Item = S>>(all: I) -> Self {
        let mut names = Self::default();
        for name in all {
            names.add(name.as_ref());
        }
        names
    }
}

/// What is left of a name once case and the kinds of dash and space no longer count.
fn folded(name: &str) -> String {
    let words: Vec<&str> = name.split_whitespace().collect();
    words.join(" ").to_lowercase().replace(is_dash, "-")
}

/// What is left of a name without its case, spaces and stops, and with letters of one width.
pub(crate) fn letters(name: &str) -> String {
    name.nfkc()
        .filter(|&c| !c.is_whitespace() && !"_.:".contains(c))
        .flat_map(char::to_lowercase)
        .collect()
}

/// The hyphen, and what word processors and other keyboards make of it.
pub(crate) fn is_dash(c: char) -> bool {
    matches!(c, '-' | '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{fe63}' | '\u{ff0d}')
}

/// The candidate closest to `name`, if any is within a third of its length in edits.
pub(crate) fn nearest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    // Bounds keep a huge faulty table quick; a suggestion is only a courtesy.
    let start = |text: &str| text.to_lowercase().chars().take(64).collect::<String>();
    let wanted = start(name);
    let length = wanted.chars().count();
    let reach = (length / 3).max(1);
    let distances = candidates.into_iter().take(2000).filter_map(|candidate| {
        let other = start(candidate);
        (other.chars().count().abs_diff(length) <= reach)
            .then(|| (strsim::osa_distance(&wanted, &other), candidate))
    });
    distances
        .filter(|&(edits, _)| edits <= reach)
        .min_by_key(|&(edits, _)| edits)
        .map(|(_, near)| near)
}
