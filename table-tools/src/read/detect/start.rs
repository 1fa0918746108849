//! Remarks that name an initial state other than the one in which the machine starts.

use super::guesses::guessed;
use super::{Found, Scene};
use crate::model::{Code, Finding};
use crate::read::cell::alternative::possible_targets;
use crate::read::cell::{Text, label, own_cells, text};
use crate::read::layout::{BlockKind, Grid, Role};
use crate::read::vocabulary::{self, Heading};

/// Besides the words for the heading `Initial`.
const PHRASES: [&str; 4] = ["start state", "starting state", "starts in", "begins in"];

/// A cell that says which state is the initial one.
struct InitialMark<'a> {
    cell: Text<'a>,
    state: Text<'a>,
    /// Its row says nothing else.
    is_sure: bool,
}

pub(super) fn find<'a>(grids: &[Grid<'a>], found: &Found<'a>, scene: &Scene) -> Option<Finding> {
    let blocks = || grids.iter().filter(|it| it.kind.gives_rules() || it.kind == BlockKind::States);
    let has_say = |grid: &Grid| {
        let mut lines = grid.columns.iter().chain(&grid.row_lines);
        lines.any(|it| matches!(it.role, Role::Initial | Role::Parent))
            || grid.labels().into_iter().any(|it| label::without_initial_mark(it).1)
            || (!grid.is_across() && grid.columns_of(Role::State).count() > 1)
    };
    if scene.settings.initial.is_some() || blocks().any(has_say) {
        return None;
    }
    let name = |grid: &Grid, label: Text<'a>| {
        label::coded(label).filter(|_| grid.has_coded_labels).map_or(label, |(name, _)| name)
    };
    let labels = blocks().flat_map(|grid| grid.labels().into_iter().map(move |it| name(grid, it)));
    let states: Vec<Text> = (labels.flat_map(Text::entries))
        .filter(|it| !it.is_any_state() && it.excepted_states().is_none())
        .collect();

    let mut claims: Vec<InitialMark> = found
        .left
        .iter()
        .filter_map(|&(sheet, row)| {
            in_row(&own_cells(row).map(|cell| text(sheet, cell)).collect::<Vec<_>>(), &states)
        })
        .collect();
    // A note in a list of transitions is about a rule, and may speak of its target.
    for grid in blocks().filter(|it| it.kind != BlockKind::Transitions && !it.is_across()) {
        for &row in &grid.rows {
            let notes = grid.columns_of(Role::Note).map(|it| grid.text(row, it.index));
            let notes = notes.filter(|note| after_phrase(note.text).is_some());
            let state = grid.key(row).filled().map(|it| name(grid, it));
            claims.extend(notes.zip(state).map(|(cell, state)| InitialMark {
                cell,
                state,
                is_sure: false,
            }));
        }
    }
    let start = states.iter().find(|it| it.text == label::START_OR_END);
    claims.extend(start.map(|&cell| InitialMark { cell, state: cell, is_sure: false }));
    let InitialMark { cell, state, is_sure } = claims.iter().rev().max_by_key(|it| it.is_sure)?;

    // The target of an any-state row may be named before any row's state.
    let top = *states.iter().min_by_key(|it| it.place)?;
    let targets = blocks().flat_map(Grid::targets);
    let above =
        targets.filter(|it| (it.place.sheet, it.place.row) < (top.place.sheet, top.place.row));
    let mut above = above.flat_map(possible_targets);
    let first = above.find(|it| states.iter().any(|state| state.text == it.text)).unwrap_or(top);
    if claims.iter().any(|it| it.state.text == first.text && it.is_sure == *is_sure) {
        return None;
    }
    let (first, state) = (first.name(), state.name());
    let message = format!(
        "the machine starts in \"{first}\", the first state named, but this cell {} that it starts in \"{state}\"",
        if *is_sure { "says" } else { "may say" }
    );
    let help = format!("set `initial` to `{state}`; or to `{first}` if that is right");
    let finding = if *is_sure {
        Finding::new(Code::Ambiguous, message, help)
    } else {
        guessed(message, help)
    };
    Some(finding.at(cell.place))
}

/// What a row outside all blocks says: `Initial state: Idle`, or `Idle is the start state`.
fn in_row<'a>(cells: &[Text<'a>], states: &[Text<'a>]) -> Option<InitialMark<'a>> {
    let line = cells.iter().map(|cell| cell.text).collect::<Vec<_>>().join(": ");
    let end = after_phrase(&line)?;
    let is_whole = |at: usize, name: &str| {
        let goes_on = |c: char| c.is_alphanumeric() || c == '_';
        !line[..at].ends_with(goes_on) && !line[at + name.len()..].starts_with(goes_on)
    };
    let mentions = states.iter().flat_map(|&state| {
        let found = line.match_indices(state.text).filter(|&(at, name)| is_whole(at, name));
        found.map(move |(at, _)| (at, state))
    });
    // The nearest after the phrase, else the nearest before it; of `Run` and `Run up`, the longer.
    let (at, state) = mentions
        .filter(|&(at, state)| at + state.text.len() != end)
        .min_by_key(|&(at, state)| (at < end, at.abs_diff(end), usize::MAX - state.text.len()))?;
    let is_sure = at + state.text.len() == line.len()
        && vocabulary::word(line[..at].trim_end_matches([' ', '='])).has(Heading::Initial);
    Some(InitialMark { cell: cells[0], state, is_sure })
}

/// Where words for the initial state end, unless they only say that something goes to it.
fn after_phrase(text: &str) -> Option<usize> {
    text.split(|c: char| ".,;:：=()#".contains(c)).find_map(|clause| {
        let words: Vec<&str> = clause.split_whitespace().collect();
        let is_phrase = |two: &[&str]| {
            let two = two.join(" ").to_lowercase();
            PHRASES.contains(&two.as_str()) || vocabulary::word(&two).has(Heading::Initial)
        };
        let last = match words[..] {
            [only] if is_phrase(&[only]) => only,
            _ => {
                let at = words.windows(2).position(is_phrase)?;
                (!words[..at].contains(&"to")).then_some(words[at + 1])?
            }
        };
        Some(last.as_ptr() as usize - text.as_ptr() as usize + last.len())
    })
}
