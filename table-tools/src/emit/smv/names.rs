//! Names, types and values as NuSMV reads them.

use crate::model::{Domain, Value, ValueSet};
use crate::report::harmless;

/// NuSMV lists every value of an integer range, so a wider one is written as a binary word.
const WIDEST_RANGE: Value = 1024;

/// Any name as an identifier that is no keyword, and no other name's. A space becomes `#`, a dot
/// `$$`, and any other odd character its code between dollar signs.
pub(super) fn identifier(prefix: &str, name: &str) -> String {
    name.chars().fold(format!("{prefix}_"), |mut identifier, c| {
        match c {
            ' ' => identifier.push('#'),
            '.' => identifier.push_str("$$"),
            // Two hyphens would look like a comment.
            '-' if !identifier.ends_with('-') => identifier.push(c),
            _ if c.is_ascii_alphanumeric() || c == '_' => identifier.push(c),
            _ => identifier.push_str(&format!("${:x}$", u32::from(c))),
        }
        identifier
    })
}

/// Text that stays inside a comment of one line.
pub(super) fn comment(text: &str) -> String {
    harmless(text).into_owned()
}

/// Whether values are written as unsigned words that count from the lowest one.
pub(super) fn is_word(domain: &Domain) -> bool {
    match *domain {
        Domain::Range { low, high, .. } => {
            let is_int = |end: i64| end.unsigned_abs() < i32::MAX as u64 / 2;
            domain.last() > WIDEST_RANGE || !is_int(low) || !is_int(high)
        }
        Domain::Timer { last, .. } => last > WIDEST_RANGE,
        _ => false,
    }
}

pub(super) fn width(domain: &Domain) -> u32 {
    domain.last().max(1).ilog2() + 1
}

/// The type of a variable.
pub(super) fn kind(domain: &Domain) -> String {
    match domain {
        _ if is_word(domain) => format!("unsigned word[{}]", width(domain)),
        Domain::Bit => "boolean".to_owned(),
        Domain::Range { .. } | Domain::Timer { .. } => {
            format!("{}..{}", literal(domain, 0), literal(domain, domain.last()))
        }
        Domain::Names(_) | Domain::Actions { .. } => {
            set((0..=domain.last()).map(|value| literal(domain, value)))
        }
    }
}

/// A variable by itself. A word has room for more than the domain's values.
pub(super) fn declaration(name: &str, domain: &Domain) -> String {
    let bound =
        is_word(domain).then(|| format!(" INVAR {name} <= {}", literal(domain, domain.last())));
    format!("VAR {name} : {};{}", kind(domain), bound.unwrap_or_default())
}

pub(super) fn literal(domain: &Domain, value: Value) -> String {
    match domain {
        _ if is_word(domain) => format!("0ud{}_{value}", width(domain)),
        Domain::Bit => truth(value == 1).to_owned(),
        // A fixed-point number is its count of the smallest step.
        Domain::Range { low, .. } => (low + i64::from(value)).to_string(),
        Domain::Timer { .. } => value.to_string(),
        Domain::Names(_) | Domain::Actions { .. } => identifier("v", &domain.text(value)),
    }
}

pub(super) fn truth(truth: bool) -> &'static str {
    if truth { "TRUE" } else { "FALSE" }
}

pub(super) fn set(members: impl Iterator<Item = String>) -> String {
    format!("{{{}}}", members.collect::<Vec<_>>().join(", "))
}

/// The operands with a sign between them, in parentheses if there are several.
pub(super) fn joined(operands: Vec<String>, sign: &str) -> String {
    match &operands[..] {
        [] => truth(sign == "&").to_owned(),
        [only] => only.clone(),
        _ => format!("({})", operands.join(&format!(" {sign} "))),
    }
}

/// "`variable` is one of these constants".
pub(super) fn one_of(variable: &str, constants: Vec<String>) -> String {
    match &constants[..] {
        [] => truth(false).to_owned(),
        [only] => format!("({variable} = {only})"),
        _ => format!("({variable} in {})", set(constants.into_iter())),
    }
}

/// The place of `variable` among these constants, as an integer.
pub(super) fn numbered(variable: &str, constants: impl Iterator<Item = String>) -> String {
    let arms = constants.enumerate().skip(1).map(|(at, it)| format!("{variable} = {it} : {at}; "));
    format!("(case {}TRUE : 0; esac)", arms.collect::<String>())
}

/// "`variable` has one of `values`".
pub(super) fn among(variable: &str, domain: &Domain, values: &ValueSet) -> String {
    let interval = |&(low, high): &(Value, Value)| match (domain, low, high) {
        (_, 0, _) if high == domain.last() => truth(true).to_owned(),
        (Domain::Bit, 0, _) => format!("!{variable}"),
        (Domain::Bit, ..) => variable.to_owned(),
        _ if low == high => format!("({variable} = {})", literal(domain, low)),
        _ => {
            let from = (low > 0).then(|| format!("{variable} >= {}", literal(domain, low)));
            let to =
                (high < domain.last()).then(|| format!("{variable} <= {}", literal(domain, high)));
            format!("({})", from.into_iter().chain(to).collect::<Vec<_>>().join(" & "))
        }
    };
    match domain {
        Domain::Names(_) | Domain::Actions { .. } => {
            one_of(variable, values.iter().map(|value| literal(domain, value)).collect())
        }
        _ => joined(values.intervals().iter().map(interval).collect(), "|"),
    }
}
