//! `Machine`: the methods that tables and systems share, and the plain one that calls the `match`es.

use super::Style;
use super::code::{Code, emit, quoted};
use super::names::Named;
use super::rules::reenter_function;
use super::types::write_error;
use super::words::struct_value;
use crate::model::Timer;

/// The bodies of the methods that every machine has.
pub(super) struct Methods {
    /// `step` also takes an `Event`.
    pub(super) takes_event: bool,
    /// `step` calls no trait's method.
    pub(super) is_const: bool,
    pub(super) at: String,
    pub(super) state: String,
    pub(super) step: String,
    pub(super) try_step: String,
    /// The bytes of its lookup tables.
    pub(super) table_bytes: String,
    /// Further items of the `impl` block.
    pub(super) more: String,
}

impl Methods {
    /// Those of a single table's machine, given how it keeps its state and steps.
    pub(super) fn of_table(named: &Named, at: &str, state: &str, step: String) -> Self {
        let timers = named.if_timed(", self.timers");
        let mut more = String::new();
        if !named.table.is_mealy() {
            more += &getter(
                "The outputs of the current state.",
                "output(&self) -> Output",
                &format!("output(self.state(){timers})"),
            );
        }
        if !named.timers.is_empty() {
            more += &getter("The steps counted so far.", "timers(&self) -> Timers", "self.timers");
        }
        if !named.parents.is_empty() {
            let signature = "is_in(&self, parent: Parent) -> bool";
            more += &getter(
                "Whether the current state is inside `parent`.",
                signature,
                "self.state().is_in(parent)",
            );
        }
        Self {
            takes_event: named.sole_event().is_some(),
            is_const: named.sole_event().is_none(),
            at: at.to_owned(),
            state: state.to_owned(),
            step,
            try_step: format!(
                "let state = self.state();
                if forbidden(state, input{timers}) {{
                    return Err(Forbidden {{ state, input }});
                }}
                Ok(self.step(input))"
            ),
            table_bytes: "0".to_owned(),
            more,
        }
    }

    pub(super) fn write(&self, code: &mut Code) {
        let Self { at, state, step, try_step, table_bytes, more, .. } = self;
        let constness = if self.is_const { "const " } else { "" };
        let (input, converted) = if self.takes_event {
            ("impl Into<Input>", "let input: Input = input.into();\n")
        } else {
            ("Input", "")
        };
        emit!(
            code,
            "impl Machine {{
                /// The size of the tables in which [`Self::step`] looks up; 0 where it matches.
                pub const TABLE_BYTES: usize = {table_bytes};

                /// A machine in [`State::INITIAL`].
                #[must_use]
                pub const fn new() -> Self {{
                    Self::at(State::INITIAL)
                }}

                /// A machine that starts in `state`, as if it had just entered it.
                #[must_use]
                pub const fn at(state: State) -> Self {{
                    {at}
                }}

                /// The current state.
                #[must_use]
                pub const fn state(&self) -> State {{
                    {state}
                }}

                {more}/// Reads one word, moves, and returns the outputs. A forbidden step does not move.
                #[inline]
                pub {constness}fn step(&mut self, input: {input}) -> Output {{
                    {converted}{step}
                }}

                /// As [`Self::step`], unless the table forbids the step.
                ///
                /// # Errors
                ///
                /// If a `forbidden` cell would fire. The machine is then unchanged.
                pub {constness}fn try_step(&mut self, input: {input}) -> Result<Output, Forbidden> {{
                    {converted}{try_step}
                }}

                /// Starts again, as [`Self::new`].
                pub const fn reset(&mut self) {{
                    *self = Self::new();
                }}
            }}

            impl Default for Machine {{
                fn default() -> Self {{
                    Self::new()
                }}
            }}
            "
        );
    }
}

fn getter(doc: &str, signature: &str, body: &str) -> String {
    format!("/// {doc}\n#[must_use]\npub const fn {signature} {{\n{body}\n}}\n\n")
}

/// The struct of a machine that keeps a `State`, and its timers if it has any.
pub(super) fn write_struct(code: &mut Code, style: &Style, named: &Named) {
    code.line("/// The running automaton.");
    style.derive(code, "Debug, ", true);
    emit!(
        code,
        "pub struct Machine {{\nstate: State,{}\n}}\n",
        named.if_timed("\ntimers: Timers,")
    );
}

/// The machine whose `step` calls `transition` and `output`.
pub(super) fn write_matching(code: &mut Code, style: &Style, named: &Named) {
    let timers = named.if_timed(", self.timers");
    let output = if named.table.is_mealy() { "self.state, input" } else { "next" };
    let count = named.if_timed("\nself.timers = self.timers.counted(self.state, input, next);");
    let step = format!(
        "let next = transition(self.state, input{timers});
        let returned = output({output}{timers});{count}
        self.state = next;
        returned"
    );
    let at = format!("Self {{ state{} }}", named.if_timed(", timers: Timers::ZERO"));
    write_struct(code, style, named);
    Methods::of_table(named, &at, "self.state", step).write(code);
}

/// The error of a single table's `try_step`.
pub(super) fn write_forbidden(code: &mut Code) {
    code.lines(
        "/// A step that the table forbids.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub struct Forbidden {
            /// The state that the machine is in.
            pub state: State,
            /// The word that it must not read there.
            pub input: Input,
        }
        ",
    );
    let display = r#"::core::write!(f, "state {} forbids {:?}", self.state, self.input)"#;
    write_error(code, "Forbidden", display);
}

/// `Timers`: counters that stop at the last count that any rule asks about.
pub(super) fn write_timers(code: &mut Code, style: &Style, named: &Named) {
    let table = named.table;
    code.lines(
        "/// The steps taken since a state was entered. `after N` holds once the count is N - 1.",
    );
    style.derive(code, "Debug, Default, ", true);
    code.line("pub struct Timers {");
    for (field, timer) in named.timers.iter().zip(&table.timers) {
        let inside = match timer {
            Timer::State => "the current state".to_owned(),
            Timer::Parent(parent) => quoted(&table.parents[parent.index()].name),
        };
        emit!(code, "/// Steps in {inside}. The count stops at {}.", field.signal.domain.last());
        emit!(code, "pub {}: {},", field.name, field.rust.path());
    }
    code.lines("}\n\nimpl Timers {\n/// The counts at the start.");
    let zeros = named.timers.iter().map(|field| (field, "0".to_owned()));
    emit!(code, "pub const ZERO: Self = {};\n", struct_value("Self", zeros));
    code.line("const fn counted(self, state: State, input: Input, next: State) -> Self {");
    let counts = (0..named.timers.len()).map(|timer| next_count(named, timer));
    emit!(code, "{}\n}}\n}}\n", struct_value("Self", named.timers.iter().zip(counts)));
}

fn next_count(named: &Named, timer: usize) -> String {
    let (name, last) = (&named.timers[timer].name, named.timers[timer].signal.domain.last());
    if last == 0 {
        return "0".to_owned();
    }
    let left = match named.table.timers[timer] {
        Timer::State => "next.index() != state.index()".to_owned(),
        Timer::Parent(parent) => {
            let parent = &named.parents[parent.index()];
            format!("!state.is_in(Parent::{parent}) || !next.is_in(Parent::{parent})")
        }
    };
    let reenters =
        reenter_function(named, timer).map(|name| format!(" || {name}(state, input, self)"));
    format!(
        "if {left}{} {{\n0\n}} else if self.{name} < {last} {{\nself.{name} + 1\n}} else {{\n{last}\n}}",
        reenters.unwrap_or_default()
    )
}
