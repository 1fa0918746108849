//! `Input` and `Output`: a field for each signal, and the word's number.

use super::Style;
use super::code::{Code, emit, quoted};
use super::names::Field;
use super::signal_type::SignalType;
use crate::model::Value;

/// How many words these signals have, if each has a `u64` for its number. Lists of actions have none.
pub(super) fn count(fields: &[Field]) -> Option<u128> {
    fields.iter().try_fold(1, |words: u128, field| {
        let numbered = !matches!(field.rust, SignalType::Actions { .. });
        Some(words * u128::from(radix(field))).filter(|&words| numbered && words <= 1 << 64)
    })
}

fn radix(field: &Field) -> u64 {
    u64::from(field.signal.domain.last()) + 1
}

/// An `Output` as an expression. In a wide one, only what differs from the defaults is named.
pub(super) fn output_literal(fields: &[Field], values: &[Value]) -> String {
    let shown = fields.iter().zip(values);
    let shown =
        shown.filter(|&(field, &value)| fields.len() <= 4 || value != field.signal.default());
    let mut parts: Vec<String> = shown
        .map(|(field, &value)| format!("{}: {}", field.name, field.rust.literal(value)))
        .collect();
    if parts.is_empty() {
        return "Output::DEFAULT".to_owned();
    }
    if parts.len() < fields.len() {
        parts.push("..Output::DEFAULT".to_owned());
    }
    format!("Output {{ {} }}", parts.join(", "))
}

/// Writes `Input`, with a conversion from `event` if that field is its only one.
pub(super) fn write_input(code: &mut Code, style: &Style, fields: &[Field], event: Option<&Field>) {
    code.line("/// What one step reads.");
    write_struct(code, style, "Input", fields);
    if let Some(Field { name, rust, .. }) = event {
        let event = rust.path();
        emit!(
            code,
            "impl From<{event}> for Input {{
                fn from(event: {event}) -> Self {{
                    Self {{ {} }}
                }}
            }}
            ",
            if name == "event" { name.clone() } else { format!("{name}: event") }
        );
    }
}

pub(super) fn write_output(code: &mut Code, style: &Style, fields: &[Field]) {
    code.line("/// What one step returns.");
    write_struct(code, style, "Output", fields);
}

fn write_struct(code: &mut Code, style: &Style, name: &str, fields: &[Field]) {
    let borrows = fields.iter().any(|field| matches!(field.rust, SignalType::Actions { .. }));
    style.derive(code, "Debug, ", !borrows);
    if fields.is_empty() {
        emit!(code, "pub struct {name};\n");
    } else {
        emit!(code, "pub struct {name} {{");
        for Field { signal, name, rust } in fields {
            code.doc(&quoted(&signal.name), signal.note.as_deref());
            emit!(code, "pub {name}: {},", rust.path());
        }
        code.close();
    }
    emit!(code, "impl {name} {{\n/// Every signal at its default.");
    let defaults = fields.iter().map(|field| (field, field.rust.literal(field.signal.default())));
    emit!(code, "pub const DEFAULT: Self = {};\n", struct_value("Self", defaults));
    if let Some(words) = count(fields) {
        write_numbering(code, fields, words);
    }
    emit!(
        code,
        "}}

        impl Default for {name} {{
            fn default() -> Self {{
                Self::DEFAULT
            }}
        }}
        "
    );
}

/// A struct expression, a field to a line.
pub(super) fn struct_value<'a>(
    name: &str,
    values: impl Iterator<Item = (&'a Field, String)>,
) -> String {
    let lines: String =
        values.map(|(field, value)| format!("{}: {value},\n", field.name)).collect();
    if lines.is_empty() { name.to_owned() } else { format!("{name} {{\n{lines}}}") }
}

/// The signals are the digits of a number, the first highest.
fn write_numbering(code: &mut Code, fields: &[Field], words: u128) {
    let mut stride = words;
    let mut terms = Vec::new();
    let mut digits = Vec::new();
    for field in fields {
        let radix = radix(field);
        stride /= u128::from(radix);
        if radix == 1 {
            digits.push(field.rust.literal(0));
            continue;
        }
        let scaled =
            |operator| if stride > 1 { format!(" {operator} {stride}") } else { String::new() };
        terms.push(field.rust.place_of(&format!("self.{}", field.name)) + &scaled('*'));
        digits.push(field.rust.value_at(&format!("word{} % {radix}", scaled('/'))));
    }
    emit!(
        code,
        "/// The word's number: the signals as digits, the first highest.
        #[must_use]
        pub const fn word(self) -> u64 {{
            {}
        }}

        /// The word with this number, if there is one.
        #[must_use]
        pub const fn from_word(word: u64) -> Option<Self> {{",
        if terms.is_empty() { "0".to_owned() } else { terms.join("\n+ ") }
    );
    if words < 1 << 64 {
        emit!(code, "if word > {} {{\nreturn None;\n}}", words - 1);
    }
    emit!(code, "Some({})", struct_value("Self", fields.iter().zip(digits)));
    code.close();
}
