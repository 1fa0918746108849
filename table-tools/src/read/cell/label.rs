//! A state's label on the edge of a matrix: its name, and perhaps a number or a mark of the start.

use std::collections::HashSet;

use super::Text;
use super::alternative::{possible_targets, without_arrow};
use crate::model::name;
use crate::read::vocabulary::{self, Heading};

/// How state diagrams write both the start and the end.
pub(in crate::read) const START_OR_END: &str = "[*]";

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

/// A code is a number, or a few letters and a number such as `T1` or `S_12`.
fn is_code(text: &str) -> bool {
    let letters = text.trim_end_matches(|c: char| c.is_ascii_digit());
    letters.len() < text.len()
        && letters.len() <= LONGEST_PREFIX
        && letters.chars().all(|c| c.is_alphabetic() || c == '_')
}

/// The letters of a code, as in `ST_1`. Longer ones make a name, as in `Zone1 clear`.
const LONGEST_PREFIX: usize = 3;

/// Splits `3 Idle`, `T1) Idle`, `A: Idle` or `Idle (3)` into the name and the code. What follows a
/// name in brackets or on a line of its own counts as a code, whatever it says.
pub(in crate::read) fn coded(label: Text<'_>) -> Option<(Text<'_>, Text<'_>)> {
    let divides = |c: char| c.is_whitespace() || ".:)=".contains(c);
    let leading = label.text.split_once(divides).and_then(|(code, name)| {
        let is_letter =
            code.chars().count() == 1 && label.text[code.len()..].starts_with([')', ':']);
        (is_code(code) || is_letter)
            .then(|| (name.trim_start_matches(|c| divides(c) || name::is_dash(c)), code))
    });
    let trailing = || label.text.strip_suffix(')')?.rsplit_once('(');
    let fits = |(name, code): &(&str, &str)| !code.is_empty() && name.contains(char::is_alphabetic);
    let (name, code) = (leading.filter(fits))
        .or_else(|| trailing().or_else(|| label.text.rsplit_once('\n')).filter(fits))?;
    Some((label.part(name), label.part(code)))
}

/// Whether all these labels have codes, and the targets use the labels' parts and never a whole one.
/// On the edge of a matrix, plain numbers are codes even if no target uses either part.
pub(in crate::read) fn are_coded<'a>(
    labels: &[Text],
    is_edge: bool,
    targets: impl FnOnce() -> Vec<Text<'a>>,
) -> bool {
    let labels =
        || labels.iter().filter(|it| !it.is_any_state()).map(|&it| without_initial_mark(it).0);
    let Some(parts) = labels().map(coded).collect::<Option<Vec<_>>>().filter(|it| !it.is_empty())
    else {
        return false;
    };
    let used: HashSet<&str> =
        targets().into_iter().flat_map(possible_targets).map(|it| it.text).collect();
    let are_numbers =
        parts.iter().all(|(_, code)| code.text.bytes().all(|byte| byte.is_ascii_digit()));
    let (names, codes): (HashSet<_>, HashSet<_>) =
        parts.iter().map(|(name, code)| (name.text, code.text)).unzip();
    let are_distinct = names.len() == labels().map(|it| it.text).collect::<HashSet<_>>().len();
    !labels().any(|label| used.contains(label.text))
        && ((is_edge && are_numbers)
            || (are_distinct && !(used.is_disjoint(&names) && used.is_disjoint(&codes))))
}

/// The label without a mark of the start, and its parts if it has a code.
pub(in crate::read) fn names(label: Text<'_>) -> impl Iterator<Item = Text<'_>> {
    let (label, _) = without_initial_mark(label);
    coded(label).into_iter().flat_map(|(name, code)| [name, code]).chain([label])
}

/// The ways in which a cell might refer to the label, in lower case.
pub(in crate::read) fn spellings(label: Text<'_>) -> Vec<String> {
    names(label).map(Text::key).collect()
}
