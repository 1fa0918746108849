//! The types of numbers: each has a count of decimals and perhaps a unit, and operators check both.

use crate::model::{Decimal, Duration, Expr, Operator, name};
use crate::read::cell::integer;

/// What is wrong, and what to do about it.
pub(super) type NumberFault = (String, String);

/// A number with its unit, if it has one: `5`, `0x8F`, `37.5 °C`.
pub(crate) fn quantity(text: &str) -> Option<(Decimal, Option<&str>)> {
    let is_digit = |c: char| c.is_ascii_digit() || c == '.' || name::is_dash(c);
    let (digits, unit) = text.split_at(text.find(|c| !is_digit(c)).unwrap_or(text.len()));
    if let Some(whole) = integer(text).filter(|_| !unit.is_empty() || !digits.contains('.')) {
        return Some((Decimal { count: whole.into(), decimals: 0 }, None));
    }
    let unit = unit.trim();
    let is_unit =
        unit.starts_with(|c: char| c.is_alphabetic() || "°%‰℃℉".contains(c)) && !unit.contains(' ');
    // In German, `1.000` is a thousand.
    let is_thousand = digits.len() <= 7
        && digits.ends_with(".000")
        && !digits.starts_with('0')
        && unit.is_empty();
    let number = Decimal::parse(digits).filter(|_| !is_thousand && (is_unit || unit.is_empty()))?;
    Some((number, is_unit.then_some(unit)))
}

/// An expression with its type, and a text that reads back as it.
#[derive(Debug, Clone)]
pub(super) struct Number<S> {
    /// In steps of the last decimal.
    pub(super) expr: Expr<S>,
    pub(super) decimals: u32,
    pub(super) unit: Option<String>,
    pub(super) text: String,
    /// How tightly the text holds together.
    pub(super) binding: Binding,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Sum,
    Product,
    Atom,
}

fn too_large() -> NumberFault {
    (
        "this number can grow past the limit of 120 bits".into(),
        "give its signals smaller ranges".into(),
    )
}

impl<S: Copy + Ord> Number<S> {
    pub(super) fn constant(number: Decimal, unit: Option<&str>) -> Self {
        let (expr, unit) = (Expr::Number(number.count), unit.map(str::to_owned));
        Self {
            expr,
            decimals: number.decimals,
            unit,
            text: number.to_string(),
            binding: Binding::Atom,
        }
    }

    pub(super) fn as_constant(&self) -> Option<Decimal> {
        let Expr::Number(count) = self.expr else { return None };
        Some(Decimal { count, decimals: self.decimals })
    }

    fn as_time(&self) -> Option<Duration> {
        Duration::parse(&format!("{} {}", self.as_constant()?, self.unit.as_ref()?))
    }

    pub(super) fn abs(self) -> Self {
        Self {
            expr: self.expr.abs(),
            text: format!("abs({})", self.text),
            binding: Binding::Atom,
            ..self
        }
    }

    /// The same number with at least as many decimals.
    fn with_decimals(self, decimals: u32) -> Result<Self, NumberFault> {
        let factor = 10i128.checked_pow(decimals - self.decimals).ok_or_else(too_large)?;
        let expr = match factor {
            1 => self.expr,
            _ => Expr::binary(Operator::Multiply, self.expr, Expr::Number(factor))
                .ok_or_else(too_large)?,
        };
        Ok(Self { expr, decimals, ..self })
    }

    /// A constant in the steps and the unit of the signal that it stands beside.
    fn fitted_to(self, other: &Self) -> Result<Self, NumberFault> {
        let (Some(number), None) = (self.as_constant(), other.as_constant()) else {
            return Ok(self);
        };
        if let (Some(unit), None) = (&self.unit, &other.unit) {
            let help = format!("leave the unit out, or declare it, as in `0..100 {unit}`");
            return Err((
                format!("{number} {unit} has a unit, but `{}` has none", other.text),
                help,
            ));
        }
        let step = Decimal { count: 1, decimals: other.decimals };
        let count = number.in_steps_of(other.decimals).ok_or_else(|| {
            let help = "round it, or declare the signal with more decimals, as in `0.00..10.00`";
            (
                format!("{number} is finer than `{}`, which goes in steps of {step}", other.text),
                help.into(),
            )
        })?;
        Ok(Self { expr: Expr::Number(count), decimals: other.decimals, ..self })
    }

    /// Two numbers in the same steps and unit, as a sum or a comparison needs them.
    pub(super) fn aligned(self, other: Self) -> Result<(Self, Self), NumberFault> {
        let are_constant = self.as_constant().is_some() && other.as_constant().is_some();
        match (self.as_time(), other.as_time(), &self.unit, &other.unit) {
            (Some(ours), Some(theirs), ..) if self.unit != other.unit => {
                let nanoseconds =
                    |time: Duration| Decimal { count: time.nanoseconds().into(), decimals: 0 };
                return Ok([ours, theirs]
                    .map(|it| Self::constant(nanoseconds(it), Some("ns")))
                    .into());
            }
            (Some(_), None, _, None) | (None, Some(_), None, _) if are_constant => {
                let help = "compare numbers with numbers, and times with times";
                return Err(("a time and a number do not go together".into(), help.into()));
            }
            (.., Some(ours), Some(theirs)) if ours != theirs => {
                let message =
                    format!("`{}` is in {ours}, but `{}` is in {theirs}", self.text, other.text);
                return Err((message, "write both in one unit; nothing is converted".into()));
            }
            _ => {}
        }
        let ours = self.fitted_to(&other)?;
        let theirs = other.fitted_to(&ours)?;
        let decimals = ours.decimals.max(theirs.decimals);
        Ok((ours.with_decimals(decimals)?, theirs.with_decimals(decimals)?))
    }

    pub(super) fn binary(self, operator: Operator, other: Self) -> Result<Self, NumberFault> {
        use Operator::{Add, Divide, Mask, Max, Min, Multiply, Remainder, Subtract};
        if matches!(operator, Divide | Remainder)
            && other.as_constant().is_none_or(|it| it.count == 0)
        {
            let message =
                format!("a divisor must be a constant that is not 0, and `{}` is none", other.text);
            return Err((
                message,
                "multiply the other side of the comparison by it instead".into(),
            ));
        }
        if operator == Mask && self.decimals + other.decimals > 0 {
            return Err(("a number with decimals has no bits".into(), "compare it instead".into()));
        }
        let (left, right) = match operator {
            Multiply | Mask => (self, other),
            // The quotient has the decimals of the dividend.
            Divide => (self.clone().with_decimals(self.decimals + other.decimals)?, other),
            _ => self.aligned(other)?,
        };
        let sign = operator.sign();
        let infix = |binding: Binding| {
            let inside = |it: &Self, is_loose| {
                if is_loose { format!("({})", it.text) } else { it.text.clone() }
            };
            let (left, right) =
                (inside(&left, left.binding < binding), inside(&right, right.binding <= binding));
            (format!("{left} {sign} {right}"), binding)
        };
        let (text, binding) = match operator {
            Add | Subtract => infix(Binding::Sum),
            Multiply | Divide | Remainder => infix(Binding::Product),
            Min | Max => (format!("{sign}({}, {})", left.text, right.text), Binding::Atom),
            Mask | Operator::Test(_) => {
                (format!("({} {sign} {})", left.text, right.text), Binding::Atom)
            }
        };
        let decimals = match operator {
            Multiply => left.decimals + right.decimals,
            Divide => left.decimals - right.decimals,
            _ => left.decimals,
        };
        let unit = match (left.unit, right.unit) {
            // Units are not multiplied out: such a result fits any unit.
            (Some(_), Some(_)) if matches!(operator, Multiply | Divide) => None,
            (ours, theirs) => ours.or(theirs),
        };
        let expr = Expr::binary(operator, left.expr, right.expr).ok_or_else(too_large)?;
        Ok(Self { expr, decimals, unit, text, binding })
    }
}
