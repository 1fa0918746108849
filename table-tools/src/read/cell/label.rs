//! A state's label on the edge of a matrix: its name, and perhaps a number or a mark of the start.

use super::Text;
use super::alternative::without_arrow;
use crate::read::vocabulary::{self, Heading};

/// Takes the mark off `→ Idle` or `Idle (initial)`, and says whether there was one.
pub(in crate::read) fn without_initial_mark(label: Text<'_>) -> (Text<'_>, bool) {
    let remarked = label.text.strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
    let name = match remarked {
        Some((name, remark))
            if !name.is_empty() && vocabulary::word(remark).has(Heading::Initial) =>
        {
            name
        }
        _ => without_arrow(label.text),
    };
    (label.part(name), name.len() < label.text.len())
}

/// Splits `3 Idle`, `3: Idle` or `Idle (3)` into the name and the number.
pub(in crate::read) fn numbered(label: Text<'_>) -> Option<(Text<'_>, Text<'_>)> {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let divides = |c: char| c.is_whitespace() || ".:)=".contains(c);
    let leading = label
        .text
        .split_once(divides)
        .map(|(number, name)| (name.trim_start_matches(|c| divides(c) || c == '-'), number));
    let trailing = || label.text.strip_suffix(')')?.rsplit_once('(');
    let fits =
        |(name, number): &(&str, &str)| is_number(number) && name.contains(char::is_alphabetic);
    let (name, number) = leading
        .filter(fits)
        .or_else(|| trailing().or_else(|| label.text.rsplit_once('\n')).filter(fits))?;
    Some((label.part(name), label.part(number)))
}

/// The ways in which a cell might refer to the label, in lower case.
pub(in crate::read) fn spellings(label: Text<'_>) -> Vec<String> {
    let (label, _) = without_initial_mark(label);
    let parts = numbered(label).into_iter().flat_map(|(name, number)| [name, number]);
    parts.chain([label]).map(|text| text.key()).collect()
}
