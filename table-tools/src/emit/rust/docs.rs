//! Doc comments made at run time, and the escaping that keeps users' text plain text in them.

use proc_macro2::TokenStream;
use quote::quote;

use crate::read::SourceFile;

/// One line of documentation, in Markdown. `quote!` cannot interpolate into a `///` comment.
pub(super) fn doc(line: &str) -> TokenStream {
    let line = format!(" {line}");
    quote!(#[doc = #line])
}

/// A summary in Markdown, then a paragraph for each line of the table's own note.
pub(super) fn doc_with_note(summary: &str, note: Option<&str>) -> TokenStream {
    let paragraphs = note.into_iter().flat_map(str::lines).map(escape_markdown);
    let paragraphs = paragraphs.filter(|text| !text.is_empty()).map(|text| doc(&text));
    let mut lines = doc(summary);
    lines.extend(paragraphs.map(|paragraph| quote!(#[doc = ""] #paragraph)));
    lines
}

/// Without its folder, so that the code does not depend on where the tool was called.
pub(crate) fn file_name(file: &SourceFile) -> &str {
    file.name.rsplit(['/', '\\']).next().unwrap_or(&file.name)
}

/// Users' text as one line of a comment. Marks that turn the text's direction are a compile error.
pub(crate) fn one_line(text: &str) -> String {
    let is_gap = |c: char| {
        c.is_whitespace()
            || c.is_control()
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.split(is_gap).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Users' text as a paragraph of Markdown that shows just that text, and so is never a doctest.
fn escape_markdown(text: &str) -> String {
    let mut escaped = String::new();
    let mut may_open_a_block = true;
    for c in one_line(text).chars() {
        if "\\`*_[]<>&~".contains(c) || may_open_a_block && c.is_ascii_punctuation() {
            escaped.push('\\');
        }
        may_open_a_block &= c.is_ascii_digit();
        escaped.push(c);
    }
    escaped
}

/// A name as a span of code in Markdown.
pub(super) fn code_span(name: &str) -> String {
    let name = one_line(name);
    if name.contains('`') || name.is_empty() {
        format!("\"{}\"", escape_markdown(&name))
    } else {
        format!("`{name}`")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn users_text_opens_no_block_and_no_markup() {
        assert_eq!(escape_markdown("    ```\tpanic!()"), r"\`\`\` panic!()");
        assert_eq!(escape_markdown("1. <img src=x> [a]"), r"1\. \<img src=x\> \[a\]");
        assert_eq!(escape_markdown("# a\r\u{202e}b"), r"\# a b");
        assert_eq!(code_span("a`b"), r#""a\`b""#);
    }
}
