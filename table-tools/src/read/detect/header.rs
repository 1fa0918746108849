//! Knows a block by the words of its header.

use super::evidence::Columns;
use super::stack;
use crate::read::block::{Block, Column, find, find_group, own_cells, text_at};
use crate::read::cell::{bit, integer, is_any_value};
use crate::read::sources::BlockKind;
use crate::read::vocabulary::{self, Heading};
use crate::sheet::{Cell, Row};

const DEEPEST: usize = 4;

/// The block whose header begins at the first of `rows`, and how many rows the header has.
///
/// One with only `State` is given as a States block; it may turn out to be a matrix.
pub(super) fn at<'a>(rows: &[Row<'a>], known: &mut Columns) -> Option<(Block<'a>, usize)> {
    let sheet = known.sheet;
    let has_heading = rows[0].cells().any(|cell| !vocabulary::header(cell.text).is_plain());
    if !has_heading && !rows[0].cells().any(|cell| present_bit(cell.text).is_some()) {
        return None;
    }
    let mut depth = 1;
    while depth < DEEPEST && is_stacked(&rows[..depth], &rows[depth..], known) {
        depth += 1;
    }
    let (header, body) = rows.split_at(depth);
    let mut all = stack::columns(&stack::stacks(sheet, header));
    pair_bit_columns(&mut all);
    let (kind, columns) = own_part(&all, body, known)?;
    let banded = matches!(kind, BlockKind::Transitions | BlockKind::Scenarios | BlockKind::States);
    let span = columns.first()?.index()..columns.last()?.index() + 1;
    let header = header[0].number..header[depth - 1].number + 1;
    (depth == 1 || banded).then_some((
        Block { kind, sheet, header, span, columns, frame: None, rows: Vec::new() },
        depth,
    ))
}

/// Whether the first of `below` still belongs to the header.
fn is_stacked(header: &[Row], below: &[Row], known: &mut Columns) -> bool {
    let Some(&lower) =
        below.first().filter(|lower| lower.number <= header[header.len() - 1].number + 2)
    else {
        return false;
    };
    let upper = stack::columns(&stack::stacks(known.sheet, header));
    let own = |column: u32| lower.cell(column).filter(|cell| !cell.from_above);
    let is_value = |cell: Cell| {
        integer(cell.text).is_some()
            || (is_any_value(cell.text)
                && cell.text.len() == 1
                && cell.text != "x"
                && cell.text != "X")
    };
    let spans = |column: &Column| {
        let beside = header[header.len() - 1].cell(column.index() + 1);
        beside.is_none_or(|cell| cell.from_left)
            && own(column.index()).is_some()
            && own(column.index() + 1).is_some()
    };
    let is_key = |column: &&Column| {
        matches!(column.group, Some(Heading::State | Heading::Next))
            || [Heading::State, Heading::Next, Heading::Mode]
                .iter()
                .any(|&heading| column.meanings.surely(heading))
    };
    let keys: Vec<&Column> = upper.iter().filter(is_key).collect();
    let values = lower.cells().filter(|&cell| !cell.from_above && is_value(cell)).count();
    if keys.is_empty() {
        let is_band = |column: &Column| {
            column.group.is_some() || column.meanings.has_any(&[Heading::Inputs, Heading::Outputs])
        };
        return values == 0 && upper.iter().any(is_band) && kind_of(&upper, below, known).is_none();
    }
    let leaves_room = |key: &&Column| {
        own(key.index()).is_none_or(|cell| {
            spans(key) || vocabulary::word(cell.text).has_any(&[Heading::State, Heading::Next])
        })
    };
    let is_filled_in = |column: &Column| {
        column.meanings.has_any(&[Heading::Event, Heading::Guard, Heading::Action, Heading::Note])
            && own(column.index()).is_some()
            && !spans(column)
    };
    let state_is_free =
        find(&upper, Heading::State).is_none_or(|state| own(state.index()).is_none());
    let over_inputs = state_is_free && find(&upper, Heading::Next).is_some_and(spans);
    let signs = |cell: Cell| own(cell.column).is_some() && integer(cell.text).is_some();
    let has_values =
        if state_is_free && header.len() > 1 { lower.cells().any(signs) } else { values > 0 };
    let has_words =
        lower.cells().any(|cell| !cell.from_above && (bit(cell.text).is_none() || over_inputs));
    let names_state = find(&upper, Heading::State).and_then(|state| own(state.index()));
    let names_state = names_state.zip(find(&upper, Heading::Next)).is_some_and(|(cell, next)| {
        known.holds(next.index(), lower.number + 1, crate::read::block::text(known.sheet, cell))
            && vocabulary::word(cell.text).is_plain()
    });
    let fits = keys.iter().all(leaves_room)
        && !upper.iter().any(is_filled_in)
        && has_words
        && (!has_values || over_inputs);
    !names_state && (fits || (values == 0 && names_bits(&keys, below)))
}

/// A row such as `Q, x, Q+, z` over rows of bits.
fn names_bits(keys: &[&Column], below: &[Row]) -> bool {
    let is_bit = |cell: Cell| matches!(cell.text, "0" | "1");
    let all_bits = |row: &Row| keys.iter().all(|key| row.cell(key.index()).is_some_and(is_bit));
    keys.len() == 2
        && below.len() > 2
        && own_cells(below[0]).count() > 2
        && below[1..].iter().take(4).all(all_bits)
}

/// `Q1` for `Q1+`, `Q1'`, `Q1*` or `Q1(t+1)`.
fn present_bit(title: &str) -> Option<&str> {
    ["+", "'", "′", "*", "⁺", "(t+1)", "_next", " next"]
        .iter()
        .find_map(|sign| title.strip_suffix(sign))
        .map(str::trim_end)
}

/// Makes groups of columns such as `Q1, Q0, Q1+, Q0+`, where no word says which is the state.
fn pair_bit_columns(columns: &mut [Column]) {
    if !find_group(columns, Heading::State).is_empty() || columns.len() > 256 {
        return;
    }
    for next in 0..columns.len() {
        let Some(name) = present_bit(columns[next].title.text) else { continue };
        if let Some(present) = columns[..next]
            .iter()
            .position(|column| column.title.text.trim_end_matches("(t)") == name)
        {
            columns[present].group = Some(Heading::State);
            columns[next].group = Some(Heading::Next);
        }
    }
}

/// The kind and the columns of the first block in a header row. What stands beyond a blank header
/// cell may be more of it, or a legend or another block.
fn own_part<'a>(
    all: &[Column<'a>],
    body: &[Row],
    known: &mut Columns,
) -> Option<(BlockKind, Vec<Column<'a>>)> {
    let parts: Vec<&[Column]> = all.chunk_by(|a, b| a.index() + 1 == b.index()).take(32).collect();
    let first = parts.iter().position(|part| {
        part.iter().any(|column| !column.meanings.is_plain() || column.group.is_some())
    })?;
    let mut kinds = (first..parts.len())
        .filter_map(|last| Some((last, kind_of(&parts[first..=last].concat(), body, known)?)));
    let (mut last, mut kind) = kinds.next()?;
    if kind == BlockKind::States {
        (last, kind) = kinds.find(|&(_, kind)| kind != BlockKind::States).unwrap_or((last, kind));
    }
    // Another block's words do not make this one a list.
    if let Some(other) = (first + 1..=last).find(|&other| {
        kind_of(parts[other], body, known).is_some_and(|kind| kind != BlockKind::States)
    }) {
        return own_part(&parts[first..other].concat(), body, known)
            .or_else(|| own_part(parts[other], body, known));
    }
    let mut belongs =
        |part: &[Column]| kind_of(part, body, known).is_none() && holds_values(part, body);
    let end = (last + 1..parts.len()).find(|&part| !belongs(parts[part])).unwrap_or(parts.len());
    let start = (0..first).rfind(|&part| !belongs(parts[part])).map_or(0, |part| part + 1);
    Some((kind, parts[start..end].concat()))
}

fn holds_values(part: &[Column], body: &[Row]) -> bool {
    use Heading::{Action, Default, Delay, Event, Guard, Initial, Note, Outputs, Parent};
    let is_value = |row: &Row, column: &Column| {
        row.cell(column.index()).is_some_and(|cell| !cell.text.contains(' '))
    };
    let filled = body.first().is_some_and(|row| part.iter().all(|column| is_value(row, column)));
    let headed = part[0].group.is_some()
        || part[0]
            .meanings
            .has_any(&[Event, Guard, Action, Note, Outputs, Parent, Initial, Default, Delay]);
    headed
        || (filled
            && !part[0].meanings.has(Heading::Caption)
            && part.iter().all(|column| column.title.text.split(' ').count() < 4))
}

fn kind_of(columns: &[Column], body: &[Row], known: &mut Columns) -> Option<BlockKind> {
    use Heading::{
        Connect, Direction, Id, InputWord, Instance, Mode, Number, OutputWord, Parameter,
        Requirement, Setting, Signal, State, Table, To, Values,
    };
    let has = |heading| find(columns, heading).is_some();
    let surely = |heading| columns.iter().any(|column| column.meanings.surely(heading));
    let both = |a, b| {
        find(columns, a).is_some_and(|first| {
            columns.iter().any(|other| other.meanings.has(b) && other.index() != first.index())
        })
    };
    Some(match () {
        () if is_list(columns, body, known) => BlockKind::Transitions,
        () if (has(InputWord) || has(OutputWord)) && !surely(State) && columns.len() > 1 => {
            BlockKind::Words
        }
        () if both(Connect, To) && !surely(State) => BlockKind::Connections,
        () if both(Instance, Table) => BlockKind::Instances,
        () if (has(Signal) && has(Direction) || surely(Signal) && has(Values))
            && !columns[0].meanings.surely(State) =>
        {
            BlockKind::Signals
        }
        () if both(Setting, Values) => BlockKind::Settings,
        () if both(Parameter, Values) => BlockKind::Parameters,
        () if has(Requirement) && (has(Id) || has(Number)) => BlockKind::Requirements,
        () if columns[0].meanings.surely(Requirement)
            && body.first().is_some_and(|row| {
                row.cells().all(|cell| vocabulary::word(cell.text).is_plain())
            }) =>
        {
            BlockKind::Requirements
        }
        () if both(Mode, State)
            && (surely(State) || columns.iter().any(|column| column.group.is_some())) =>
        {
            BlockKind::Scenarios
        }
        () if surely(State) || (has(State) && has(Heading::Parent)) => BlockKind::States,
        () => return None,
    })
}

fn is_list(columns: &[Column], body: &[Row], known: &mut Columns) -> bool {
    let (states, nexts) = (find_group(columns, Heading::State), find_group(columns, Heading::Next));
    let ([state, ..], [next, ..]) = (&states[..], &nexts[..]) else { return false };
    let is_sure =
        |column: &Column, heading| column.group == Some(heading) || column.meanings.surely(heading);
    let more_nexts =
        columns.iter().filter(|column| column.meanings.surely(Heading::Next)).count() > 1;
    if states.len() != nexts.len() || state.index() == next.index() || more_nexts {
        return false;
    }
    let (sheet, sample) = (known.sheet, &body[..body.len().min(8)]);
    let mut targets = |column: &Column, by_name: bool| {
        let cells = sample.iter().map(|&row| text_at(sheet, row, column.index()));
        let cells = cells.filter(|cell| {
            !by_name || (integer(cell.text).is_none() && !cell.text.eq_ignore_ascii_case("any"))
        });
        cells.filter(|&cell| known.is_target(state.index(), sample[0].number, cell)).count()
    };
    if find(columns, Heading::Event).or(find(columns, Heading::Guard)).is_some() {
        return true;
    }
    // A matrix may have an event that is called `next`; its other columns hold targets too.
    let others: Vec<&Column> = columns
        .iter()
        .filter(|column| column.meanings.is_plain() && column.group.is_none())
        .take(8)
        .collect();
    let keys: Vec<&str> = sample
        .iter()
        .take_while(|row| row.number < sample[0].number + 1 + sample.len() as u32)
        .filter_map(|row| Some(row.cell(state.index())?.text))
        .collect();
    let distinct = keys.iter().enumerate().all(|(at, key)| !keys[..at].contains(key));
    let is_matrix = distinct
        && others.len()
            > usize::from(
                next.index() == state.index() + 1
                    || others.iter().all(|other| other.index() > next.index()),
            )
        && others.iter().all(|other| targets(other, true) > 0);
    let is_numbered =
        || sample.iter().any(|&row| integer(text_at(sheet, row, state.index()).text).is_some());
    !is_matrix
        && (is_sure(next, Heading::Next) && is_sure(state, Heading::State)
            || targets(next, !is_numbered()) > 0)
}
