//! The table as `match`es: an arm for each state, and in it an arm for each rule, with its cells.
//!
//! Rules keep their order and their cubes, so the code is as long as the table however many words
//! there are, and the compiler proves once more that no word is left out.

use super::code::{Code, emit};
use super::identifier::stem;
use super::names::Named;
use super::patterns::Patterns;
use super::words::output_literal;
use crate::model::{Cube, Kind, Place, StateId, Transition, name};
use crate::read::Sources;

/// The compiler's time is quadratic in the states and in the arms of one function. A table above
/// either bound is cut into pages of about [`PAGE`] arms.
const MOST_STATES: usize = 2_000;
const MOST_ARMS: usize = 20_000;
const PAGE: usize = 500;

/// The compiler's proof that patterns are exhaustive can be exponential in the signals that they
/// test. A state that tests more than this many, in more cubes than this, uses guards instead.
const MOST_FOR_PATTERNS: usize = 12;

/// One function of a state, and perhaps of the word read.
struct Function<'a> {
    name: &'a str,
    returns: &'a str,
    /// Its arguments after the state.
    reads: Reads,
    /// A value of the right type, for the arms that only a paged function has and never reaches.
    filler: &'a str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reads {
    Nothing,
    Timers,
    InputAndTimers,
}

/// Writes the functions that say what one table does.
pub(super) struct Rules<'a> {
    named: &'a Named<'a>,
    sources: &'a Sources,
    patterns: Patterns<'a>,
}

/// A rule, and what the function returns when it fires.
type Arm<'a> = (&'a Transition, String);

impl<'a> Rules<'a> {
    pub(super) fn new(named: &'a Named<'a>, sources: &'a Sources) -> Self {
        Self { named, sources, patterns: Patterns::new(named) }
    }

    pub(super) fn write(&mut self, code: &mut Code) {
        let named = self.named;
        code.line("/// The state after one step. The first arm that matches fires.");
        let transition = Function {
            name: "transition",
            returns: "State",
            reads: Reads::InputAndTimers,
            filler: "state",
        };
        self.write_by_rule(code, &transition, |rule| named.state(rule.next));
        self.write_outputs(code);

        code.line("/// Whether the table says that this step must not happen.");
        self.write_test(code, "forbidden", Kind::Forbidden);
        for (index, timer) in named.timers.iter().enumerate() {
            if let Some(name) = reenter_function(named, index) {
                emit!(
                    code,
                    "/// Whether a `reenter` cell restarts [`Timers::{}`].",
                    stem(&timer.name)
                );
                self.write_test(code, &name, Kind::Reenter(index as u16));
            }
        }
    }

    fn write_outputs(&mut self, code: &mut Code) {
        let (named, table) = (self.named, self.named.table);
        let function =
            |name, reads| Function { name, returns: "Output", reads, filler: "Output::DEFAULT" };
        let resting = if table.is_mealy() {
            code.line("/// What a step from this state returns.");
            self.write_by_rule(code, &function("output", Reads::InputAndTimers), |rule| {
                output_literal(&named.outputs, &table.output_of(rule))
            });
            code.line("/// What shows before any step: the state's own outputs, and the others' defaults.");
            function("initial_output", Reads::Nothing)
        } else {
            code.line("/// What a step into this state returns.");
            function("output", Reads::Timers)
        };
        let of_state = |id| output_literal(&named.outputs, &table.output_in(id));
        if table.states.iter().all(|state| state.output.iter().all(Option::is_none)) {
            return self.write_constant(code, &resting, "Output::DEFAULT");
        }
        self.write_by_state(code, &resting, |rules, code, id| {
            let cells = rules.cells(&table.state(id).places);
            code.remarked(&format!("{} => {},", named.state(id), of_state(id)), &cells);
        });
    }

    /// A function that is true where a rule of this kind fires.
    fn write_test(&mut self, code: &mut Code, name: &str, kind: Kind) {
        let (named, table) = (self.named, self.named.table);
        let function =
            Function { name, returns: "bool", reads: Reads::InputAndTimers, filler: "false" };
        if !has_kind(named, kind) {
            return self.write_constant(code, &function, "false");
        }
        self.write_by_state(code, &function, |rules, code, id| {
            let all = &table.state(id).transitions;
            let needed = all.iter().rposition(|rule| rule.kind == kind).map_or(0, |last| last + 1);
            let arms = all[..needed].iter().map(|rule| (rule, (rule.kind == kind).to_string()));
            rules.write_state(code, id, arms.collect(), (needed < all.len()).then_some("false"));
        });
    }

    fn write_by_rule(
        &mut self,
        code: &mut Code,
        function: &Function,
        result: impl Fn(&Transition) -> String,
    ) {
        let table = self.named.table;
        self.write_by_state(code, function, |rules, code, id| {
            let arms = table.state(id).transitions.iter().map(|rule| (rule, result(rule)));
            rules.write_state(code, id, arms.collect(), None);
        });
    }

    fn write_constant(&self, code: &mut Code, function: &Function, value: &str) {
        let (name, signature) = (function.name, self.signature(function));
        emit!(code, "#[must_use]\npub const fn {name}{signature} {{\n{value}\n}}\n");
    }

    fn signature(&self, function: &Function) -> String {
        let rest = self.arguments(function, ", input: Input", ", timers: Timers");
        format!("(state: State{rest}) -> {}", function.returns)
    }

    fn arguments(&self, function: &Function, input: &str, timers: &str) -> String {
        match function.reads {
            Reads::Nothing => String::new(),
            Reads::Timers => self.named.if_timed(timers).to_owned(),
            Reads::InputAndTimers => [input, self.named.if_timed(timers)].concat(),
        }
    }

    fn write_by_state(
        &mut self,
        code: &mut Code,
        function: &Function,
        write_arm: impl Fn(&mut Self, &mut Code, StateId),
    ) {
        let (name, signature, table) = (function.name, self.signature(function), self.named.table);
        let states: Vec<StateId> = table.state_ids().collect();
        let arms: usize = table.states.iter().map(|state| state.transitions.len()).sum();
        emit!(code, "#[must_use]\npub const fn {name}{signature} {{");
        if states.len() <= MOST_STATES && arms <= MOST_ARMS {
            code.line("match state {");
            states.iter().for_each(|&id| write_arm(self, code, id));
            return code.lines("}\n}\n");
        }

        let (size, filler) = ((PAGE * states.len() / arms).max(2), function.filler);
        let rest = self.arguments(function, ", input", ", timers");
        emit!(code, "match state.index() / {size} {{");
        for page in 0..states.len().div_ceil(size) {
            emit!(code, "{page} => {name}_page{page}(state{rest}),");
        }
        emit!(code, "_ => {filler}, // there is no such page\n}}\n}}\n");
        for (page, states) in states.chunks(size).enumerate() {
            emit!(code, "const fn {name}_page{page}{signature} {{\nmatch state {{");
            states.iter().for_each(|&id| write_arm(self, code, id));
            emit!(code, "_ => {filler}, // on another page\n}}\n}}\n");
        }
    }

    /// One state's arm. `rest` is the result for the words that `arms` leave, if they leave any.
    fn write_state(
        &mut self,
        code: &mut Code,
        id: StateId,
        mut arms: Vec<Arm>,
        rest: Option<&str>,
    ) {
        arms.retain(|(rule, _)| !rule.words.is_empty());
        let state = self.named.state(id);
        let cubes = || arms.iter().flat_map(|(rule, _)| rule.words.cubes());
        let mut tested = vec![false; self.named.table.alphabet.len()];
        for literal in cubes().flat_map(Cube::literals) {
            tested[literal.signal()] = true;
        }
        let tested: Vec<usize> = (0..tested.len()).filter(|&signal| tested[signal]).collect();
        let Some((subject, text)) = self.patterns.subject(&tested) else {
            return match arms.first() {
                Some((rule, result)) => {
                    code.remarked(&format!("{state} => {result},"), &self.remark(rule))
                }
                None => emit!(code, "{state} => {},", rest.unwrap_or_default()),
            };
        };
        let guarded = tested.len().min(cubes().count()) > MOST_FOR_PATTERNS;
        code.line(&format!("{state} => match {text} {{"));
        for (index, (rule, result)) in arms.iter().enumerate() {
            let remark = self.remark(rule);
            let pattern = self.patterns.of(&rule.words, subject);
            let line = if !guarded || pattern == "_" {
                format!("{pattern} => {result},")
            } else if index + 1 == arms.len() && rest.is_none() {
                format!("_ => {result}, // {pattern}")
            } else {
                format!("_ if matches!({text}, {pattern}) => {result},")
            };
            code.remarked(&line, &remark);
        }
        if let Some(rest) = rest {
            emit!(code, "_ => {rest},");
        }
        code.line("},");
    }

    /// A rule's cells, what kind of rule it is where its result does not show that, and its note.
    fn remark(&self, rule: &Transition) -> String {
        let kind = match rule.kind {
            Kind::Goto => None,
            Kind::Reenter(_) => Some("reenter"),
            Kind::Forbidden => Some("forbidden"),
            Kind::Any => Some("any"),
        };
        let mut remark = self.cells(&rule.places);
        let note = rule.note.as_deref().map(String::as_str);
        for part in [rule.otherwise.then_some("otherwise"), kind, note].into_iter().flatten() {
            remark.extend([if remark.is_empty() { "" } else { ": " }, part]);
        }
        remark
    }

    fn cells(&self, places: &[Place]) -> String {
        name::abridged(places.iter().map(|&place| self.sources.cell_name(place)), ", ")
    }
}

fn has_kind(named: &Named, kind: Kind) -> bool {
    named.table.states.iter().flat_map(|state| &state.transitions).any(|rule| rule.kind == kind)
}

/// The name of the function for a timer's `reenter` cells, if it has any.
pub(super) fn reenter_function(named: &Named, timer: usize) -> Option<String> {
    has_kind(named, Kind::Reenter(timer as u16)).then(|| match stem(&named.timers[timer].name) {
        "state" => "reenter".to_owned(),
        parent => format!("reenter_{parent}"),
    })
}
