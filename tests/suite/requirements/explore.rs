//! Lists every moment of a random design, by its reference interpreter.

use std::collections::HashMap;

use table_tests::random::{Design, InstanceSnapshot, Kind, Signal, Snapshot, Source, Table, words};

use super::explicit::{Graph, Moment};
use super::sentence::{Role, Subject, Values};

/// A design with more steps between its moments than this is not listed.
const MOST_STEPS: usize = 20_000;

/// Where the instances are, and what each of them has just read; `None` at the start.
type Key = (Snapshot, Option<Vec<Vec<usize>>>);

pub(super) fn subjects(design: &Design) -> Vec<Subject> {
    let mut subjects = Vec::new();
    for instance in &design.instances {
        let table = &design.tables[instance.table];
        let subject = |signal: &Signal, role| {
            let number = |text: Option<&String>| text.unwrap().parse().unwrap();
            let values = match signal.kind {
                Kind::Bit => Values::Bit,
                Kind::Names => Values::Names(signal.values.clone()),
                Kind::Integer => {
                    Values::Range(number(signal.values.first()), number(signal.values.last()))
                }
                Kind::Actions => Values::Actions(vec!["ring".to_owned(), "log".to_owned()]),
            };
            Subject { name: instance.qualified(&signal.name), role, values }
        };
        let role = |source: &Source| {
            if matches!(source, Source::Input(_)) { Role::Input } else { Role::Connected }
        };
        subjects.extend(
            table
                .inputs
                .iter()
                .zip(&instance.sources)
                .map(|(input, source)| subject(input, role(source))),
        );
        subjects.extend(
            table.outputs.iter().map(|output| {
                subject(output, if output.is_moore { Role::Held } else { Role::Mealy })
            }),
        );
        subjects.extend(table.declared_variables().map(|variable| subject(variable, Role::Held)));
        let names = Values::Names(table.states.iter().map(|state| state.name.clone()).collect());
        subjects.extend(vec![
            Subject {
                name: instance.qualified("state"),
                role: Role::Held,
                values: names
            };
            2
        ]);
    }
    subjects
}

/// With `anywhere`, also the moments from every state and count. `None` if there are too many.
pub(super) fn graph(design: &Design, anywhere: bool) -> Option<Graph> {
    let words = design.words();
    let starts = [design.start()].into_iter().chain(if anywhere {
        every_start(design)?
    } else {
        Vec::new()
    });
    let mut keys: Vec<Key> = starts.map(|start| (start, None)).collect();
    let (mut indices, mut known): (HashMap<Key, usize>, HashMap<Snapshot, Vec<usize>>) =
        Default::default();
    let mut next = Vec::new();
    while let Some((now, _)) = keys.get(next.len()).cloned() {
        if keys.len() * words.len() > MOST_STEPS {
            return None;
        }
        let mut step = |word: &Vec<usize>| {
            let read = (0..design.instances.len())
                .map(|instance| design.inputs_of(instance, &now, word))
                .collect();
            *indices.entry((design.step(&now, word), Some(read))).or_insert_with_key(|key| {
                keys.push(key.clone());
                keys.len() - 1
            })
        };
        next.push(
            known
                .entry(now.clone())
                .or_insert_with(|| words.iter().map(&mut step).collect())
                .clone(),
        );
    }
    Some(Graph {
        moments: keys.iter().map(|key| moment(design, key)).collect(),
        next,
        fairness: Vec::new(),
    })
}

fn every_start(design: &Design) -> Option<Vec<Snapshot>> {
    design.instances.iter().try_fold(
        vec![Snapshot { instances: Vec::new() }],
        |starts, instance| {
            // What `previous` remembers is the product's choice, so its values cannot be listed here.
            let table =
                Some(&design.tables[instance.table]).filter(|table| table.earlier.is_empty())?;
            let own = instance_starts(table);
            let with = |start: &Snapshot, own: &InstanceSnapshot| Snapshot {
                instances: [&start.instances[..], std::slice::from_ref(own)].concat(),
            };
            (starts.len() * own.len() < MOST_STEPS / 10).then(|| {
                starts.iter().flat_map(|start| own.iter().map(|own| with(start, own))).collect()
            })
        },
    )
}

fn instance_starts(table: &Table) -> Vec<InstanceSnapshot> {
    let aged = |starts: Vec<InstanceSnapshot>, state: usize| {
        let with_age = |start: &InstanceSnapshot, age| {
            let mut start = start.clone();
            start.timers[state] = age;
            start
        };
        (0..=table.timer_limit())
            .flat_map(|age| starts.iter().map(move |start| with_age(start, age)))
            .collect()
    };
    let valuations = words(&table.variables.iter().map(|it| it.signal.clone()).collect::<Vec<_>>());
    let starts = |leaf| valuations.iter().map(|values| table.at(leaf, values.clone())).collect();
    let leaves = table.leaves().into_iter();
    leaves
        .flat_map(|leaf| table.with_ancestors(leaf).into_iter().fold(starts(leaf), aged))
        .collect()
}

fn moment(design: &Design, (now, read): &Key) -> Moment {
    let mut moment = Moment { started: read.is_some(), ..Moment::default() };
    for (index, (instance, now)) in design.instances.iter().zip(&now.instances).enumerate() {
        let table = &design.tables[instance.table];
        let inputs = read.as_ref().map_or(vec![0; table.inputs.len()], |read| read[index].clone());
        for (signal, &value) in table
            .inputs
            .iter()
            .zip(&inputs)
            .chain(table.outputs.iter().zip(&now.outputs))
            .chain(table.declared_variables().zip(&now.variables))
        {
            moment.values.insert(
                instance.qualified(&signal.name),
                signal.values[value].split(", ").map(str::to_owned).collect(),
            );
        }
        let around: Vec<String> = table
            .with_ancestors(now.state)
            .iter()
            .map(|&state| table.states[state].name.clone())
            .collect();
        moment.states.push(if instance.name.is_empty() {
            around[0].clone()
        } else {
            format!("{}={}", instance.name, around[0])
        });
        moment.values.insert(instance.qualified("state"), around);
        moment.forbidden |= now.forbidden;
        moment.overflows |= now.overflows;
    }
    moment
}
