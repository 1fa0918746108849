//! Small machines that use all of the model, under names that try to be something else.

use crate::model::{
    ACTION, Alphabet, Cube, Domain, Duration, EVENT, Kind, OutputSignal, OutputWord, Parent,
    ParentId, Places, Signal, State, StateId, StateTable, Timer, Timing, Transition, Value,
    ValueSet, WordSet,
};

#[rustfmt::skip]
const NAMES: [&str; 62] = [
    "a", "b", "c", "Idle", "door open", "initial +", "待機", "Voľné", "=1+1", "@SUM(A1)", "+x", "-y",
    "<img src=x>", "say \"hi\"\\", "\"", "a,b", "a;b", "a|b", "a/b", "two\nlines", "tab\there", "**bold**",
    "`code`", "~~gone~~", "_x0041_", "&amp;", "<!--", "[guard]", "-> x", "ACK(1,0)", "(", "#REF!", "# no",
    "// no", "-", "x", "0", "1", "007", "1-2", "3..7", "true", "no", "stay", "any", "else", "forbidden",
    "reenter", "after 3", "a && b", "!a", "State", "Next", "Note", "Guard", "Parent", "Output", "Mode",
    "Stav", "sep=;", "2-Jan", "a.b",
];
const NOTES: [&str; 7] = [
    "Plain words.",
    "=1+1",
    "- a list\n- of two",
    "a | b, \"c\"; <b>d</b>",
    "# 1",
    "*x* \\ `y`",
    "-5",
];

/// Decisions, read off a tape of random numbers so that a failure shrinks with the tape.
pub(super) struct Choices<'a> {
    tape: std::slice::Iter<'a, u16>,
}

impl<'a> Choices<'a> {
    pub(super) fn new(tape: &'a [u16]) -> Self {
        Self { tape: tape.iter() }
    }

    fn below(&mut self, count: usize) -> usize {
        (usize::from(*self.tape.next().unwrap_or(&0)) * count) >> 16
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    fn names(&mut self, count: usize) -> Vec<String> {
        let mut left = NAMES.to_vec();
        (0..count).map(|_| left.remove(self.below(left.len())).to_owned()).collect()
    }

    fn note(&mut self) -> Option<String> {
        self.one_in(4).then(|| NOTES[self.below(NOTES.len())].to_owned())
    }

    fn value(&mut self, domain: &Domain) -> Value {
        self.below(domain.last() as usize + 1) as Value
    }

    fn signal(&mut self, name: String, only_bits: bool) -> Signal {
        let domain = match self.below(if only_bits { 1 } else { 4 }) {
            0 | 1 => Domain::Bit,
            2 => Domain::integers(-2, self.below(3) as i64),
            _ => {
                let count = 1 + self.below(3);
                Domain::Names(self.names(count))
            }
        };
        Signal { note: self.note(), ..Signal::new(name, domain) }
    }

    fn signals(&mut self, only_bits: bool) -> (Vec<Signal>, Vec<OutputSignal>) {
        let (input_count, output_count) = (self.below(4), self.below(3));
        let mut names = self.names(input_count + output_count);
        let output_names = names.split_off(input_count);
        let mut inputs: Vec<_> =
            names.into_iter().map(|name| self.signal(name, only_bits)).collect();
        let mut outputs: Vec<_> =
            output_names.into_iter().map(|name| self.signal(name, only_bits)).collect();
        for output in &mut outputs {
            if matches!(output.domain, Domain::Names(_)) || self.one_in(3) {
                output.declared_default = Some(self.value(&output.domain));
            }
        }
        if !only_bits && self.one_in(3) {
            inputs.insert(
                self.below(inputs.len() + 1),
                Signal::new(EVENT, Domain::Names(self.names(3))),
            );
        }
        if !only_bits && self.one_in(3) {
            let lists = vec![vec![], vec![0], vec![1], vec![1, 0, 1]];
            outputs.push(Signal::new(ACTION, Domain::Actions { names: self.names(3), lists }));
        }
        let timed =
            |signal| OutputSignal { signal, timing: [Timing::Moore, Timing::Mealy][self.below(2)] };
        (inputs, outputs.into_iter().map(timed).collect())
    }

    fn output(&mut self, outputs: &[OutputSignal], timing: Timing) -> OutputWord {
        let value = |output: &OutputSignal| {
            (output.timing == timing && !self.one_in(4)).then(|| self.value(&output.signal.domain))
        };
        outputs.iter().map(value).collect()
    }

    pub(super) fn machine(&mut self, only_bits: bool) -> StateTable {
        let (mut signals, outputs) = self.signals(only_bits);
        let (state_count, parent_count) = (1 + self.below(4), self.below(3));
        let mut names = self.names(state_count + parent_count);
        let parent = |(index, name): (usize, String)| Parent {
            name,
            parent: index.checked_sub(1).map(ParentId::new),
            boundary: Default::default(),
            note: self.note(),
            places: Places::default(),
        };
        let parents: Vec<_> =
            names.split_off(state_count).into_iter().enumerate().map(parent).collect();
        let (mut timers, innermost) = (Vec::new(), self.below(state_count));
        let parent_timers = (0..parent_count).map(|index| Timer::Parent(ParentId::new(index)));
        for timer in [Timer::State].into_iter().chain(parent_timers) {
            if !only_bits && self.one_in(3) {
                let parent = if let Timer::Parent(id) = timer {
                    Some(parents[id.index()].name.clone())
                } else {
                    None
                };
                signals.push(Signal::new("timer", Domain::Timer { last: 2, parent }));
                timers.push(timer);
            }
        }
        let state = |(index, name): (usize, String)| {
            let depth =
                if index == innermost { parent_count } else { self.below(parent_count + 1) };
            State {
                name,
                aliases: Vec::new(),
                parent: depth.checked_sub(1).map(ParentId::new),
                output: self.output(&outputs, Timing::Moore),
                boundary: Default::default(),
                transitions: Vec::new(),
                note: self.note(),
                places: Places::default(),
            }
        };
        let mut table = StateTable {
            states: names.into_iter().enumerate().map(state).collect(),
            name: self.names(1).remove(0),
            alphabet: signals.into(),
            outputs,
            parents,
            timers,
            variables: Vec::new(),
            has_idle_event: false,
            initial: StateId::new(self.below(state_count)),
            cycle: self.one_in(3).then(|| Duration::parse("1500 us").unwrap()),
        };
        self.add_rules(&mut table);
        table
    }

    fn add_rules(&mut self, table: &mut StateTable) {
        let otherwise = self.below(6);
        for state in table.state_ids() {
            let mut rules: Vec<_> = (0..self.below(4)).map(|_| self.rule(table, state)).collect();
            let last = Transition { words: WordSet::all(), ..self.rule(table, state) };
            let set = |kind: Kind, next| {
                let output = defaults(table, kind);
                Transition { kind, next, output, otherwise: true, note: None, ..last.clone() }
            };
            rules.push(match otherwise {
                0 => set(Kind::Goto, state),
                1 => set(Kind::Goto, StateId::new(0)),
                2 => set(Kind::Forbidden, state),
                3 => set(Kind::Any, state),
                // As a minimizer leaves `otherwise` = `any`.
                4 => Transition { otherwise: true, ..last },
                _ => last,
            });
            table.states[state.index()].transitions = rules;
        }
    }

    fn rule(&mut self, table: &StateTable, state: StateId) -> Transition {
        let runs = |timer: &usize| match table.timers[*timer] {
            Timer::State => true,
            Timer::Parent(parent) => table.is_inside(state, parent),
        };
        let timers: Vec<usize> = (0..table.timers.len()).filter(runs).collect();
        let timer_signals = timers.iter().map(|&timer| table.timer_signal(timer));
        let signals: Vec<usize> = (0..table.inputs().len()).chain(timer_signals).collect();
        let words = (0..1 + self.below(2)).map(|_| self.cube(&signals, &table.alphabet)).collect();
        let kind = match self.below(8) {
            5 if !timers.is_empty() => Kind::Reenter(timers[self.below(timers.len())] as u16),
            6 => Kind::Forbidden,
            7 => Kind::Any,
            _ => Kind::Goto,
        };
        let mut output = self.output(&table.outputs, Timing::Mealy);
        if kind == Kind::Forbidden {
            output = defaults(table, kind);
        }
        Transition {
            words,
            next: if kind == Kind::Goto {
                StateId::new(self.below(table.states.len()))
            } else {
                state
            },
            kind,
            output,
            update: Default::default(),
            otherwise: false,
            note: self.note().map(Into::into),
            places: Places::default(),
        }
    }

    fn cube(&mut self, signals: &[usize], alphabet: &Alphabet) -> Cube {
        signals.iter().fold(Cube::all(), |cube, &signal| {
            let values = [0; 2].map(|_| self.value(&alphabet[signal].domain));
            let values: ValueSet = values.into_iter().map(|value| (value, value)).collect();
            if self.one_in(3) { cube } else { cube.with(signal, &values, alphabet).unwrap() }
        })
    }
}

/// The Mealy outputs where no cell gives them.
fn defaults(table: &StateTable, kind: Kind) -> OutputWord {
    let default = |output: &OutputSignal| {
        (output.timing == Timing::Mealy && kind != Kind::Any).then(|| output.signal.default())
    };
    table.outputs.iter().map(default).collect()
}
