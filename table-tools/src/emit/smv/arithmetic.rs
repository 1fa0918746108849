//! Arithmetic in NuSMV's syntax: on its integers where those are enough, else on signed words that
//! hold every partial result.

use super::names::{is_word, literal, numbered, width};
use crate::model::{Comparison, Domain, Expr, Operator, Predicate, Variable, signed_bits};

/// NuSMV's integers have 32 bits.
const INTEGER_BITS: u32 = 31;

/// Prints expressions. `signal` gives each signal's name in the model, and its values.
struct SmvPrinter<F> {
    signal: F,
    /// The width of all words; `None` for integers.
    bits: Option<u32>,
}

pub(super) fn holds<S: Copy + Ord>(
    predicate: &Predicate<S>,
    signal: impl Fn(S) -> (String, Domain),
) -> String {
    let printer = SmvPrinter::new(predicate.parts().collect(), signal);
    printer.compared(&predicate.left, predicate.comparison, &predicate.right)
}

/// "This variable is that number". Unlike an `ASSIGN`, it needs no cast to the target's type.
pub(super) fn equals<S: Copy + Ord>(
    (name, domain): (&str, &Domain),
    number: &Expr<S>,
    signal: impl Fn(S) -> (String, Domain),
) -> String {
    let target = Expr::Variable(Variable::of(None, domain));
    let number = number.substituted(&|it| {
        Expr::Variable(Variable { signal: Some(it.signal), low: it.low, last: it.last })
    });
    let signal = |it: Option<S>| it.map_or_else(|| (name.to_owned(), domain.clone()), &signal);
    SmvPrinter::new([target.parts(), number.parts()].concat(), signal).compared(
        &target,
        Comparison::Equal,
        &number,
    )
}

/// The next value of a timer.
pub(super) fn assigned<S: Copy + Ord>(
    expr: &Expr<S>,
    domain: &Domain,
    signal: impl Fn(S) -> (String, Domain),
) -> String {
    let text = SmvPrinter::new(expr.parts(), signal).text(expr);
    if is_word(domain) { format!("({text})[{}:0]", width(domain) - 1) } else { text }
}

impl<F> SmvPrinter<F> {
    fn new<S: Copy + Ord>(parts: Vec<&Expr<S>>, signal: F) -> Self
    where
        F: Fn(S) -> (String, Domain),
    {
        let needs_words = |part: &&Expr<S>| match part {
            Expr::Variable(variable) => is_word(&signal(variable.signal).1),
            other => matches!(other, Expr::Binary(Operator::Mask, ..)),
        };
        // One more bit holds each signal's distance from its lowest value.
        let bits = 1 + parts.iter().map(|part| signed_bits(part.bounds())).max().unwrap_or(1);
        let bits = (bits > INTEGER_BITS || parts.iter().any(needs_words)).then_some(bits);
        Self { signal, bits }
    }

    fn constant(&self, number: i128) -> String {
        let kind = self.bits.map(|bits| format!("0sd{bits}_")).unwrap_or_default();
        if number < 0 { format!("(-{kind}{})", -number) } else { format!("{kind}{number}") }
    }

    fn variable(&self, mut name: String, domain: &Domain, low: i64) -> String {
        if matches!(domain, Domain::Names(_) | Domain::Actions { .. }) {
            name = numbered(&name, (0..=domain.last()).map(|value| literal(domain, value)));
        }
        let Some(bits) = self.bits else {
            return if *domain == Domain::Bit { format!("toint({name})") } else { name };
        };
        // NuSMV cannot cast an integer to a word, so its bits are spelt out.
        let bit = |place: u32| format!("word1(({name} - ({low})) / {} mod 2 = 1)", 1 << place);
        let value = match domain {
            _ if is_word(domain) => name.clone(),
            Domain::Bit => format!("word1({name})"),
            _ => (0..width(domain)).rev().map(bit).collect::<Vec<_>>().join(" :: "),
        };
        let value = format!("signed(extend({value}, {}))", bits - width(domain));
        if low == 0 { value } else { format!("({value} + {})", self.constant(low.into())) }
    }

    fn compared<S: Copy>(&self, left: &Expr<S>, comparison: Comparison, right: &Expr<S>) -> String
    where
        F: Fn(S) -> (String, Domain),
    {
        let sign = if comparison == Comparison::Equal { "=" } else { comparison.sign() };
        format!("({} {sign} {})", self.text(left), self.text(right))
    }

    fn text<S: Copy>(&self, expr: &Expr<S>) -> String
    where
        F: Fn(S) -> (String, Domain),
    {
        match expr {
            &Expr::Number(number) => self.constant(number),
            Expr::Variable(variable) => {
                let (name, domain) = (self.signal)(variable.signal);
                self.variable(name, &domain, variable.low)
            }
            // NuSMV's `abs` takes only integers.
            Expr::Abs(operand) if self.bits.is_some() => {
                format!("max({0}, -{0})", self.text(operand))
            }
            Expr::Abs(operand) => format!("abs({})", self.text(operand)),
            Expr::Binary(Operator::Test(comparison), left, right) => {
                let truth = self.compared(left, *comparison, right);
                match self.bits {
                    Some(bits) => format!("signed(extend(word1{truth}, {}))", bits - 1),
                    None => format!("toint{truth}"),
                }
            }
            Expr::Binary(operator, left, right) => {
                let (left, right) = (self.text(left), self.text(right));
                match operator {
                    Operator::Min | Operator::Max => {
                        format!("{}({left}, {right})", operator.sign())
                    }
                    _ => format!("({left} {} {right})", operator.sign()),
                }
            }
        }
    }
}
