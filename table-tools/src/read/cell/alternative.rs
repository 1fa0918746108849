//! The parts of a matrix cell: `[guard] → next / actions`, one alternative a line.

use super::Text;
use crate::model::name;

const ARROWS: [&str; 7] = ["-->", "->", "=>", "→", "⇒", "➔", "⟶"];

/// One line of a cell. Which side of the slash is the state depends on the table.
#[derive(Debug, Clone, Copy)]
pub(in crate::read) struct Alternative<'a> {
    pub(in crate::read) guard: Option<Text<'a>>,
    /// All but the guard and a leading arrow.
    pub(in crate::read) body: Text<'a>,
}

/// What stands between the two halves of an alternative.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::read) enum Divider {
    Slash,
    /// The state is after it.
    Arrow,
    /// As in a textbook's `B, 1`.
    Comma,
}

/// A cell's alternatives. A line that is broken at a slash, a comma, a guard or an arrow goes on.
pub(in crate::read) fn alternatives(cell: Text<'_>) -> Vec<Alternative<'_>> {
    let mut lines: Vec<std::ops::Range<usize>> = Vec::new();
    for line in
        name::split_outside(cell.text, |c| c == '\n').into_iter().filter(|line| !line.is_empty())
    {
        let start = line.as_ptr() as usize - cell.text.as_ptr() as usize;
        let goes_on = |above: &str| {
            let only_guard = Alternative::of(cell.part(above)).body.is_blank();
            let awaits_state =
                without_arrow(line) != line && !ARROWS.iter().any(|arrow| above.contains(arrow));
            only_guard || awaits_state || above.ends_with(['/', ',']) || line.starts_with('/')
        };
        // Looking back only so far keeps a cell of endless continuations linear.
        match lines.last_mut() {
            Some(above) if above.len() < 1000 && goes_on(&cell.text[above.clone()]) => {
                above.end = start + line.len()
            }
            _ => lines.push(start..start + line.len()),
        }
    }
    lines.into_iter().map(|line| Alternative::of(cell.part(&cell.text[line]))).collect()
}

/// The text without an arrow in front.
pub(in crate::read) fn without_arrow(text: &str) -> &str {
    let rest = ARROWS.iter().find_map(|arrow| text.strip_prefix(arrow)).map(str::trim_start);
    rest.filter(|rest| !rest.is_empty()).unwrap_or(text)
}

/// Splits `event [guard]`.
pub(in crate::read) fn trailing_guard(text: Text<'_>) -> (Text<'_>, Option<Text<'_>>) {
    let opening = find_outside_quotes(text.text, "[").filter(|_| text.text.ends_with(']'));
    match opening.map(|at| text.text.split_at(at)) {
        // `in[3]` is a name.
        Some((name, guard))
            if name.is_empty()
                || name.ends_with(char::is_whitespace)
                || guard.contains(char::is_alphabetic) =>
        {
            (text.part(name), Some(text.part(&guard[1..guard.len() - 1])))
        }
        _ => (text, None),
    }
}

fn find_outside_quotes(text: &str, wanted: &str) -> Option<usize> {
    let mut in_quotes = false;
    text.char_indices().find_map(|(at, c)| {
        in_quotes ^= c == '"';
        (!in_quotes && text[at..].starts_with(wanted)).then_some(at)
    })
}

impl<'a> Alternative<'a> {
    fn of(line: Text<'a>) -> Self {
        let text = without_arrow(line.text);
        match text
            .strip_prefix('[')
            .and_then(|rest| Some(rest.split_at(find_outside_quotes(rest, "]")?)))
        {
            Some((guard, rest)) => Self {
                guard: Some(line.part(guard)),
                body: line.part(without_arrow(rest[1..].trim_start())),
            },
            None => {
                let (body, guard) = trailing_guard(line.part(text));
                Self { guard, body }
            }
        }
    }

    /// The two halves of the body, if it has two.
    pub(in crate::read) fn halves(self) -> Option<(Text<'a>, Divider, Text<'a>)> {
        let text = self.body.text;
        let at_first = |is_divider: fn(char) -> bool, divider| {
            let left = *name::split_outside(text, is_divider)
                .first()
                .filter(|left| left.len() < text.len())?;
            let right = text[left.len()..].trim_start().strip_prefix(is_divider)?;
            Some((self.body.part(left), divider, self.body.part(without_arrow(right.trim_start()))))
        };
        let at_arrow = || {
            let (at, arrow) =
                ARROWS.iter().find_map(|arrow| Some((find_outside_quotes(text, arrow)?, arrow)))?;
            Some((
                self.body.part(&text[..at]),
                Divider::Arrow,
                self.body.part(&text[at + arrow.len()..]),
            ))
        };
        at_first(|c| matches!(c, '/' | '／'), Divider::Slash)
            .or_else(at_arrow)
            .or_else(|| at_first(|c| c == ',', Divider::Comma))
    }
}

/// The text without the bullet of a list in front, if it has one.
pub(in crate::read) fn without_bullet(text: &str) -> Option<&str> {
    let spaced = || text.strip_prefix(|c| "*+".contains(c) || name::is_dash(c))?.strip_prefix(' ');
    let tight =
        || text.strip_prefix(name::is_dash).filter(|rest| rest.starts_with(char::is_alphabetic));
    let rest =
        text.strip_prefix(['•', '·', '・', '‣', '▪', '◦', '●']).or_else(spaced).or_else(tight)?;
    Some(rest.trim_start()).filter(|rest| !rest.is_empty() && !rest.starts_with('/'))
}

/// The parts of `a or b`, `a | b` or `a / b`, if the text has several that are all words.
pub(in crate::read) fn choices(cell: Text<'_>) -> Option<Vec<Text<'_>>> {
    let parts = name::split_outside(cell.text, |c| matches!(c, '/' | '|')).into_iter();
    let parts = parts.flat_map(|part| part.split(" or ")).flat_map(|part| part.split(" OR "));
    let parts: Vec<Text> = parts.map(|part| cell.part(part)).collect();
    let is_word = |part: &Text| {
        part.text.contains(char::is_alphabetic)
            && part.text.matches('(').count() == part.text.matches(')').count()
    };
    (parts.len() > 1 && parts.iter().all(is_word)).then_some(parts)
}

/// The parts of a cell that might name a state.
pub(in crate::read) fn possible_targets(cell: Text<'_>) -> Vec<Text<'_>> {
    let mut parts = vec![cell];
    for alternative in alternatives(cell) {
        parts.push(alternative.body);
        parts.extend(alternative.halves().into_iter().flat_map(|(left, _, right)| [left, right]));
    }
    // `Idle*` has a footnote.
    for at in 0..parts.len() {
        let text = parts[at].text;
        let bare =
            text.trim_end_matches(|c: char| !c.is_alphanumeric() && !matches!(c, ')' | ']' | '"'));
        parts.extend((!bare.is_empty() && bare.len() < text.len()).then(|| cell.part(bare)));
    }
    parts
}
