//! The content of a string literal, which stable `proc_macro` gives only as source text.

/// `None` for any other kind of literal.
pub(crate) fn string(source: &str) -> Option<String> {
    if let Some(raw) = source.strip_prefix('r') {
        return Some(raw.trim_matches('#').strip_prefix('"')?.strip_suffix('"')?.to_owned());
    }
    let mut rest = source.strip_prefix('"')?.strip_suffix('"')?;
    let mut content = String::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (escaped, after) = unescape(escape)?;
        content.push_str(plain);
        content.extend(escaped);
        rest = after;
    }
    Some(content + rest)
}

/// The character that the text after a backslash begins with, and the text after that.
fn unescape(text: &str) -> Option<(Option<char>, &str)> {
    let numbered =
        |digits: &str| char::from_u32(u32::from_str_radix(&digits.replace('_', ""), 16).ok()?);
    let (kind, rest) = text.split_at_checked(1)?;
    Some(match kind {
        "n" => (Some('\n'), rest),
        "r" => (Some('\r'), rest),
        "t" => (Some('\t'), rest),
        "0" => (Some('\0'), rest),
        "\n" => (None, rest.trim_start_matches([' ', '\t', '\n', '\r'])),
        "x" => rest.split_at_checked(2).map(|(digits, rest)| (numbered(digits), rest))?,
        "u" => rest
            .strip_prefix('{')?
            .split_once('}')
            .map(|(digits, rest)| (numbered(digits), rest))?,
        _ => (kind.chars().next(), rest),
    })
}

#[cfg(test)]
mod tests {
    use super::string;

    macro_rules! reads_as_the_compiler_does {
        ($($literal:literal),*) => { $(assert_eq!(string(stringify!($literal)).unwrap(), $literal);)* };
    }

    #[test]
    fn strings_read_as_the_compiler_reads_them() {
        reads_as_the_compiler_does!(
            "",
            "待機.csv",
            "a\\b\"\'\n\r\t\0\x41\u{1_F6A6}",
            r"a\b",
            r##"#"a"#"##,
            "a\
            b"
        );
    }

    #[test]
    fn other_literals_are_no_strings() {
        for source in ["5", "b\"a\"", "'a'", "c\"a\"", "\"a\"suffix"] {
            assert_eq!(string(source), None);
        }
    }
}
