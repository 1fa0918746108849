//! The enums and checked integers that states and signals become.

use super::Style;
use super::code::{Code, emit, quoted};
use super::names::Field;
use super::signal_type::{Integer, SignalType};
use crate::model::Domain;

/// Above this many variants a derived `Debug` costs the compiler gigabytes.
const MOST_FOR_DERIVED_DEBUG: usize = 500;

/// An enum whose variants have names in the table.
pub(super) struct Enum<'a> {
    pub(super) name: &'a str,
    pub(super) summary: String,
    pub(super) variants: Vec<Variant<'a>>,
    pub(super) default: Option<usize>,
}

pub(super) struct Variant<'a> {
    pub(super) identifier: &'a str,
    pub(super) name: &'a str,
    /// Further names that parse as this variant.
    pub(super) aliases: &'a [String],
    pub(super) note: Option<&'a str>,
}

impl Enum<'_> {
    /// `more` adds to the enum's `impl` block.
    pub(super) fn write(&self, code: &mut Code, style: &Style, more: impl FnOnce(&mut Code)) {
        self.write_definition(code, style);
        self.write_methods(code);
        more(code);
        code.close();
        self.write_traits(code);
    }

    fn write_definition(&self, code: &mut Code, style: &Style) {
        let derives_debug = self.variants.len() <= MOST_FOR_DERIVED_DEBUG;
        let debug = if derives_debug { "Debug, " } else { "" };
        let default = if self.default.is_some() { "Default, " } else { "" };
        code.doc(&self.summary, None);
        style.derive(code, &format!("{debug}{default}"), true);
        emit!(code, "pub enum {} {{", self.name);
        for (index, variant) in self.variants.iter().enumerate() {
            let aliases = variant.aliases.iter().map(|alias| format!(", also {}", quoted(alias)));
            code.doc(&(quoted(variant.name) + &aliases.collect::<String>()), variant.note);
            if self.default == Some(index) {
                code.line("#[default]");
            }
            code.line(&format!("{},", variant.identifier));
        }
        code.close();
        if !derives_debug {
            open_formatting(code, "Debug", self.name);
            code.line("const IDENTIFIERS: &[&str] = &[");
            code.filled(self.variants.iter().map(|each| format!("{:?}", each.identifier)), ",");
            code.lines("];\nf.write_str(IDENTIFIERS[self.index()])\n}\n}\n");
        }
    }

    fn write_methods(&self, code: &mut Code) {
        let (name, count) = (self.name, self.variants.len());
        let index = if count == 0 { "match self {}" } else { "self as usize" };
        emit!(
            code,
            "impl {name} {{
                /// Every value, in the order of the table.
                pub const ALL: [Self; {count}] = ["
        );
        code.filled(self.variants.iter().map(|each| format!("Self::{}", each.identifier)), ",");
        code.lines(
            "];

            /// The name as the table has it.
            #[must_use]
            pub const fn name(self) -> &'static str {
                const NAMES: &[&str] = &[",
        );
        code.filled(self.variants.iter().map(|each| format!("{:?}", each.name)), ",");
        emit!(
            code,
            "];
                NAMES[self.index()]
            }}

            /// The place in [`Self::ALL`].
            #[must_use]
            pub const fn index(self) -> usize {{
                {index}
            }}

            /// The value at this place in [`Self::ALL`], if there is one.
            #[must_use]
            pub const fn from_index(index: usize) -> Option<Self> {{
                let all: &[Self] = &Self::ALL;
                if index < all.len() {{ Some(all[index]) }} else {{ None }}
            }}
            "
        );
    }

    fn write_traits(&self, code: &mut Code) {
        let name = self.name;
        open_formatting(code, "Display", name);
        emit!(
            code,
            "f.pad(self.name())
                }}
            }}

            impl ::core::str::FromStr for {name} {{
                type Err = InvalidValue;

                fn from_str(name: &str) -> Result<Self, InvalidValue> {{"
        );
        for variant in self.variants.iter().filter(|variant| !variant.aliases.is_empty()) {
            let (aliases, identifier) = (variant.aliases, variant.identifier);
            emit!(code, "if {aliases:?}.contains(&name) {{\nreturn Ok(Self::{identifier});\n}}");
        }
        emit!(
            code,
            "Self::ALL.into_iter().find(|value| value.name() == name).ok_or(InvalidValue)
                }}
            }}
            "
        );
        write_conversions(code, name, "usize", "from_index", "index");
    }
}

/// The type of a signal, if it needs one generated.
pub(super) fn write_signal_type(code: &mut Code, style: &Style, field: &Field) {
    let (signal, default) = (quoted(&field.signal.name), field.signal.default());
    let (name, variants, names, summary, default) = match (&field.rust, &field.signal.domain) {
        (SignalType::Enum { name, variants }, Domain::Names(names)) => {
            (name, variants, names, format!("A value of {signal}."), Some(default as usize))
        }
        (SignalType::Actions { name, variants, .. }, Domain::Actions { names, .. }) => {
            (name, variants, names, format!("One entry of the list {signal}."), None)
        }
        (SignalType::Integer(integer @ Integer { wrapper: Some(name), .. }), _) => {
            emit!(code, "/// A value of {signal}: {} to {}.", integer.low, integer.high);
            return write_range(code, style, name, integer, integer.low + i64::from(default));
        }
        _ => return,
    };
    let variants = variants.iter().zip(names);
    let variants =
        variants.map(|(identifier, name)| Variant { identifier, name, aliases: &[], note: None });
    Enum { name, summary, variants: variants.collect(), default }.write(code, style, |_| {});
}

fn write_range(code: &mut Code, style: &Style, name: &str, integer: &Integer, default: i64) {
    let (primitive, low, high) = (integer.primitive(), integer.low, integer.high);
    style.derive(code, "Debug, ", true);
    if style.derives_serde() {
        // Otherwise a stored number would get around the constructor.
        emit!(code, "#[serde(try_from = \"{primitive}\", into = \"{primitive}\")]");
    }
    emit!(
        code,
        "pub struct {name}({primitive});

        impl {name} {{
            /// The lowest value.
            pub const MIN: Self = Self({low});
            /// The highest value.
            pub const MAX: Self = Self({high});

            /// The value, if it is in range.
            #[must_use]
            pub const fn new(value: {primitive}) -> Option<Self> {{
                if Self::saturating(value).0 == value {{ Some(Self(value)) }} else {{ None }}
            }}

            /// The nearest value that is in range.
            #[must_use]
            pub const fn saturating(value: {primitive}) -> Self {{
                match value {{
                    {low}..={high} => Self(value),"
    );
    if integer.limits().0 < low.into() {
        emit!(code, "..{low} => Self::MIN,");
    }
    if integer.limits().1 > high.into() {
        emit!(code, "{}.. => Self::MAX,", i128::from(high) + 1);
    }
    emit!(
        code,
        "}}
            }}

            /// The number.
            #[must_use]
            pub const fn get(self) -> {primitive} {{
                self.0
            }}
        }}

        impl Default for {name} {{
            fn default() -> Self {{
                Self({default})
            }}
        }}
        "
    );
    open_formatting(code, "Display", name);
    code.lines("::core::fmt::Display::fmt(&self.0, f)\n}\n}\n");
    write_conversions(code, name, &primitive, "new", "get");
}

fn write_conversions(code: &mut Code, name: &str, number: &str, checked: &str, back: &str) {
    emit!(
        code,
        "impl TryFrom<{number}> for {name} {{
            type Error = InvalidValue;

            fn try_from(number: {number}) -> Result<Self, InvalidValue> {{
                Self::{checked}(number).ok_or(InvalidValue)
            }}
        }}

        impl From<{name}> for {number} {{
            fn from(value: {name}) -> Self {{
                value.{back}()
            }}
        }}
        "
    );
}

/// The error of the conversions above.
pub(super) fn write_invalid_value(code: &mut Code) {
    code.lines(
        "/// A name or a number that the table does not have.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub struct InvalidValue;
        ",
    );
    write_error(code, "InvalidValue", "f.write_str(\"the table has no such value\")");
}

/// `Display` with this body, and `Error`.
pub(super) fn write_error(code: &mut Code, name: &str, display: &str) {
    open_formatting(code, "Display", name);
    emit!(code, "{display}\n}}\n}}\n\nimpl ::core::error::Error for {name} {{}}\n");
}

/// Opens an `impl` of a formatting trait, and its function.
pub(super) fn open_formatting(code: &mut Code, format: &str, name: &str) {
    emit!(
        code,
        "impl ::core::fmt::{format} for {name} {{
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {{"
    );
}
