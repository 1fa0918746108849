//! What a header's text means. The words themselves are data, in `vocabulary.txt`.

use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::model::name;

/// In bytes. A longer text is not looked up.
const LONGEST_HEADER: usize = 80;

macro_rules! headings {
    ($($heading:ident)*) => {
        /// One meaning of a header.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(super) enum Heading { $($heading,)* }

        const HEADINGS: &[(&str, Heading)] = &[$((stringify!($heading), Heading::$heading),)*];
    };
}

headings! {
    State Next Mode Event Guard Action Note Number Inputs Outputs InputWord OutputWord Signal
    Direction Values Default Parent Initial Id Requirement Parameter Instance Table Connect To Delay
    Setting Caption True False Priority Term Definition Local Entry Exit
}

/// All that one text can mean.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Meanings {
    all: u64,
    sure: u64,
}

impl Meanings {
    pub(super) fn has(self, heading: Heading) -> bool {
        self.all & 1 << heading as u32 != 0
    }

    pub(super) fn has_any(self, headings: &[Heading]) -> bool {
        headings.iter().any(|&heading| self.has(heading))
    }

    /// By a word that signals are not also called.
    pub(super) fn surely(self, heading: Heading) -> bool {
        self.sure & 1 << heading as u32 != 0
    }

    pub(super) fn is_empty(self) -> bool {
        self.all == 0
    }

    /// The word is no heading. Bits and directions are none, `To` counts only beside `Connect`,
    /// `Term` and `Definition` only beside each other, and entry and exit actions only beside states.
    pub(super) fn is_plain(self) -> bool {
        use Heading::{Definition, Entry, Exit, False, Local, Term, To, True};
        [To, True, False, Local, Term, Definition, Entry, Exit]
            .into_iter()
            .fold(self, Self::without)
            .is_empty()
    }

    pub(super) fn without(self, heading: Heading) -> Self {
        let others = !(1 << heading as u32);
        Self { all: self.all & others, sure: self.sure & others }
    }

    fn with(self, other: Self) -> Self {
        Self { all: self.all | other.all, sure: self.sure | other.sure }
    }
}

impl From<Heading> for Meanings {
    fn from(heading: Heading) -> Self {
        Self { all: 1 << heading as u32, sure: 1 << heading as u32 }
    }
}

static WORDS: LazyLock<HashMap<String, Meanings>> = LazyLock::new(|| {
    let mut words: HashMap<String, Meanings> = HashMap::new();
    let lines = include_str!("vocabulary.txt").lines().filter(|line| !line.starts_with('#'));
    for (label, list) in lines.filter_map(|line| line.split_once(": ")) {
        let named = HEADINGS.iter().find(|(name, _)| label.split(' ').next() == Some(name));
        let sure = Meanings::from(named.expect("each line of the vocabulary names a heading").1);
        for word in list.split(", ") {
            let known = words.entry(key(word)).or_default();
            *known =
                known.with(if word.starts_with('?') { Meanings { sure: 0, ..sure } } else { sure });
        }
    }
    words
});

fn key(text: &str) -> String {
    let counts = |&c: &char| {
        !(c.is_whitespace() || name::is_dash(c) || is_combining_mark(c) || "_.:：?()[]".contains(c))
    };
    let key: String = text.nfd().filter(counts).flat_map(char::to_lowercase).collect();
    // Without its accent, `č.` for a number would be the name `c`.
    if key.len() == 1 && !text.is_ascii() {
        text.chars().filter(counts).flat_map(char::to_lowercase).collect()
    } else {
        key
    }
}

/// The meanings of exactly this word or phrase.
pub(super) fn word(text: &str) -> Meanings {
    let found = may_be_word(text).then(|| WORDS.get(&key(text)));
    found.flatten().copied().unwrap_or_default()
}

/// No word has a digit, which spares most cells of a large table the look-up.
fn may_be_word(text: &str) -> bool {
    text.len() <= LONGEST_HEADER && !text.bytes().any(|byte| byte.is_ascii_digit())
}

/// The meanings of a header. It may join several words, as `Event [guard]`, `State \ Event` and
/// `Stav / State` do, or add a remark in brackets, as `Next state (t+1)` does.
pub(super) fn header(text: &str) -> Meanings {
    let whole = word(text);
    let divides =
        |c: char| matches!(c, '/' | '\\' | '／' | '＼' | '[' | '(' | '（' | '\n' | '↓' | '→');
    if !whole.is_empty() || text.len() > LONGEST_HEADER || !text.contains(divides) {
        return whole;
    }
    let parts: Vec<Meanings> =
        text.split(divides).filter(|part| !part.trim().is_empty()).map(word).collect();
    match parts[..] {
        _ if parts.iter().all(|part| !part.is_empty()) => {
            parts.into_iter().fold(whole, Meanings::with)
        }
        [first, _] if text.ends_with([')', '）']) => Meanings { all: first.sure, ..first },
        _ => whole,
    }
}

/// Shorter words are too often one slip away from a name, as `next` is from `text`.
const SHORTEST_NEAR_WORD: usize = 5;

/// The one of these headings that the text misspells by one letter, as `Nxt state` does.
pub(super) fn near(text: &str, headings: &[Heading]) -> Option<Heading> {
    static LONG_WORDS: LazyLock<Vec<(&str, Meanings)>> = LazyLock::new(|| {
        let words =
            WORDS.iter().filter(|(word, _)| word.is_ascii() && word.len() >= SHORTEST_NEAR_WORD);
        words.map(|(word, &meanings)| (word.as_str(), meanings)).collect()
    });
    if !may_be_word(text) || text.starts_with('"') || !word(text).is_empty() {
        return None;
    }
    let key = key(text);
    // `Stale` and `Slate` may be signals, so `state` by itself is never a near spelling.
    let is_near = |word: &str| {
        word.len().abs_diff(key.len()) <= 1
            // One slip leaves one end of a long word as it was.
 && (key.starts_with(&word[..1]) || key.ends_with(&word[word.len() - 1..]))
 && !matches!(word, "state" | "estado")
            && strsim::osa_distance(word, &key) == 1
    };
    headings.iter().copied().find(|&heading| {
        LONG_WORDS.iter().any(|&(word, meanings)| meanings.surely(heading) && is_near(word))
    })
}

/// What any word of an unknown header means, alone or before `state`: `Resulting machine state`
/// may be `Next`. It is good for a proposal, and for no more.
pub(super) fn hinted(text: &str) -> Meanings {
    let mut spaced = String::new();
    for c in text.chars() {
        if c.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    let words = spaced.split(|c: char| !c.is_alphabetic()).filter(|part| part.len() > 1);
    let meanings = words.flat_map(|part| [word(part), word(&format!("{part} state"))]);
    meanings.fold(header(text), Meanings::with)
}

/// Whether the header names `first` before its first slash.
pub(super) fn begins_with(text: &str, first: Heading) -> bool {
    text.split(['/', '\\', '／', '＼']).next().is_some_and(|part| header(part).has(first))
}
