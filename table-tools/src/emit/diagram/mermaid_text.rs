//! Users' text in Mermaid, which passes it through its own grammar, then Markdown, then HTML.

use super::dot::LONGEST_TEXT;
use crate::report::clipped;

/// Mermaid looks for these even after it has decoded the entities: an icon (`fa:fa-car`), a
/// formula, and the two marks that it puts in place of an entity while it works.
const LATE_MARKUP: [(&str, &str); 4] = [(":", "fa-"), ("$", "$"), ("ﬂ", "°"), ("¶", "ß")];
/// Invisible, and no place to break a line.
const WORD_JOINER: char = '\u{2060}';
/// The characters of Markdown that [`text`] escapes wherever they could take effect.
const MARKDOWN: &str = "*_`~\\[]#>+-.)";

fn entity(c: char) -> String {
    format!("#{};", u32::from(c))
}

/// One line, with an entity for each character that could be more than text where it stands.
pub(super) fn text(text: &str) -> String {
    let mut text = clipped(text.trim(), LONGEST_TEXT);
    for (start, end) in LATE_MARKUP {
        let markup = format!("{start}{end}");
        // More than once, because in `$$$` the pairs overlap.
        while text.contains(&markup) {
            text = text.replace(&markup, &format!("{start}{WORD_JOINER}{end}"));
        }
    }
    let mut safe = String::new();
    for (at, c) in text.char_indices() {
        match is_plain(&text[..at], c, &text[at + c.len_utf8()..]) {
            true => safe.push(c),
            false => safe += &entity(c),
        }
    }
    safe
}

fn is_plain(before: &str, c: char, after: &str) -> bool {
    let is_sign = |c: char| c.is_ascii_punctuation();
    match c {
        // `direction LR`, in any case, makes a statement of the whole line.
        _ if c.is_whitespace() => !before.to_ascii_lowercase().ends_with("direction"),
        ',' | '!' | '=' | '/' | '(' | '?' | '|' => true,
        '&' => !after.starts_with(char::is_alphanumeric),
        '_' => before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric),
        // At the start of a line, or after its number, these begin a list or a quote.
        '.' | '+' | '-' | '>' | '\'' => {
            before.contains(char::is_alphabetic) && !before.ends_with(is_sign)
        }
        ')' => before.contains(|c: char| !c.is_ascii_digit()),
        '[' => !before.ends_with(is_sign) && !after.starts_with('*'),
        ']' => !after.starts_with(is_sign),
        _ => !is_sign(c),
    }
}

/// For a sequence diagram, which knows no Markdown.
pub(super) fn lines<'a>(lines: impl IntoIterator<Item = &'a String>) -> String {
    lines.into_iter().map(|line| text(line)).collect::<Vec<_>>().join("<br>")
}

/// For a box or an arrow. In a box Mermaid decodes the entities before it reads the Markdown, so
/// they protect nothing. But Markdown leaves a block of HTML alone.
pub(super) fn label<'a>(texts: impl IntoIterator<Item = &'a String>) -> String {
    let label = lines(texts);
    let has_markdown = MARKDOWN.chars().any(|c| label.contains(&entity(c)));
    if has_markdown { format!("<p>{label}</p>") } else { label }
}
