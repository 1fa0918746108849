//! Any machine, exported and read back, is the same machine on every word.

mod machines;

use proptest::prelude::*;

use super::{SheetFormat, TableFormat, write};
use crate::analyze::Automaton;
use crate::model::{Domain, Kind, Signal, StateId, StateTable, Timer, Value};
use crate::system::System;
use crate::{Options, Table};
use machines::Choices;

fn read_back(table: &StateTable, extension: &str) -> Automaton {
    let system = System::of(Automaton::checked(table.clone()).unwrap(), false);
    let format =
        SheetFormat::of_extension(extension).map_or(TableFormat::Kiss2, TableFormat::Sheet);
    let no_requirements = Table::from_bytes("a.csv", "State,Event,Next\nA,go,A", &Options::new());
    let bytes = write(&no_requirements.unwrap().design, &system, format).unwrap();
    let read = Table::from_bytes(&format!("file.{extension}"), &*bytes, &Options::new()).unwrap();
    let Some(system) = &read.design.system else {
        let text = if format == TableFormat::Sheet(SheetFormat::Xlsx) { &[] } else { &bytes[..] };
        panic!("{}\n{}", String::from_utf8_lossy(text), read.report(Vec::new()));
    };
    system.single().unwrap().clone()
}

/// All that the table says apart from its rules, without the cells that it came from.
fn declarations(table: &StateTable) -> Vec<String> {
    let signal = |signal: &Signal| {
        let default = signal.declared_default.map(|value| signal.domain.text(value));
        let values = match &signal.domain {
            Domain::Actions { names, .. } => format!("{names:?}"),
            domain => format!("{domain:?}"),
        };
        format!("{:?} {values} {default:?} {:?}", signal.name, signal.note)
    };
    let mut lines = vec![format!("{:?} {:?} {:?}", table.name, table.initial, table.cycle)];
    lines.extend(table.inputs().iter().map(signal));
    lines.extend(
        table.outputs.iter().map(|out| format!("{} {:?}", signal(&out.signal), out.timing)),
    );
    lines.extend(
        table.parents.iter().map(|it| format!("{:?} {:?} {:?}", it.name, it.parent, it.note)),
    );
    lines.extend(table.states.iter().map(|it| {
        format!("{:?} {:?} {:?} {:?}", it.name, it.parent, it.note, texts(table, &it.output))
    }));
    lines
}

fn texts(table: &StateTable, word: &[Option<Value>]) -> Vec<Option<String>> {
    let outputs = table.outputs.iter().zip(word);
    outputs.map(|(output, value)| value.map(|value| output.signal.domain.text(value))).collect()
}

fn every_word(table: &StateTable) -> Vec<Vec<Value>> {
    table.alphabet.iter().fold(vec![Vec::new()], |words, signal| {
        let longer = |word: Vec<Value>| {
            (0..=signal.domain.last()).map(move |value| [&word[..], &[value]].concat())
        };
        words.into_iter().flat_map(longer).collect()
    })
}

/// What `table` does on a word of `original`, whose timers may be others and count further.
fn answer(
    table: &StateTable,
    state: StateId,
    original: &StateTable,
    word: &[Value],
    kept: &[Timer],
) -> String {
    let steps = |(index, timer): (usize, &Timer)| {
        let own = original.timers.iter().position(|own| own == timer);
        let last = table.alphabet.last_value(table.timer_signal(index));
        own.map_or(0, |own| word[original.timer_signal(own)]).min(last)
    };
    let inputs = word[..table.inputs().len()].iter().copied();
    let word: Vec<Value> = inputs.chain(table.timers.iter().enumerate().map(steps)).collect();
    let rule =
        table.state(state).transitions.iter().find(|rule| rule.words.contains(&word)).unwrap();
    // To restart a timer that no rule reads is to stay.
    let is_read = |timer: u16| kept.contains(&table.timers[usize::from(timer)]);
    let kind = match rule.kind {
        Kind::Reenter(timer) if is_read(timer) => format!("{:?}", table.timers[usize::from(timer)]),
        Kind::Reenter(_) => "Goto".to_owned(),
        kind => format!("{kind:?}"),
    };
    format!("{kind} {:?} {:?} {:?}", rule.next, texts(table, &rule.output), rule.note)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("FUZZ_ROUNDS").map_or(200, |rounds| rounds.parse().unwrap()),
        rng_seed: proptest::test_runner::RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_table_reads_back_with_all_that_it_says(
        tape in prop::collection::vec(any::<u16>(), 400),
        extension in prop::sample::select(vec!["csv", "csv", "md", "md", "xlsx"]),
    ) {
        let table = Choices::new(&tape).machine(false);
        let read = read_back(&table, extension);
        prop_assert_eq!(declarations(&read), declarations(&table));
        for word in every_word(&table) {
            for state in table.state_ids() {
                prop_assert_eq!(answer(&read, state, &table, &word, &read.timers), answer(&table, state, &table, &word, &read.timers));
            }
        }
    }

    #[test]
    fn a_table_of_bits_steps_alike_as_kiss2(tape in prop::collection::vec(any::<u16>(), 400)) {
        let table = Automaton::checked(Choices::new(&tape).machine(true)).unwrap();
        let read = read_back(&table, "kiss2");
        let name = |table: &Automaton, state| table.state(state).name.replace('\n', " ");
        let step = |table: &Automaton, state: StateId, word: &[Value]| {
            let rule = &table.state(state).transitions[crate::model::Program::of(table).firing(state, word)];
            (rule.kind != Kind::Any).then(|| (name(table, rule.next), table.output_of(rule)))
        };
        prop_assert_eq!(name(&read, read.initial), name(&table, table.initial));
        prop_assert_eq!(read.states.len(), table.states.len());
        for state in table.state_ids() {
            let same = read.state_ids().find(|&own| name(&read, own) == name(&table, state)).unwrap();
            for word in every_word(&table) {
                prop_assert_eq!(step(&read, same, &word), step(&table, state, &word));
            }
        }
    }
}
