//! C as text: strings that keep users' words inert, indentation and parentheses.

/// A string literal in ASCII, with the text's bytes in UTF-8.
pub(super) fn string(text: &str) -> String {
    let (mut literal, mut follows_octal) = (String::from('"'), false);
    for byte in text.bytes() {
        let is_plain = byte == b' ' || byte.is_ascii_graphic();
        // MISRA wants a numeric escape to be ended by another, or by the end of its literal.
        if follows_octal && is_plain {
            literal.push_str("\" \"");
        }
        match byte {
            b'"' | b'\\' | b'?' => literal.extend(['\\', byte.into()]),
            _ if is_plain => literal.push(byte.into()),
            _ => literal.push_str(&format!("\\{byte:03o}")),
        }
        follows_octal = !is_plain;
    }
    literal + "\""
}

/// A line up to where users' words may begin.
pub(super) fn code_of(line: &str) -> &str {
    let code = line.split("/*").next().unwrap_or(line);
    code.split('"').next().unwrap_or(code).trim()
}

/// The identifiers that some code uses, with repeats.
pub(super) fn identifiers(code: &str) -> impl Iterator<Item = &str> {
    code.lines().flat_map(|line| code_of(line).split(|c: char| !c.is_alphanumeric() && c != '_'))
}

/// The lines, each indented by the braces around it.
pub(super) fn indented(code: &str) -> String {
    let (mut text, mut depth) = (String::new(), 0usize);
    for line in code.lines().map(str::trim) {
        let code = code_of(line);
        depth = depth.saturating_sub(code.starts_with('}').into());
        let is_label = code.starts_with("case ") || code == "default:";
        let goes_on = code.starts_with("||");
        if !line.is_empty() {
            text += &"    ".repeat((depth + usize::from(goes_on)).saturating_sub(is_label.into()));
        }
        text.extend([line, "\n"]);
        depth += usize::from(code.ends_with('{'));
    }
    text
}

/// An expression, and whether it needs parentheses beside an operator. MISRA wants them all shown.
#[derive(Debug, Clone)]
pub(super) struct Term {
    pub(super) text: String,
    pub(super) is_compound: bool,
}

impl Term {
    pub(super) fn simple(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_compound: false }
    }

    /// One or more terms, with an operator between each two.
    pub(super) fn joined(terms: impl IntoIterator<Item = Self>, sign: &str) -> Self {
        match <[Self; 1]>::try_from(Vec::from_iter(terms)) {
            Ok([only]) => only,
            Err(terms) => {
                let text =
                    Vec::from_iter(terms.iter().map(Self::operand)).join(&format!(" {sign} "));
                Self { text, is_compound: true }
            }
        }
    }

    pub(super) fn operand(&self) -> String {
        if self.is_compound { format!("({})", self.text) } else { self.text.clone() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn users_text_ends_no_string() {
        assert_eq!(string("č1 \"??/\\"), r#""\304\215" "1 \"\?\?/\\""#);
    }
}
