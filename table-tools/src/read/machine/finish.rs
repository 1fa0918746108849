//! Settles the domains, and turns all that was handed in into a [`Machine`].

use rustc_hash::FxHashSet;

use super::actions::WrittenAssignment;
use super::condition::Evaluator;
use super::history::History;
use super::observe::Observed;
use super::output::{Outputs, shared};
use super::when::{Conjunct, When};
use super::{Direction, OutputCells, OutputCellsNo, Reader, Scale, SignalCell, SignalNo};
use crate::model::{
    ACTION, Alphabet, Budget, Code, Domain, Error, Finding, OutputSignal, Signal, Storage, Timing,
    limits,
};
use crate::read::spec::{Activation, Machine, Next, StateNo};

/// For each signal that goes one way, its place among those and its values.
type Scales = Vec<Option<(usize, Scale)>>;

impl Reader<'_> {
    /// `None` if there is no state at all.
    pub(in crate::read) fn finish(&mut self) -> Result<Option<Machine>, Error> {
        if self.state_names.states.is_empty() {
            return Ok(None);
        }
        self.add_idle_event();
        self.drop_timer_templates();
        let first_word = self.conditions.len();
        let as_condition = |word: &Vec<_>| When {
            parts: word.iter().copied().map(Conjunct::Values).collect(),
            ..When::default()
        };
        self.conditions.extend(self.input_words.words.iter().map(as_condition));
        let (mut conditions, mut mealy, mut moore) = (
            std::mem::take(&mut self.conditions),
            std::mem::take(&mut self.mealy),
            std::mem::take(&mut self.moore),
        );
        self.doubt_lone_zero();
        self.doubt_near_twins();
        let initial = self.initial();
        let otherwise = self.otherwise();
        let assignments = self.take_assignments(&mut mealy);
        self.refuse_idle_assignments(&assignments, &mut moore);
        self.read_guards_again(&mut conditions);
        self.read_arrows(&mut conditions);
        self.read_patterns(&mut conditions);
        let assignments = self.parse_assignments(assignments, &conditions);
        let mut seen = self.observe(&conditions, &mealy, &moore, &assignments);
        let given = mealy.iter().map(|it| &it.cells).chain(moore.iter().map(|(_, cells)| cells));
        self.doubt_named_assignments(given.flatten(), &conditions);
        self.doubt_phrases(&conditions, &mut seen);
        self.doubt_lone_x(&conditions);
        self.doubt_events_as_bits(&mut seen);
        self.doubt_entry_events(&conditions, &mut seen);
        self.check_limits()?;

        let (mut inputs, mut readable) = self.settle(Direction::In, &mut seen);
        let has_idle_event = self.default_to_idle(&mut inputs);
        let (first_variable, mut alphabet) = (inputs.len(), Alphabet::from(inputs));
        let (declared, declared_scales) = self.settle(Direction::Var, &mut seen);
        let (signals, mut scales) = self.settle(Direction::Out, &mut seen);
        let mut outputs: Vec<OutputSignal> =
            signals.into_iter().map(|signal| self.timed(signal)).collect();
        let mut variables = Vec::new();
        for no in self.signals.all() {
            let (signal, storage, scale) = match (&declared_scales[no.index()], &scales[no.index()])
            {
                (Some((at, scale)), _) => (&declared[*at], Storage::Declared, scale),
                (_, Some((at, scale))) if self.signals[no].is_held => {
                    outputs[*at].timing = Timing::Held(variables.len());
                    (&outputs[*at].signal, Storage::Held(*at), scale)
                }
                _ => continue,
            };
            self.doubt_start(signal);
            readable[no.index()] = Some((alphabet.len(), scale.clone()));
            alphabet.signals.push(signal.clone());
            variables.push(storage);
        }

        // Every signal needs its place before the first predicate takes the one after them.
        let mut history = History::after(alphabet.len());
        let timers: Vec<Option<StateNo>> = seen.timers.keys().copied().collect();
        let mut evaluator = Evaluator {
            reader: self,
            alphabet: &mut alphabet,
            inputs: &readable,
            timers: &[],
            history: &mut history,
            budget: Budget::for_rules(conditions.len()),
        };
        evaluator.note_history(&conditions, &assignments);
        variables.extend(evaluator.history.settle(evaluator.alphabet));
        let timer_signals = evaluator.reader.timer_signals(&seen);
        evaluator.alphabet.signals.extend(timer_signals);
        evaluator.timers = &timers;
        let assignments = (assignments.iter())
            .map(|cell| {
                cell.iter().filter_map(|it| evaluator.assignment(it, first_variable)).collect()
            })
            .collect();
        let mut known = FxHashSet::default();
        let mut evaluated = Vec::with_capacity(conditions.len());
        for when in &conditions {
            let condition = evaluator.condition(when)?;
            evaluated.push(Activation {
                words: shared(condition.words.clone(), &mut known),
                ..condition
            });
        }

        let named = self
            .input_words
            .names
            .iter()
            .cloned()
            .zip(evaluated.drain(first_word..).map(|word| word.words))
            .collect();

        let mut rules = std::mem::take(&mut self.rules);
        // A row that gives outputs and no target keeps them, and goes where gaps go.
        if let Some((next, _)) = otherwise {
            rules
                .iter_mut()
                .filter(|rule| rule.next == Next::Blank && rule.output != OutputCellsNo::DEFAULTS.0)
                .for_each(|rule| rule.next = next);
        }
        let mut words = Outputs { reader: self, outputs: &mut outputs, scales: &mut scales };
        let mealy_words = words.mealy(&mealy, &rules);
        words.moore(&moore);
        // Lists of actions are gathered as the cells are read.
        for (output, scale) in scales.into_iter().flatten() {
            if let Domain::Actions { .. } = scale.domain {
                outputs[output].signal.domain = scale.domain;
            }
        }
        let states = std::mem::take(&mut self.state_names.states);
        Ok(Some(Machine {
            alphabet,
            timers,
            variables,
            has_idle_event,
            assignments,
            outputs,
            states,
            initial,
            rules,
            conditions: evaluated,
            words: named,
            mealy_words,
            otherwise,
            is_kiss2: self.is_kiss2,
        }))
    }

    fn timer_signals(&self, seen: &Observed) -> Vec<Signal> {
        let signal = |(parent, &(last, place)): (&Option<StateNo>, &(_, crate::model::Place))| {
            let parent = parent.map(|parent| self.state_names.name_of(parent).to_owned());
            let name = parent
                .as_ref()
                .map_or_else(|| "timer".to_owned(), |parent| format!("timer of {parent}"));
            Signal { places: place.into(), ..Signal::new(name, Domain::Timer { last, parent }) }
        };
        seen.timers.iter().map(signal).collect()
    }

    /// Without a default a variable starts at its lowest value, which is a surprise below 0.
    fn doubt_start(&mut self, variable: &Signal) {
        if variable.declared_default.is_none() && variable.domain.low() < 0 {
            let message = format!(
                "\"{}\" starts at {}, a default that nobody declared",
                variable.name,
                variable.domain.text(0)
            );
            let finding =
                Finding::new(Code::Default, message, "give it a `Default` in the Signals block");
            self.findings.push(finding.at_all(variable.places.iter().copied()));
        }
    }

    fn observe<'t>(
        &mut self,
        conditions: &'t [When<'t>],
        mealy: &[OutputCells<'t>],
        moore: &[(StateNo, Vec<SignalCell<'t>>)],
        assignments: &[Vec<WrittenAssignment>],
    ) -> Observed<'t> {
        let mut seen = Observed::default();
        assignments.iter().flatten().for_each(|it| self.observe_assignment(it, &mut seen));
        self.add_guard_signals(conditions, &mut seen);
        for when in conditions {
            for part in &when.parts {
                match part {
                    Conjunct::Values((signal, cell)) => {
                        seen.of(*signal).cell(&self.signals[*signal], *cell, self.parameters)
                    }
                    Conjunct::Guard(guard, cell) => {
                        self.observe_guard(guard, *cell, when.state, &mut seen)
                    }
                }
            }
        }
        self.spread_numbers(&mut seen);
        let outputs = mealy
            .iter()
            .map(|output_cells| &output_cells.cells)
            .chain(moore.iter().map(|(_, cells)| cells));
        for &(signal, cell) in outputs.flatten() {
            seen.of(signal).cell(&self.signals[signal], cell, self.parameters);
        }
        seen
    }

    /// Each rule has its own copy of a condition with a timer; the original is about no state.
    fn drop_timer_templates(&mut self) {
        let mut is_used = vec![false; self.conditions.len()];
        self.rules.iter().for_each(|rule| is_used[rule.condition as usize] = true);
        for (when, _) in self
            .conditions
            .iter_mut()
            .zip(is_used)
            .filter(|(when, is_used)| !is_used && when.has_timer())
        {
            *when = When::default();
        }
    }

    fn check_limits(&self) -> Result<(), Error> {
        let counts = [
            ("states", self.state_names.states.len(), limits::STATES),
            ("signals", self.signals.entries.len(), limits::SIGNALS),
        ];
        match counts.into_iter().find(|&(_, count, limit)| count > limit) {
            Some((what, count, limit)) => Err(Error::new(format!(
                "the table has {count} {what}, past the limit of {limit} {what}; split it into a system of tables"
            ))),
            None => Ok(()),
        }
    }

    /// The signals of one direction in order, with their domains and defaults.
    fn settle(&mut self, direction: Direction, seen: &mut Observed) -> (Vec<Signal>, Scales) {
        let mut signals = Vec::new();
        let mut scales: Scales = vec![None; self.signals.entries.len()];
        for no in self.signals.in_order(direction) {
            let (entry, evidence) = (&self.signals[no], seen.of(no));
            let Some(mut scale) = entry
                .scale
                .clone()
                .or_else(|| evidence.domain(entry, &mut self.findings).map(Scale::from))
            else {
                continue;
            };
            let has_no_name = entry.name == ACTION && !entry.is_declared && scale.names.is_empty();
            if has_no_name && self.may_lack_named_actions {
                continue;
            }
            evidence.settle_notation(entry, &mut scale.domain, &mut self.findings);
            if !evidence.is_used
                && (direction == Direction::In || entry.timing.is_none())
                && !self.is_kiss2
            {
                let (what, help) = match direction {
                    Direction::In => {
                        ("no rule depends on the input", "use it in a row or a guard, or remove it")
                    }
                    Direction::Var => {
                        ("nothing reads or assigns the variable", "use it, or remove it")
                    }
                    Direction::Out => {
                        ("nothing gives the output", "give it a column, or remove it")
                    }
                };
                self.findings.push(
                    Finding::new(Code::UnusedSignal, format!("{what} \"{}\"", entry.name), help)
                        .at(entry.place),
                );
            }
            signals.push(self.signal(no, &mut scale));
            scales[no.index()] = Some((signals.len() - 1, scale));
        }
        (signals, scales)
    }

    /// A signal with its values and default.
    pub(in crate::read) fn signal(&mut self, no: SignalNo, scale: &mut Scale) -> Signal {
        let entry = &self.signals[no];
        let default = entry.default.filter(|&cell| !cell.is_spoilt() && !scale.is_free(cell));
        let declared_default = default.map(|cell| {
            scale.one(&entry.name, cell, self.parameters, &mut self.findings).unwrap_or(0)
        });
        Signal {
            name: entry.name.clone(),
            domain: scale.domain.clone(),
            is_declared: entry.is_declared,
            is_history: false,
            declared_default,
            note: entry.note.clone(),
            places: entry.place.into(),
        }
    }

    fn timed(&self, signal: Signal) -> OutputSignal {
        let timing = self.signals.exact(&signal.name).and_then(|no| self.signals[no].timing);
        OutputSignal { signal, timing: timing.map_or(Timing::Moore, |(timing, _)| timing) }
    }
}
