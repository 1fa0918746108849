//! How long `after` and `for` wait: `5`, `2 s`, `hold`, `hold ms` or `5 steps`.

use super::number::NumberFault;
use crate::model::{Duration, Value};
use crate::read::cell::entry::{number, parameter};
use crate::read::{Parameter, Quantity};

/// The number of steps or the time, and whether the text itself says which.
pub(super) fn amount(text: &str, parameters: &[Parameter]) -> Option<(Quantity, bool)> {
    let plain =
        number(text, parameters).map(Quantity::Number).or_else(|| parameter(text, parameters));
    if let Some(quantity) = plain.or_else(|| Duration::parse(text).map(Quantity::Time)) {
        return Some((quantity, matches!(quantity, Quantity::Time(_))));
    }
    let (count, unit) = text.rsplit_once(' ')?;
    let count = number(count, parameters)?;
    let quantity = match unit.to_lowercase().trim_end_matches('s') {
        "step" | "cycle" | "tick" => Quantity::Number(count),
        _ => Quantity::Time(Duration::parse(&format!("{count} {unit}"))?),
    };
    Some((quantity, true))
}

/// Whether a phrase ends in `for` and an amount.
pub(in crate::read) fn ends_in_for(phrase: &str, parameters: &[Parameter]) -> bool {
    phrase.rsplit_once(" for ").is_some_and(|(_, rest)| amount(rest, parameters).is_some())
}

/// The amount that follows `word`, in steps. A time is rounded up.
pub(crate) fn steps(
    word: &str,
    text: &str,
    parameters: &[Parameter],
    cycle: Option<Duration>,
) -> Result<Value, NumberFault> {
    let steps = match (amount(text, parameters), cycle) {
        (Some((Quantity::Number(steps), _)), _) => u64::try_from(steps).ok(),
        (Some((Quantity::Time(time), _)), Some(cycle)) => Some(time.cycles_up(cycle)),
        (Some((Quantity::Time(_), _)), None) => {
            let help = "set `cycle`, for instance to `100 ms`";
            return Err(("a time needs the length of a step".into(), help.into()));
        }
        (None, _) => None,
    };
    steps.and_then(|steps| Value::try_from(steps).ok()).ok_or_else(|| {
        let help = format!(
            "write a number of steps up to {}, a time such as `1.5 s`, or a parameter",
            Value::MAX
        );
        (format!("`{word} {text}` cannot be read"), help)
    })
}
