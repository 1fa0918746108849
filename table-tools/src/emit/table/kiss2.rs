//! A table of bits as KISS2, the format of logic synthesis tools.
//!
//! KISS2 is Mealy, has no order among its lines and leaves out what nobody cares about. Its names
//! are single words, so a comment gives the full name wherever that had to change.

use std::collections::HashSet;
use std::fmt::Write;

use crate::model::{Cube, Domain, Error, Kind, Signal, StateTable, Transition, name};

pub(super) fn write(table: &StateTable) -> Result<String, Error> {
    refuse_other_signals(table)?;
    let outputs = || table.outputs.iter().map(|output| &output.signal);
    let mut notes = String::new();
    let signals = table.alphabet.iter().chain(outputs()).map(|signal| signal.name.as_str());
    let signals = words(signals.collect(), "signal", &mut notes);
    let states = table.states.iter().map(|state| state.name.as_str());
    let states = words(states.collect(), "state", &mut notes);
    let rules = || table.states.iter().flat_map(|state| &state.transitions);
    if rules().any(|rule| rule.kind == Kind::Forbidden) {
        notes += "# KISS2 cannot forbid a step. Forbidden ones stay here, as they do in `step`.\n";
    }

    let lines = lines(table, &states)?;
    let (inputs, outputs) = signals.split_at(table.alphabet.len());
    let mut text = format!(".i {}\n.o {}\n", inputs.len(), outputs.len());
    for (keyword, names) in [(".ilb", inputs), (".ob", outputs)] {
        if !names.is_empty() {
            text += &format!("{keyword} {}\n", names.join(" "));
        }
    }
    let initial = &states[table.initial.index()];
    text += &format!(".p {}\n.s {}\n.r {initial}\n", lines.len(), states.len());
    Ok(notes + &text + &lines.concat() + ".e\n")
}

fn refuse_other_signals(table: &StateTable) -> Result<(), Error> {
    if !table.variables.is_empty() {
        return Err(Error::new(format!(
            "KISS2 remembers nothing but the state, and this table has \"{}\"; export it as csv, xlsx or markdown",
            table.variable(0).name
        )));
    }
    if let Some((predicate, _)) = table.alphabet.predicates().next() {
        let text = predicate.text(true);
        return Err(Error::new(format!(
            "KISS2 has no arithmetic such as `{text}`; export it as csv, xlsx or markdown"
        )));
    }
    let outputs = table.outputs.iter().map(|output| &output.signal);
    let is_bit = |signal: &&Signal| {
        matches!(signal.domain, Domain::Bit | Domain::Range { low: 0, high: 1, .. })
    };
    let Some(signal) = table.alphabet.iter().chain(outputs).find(|signal| !is_bit(signal)) else {
        return Ok(());
    };
    let fault = match signal.domain {
        Domain::Timer { .. } => "KISS2 has no timers, and this table uses `after`".to_owned(),
        _ => format!("KISS2 has only bits, and \"{}\" is not one", signal.name),
    };
    Err(Error::new(format!("{fault}; export it as csv, xlsx or markdown")))
}

/// A distinct word for each name. Those that differ from their names are told in `notes`.
fn words(names: Vec<&str>, what: &str, notes: &mut String) -> Vec<String> {
    let plain = |name: &str| {
        let word =
            name.replace(|c: char| c.is_whitespace() || c.is_control() || "#\"".contains(c), "_");
        let starts_well = word.starts_with(|c: char| c.is_alphanumeric() || c == '_');
        if starts_well && !word.eq_ignore_ascii_case("any") { word } else { format!("_{word}") }
    };
    let mut taken: HashSet<String> = names.iter().map(|&name| name.to_owned()).collect();
    let word = |name: &str| {
        let mut word = plain(name);
        if word != name {
            while !taken.insert(word.clone()) {
                word.push('_');
            }
            let _ = writeln!(notes, "# {what} {word} {}", name::quoted(&name.replace('\n', " ")));
        }
        word
    };
    names.into_iter().map(word).collect()
}

fn lines(table: &StateTable, states: &[String]) -> Result<Vec<String>, Error> {
    let mut budget = table.budget();
    let mut lines = Vec::new();
    let line = |fields: [&str; 4]| {
        fields.into_iter().filter(|field| !field.is_empty()).collect::<Vec<_>>().join(" ") + "\n"
    };
    for (id, state) in table.state_ids().zip(&table.states) {
        let (name, before) = (&states[id.index()], lines.len());
        for (rule, words) in state.transitions.iter().zip(table.partition(id, &mut budget)?) {
            let is_free = rule.kind == Kind::Any;
            let next = if is_free { "*" } else { &states[rule.next.index()] };
            let output = output_bits(table, rule);
            if !is_free || output.contains(['0', '1']) {
                let words = words.reduced(&table.alphabet);
                let cubes = words.cubes().iter();
                lines.extend(
                    cubes.map(|cube| line([&input_bits(table, cube), name, next, &output])),
                );
            }
        }
        if lines.len() == before {
            // Only a line makes a state known.
            let output = "-".repeat(table.outputs.len());
            lines.push(line([&input_bits(table, &Cube::all()), name, "*", &output]));
        }
    }
    Ok(lines)
}

fn input_bits(table: &StateTable, cube: &Cube) -> String {
    let mut bits = vec!['-'; table.alphabet.len()];
    for literal in cube.literals() {
        bits[literal.signal()] = if literal.contains(1) { '1' } else { '0' };
    }
    bits.into_iter().collect()
}

fn output_bits(table: &StateTable, rule: &Transition) -> String {
    let entered = &table.state(rule.next).output;
    let bit = |(index, output): (usize, &crate::model::OutputSignal)| {
        // A don't-care reads back with the default 0, so one whose default is 1 must say so.
        let default = output.signal.declared_default.filter(|&default| default == 1);
        match rule.output[index].or(entered[index]).or(default) {
            Some(0) => '0',
            Some(_) => '1',
            None => '-',
        }
    };
    table.outputs.iter().enumerate().map(bit).collect()
}
