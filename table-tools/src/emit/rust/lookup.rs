//! The fast `step`: tables that the compiler fills from `transition` and `output`.
//!
//! A step then takes the same time for every input. Tables are indexed by word first, so that only
//! the last load waits for the previous state. With up to 16 states a word's whole column is one
//! `u64`, and the state is a rotation of it: no load waits at all.

use std::collections::BTreeSet;

use super::code::{Code, emit};
use super::machine::{self, Methods};
use super::names::Named;
use super::words::{self, output_literal};
use super::{Stepping, Style};
use crate::model::Value;

/// The most that one machine's tables may take, so that they fit a microcontroller's flash.
const MOST_BYTES: usize = 16 * 1024;
const MOST_WORDS: u128 = 1024;
/// Outputs are told apart by one byte.
const MOST_OUTPUT_WORDS: usize = 256;
/// The fields of four bits in a `u64`.
const PACKED_STATES: usize = 16;

/// A table that is small enough for lookups.
pub(super) struct Lookup<'a> {
    named: &'a Named<'a>,
    words: usize,
    packed: bool,
    /// The words that rules return; none for a Moore table.
    mealy_words: Vec<Vec<Value>>,
}

impl<'a> Lookup<'a> {
    /// The fastest kind that the style allows and that fits.
    pub(super) fn choose(named: &'a Named<'a>, style: &Style) -> Option<Self> {
        let table = named.table;
        let words = words::count(&named.inputs).filter(|&words| words <= MOST_WORDS)? as usize;
        let too_large = words * table.states.len() / 2 > MOST_BYTES;
        if style.stepping == Stepping::Match || !table.timers.is_empty() || too_large {
            return None;
        }
        let rules = table.states.iter().flat_map(|state| &state.transitions);
        let returned = rules.filter(|_| table.is_mealy()).map(|rule| table.output_of(rule));
        let mealy_words: Vec<_> = returned.collect::<BTreeSet<_>>().into_iter().collect();
        // What a caller's derive makes of a machine must not depend on how it steps.
        let packed = style.stepping == Stepping::Fastest
            && style.derives.is_empty()
            && table.states.len() <= PACKED_STATES;
        let mut lookup = Self { named, words, packed, mealy_words };
        lookup.packed &= lookup.bytes() <= MOST_BYTES;
        (lookup.bytes() <= MOST_BYTES && lookup.mealy_words.len() <= MOST_OUTPUT_WORDS)
            .then_some(lookup)
    }

    /// Packed states are padded to 16, so that indexing needs no check.
    fn columns(&self) -> usize {
        if self.packed { PACKED_STATES } else { self.named.states.len() }
    }

    /// At least what the tables take on any target.
    fn bytes(&self) -> usize {
        let sizes = || self.named.outputs.iter().map(|output| output.rust.size());
        let output = sizes().sum::<usize>().next_multiple_of(sizes().max().unwrap_or(1).min(8));
        let (words, columns) = (self.words, self.columns());
        let next = if self.packed { 8 } else { columns * if columns <= 256 { 1 } else { 2 } };
        match self.mealy_words.len() {
            0 => words * next + columns * output,
            distinct => words * (next + columns) + distinct * output,
        }
    }

    pub(super) fn write(&self, code: &mut Code, style: &Style) {
        let mealy = self.named.table.is_mealy();
        let (column, advance) = if self.packed {
            (
                "self.shift as usize / 4 % 16",
                "self.shift = (NEXT[row].rotate_right(self.shift as u32) & 0b11_1100) as u8;",
            )
        } else {
            ("self.state.index()", "self.state = NEXT[row][self.state.index()];")
        };
        let step = if mealy {
            format!(
                "let row = row(input);\nlet returned = RETURNED[row][{column}];\n{advance}\nOUTPUTS[returned as usize]"
            )
        } else {
            format!("let row = row(input);\n{advance}\nOUTPUTS[{column}]")
        };
        let methods = if self.packed {
            write_packed_struct(code, style);
            let state = "match State::from_index(self.shift as usize / 4) {\nSome(state) => state,\nNone => State::INITIAL,\n}";
            Methods::of_table(self.named, "Self { shift: state as u8 * 4 }", state, step)
        } else {
            machine::write_struct(code, style, self.named);
            Methods::of_table(self.named, "Self { state }", "self.state", step)
        };
        let returned = if mealy { " + size_of_val(&RETURNED)" } else { "" };
        let table_bytes = format!("size_of_val(&NEXT){returned} + size_of_val(&OUTPUTS)");
        Methods { table_bytes, ..methods }.write(code);

        self.write_next(code);
        if mealy { self.write_mealy_outputs(code) } else { self.write_moore_outputs(code) }
    }

    fn write_next(&self, code: &mut Code) {
        let (words, columns) = (self.words, self.columns());
        emit!(
            code,
            "/// The word's number, in a form that shows the compiler that it is in bounds.
            #[inline]
            const fn row(input: Input) -> usize {{
                let word = input.word() as usize;
                if word < {words} {{ word }} else {{ 0 }}
            }}
            "
        );
        if self.packed {
            code.line("/// For each word, four bits for each state: the next state.");
            let cell = "table[row] |= (transition(states[column], input) as u64 * 4).rotate_left(column as u32 * 4);";
            self.write_table(code, &format!("NEXT: [u64; {words}]"), "0_u64", cell);
        } else {
            code.line("/// For each word and state, the next state.");
            self.write_table(
                code,
                &format!("NEXT: [[State; {columns}]; {words}]"),
                &format!("[State::INITIAL; {columns}]"),
                "table[row][column] = transition(states[column], input);",
            );
        }
    }

    /// A static with a row for each word, filled by running `cell` for each word and state.
    fn write_table(&self, code: &mut Code, declaration: &str, empty_row: &str, cell: &str) {
        let (words, states) = (self.words, self.named.states.len());
        emit!(
            code,
            "static {declaration} = {{
                let states = State::ALL;
                let mut table = [{empty_row}; {words}];
                let mut row = 0;
                while let Some(input) = Input::from_word(row as u64) {{
                    let mut column = 0;
                    while column < {states} {{
                        {cell}
                        column += 1;
                    }}
                    row += 1;
                }}
                table
            }};
            "
        );
    }

    fn write_moore_outputs(&self, code: &mut Code) {
        let columns = self.columns();
        emit!(
            code,
            "/// For each state, its outputs.
            static OUTPUTS: [Output; {columns}] = {{
                let mut table = [Output::DEFAULT; {columns}];
                let mut column = 0;
                while let Some(state) = State::from_index(column) {{
                    table[column] = output(state);
                    column += 1;
                }}
                table
            }};
            "
        );
    }

    fn write_mealy_outputs(&self, code: &mut Code) {
        let (words, columns, count) = (self.words, self.columns(), self.mealy_words.len());
        let fields = &self.named.outputs;
        code.lines("/// A place in `OUTPUTS`.\n#[derive(Clone, Copy)]\nenum Returned {");
        code.filled((0..count).map(|index| format!("Y{index}")), ",");
        emit!(
            code,
            "}}\n\n/// Every word that a step can return.\nstatic OUTPUTS: [Output; {count}] = ["
        );
        for word in &self.mealy_words {
            emit!(code, "{},", output_literal(fields, word));
        }
        code.lines("];\n\nconst fn place_of(output: Output) -> Returned {\nmatch output {");
        for (index, word) in self.mealy_words.iter().enumerate().skip(1) {
            let parts = fields.iter().zip(word).map(|(field, &value)| {
                format!("{}: {}", field.name, field.rust.pattern([(value, value)].into_iter()))
            });
            emit!(
                code,
                "Output {{ {} }} => Returned::Y{index},",
                parts.collect::<Vec<_>>().join(", ")
            );
        }
        code.lines(
            "_ => Returned::Y0,\n}\n}\n\n/// For each word and state, what the step returns.",
        );
        self.write_table(
            code,
            &format!("RETURNED: [[Returned; {columns}]; {words}]"),
            &format!("[Returned::Y0; {columns}]"),
            "table[row][column] = place_of(output(states[column], input));",
        );
    }
}

fn write_packed_struct(code: &mut Code, style: &Style) {
    code.line("/// The running automaton.");
    style.derive(code, "", true);
    code.lines("pub struct Machine {\n/// Four times the state's index.\nshift: u8,\n}\n");
    super::types::open_formatting(code, "Debug", "Machine");
    code.lines("f.debug_struct(\"Machine\").field(\"state\", &self.state()).finish()\n}\n}\n");
}
