//! What two systems show, and where their signals differ.

use crate::compare::explore::inputs::{common_values, names, partners};
use crate::model::{
    ACTION, Domain, Kind, Places, Signal, StateId, StateTable, Timing, Transition, Value, ValueSet,
};
use crate::system::{Conversion, System};

/// Something that one part shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aspect {
    /// Never a held output, which is observed as its variable.
    Output(usize),
    Variable(usize),
    /// A table without outputs is observed through its states.
    State,
}

/// Something that both systems show under one name.
#[derive(Debug, Clone)]
pub(super) struct Observable {
    pub(super) name: String,
    /// For each system, a part and its aspect; `None` for the actions of one that has none.
    pub(super) sides: [Option<(usize, Aspect)>; 2],
    /// Both give equal values equal texts.
    pub(super) is_alike: bool,
}

/// A signal, or some values of one, that only one system has.
#[derive(Debug, Clone)]
pub(crate) struct Surplus {
    pub(crate) side: usize,
    pub(crate) name: String,
    pub(crate) what: Extra,
    pub(crate) places: Places,
}

/// What only one system has.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Extra {
    Input,
    Output,
    /// An index into the system's inputs, and the values.
    Values(usize, ValueSet),
}

impl Aspect {
    pub(super) fn of_output(table: &StateTable, output: usize) -> Self {
        match table.outputs[output].timing {
            Timing::Held(variable) => Self::Variable(variable),
            Timing::Moore | Timing::Mealy => Self::Output(output),
        }
    }

    pub(super) fn text(
        self,
        table: &StateTable,
        state: StateId,
        output: impl Fn(usize) -> Value,
        variables: &[Value],
    ) -> String {
        match self {
            Self::Output(at) => table.outputs[at].signal.domain.text(output(at)),
            Self::Variable(at) => table.variable(at).domain.text(variables[at]),
            Self::State => table.state(state).name.clone(),
        }
    }

    /// Whether it has a value before the first step. The actions then are those of the entry.
    pub(super) fn shows_at_start(self, table: &StateTable) -> bool {
        let Self::Output(output) = self else { return true };
        table.outputs[output].timing != Timing::Mealy
            || table.action_output().is_some_and(|it| it.0 == output)
    }

    /// Its value after a transition that leaves these variables; `None` for a don't-care.
    pub(super) fn demanded(
        self,
        table: &StateTable,
        transition: &Transition,
        variables: &[Value],
    ) -> Option<Value> {
        let entered = (transition.kind != Kind::Any).then_some(transition.next);
        match self {
            Self::Output(output) => {
                transition.output[output].or_else(|| table.given_in(entered?, output))
            }
            Self::Variable(variable) => entered.map(|_| variables[variable]),
            Self::State => entered.map(|state| state.index() as Value),
        }
    }
}

/// What the systems are compared by, and the outputs that only one has.
pub(super) fn observed(systems: [&System; 2]) -> (Vec<Observable>, Vec<Surplus>) {
    let outputs = systems.map(outputs);
    let names = outputs.each_ref().map(|all| all.iter().map(|it| it.0.clone()).collect::<Vec<_>>());
    let (mut observed, mut surplus) = (Vec::new(), Vec::new());
    for side in 0..2 {
        let partners = partners(&names[side], &names[1 - side]);
        for ((name, at, signal), partner) in outputs[side].iter().cloned().zip(partners) {
            let other = partner.map(|partner| &outputs[1 - side][partner]);
            let mut sides = [Some(at), other.map(|it| it.1)];
            sides.rotate_left(side);
            let is_alike = other.is_some_and(|it| it.2.domain == signal.domain);
            match other {
                None if signal.name != ACTION => {
                    surplus.push(Surplus {
                        side,
                        name,
                        what: Extra::Output,
                        places: signal.places.clone(),
                    });
                }
                Some(_) if side == 1 => {}
                _ => observed.push(Observable { name, sides, is_alike }),
            }
        }
    }
    for (index, partner) in part_partners(systems).into_iter().enumerate() {
        let Some(partner) = partner else { continue };
        let parts = [&systems[0].parts[index], &systems[1].parts[partner]];
        if parts.iter().any(|part| part.automaton.outputs.is_empty()) {
            let sides = [index, partner].map(|part| Some((part, Aspect::State)));
            observed.push(Observable { name: parts[0].qualified("state"), sides, is_alike: false });
        }
        // A variable that only one has is its own way to remember, as a state is.
        let [old, new] = parts.map(|part| &part.automaton);
        for ours in old.declared_variables() {
            let signal = old.variable(ours);
            let Some(theirs) =
                new.declared_variables().find(|&it| new.variable(it).name == signal.name)
            else {
                continue;
            };
            let sides = [(index, ours), (partner, theirs)]
                .map(|(part, it)| Some((part, Aspect::Variable(it))));
            let is_alike = signal.domain == new.variable(theirs).domain;
            observed.push(Observable { name: parts[0].qualified(&signal.name), sides, is_alike });
        }
    }
    for (side, system) in systems.into_iter().enumerate() {
        let partners = part_partners([system, systems[1 - side]]);
        let alone = system.parts.iter().zip(partners).filter(|(_, partner)| partner.is_none());
        surplus.extend(alone.filter(|(part, _)| part.automaton.outputs.is_empty()).map(
            |(part, _)| Surplus {
                side,
                name: part.qualified("state"),
                what: Extra::Output,
                places: part.places.clone(),
            },
        ));
    }
    (observed, surplus)
}

fn outputs(system: &System) -> Vec<(String, (usize, Aspect), &Signal)> {
    let parts = system.parts.iter().enumerate();
    let outputs = parts.flat_map(|(index, part)| {
        part.automaton.outputs.iter().enumerate().map(move |(at, output)| {
            (
                part.qualified(&output.signal.name),
                (index, Aspect::of_output(&part.automaton, at)),
                &output.signal,
            )
        })
    });
    outputs.collect()
}

/// For each part of the first system, the one of that name in the second.
pub(super) fn part_partners(systems: [&System; 2]) -> Vec<Option<usize>> {
    let names = systems.map(|it| it.parts.iter().map(|part| part.name.clone()).collect::<Vec<_>>());
    partners(&names[0], &names[1])
}

/// The inputs, and the values of inputs, that only one system has.
pub(super) fn surplus_inputs(systems: [&System; 2]) -> Vec<Surplus> {
    let mut surplus = Vec::new();
    for side in 0..2 {
        let (ours, theirs) = (&systems[side].inputs, &systems[1 - side].inputs);
        for (input, partner) in partners(&names(ours), &names(theirs)).into_iter().enumerate() {
            let signal = &ours[input];
            let what = match partner.map(|it| own_values(&signal.domain, &theirs[it].domain)) {
                None => Extra::Input,
                Some(values) if values.is_empty() => continue,
                Some(values) => Extra::Values(input, values),
            };
            surplus.push(Surplus {
                side,
                name: signal.name.clone(),
                what,
                places: signal.places.clone(),
            });
        }
    }
    surplus
}

/// The values of `ours` that `theirs` lacks.
fn own_values(ours: &Domain, theirs: &Domain) -> ValueSet {
    let shared = match common_values(ours, theirs) {
        Some((last, [Conversion::Offset(offset), _])) => ValueSet::between(offset, offset + last),
        Some((_, [Conversion::Names(values), _])) => values.iter().map(|&it| (it, it)).collect(),
        None => ValueSet::default(),
    };
    shared.complement(ours.last())
}
