//! `FINGERPRINT`: a hash of behaviour and state numbering. `docs/rust.md` defines it, and no release
//! may change it.

mod hash;
mod polynomial;
mod predicates;
mod variables;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

pub(super) use self::hash::StableHash;
use self::hash::set_hash;
use self::polynomial::PolynomialHasher;
use crate::model::{Domain, Kind, Program, Signal, StateId, StateTable, Timer, Transition, Value};
use crate::system::{Source, System};

pub(super) fn constant(fingerprint: u64) -> TokenStream {
    let [a, b, c, d] = [48, 32, 16, 0].map(|shift| (fingerprint >> shift) as u16);
    let hexadecimal = format!("0x{a:04x}_{b:04x}_{c:04x}_{d:04x}").parse();
    let value = hexadecimal.unwrap_or_else(|_| Literal::u64_unsuffixed(fingerprint));
    quote! {
        /// A hash of the behaviour and of the states' numbers, whatever the table's layout.
        /// Keep it beside a stored state, to tell later whether that state belongs to this table.
        pub const FINGERPRINT: u64 = #value;
    }
}

/// That of a table by itself, or of a system.
#[cfg(feature = "cli")]
pub(crate) fn fingerprint_of(system: &System) -> u64 {
    let parts = Vec::from_iter(system.parts.iter().map(|part| of_table(&part.automaton)));
    if system.single().is_some() { parts[0] } else { of_system(system, &parts) }
}

pub(super) fn of_table(table: &StateTable) -> u64 {
    let inputs = table.inputs().iter().map(signal_hash);
    let outputs = table.outputs.iter().map(|output| signal_hash(&output.signal));
    let mut hash = StableHash::new().number(set_hash(inputs)).number(set_hash(outputs));
    hash = hash.number(table.initial.index() as u64);
    hash = hash.number(outputs_hash(table, &table.output_in(table.initial)));
    if !table.variables.is_empty() {
        hash = hash.number(variables::declarations(table));
    }
    for (state, state_hash) in table.states.iter().zip(state_hashes(table)) {
        hash = hash.number(state_hash);
        if table.outputs.is_empty() {
            // Such a table is observed through its states.
            hash = hash.text(&state.name);
        }
    }
    hash.finish()
}

/// What each state does, as one number.
fn state_hashes(table: &StateTable) -> Vec<u64> {
    let timers: Vec<u64> = table.timers.iter().map(|&timer| timer_hash(table, timer)).collect();
    let keys =
        table.alphabet[..table.timer_signal(0)].iter().map(|it| StableHash::new().text(&it.name));
    let keys = keys.chain(timers.iter().map(|&timer| StableHash::new().number(timer)));
    let mut hasher = PolynomialHasher::new(&table.alphabet, keys);
    let program = Program::of(table);
    let outcome = |id: StateId, rule: &Transition, restart_matters: &dyn Fn(usize) -> bool| {
        let kind = match rule.kind {
            Kind::Reenter(timer) if restart_matters(timer.into()) => timers[usize::from(timer)],
            kind => u64::from(kind == Kind::Forbidden),
        };
        let outputs = outputs_hash(table, &table.output_of(rule));
        let hash = StableHash::new().number(rule.next.index() as u64).number(kind).number(outputs);
        variables::assignments(table, &program.effect(id, rule))
            .map_or(hash, |it| hash.number(it))
            .finish()
    };

    // A `reenter` that restarts a timer which no outcome depends on behaves like `stay`, so it must
    // hash like `stay`.
    let mut reads = |timer: usize, id: StateId| {
        let (signal, rules) = (table.timer_signal(timer), &table.state(id).transitions);
        let mut cubes = rules.iter().flat_map(|rule| rule.words.cubes());
        cubes.any(|cube| cube.literal(signal).is_some())
            && hasher.depends_on(signal, rules, |rule| outcome(id, rule, &|_| true))
    };
    let readers =
        (0..timers.len()).map(|timer| table.state_ids().filter(|&id| reads(timer, id)).collect());
    let readers: Vec<Vec<StateId>> = readers.collect();
    let state_hash = |id: StateId| {
        let restart_matters = |timer: usize| match table.timers[timer] {
            Timer::State => readers[timer].binary_search(&id).is_ok(),
            Timer::Parent(_) => !readers[timer].is_empty(),
        };
        hasher.state_hash(&table.state(id).transitions, |rule| outcome(id, rule, &restart_matters))
    };
    table.state_ids().map(state_hash).collect()
}

/// `parts` has the fingerprint of each part's automaton.
pub(super) fn of_system(system: &System, parts: &[u64]) -> u64 {
    let source = |source: Source| match source {
        Source::Input(input) => (system.inputs[input].name.clone(), false),
        Source::Output { part, output, delayed } => {
            let part = &system.parts[part];
            (part.qualified(&part.automaton.outputs[output].signal.name), delayed)
        }
    };
    let parts = system.parts.iter().zip(parts).map(|(part, &fingerprint)| {
        let feeds = part.automaton.inputs().iter().zip(&part.feeds).map(|(input, feed)| {
            let (name, delayed) = source(feed.source);
            StableHash::new().text(&input.name).text(&name).number(delayed.into()).finish()
        });
        StableHash::new().text(&part.name).number(fingerprint).number(set_hash(feeds)).finish()
    });
    StableHash::new().number(set_hash(parts)).finish()
}

fn signal_hash(signal: &Signal) -> u64 {
    let hash = StableHash::new().text(&signal.name);
    match &signal.domain {
        Domain::Bit => hash.number(0).number(1),
        Domain::Range { low, high, notation } => {
            let hash = hash.number(*low as u64).number(*high as u64);
            if notation.decimals == 0 { hash } else { hash.number(notation.decimals.into()) }
        }
        Domain::Names(names) => {
            hash.number(set_hash(names.iter().map(|name| StableHash::new().text(name).finish())))
        }
        Domain::Actions { .. } | Domain::Timer { .. } => hash,
    }
    .finish()
}

/// A timer is known by the states that it counts in.
fn timer_hash(table: &StateTable, timer: Timer) -> u64 {
    let Timer::Parent(parent) = timer else { return StableHash::new().finish() };
    let depth = std::iter::successors(Some(parent), |id| table.parents[id.index()].parent).count();
    let inside = table.state_ids().filter(|&id| table.is_inside(id, parent));
    inside
        .fold(StableHash::new().number(depth as u64), |hash, id| hash.number(id.index() as u64))
        .finish()
}

fn outputs_hash(table: &StateTable, values: &[Value]) -> u64 {
    set_hash(table.outputs.iter().zip(values).map(|(output, &value)| {
        let hash = StableHash::new().text(&output.signal.name);
        match &output.signal.domain {
            Domain::Names(names) => hash.text(&names[value as usize]),
            Domain::Actions { names, lists } => lists[value as usize]
                .iter()
                .fold(hash, |hash, &action| hash.text(&names[action as usize])),
            _ => hash.number(value.into()),
        }
        .finish()
    }))
}
