//! Joins instances by their connections into one flat system.

use std::collections::HashMap;

use super::order::order;
use super::{Conversion, Feed, Part, Source, System};
use crate::model::name::{self, Names};
use crate::model::{Code, Domain, Duration, Finding, Place, Signal, Timing};
use crate::read::{Connection, Mention, Wiring};

/// What a name in a connection is.
#[derive(Clone, Copy)]
enum End {
    /// An index into the open inputs.
    Input(usize),
    Output {
        part: usize,
        output: usize,
    },
}

/// The parts of all instances side by side, before any connection is made.
#[derive(Default)]
struct Board {
    parts: Vec<Part>,
    /// The system's own inputs, then those that the instances leave open.
    inputs: Vec<Signal>,
    own_inputs: usize,
    names: Names,
    ends: Vec<End>,
    /// The instances whose tables have errors; nothing can be said of their signals.
    unknown: Vec<String>,
}

/// `members` has each instance's system, or `None` for one with an error.
pub(crate) fn link(
    name: &str,
    wiring: &Wiring,
    members: &[Option<&System>],
    cycle: Option<Duration>,
    findings: &mut Vec<Finding>,
) -> Option<System> {
    let mut board = Board { own_inputs: wiring.inputs.len(), ..Board::default() };
    wiring.inputs.iter().for_each(|input| board.add_input(input.clone()));
    let mut cycle = cycle.map(|cycle| (cycle, None));
    let mut seen = HashMap::new();
    for (instance, member) in wiring.instances.iter().zip(members) {
        let Mention { name, place } = &instance.name;
        if let Some(first) = seen.insert(name, *place) {
            findings.push(
                Finding::new(
                    Code::Conflict,
                    format!("two instances have the name \"{name}\""),
                    "rename one",
                )
                .at(*place)
                .at(first),
            );
        } else if let Some(member) = member {
            board.add(&instance.name, member);
            findings.extend(member.cycle.and_then(|own| {
                cycle_fault(&instance.name, own, *cycle.get_or_insert((own, Some(*place))))
            }));
        } else {
            board.unknown.push(format!("{name}."));
        }
    }
    let mut drivers: Vec<Option<(Feed, &Connection)>> = vec![None; board.inputs.len()];
    for connection in &wiring.connections {
        let Some((input, feed)) = board.connect(connection, findings) else { continue };
        if let Some((_, first)) = drivers[input].replace((feed, connection)) {
            let message = format!(
                "both \"{}\" and \"{}\" drive the input \"{}\"",
                first.from.name, connection.from.name, board.inputs[input].name
            );
            findings.push(
                Finding::new(
                    Code::Conflict,
                    message,
                    "keep one, or join the two in a table of their own",
                )
                .at(first.to.place)
                .at(connection.to.place),
            );
        }
    }
    for (index, input) in wiring.inputs.iter().enumerate() {
        if !drivers.iter().flatten().any(|(feed, _)| feed.source == Source::Input(index))
            && board.unknown.is_empty()
        {
            let finding = Finding::new(
                Code::UnusedSignal,
                format!("the input \"{}\" is connected to nothing", input.name),
                "connect it, or remove it",
            );
            findings.push(finding.at_all(input.places.iter().copied()));
        }
    }
    let (parts, inputs) = board.wired(&drivers);
    let order = order(&parts).map_err(|finding| findings.push(*finding)).ok()?;
    (!parts.is_empty()).then(|| System {
        name: name.to_owned(),
        parts,
        inputs,
        order,
        monitors: Vec::new(),
        cycle: cycle.map(|(cycle, _)| cycle),
    })
}

fn cycle_fault(
    instance: &Mention,
    own: Duration,
    (cycle, first): (Duration, Option<Place>),
) -> Option<Finding> {
    let message =
        format!("\"{}\" has a cycle of {own}, but the system steps every {cycle}", instance.name);
    (own != cycle).then(|| {
        Finding::new(
            Code::Conflict,
            message,
            "all instances step together: set one `cycle`, in the system",
        )
        .at(instance.place)
        .at_all(first)
    })
}

impl Board {
    fn name(&mut self, name: &str, end: End) {
        if self.names.add(name) == self.ends.len() {
            self.ends.push(end);
        }
    }

    fn add_input(&mut self, input: Signal) {
        self.name(&input.name, End::Input(self.inputs.len()));
        self.inputs.push(input);
    }

    fn add(&mut self, instance: &Mention, member: &System) {
        let (first_part, first_input) = (self.parts.len(), self.inputs.len());
        for input in &member.inputs {
            self.add_input(Signal {
                name: format!("{}.{}", instance.name, input.name),
                ..input.clone()
            });
        }
        for part in &member.parts {
            let mut part = part.clone();
            part.name = if part.name.is_empty() {
                instance.name.clone()
            } else {
                format!("{}.{}", instance.name, part.name)
            };
            part.places = part.places.joined(&instance.place.into());
            for feed in &mut part.feeds {
                match &mut feed.source {
                    Source::Input(input) => *input += first_input,
                    Source::Output { part, .. } => *part += first_part,
                }
            }
            for (output, given) in part.automaton.outputs.iter().enumerate() {
                self.name(
                    &part.qualified(&given.signal.name),
                    End::Output { part: self.parts.len(), output },
                );
            }
            self.parts.push(part);
        }
    }

    fn end(&self, mention: &Mention, findings: &mut Vec<Finding>) -> Option<End> {
        let end = self.names.find(&mention.name).map(|index| self.ends[index]);
        if end.is_none() && !self.unknown.iter().any(|instance| mention.name.starts_with(instance))
        {
            let help = self.names.suggestion(&mention.name).unwrap_or_else(|| {
                "write `instance.signal`, or declare an input of the system in a Signals block"
                    .to_owned()
            });
            findings.push(
                Finding::new(
                    Code::BadValue,
                    format!("there is no open signal \"{}\"", mention.name),
                    help,
                )
                .at(mention.place),
            );
        }
        end
    }

    /// The input that a connection drives, and how.
    fn connect(
        &self,
        connection: &Connection,
        findings: &mut Vec<Finding>,
    ) -> Option<(usize, Feed)> {
        let Connection { from, to, delayed } = connection;
        let (source, target) = (self.end(from, findings), self.end(to, findings));
        let mut fault = |at: &Mention, what: &str, help: &str| {
            findings.push(
                Finding::new(Code::BadValue, format!("\"{}\" {what}", at.name), help).at(at.place),
            )
        };
        let input = match target? {
            End::Input(input) if input >= self.own_inputs => input,
            _ => {
                fault(
                    to,
                    "is no input of an instance",
                    "write the output under `Connect`, and the input under `To`",
                );
                return None;
            }
        };
        let (source, signal) = match source? {
            End::Output { part, output } => (
                Source::Output { part, output, delayed: delayed.unwrap_or(true) },
                &self.parts[part].automaton.outputs[output].signal,
            ),
            End::Input(own) if own < self.own_inputs && *delayed != Some(true) => {
                (Source::Input(own), &self.inputs[own])
            }
            End::Input(own) if own < self.own_inputs => {
                fault(
                    from,
                    "is an input of the system, which arrives without delay",
                    "clear the `Delay`",
                );
                return None;
            }
            End::Input(_) => {
                fault(
                    from,
                    "is an input, and cannot drive another",
                    "to share an input, declare it in the system's Signals block and connect that to both",
                );
                return None;
            }
        };
        if let Source::Output { part, output, delayed: true } = source {
            let given = &self.parts[part].automaton.outputs[output];
            findings.extend(given.missing_default().filter(|_| given.timing == Timing::Mealy).map(
                |finding| {
                    finding
                        .at(from.place)
                        .detail("a delayed connection delivers it in the first step")
                },
            ));
        }
        let Some(conversion) = Conversion::between(&signal.domain, &self.inputs[input].domain)
        else {
            let message = format!(
                "\"{}\" ({}) does not fit \"{}\" ({})",
                from.name,
                summary(&signal.domain),
                to.name,
                summary(&self.inputs[input].domain)
            );
            findings.push(
                Finding::new(
                    Code::BadValue,
                    message,
                    "declare the input with every value that the output can have",
                )
                .at(to.place)
                .at(from.place),
            );
            return None;
        };
        Some((
            input,
            Feed { source, conversion, places: [from.place, to.place].into_iter().collect() },
        ))
    }

    /// The parts with their connections made, and the inputs that are still open.
    fn wired(mut self, drivers: &[Option<(Feed, &Connection)>]) -> (Vec<Part>, Vec<Signal>) {
        let open: Vec<usize> =
            (0..drivers.len()).filter(|&input| drivers[input].is_none()).collect();
        for feed in self.parts.iter_mut().flat_map(|part| &mut part.feeds) {
            if let Source::Input(input) = feed.source
                && let Some((driver, _)) = &drivers[input]
            {
                *feed = Feed {
                    source: driver.source,
                    conversion: driver.conversion.then(&feed.conversion),
                    places: driver.places.joined(&feed.places),
                };
            }
            if let Source::Input(input) = &mut feed.source {
                *input = open.partition_point(|other| other < input);
            }
        }
        (self.parts, open.into_iter().map(|input| self.inputs[input].clone()).collect())
    }
}

fn summary(domain: &Domain) -> String {
    match domain {
        Domain::Bit => "a bit".to_owned(),
        Domain::Names(names) => name::abridged(names.iter().cloned(), ", "),
        Domain::Range { .. } => domain.range_text(),
        Domain::Actions { .. } | Domain::Timer { .. } => "a list of actions".to_owned(),
    }
}
