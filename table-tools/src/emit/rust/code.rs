//! Rust source as text, laid out as it is written.
//!
//! Text is what both the macro and `export` need, and it spares users the build of a syntax library.

/// Appends formatted lines to a [`Code`].
macro_rules! emit {
    ($code:expr, $($format:tt)*) => { $code.lines(&format!($($format)*)) };
}
pub(super) use emit;

/// Source whose lines are indented by the brackets that open and close them.
#[derive(Debug, Default)]
pub(super) struct Code {
    text: String,
    depth: usize,
}

impl Code {
    /// What `write` writes by itself.
    pub(super) fn of(write: impl FnOnce(&mut Self)) -> String {
        let mut code = Self::default();
        write(&mut code);
        code.text
    }

    /// Appends lines, whatever their own indentation.
    pub(super) fn lines(&mut self, lines: &str) {
        for line in lines.split('\n') {
            self.line(line.trim_start());
        }
    }

    pub(super) fn line(&mut self, line: &str) {
        let bytes = line.as_bytes();
        if let [b'}' | b']' | b')', ..] = bytes {
            self.depth -= 1;
            if self.text.ends_with("\n\n") {
                self.text.pop();
            }
        }
        if !line.is_empty() {
            let continues = bytes[0] == b'+';
            for _ in 0..self.depth + usize::from(continues) {
                self.text.push_str("    ");
            }
        }
        self.text.push_str(line);
        self.text.push('\n');
        if matches!(bytes, [.., b'{' | b'[' | b'(']) && bytes[0] != b'/' {
            self.depth += 1;
        }
    }

    /// Ends an item, and leaves a blank line before the next.
    pub(super) fn close(&mut self) {
        self.line("}");
        self.line("");
    }

    /// A line of code, with a comment after it if there is one.
    pub(super) fn remarked(&mut self, line: &str, remark: &str) {
        self.line(line);
        if !remark.is_empty() {
            self.text.pop();
            self.text.extend([" // ", &one_line(remark), "\n"]);
        }
    }

    /// Short items, each followed by `separator`, as many on a line as fit.
    pub(super) fn filled(&mut self, items: impl IntoIterator<Item = String>, separator: &str) {
        let mut line = String::new();
        for item in items {
            if !line.is_empty() && self.depth * 4 + line.len() + item.len() > 97 {
                self.line(line.trim_end());
                line.clear();
            }
            line.extend([&item, separator, " "]);
        }
        if !line.is_empty() {
            self.line(line.trim_end());
        }
    }

    /// The documentation of an item: a summary in Markdown, then the table's own note.
    pub(super) fn doc(&mut self, summary: &str, note: Option<&str>) {
        self.line(&format!("/// {summary}"));
        for paragraph in note.into_iter().flat_map(str::lines).map(prose) {
            if !paragraph.is_empty() {
                self.line("///");
                self.line(&format!("/// {paragraph}"));
            }
        }
    }

    pub(super) fn finish(self) -> String {
        format!("{}\n", self.text.trim_end())
    }
}

/// Users' text as one line of a comment. Marks that turn the text's direction are a compile error.
pub(super) fn one_line(text: &str) -> String {
    let is_gap = |c: char| {
        c.is_whitespace()
            || c.is_control()
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.split(is_gap).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Users' text as a paragraph of Markdown that shows just that text, and so is never a doctest.
pub(super) fn prose(text: &str) -> String {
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
pub(super) fn quoted(name: &str) -> String {
    let name = one_line(name);
    if name.contains('`') || name.is_empty() {
        format!("\"{}\"", prose(&name))
    } else {
        format!("`{name}`")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn users_text_opens_no_block_and_no_markup() {
        assert_eq!(prose("    ```\tpanic!()"), r"\`\`\` panic!()");
        assert_eq!(prose("1. <img src=x> [a]"), r"1\. \<img src=x\> \[a\]");
        assert_eq!(prose("# a\r\u{202e}b"), r"\# a b");
        assert_eq!(quoted("a`b"), r#""a\`b""#);
    }

    #[test]
    fn brackets_in_comments_do_not_indent() {
        let mut code = Code::default();
        code.doc("Opens {", None);
        code.remarked("mod a {", "(\n[");
        code.remarked("use b;", "{");
        code.close();
        assert_eq!(code.finish(), "/// Opens {\nmod a { // ( [\n    use b; // {\n}\n");
    }
}
