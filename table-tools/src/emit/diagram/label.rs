//! Conditions and outputs as short lines of text: `coin [paid] / unlock`.

use std::collections::BTreeMap;

use unicode_width::UnicodeWidthStr;

use crate::model::{
    Actions, Boundary, Cube, Domain, EVENT, OutputWord, Reentry, Signal, StateId, StateTable,
    Timing, Transition, Value, ValueSet, WordSet, name,
};

/// The display width at which a label's line is broken.
const WIDTH: usize = 34;
/// Lines of one label; more would drown the picture.
const LINES: usize = 24;

/// Phrases that follow each other with spaces, and between which a line may be broken.
pub(super) type LabelText = Vec<String>;

/// A line is broken before `||` or `/` if what they begin does not fit, and else where it is full.
pub(super) fn wrapped(phrases: &[String]) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let mut was_broken = false;
    for term in phrases.chunk_by(|_, next| !next.starts_with(['|', '/'])) {
        let (start, whole) = (lines.len(), term.join(" "));
        for (index, phrase) in term.iter().enumerate() {
            let needed = if index == 0 { whole.width() } else { phrase.width() };
            let fits =
                |line: &String| line.width() + 1 + needed <= WIDTH && (index > 0 || !was_broken);
            match lines.last_mut() {
                Some(line) if fits(line) => line.extend([" ", phrase]),
                Some(_) if index > 0 && start > 0 => lines.push(format!("     {phrase}")),
                Some(_) => lines.push(format!("  {phrase}")),
                None => lines.push(phrase.clone()),
            }
        }
        was_broken = lines.len() > start + 1;
    }
    lines
}

pub(super) fn abridged(mut lines: Vec<String>) -> Vec<String> {
    if lines.len() > LINES {
        let left_out = lines.split_off(LINES - 1).len();
        lines.push(format!("… and {left_out} more lines"));
    }
    lines
}

/// The items with commas between them.
pub(super) fn listed(mut items: LabelText) -> LabelText {
    items.iter_mut().rev().skip(1).for_each(|item| item.push(','));
    items
}

/// The outputs of one timing that are not plainly off: bits by name where they are 1, actions as
/// they are, and others with their values.
pub(super) fn outputs(table: &StateTable, word: &OutputWord, timing: Timing) -> Vec<String> {
    let given = table.outputs.iter().zip(word.iter()).filter(|(output, _)| output.timing == timing);
    let shown = given.filter_map(|(output, &value)| {
        let signal = &output.signal;
        match (&signal.domain, value) {
            (Domain::Bit | Domain::Actions { .. }, Some(0)) => None,
            (Domain::Bit, Some(_)) => Some(signal.name.clone()),
            (Domain::Actions { .. }, Some(value)) => Some(signal.domain.text(value)),
            (_, Some(value)) => {
                (Some(value) != unsaid_value(signal)).then(|| valued(signal, value))
            }
            (_, None) => Some(format!("{} = -", signal.name)),
        }
    });
    shown.collect()
}

/// Named actions, then assignments.
pub(super) fn actions(table: &StateTable, actions: &Actions) -> Vec<String> {
    let names = table.action_output().map_or(&[][..], |(_, names)| names);
    let named = actions.named.iter().map(|&it| name::in_list(&names[it as usize]).into_owned());
    named.chain(actions.assignments.iter().map(|it| it.text.clone())).collect()
}

/// The lines for a state's entry and exit actions.
pub(super) fn boundary(table: &StateTable, boundary: &Boundary) -> Vec<String> {
    let line = |(lead, own): (&str, &Actions)| {
        let own = listed(actions(table, own));
        if own.is_empty() { own } else { wrapped(&[vec![lead.to_owned()], own].concat()) }
    };
    [("entry /", &boundary.entry), ("exit /", &boundary.exit)].into_iter().flat_map(line).collect()
}

/// What a transition does by itself, without the actions of the states that it leaves and enters.
pub(super) fn effects(table: &StateTable, from: StateId, transition: &Transition) -> Vec<String> {
    let list = table.action_output().map(|(output, _)| output);
    let unlisted = |(at, &value): (usize, &Option<Value>)| {
        value.map(|it| if Some(at) == list { 0 } else { it })
    };
    let mut effects = outputs(
        table,
        &transition.output.iter().enumerate().map(unlisted).collect(),
        Timing::Mealy,
    );
    effects.extend(actions(table, &table.own_actions(from, transition)));
    effects.extend(table.reentry(transition).map(|reentry| match reentry {
        Reentry::State => "reenter".to_owned(),
        Reentry::Parent(it) => format!("reenter {}", table.parents[it.index()].name),
    }));
    effects
}

pub(super) fn valued(signal: &Signal, value: Value) -> String {
    format!("{} = {}", signal.name, signal.domain.shown(value))
}

/// The declared default of a name or a number, which the caption gives once for all labels.
pub(super) fn unsaid_value(signal: &Signal) -> Option<Value> {
    signal
        .declared_default
        .filter(|_| matches!(signal.domain, Domain::Names(_) | Domain::Range { .. }))
}

/// The words as alternatives: one for each set of events, or a single one without events.
pub(super) fn alternatives(table: &StateTable, sets: &[WordSet]) -> Vec<LabelText> {
    sets.iter().flat_map(|words| alternatives_of(table, words)).collect()
}

fn alternatives_of(table: &StateTable, words: &WordSet) -> Vec<LabelText> {
    let alphabet = &table.alphabet;
    let event = table
        .inputs()
        .iter()
        .position(|input| input.name == EVENT && matches!(input.domain, Domain::Names(_)));
    let mut guards: BTreeMap<Option<ValueSet>, Vec<Cube>> = BTreeMap::new();
    for cube in words.wording().map_or(words.cubes(), |it| std::slice::from_ref(&it.columns)) {
        let events = event.and_then(|event| cube.literal(event)).map(|literal| literal.values());
        let guard = event.map_or_else(|| cube.clone(), |event| cube.without(event));
        guards.entry(events).or_default().push(guard);
    }
    let alternative = |(events, cubes): (Option<ValueSet>, Vec<Cube>)| {
        let mut guard = condition(table, &cubes);
        if let Some(wording) = words.wording() {
            let is_loose = !guard.is_empty()
                && (wording.guard.contains('|') || wording.guard.contains(" or "));
            let written = broken_at_connectives(&wording.guard);
            guard = joined(
                [guard, if is_loose { enclosed(written, '(', ')') } else { written }],
                "&& ",
            );
        }
        match event.zip(events) {
            Some((event, events)) => {
                [event_names(&alphabet[event].domain, &events), enclosed(guard, '[', ']')].concat()
            }
            None if guard.is_empty() => vec!["always".to_owned()],
            // Without brackets, a division would look like the slash before the outputs.
            None if event.is_some() || guard.iter().any(|it| it.contains('/')) => {
                enclosed(guard, '[', ']')
            }
            None => guard,
        }
    };
    guards.into_iter().map(alternative).collect()
}

fn broken_at_connectives(guard: &str) -> LabelText {
    let words: Vec<&str> = guard.split(' ').collect();
    let phrases = words.chunk_by(|_, next| !["&&", "||", "and", "or"].contains(next));
    phrases.map(|phrase| phrase.join(" ")).collect()
}

fn event_names(domain: &Domain, events: &ValueSet) -> LabelText {
    let rest = events.complement(domain.last());
    if events.len() > 2 * rest.len() + 3 {
        [vec!["any event but".to_owned()], listed(domain.listed(&rest))].concat()
    } else {
        listed(domain.listed(events))
    }
}

fn enclosed(mut phrases: LabelText, open: char, close: char) -> LabelText {
    if let Some(last) = phrases.len().checked_sub(1) {
        phrases[0].insert(0, open);
        phrases[last].push(close);
    }
    phrases
}

fn joined(operands: impl IntoIterator<Item = LabelText>, operator: &str) -> LabelText {
    let mut phrases = LabelText::new();
    for mut operand in operands.into_iter().filter(|operand| !operand.is_empty()) {
        if !phrases.is_empty() {
            operand[0].insert_str(0, operator);
        }
        phrases.append(&mut operand);
    }
    phrases
}

/// The union of cubes, with what all of them ask in front. Empty for every word.
fn condition(table: &StateTable, cubes: &[Cube]) -> LabelText {
    let terms: Vec<Vec<String>> = cubes.iter().map(|cube| literals(table, cube)).collect();
    let is_common = |literal: &&String| terms.iter().all(|term| term.contains(literal));
    let product =
        |literals: Vec<&String>| joined(literals.into_iter().map(|it| vec![it.clone()]), "&& ");
    let common: Vec<&String> = terms.iter().take(1).flatten().filter(is_common).collect();
    let rests: Vec<LabelText> = terms
        .iter()
        .map(|term| product(term.iter().filter(|it| !common.contains(it)).collect()))
        .collect();
    if rests.iter().any(Vec::is_empty) {
        return product(common);
    }
    let sum = joined(rests, "|| ");
    if common.is_empty() {
        return sum;
    }
    let sum = enclosed(sum, '(', ')');
    let unbroken = sum.join(" ");
    joined([product(common), if unbroken.width() < WIDTH { vec![unbroken] } else { sum }], "&& ")
}

fn literals(table: &StateTable, cube: &Cube) -> Vec<String> {
    let literals = cube.literals().map(|literal| {
        if let Some(predicate) = table.alphabet.predicate(literal.signal()) {
            return predicate.text(literal.contains(1));
        }
        let (signal, values) = (&table.alphabet[literal.signal()], literal.values());
        let text = signal.condition(&values);
        match (&signal.domain, table.cycle, values.intervals()) {
            (Domain::Timer { last, .. }, Some(cycle), &[(low, high)]) if high == *last => {
                format!("{text} ({})", cycle.times(u64::from(low) + u64::from(!signal.is_history)))
            }
            _ => text,
        }
    });
    literals.collect()
}
