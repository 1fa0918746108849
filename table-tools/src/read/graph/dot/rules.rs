//! What an edge's label says: `event [guard] / actions`, one rule a line.

use super::label::{DrawnLabel, FIELD};
use crate::model::{Place, SheetId, name};
use crate::read::cell::Text;
use crate::read::cell::alternative::trailing_guard;

/// One rule. The names in its lists are quoted, since no mark or keyword counts in a label.
#[derive(Debug)]
pub(super) struct ArrowRule {
    pub(super) events: String,
    pub(super) guard: Option<String>,
    pub(super) actions: String,
}

impl ArrowRule {
    fn new(input: &str, output: &str) -> Self {
        let quoted = |list: &str| {
            name::split_list(list).into_iter().map(name::quoted).collect::<Vec<_>>().join(",")
        };
        let nowhere = Place { sheet: SheetId(0), row: 0, column: 0 };
        let (events, guard) = trailing_guard(Text::plain(input.trim(), nowhere));
        Self {
            events: quoted(events.text),
            guard: guard.map(|guard| guard.text.to_owned()),
            actions: if output.trim() == "-" { String::new() } else { quoted(output) },
        }
    }
}

pub(super) fn rules(label: &DrawnLabel) -> Vec<ArrowRule> {
    let mut whole: Vec<String> = Vec::new();
    for line in lines(label) {
        match whole.last_mut() {
            // Looking back only so far keeps a label of endless continuations linear.
            Some(above) if above.len() < 1000 && goes_on(above, &line) => {
                above.extend([" ", &line]);
            }
            _ => whole.push(line),
        }
    }
    let rule = |line: &String| match slash(line) {
        Some(at) => ArrowRule::new(&line[..at], &line[at + 1..]),
        None => ArrowRule::new(line, ""),
    };
    whole.iter().map(rule).collect()
}

/// The rule of a label such as `<get | put<br/>refuse>`, as tools that learn machines write it: the
/// inputs on one line, and the output below.
pub(super) fn stacked(label: &DrawnLabel) -> Option<ArrowRule> {
    let [inputs, output] = &lines(label)[..] else { return None };
    let is_stacked = label.is_html && slash(inputs).is_none() && !goes_on(inputs, output);
    is_stacked.then(|| ArrowRule::new(&name::split_outside(inputs, |c| c == '|').join(","), output))
}

fn lines(label: &DrawnLabel) -> Vec<String> {
    let line = |line: &str| {
        let boxes = line.split(FIELD).map(str::trim).filter(|text| !text.is_empty());
        boxes.collect::<Vec<_>>().join(" ")
    };
    label.text.lines().map(line).filter(|line| !line.is_empty()).collect()
}

/// Whether a line only wraps the rule above it.
fn goes_on(above: &str, line: &str) -> bool {
    let is_in_guard =
        above.rfind('[') > above.rfind(']') && (line.contains(']') || slash(line).is_none());
    let are_two_rules = slash(above).is_some() && slash(line).is_some();
    let lacks_guard = slash(above).is_none() && !above.ends_with(']');
    is_in_guard
        || line.starts_with('/')
        || line.starts_with('[') && lacks_guard
        || above.ends_with(['/', ',', ';']) && !are_two_rules
}

/// The slash before the actions. One between brackets divides numbers, or is part of a name.
fn slash(line: &str) -> Option<usize> {
    let (mut depth, mut first) = (0usize, None);
    for (at, c) in line.char_indices() {
        match c {
            '[' | '(' => depth += 1,
            ']' | ')' => depth = depth.saturating_sub(1),
            '/' if depth == 0 => return Some(at),
            '/' => first = first.or(Some(at)),
            _ => {}
        }
        // The brackets were closed, so the slash was between them.
        first = first.filter(|_| depth > 0);
    }
    first
}
