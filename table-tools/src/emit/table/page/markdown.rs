//! Pages as GitHub's Markdown, with the columns lined up so that the source can be read too.

use unicode_width::UnicodeWidthStr;

use super::{Page, PageBlock};

/// One long cell does not widen its whole column past this.
const WIDEST: usize = 40;

pub(super) fn write(pages: &[Page]) -> String {
    let mut parts = Vec::new();
    for page in pages {
        if pages.len() > 1 {
            parts.push(format!("## {}\n", escaped(&page.name)));
        }
        for block in &page.blocks {
            parts.extend(block.remarks.iter().map(|remark| format!("// {}\n", escaped(remark))));
            parts.extend((!block.rows.is_empty()).then(|| table(block)));
        }
    }
    parts.join("\n")
}

fn table(block: &PageBlock) -> String {
    let escaped_row = |row: &Vec<String>| row.iter().map(|cell| escaped(cell)).collect();
    let mut rows: Vec<Vec<String>> = block.rows.iter().map(escaped_row).collect();
    let mut widths = vec![3; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for (column, cell) in rows.iter().flat_map(|row| row.iter().enumerate()) {
        widths[column] = widths[column].max(cell.width().min(WIDEST));
    }
    rows.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
    let mut text = String::new();
    for row in &rows {
        for (column, width) in widths.iter().enumerate() {
            let cell = row.get(column).map_or("", String::as_str);
            text.extend(["| ", cell, &" ".repeat(width.saturating_sub(cell.width()) + 1)]);
        }
        text += "|\n";
    }
    text
}

/// Escapes only what would be taken for markup, so that `at_plus && x < 3` stays as it is.
fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for (at, c) in text.char_indices() {
        let before = text[..at].chars().next_back();
        let after = text[at + c.len_utf8()..].chars().next();
        let is_letter = |c: Option<char>| c.is_some_and(char::is_alphanumeric);
        match c {
            '\n' => escaped += "<br>",
            '<' if after.is_some_and(|c| c != ' ' && c != '=') => escaped += "&lt;",
            '&' if is_letter(after) || after == Some('#') => escaped += "&amp;",
            '_' if is_letter(before) && is_letter(after) => escaped.push(c),
            '*' if text == "*" => escaped.push(c),
            '\\' | '|' | '`' | '*' | '_' | '~' | '[' | '$' => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}
