//! Text files: separated values, tables drawn with bars, and the lines of KISS2 and DOT.

mod aligned;
mod decode;
mod delimited;
mod drawn;
mod markup;
mod quotes;
mod separator;

use std::path::Path;

use super::builder::SheetBuilder;
use super::limits::Usage;
use super::{Book, CellKind, Content};
use crate::model::Error;

const KISS2_KEYWORDS: [&str; 9] =
    [".i", ".o", ".p", ".s", ".r", ".ilb", ".ob", ".model", ".start_kiss"];

pub(super) fn open(file_name: &str, bytes: &[u8], encoding: Option<&str>) -> Result<Book, Error> {
    let decoded = decode::decode(bytes, encoding)?;
    let text = decoded.text.as_str();
    let extension = Path::new(file_name).extension().unwrap_or_default().to_ascii_lowercase();
    let extension = extension.to_str().unwrap_or_default();
    let content = content(text, extension);
    let mut usage = Usage::default();
    let mut sheet = SheetBuilder::new(None, usage);
    let is_markdown = matches!(extension, "md" | "markdown");
    let is_drawn = || {
        drawn::has_table(text, matches!(extension, "csv" | "tsv"))
            && !separator::is_standard(text, b',')
    };
    if content != Content::Cells {
        // A backslash continues a line of DOT. A space after the break would be trimmed away.
        let text = text.replace("\\\n ", " \\\n");
        for (row, line) in (0..).zip(text.lines()) {
            sheet.push(row, 0, line, CellKind::Text)?;
        }
    } else if is_markdown || is_drawn() {
        drawn::read(text, is_markdown, &mut sheet)?;
    } else if let Some((separator, rest)) = separator::declared(text) {
        delimited::read(rest, separator, 1, &mut sheet)?;
    } else {
        delimited::read(text, separator::detect(text, extension), 0, &mut sheet)?;
    }
    Ok(Book { content, sheets: vec![sheet.finish(&mut usage)?], guessed_encoding: decoded.guessed })
}

fn content(text: &str, extension: &str) -> Content {
    let code = after_comments(text);
    let first_word = code.split_whitespace().next().unwrap_or_default();
    match extension {
        _ if KISS2_KEYWORDS.contains(&first_word) => Content::Kiss2,
        _ if opens_graph(code) => Content::Dot,
        "kiss" | "kiss2" => Content::Kiss2,
        "dot" | "gv" => Content::Dot,
        _ => Content::Cells,
    }
}

fn after_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let end = match text.as_bytes() {
            [b'#', ..] | [b'/', b'/', ..] => "\n",
            [b'/', b'*', ..] => "*/",
            _ => return text,
        };
        text = text.split_once(end).map_or("", |(_, rest)| rest);
    }
}

/// `digraph name {`, and not a title that begins with the word "graph".
fn opens_graph(code: &str) -> bool {
    let Some((head, _)) = code.split_once('{') else { return false };
    let mut words = head.split_whitespace().skip_while(|word| word.eq_ignore_ascii_case("strict"));
    let is_keyword = |word: &str| ["digraph", "graph"].iter().any(|k| k.eq_ignore_ascii_case(word));
    words.next().is_some_and(is_keyword)
        && (words.nth(1).is_none() || head.trim_end().ends_with('"') && !head.contains(','))
}
