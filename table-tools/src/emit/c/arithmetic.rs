//! Guards and assignments as C. A number is computed in one signed integer that holds all its
//! partial results with a bit to spare, and divides only by constants, so nothing is undefined.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use super::field::{Field, Type, signed};
use super::text::Term;
use crate::model::{
    Alphabet, Comparison, Cube, Expr, Operator, Value, ValueSet, Variable, signed_bits,
};

/// Writes expressions over a table's word.
pub(super) struct Printer<'a> {
    /// That of the helpers.
    prefix: &'a str,
    /// Where each signal of the alphabet is read.
    word: &'a [Field],
    /// The width in which numbers are computed: 32, 64 or 128.
    bits: u32,
}

impl<'a> Printer<'a> {
    pub(super) fn new(prefix: &'a str, word: &'a [Field]) -> Self {
        Self { prefix, word, bits: 32 }
    }

    fn holding(&self, all: [&Expr<usize>; 2]) -> Self {
        let parts = all.into_iter().flat_map(Expr::parts);
        let needed = 1 + parts.map(|part| signed_bits(part.bounds())).max().unwrap_or(0);
        Self { bits: needed.next_power_of_two().max(32), ..*self }
    }

    pub(super) fn cube(&self, cube: &Cube, alphabet: &Alphabet) -> Term {
        let tests = cube.literals().map(|literal| match alphabet.predicate(literal.signal()) {
            Some(it) if literal.contains(1) => self.comparison(&it.left, it.comparison, &it.right),
            Some(it) => self.comparison(&it.left, it.comparison.negated(), &it.right),
            None => self.word[literal.signal()].among(&literal.values()),
        });
        if cube.is_all() { Term::simple("true") } else { Term::joined(tests, "&&") }
    }

    /// The statements that give a field a number. With a `flag`, the number may be out of range:
    /// the field then takes the nearest, and the flag is set. `local` is a name that they may declare.
    pub(super) fn assignment(
        &self,
        target: &Field,
        expr: &Expr<usize>,
        flag: Option<&str>,
        local: &str,
    ) -> String {
        let whole = Variable::of(0, &target.signal.domain);
        let ((low, high), (least, most)) = (whole.bounds(), expr.bounds());
        let (printer, path) = (self.holding([expr, &Expr::Variable(whole)]), &target.path);
        let number = match (expr, flag) {
            _ if least == most || most < low || least > high => {
                let flag = flag.map(|flag| format!("{flag} = true;\n"));
                return target.set(whole.nearest(least)) + &flag.unwrap_or_default();
            }
            (_, Some(flag)) => {
                let [low, high] = [low, high].map(|it| printer.literal(it));
                printer.call(
                    "clamp",
                    [printer.number(expr), low, high, Term::simple(format!("&{flag}"))],
                )
            }
            (Expr::Variable(source), _) if self.word[source.signal].ty == target.ty => {
                return target.copy(&self.word[source.signal]);
            }
            _ if matches!(target.ty, Type::Enum(_))
                && let [signal] = Vec::from_iter(BTreeSet::from_iter(expr.signals()))[..]
                && let source @ Field { ty: Type::Enum(_), .. } = &self.word[signal] =>
            {
                let pair = |value| (source.literal(value), whole.nearest(expr.value(|_| value)));
                return target.choose(&source.path, (0..=source.signal.domain.last()).map(pair));
            }
            _ if target.ty == Type::Bool => {
                return format!("{path} = {};\n", self.truth(expr).text);
            }
            _ => printer.number(expr),
        };
        let number = if printer.bits == 128 { printer.call("narrow", [number]) } else { number };
        let (ty, computed) = (target.ty.name(), format!("int{}_t", printer.bits.min(64)));
        match target.ty {
            Type::Bool => format!("{path} = {} != 0;\n", number.operand()),
            Type::Enum(_) => {
                target.choose(&number.text, (0..=whole.last).map(|it| (it.to_string(), it)))
            }
            _ if ty == computed => format!("{path} = {};\n", number.text),
            // MISRA allows no such cast of a compound expression.
            _ if number.is_compound => {
                format!("const {computed} {local} = {};\n{path} = ({ty}){local};\n", number.text)
            }
            _ => format!("{path} = ({ty}){};\n", number.text),
        }
    }

    /// Whether it is made of truths by sums and products, as a lowered condition is.
    fn is_logic(&self, expr: &Expr<usize>) -> bool {
        match expr {
            Expr::Variable(it) => self.word[it.signal].ty == Type::Bool,
            Expr::Binary(Operator::Add | Operator::Multiply, a, b) => {
                self.is_logic(a) && self.is_logic(b)
            }
            other => matches!(other, Expr::Binary(Operator::Test(_), ..)),
        }
    }

    /// Whether a number is not 0.
    fn truth(&self, expr: &Expr<usize>) -> Term {
        match expr {
            Expr::Binary(Operator::Test(comparison), a, b) => self.comparison(a, *comparison, b),
            Expr::Binary(operator, a, b) if self.is_logic(expr) => {
                let sign = if *operator == Operator::Add { "||" } else { "&&" };
                Term::joined([self.truth(a), self.truth(b)], sign)
            }
            _ => self.comparison(expr, Comparison::Unequal, &Expr::Number(0)),
        }
    }

    fn comparison(&self, left: &Expr<usize>, comparison: Comparison, right: &Expr<usize>) -> Term {
        // Compilers warn of a comparison whose outcome they can see.
        let test = left.clone().then(Operator::Test(comparison), right.clone()).bounds();
        if test.0 == test.1 || left == right {
            let truth = if left == right { comparison.holds(Ordering::Equal) } else { test.0 == 1 };
            return Term::simple(truth.to_string());
        }
        if let (Expr::Variable(variable), &Expr::Number(bound)) = (left, right)
            && let Ok(bound) = i64::try_from(bound)
        {
            let (low, high) = variable.bounds();
            let inside =
                comparison.intervals(bound).into_iter().filter(|it| it.0 <= high && low <= it.1);
            let value = |number: i128| -> Value { variable.nearest(number.clamp(low, high)) };
            let values = ValueSet::from_iter(inside.map(|(from, to)| (value(from), value(to))));
            return self.word[variable.signal].among(&values);
        }
        if *right == Expr::Number(0) && self.is_logic(left) {
            // The bounds have settled `< 0` and `>= 0`.
            let truth = self.truth(left);
            let is_negation = comparison.holds(Ordering::Equal);
            return if is_negation { Term::simple(format!("!({})", truth.text)) } else { truth };
        }
        let printer = self.holding([left, right]);
        let mut sides = [left, right].map(|side| printer.number(side));
        if printer.bits == 128 {
            sides = [printer.call("compare", sides), Term::simple("0")];
        }
        Term::joined(sides, comparison.sign())
    }

    fn call<const N: usize>(&self, helper: &str, arguments: [Term; N]) -> Term {
        let arguments = arguments.map(|it| it.text).join(", ");
        Term::simple(format!("{}_{helper}{}({arguments})", self.prefix, self.bits))
    }

    /// A number of at most 64 bits, in the printer's own width.
    fn widened(&self, number: impl FnOnce(&Self) -> Term) -> Term {
        let number = number(&Self { bits: self.bits.min(64), ..*self });
        if self.bits == 128 { self.call("widen", [number]) } else { number }
    }

    fn literal(&self, number: i128) -> Term {
        if i64::try_from(number).is_ok() {
            return self.widened(|_| Term::simple(signed(number)));
        }
        self.call(
            "halves",
            [number >> 64, number].map(|it| Term::simple(format!("0x{:X}u", it as u64))),
        )
    }

    fn number(&self, expr: &Expr<usize>) -> Term {
        let (least, most) = expr.bounds();
        let (operator, left, right) = match expr {
            Expr::Variable(it) if least < most && self.word[it.signal].ty != Type::Bool => {
                let path = &self.word[it.signal].path;
                return self.widened(|it| Term::simple(format!("(int{}_t){path}", it.bits)));
            }
            _ if (least, most) == (0, 1) && self.is_logic(expr) => {
                return self.widened(|it| it.call("one_if", [self.truth(expr)]));
            }
            Expr::Abs(operand) if least < most => return self.call("abs", [self.number(operand)]),
            Expr::Binary(operator, left, right) if least < most => (operator, left, right),
            _ => return self.literal(least),
        };
        // MISRA counts an operation that changes nothing as dead code.
        match (operator, left.bounds(), right.bounds()) {
            (Operator::Add | Operator::Subtract, _, (0, 0)) | (Operator::Multiply, _, (1, 1)) => {
                return self.number(left);
            }
            (Operator::Add, (0, 0), _) | (Operator::Multiply, (1, 1), _) => {
                return self.number(right);
            }
            (Operator::Subtract, (0, 0), _) if self.bits < 128 => {
                return Term { text: format!("-({})", self.number(right).text), is_compound: true };
            }
            _ => {}
        }
        let mut operands = [left, right].map(|it| self.number(it));
        if let (Operator::Mask, &Expr::Number(mask @ 0..=0x7FFF_FFFF)) = (operator, &**right) {
            operands[1] = self.widened(|_| Term::simple(format!("0x{mask:X}")));
        }
        let (helper, sign) = match operator {
            Operator::Add => ("add", Some("+")),
            Operator::Subtract => ("subtract", Some("-")),
            Operator::Multiply => ("multiply", Some("*")),
            Operator::Divide => ("divide", Some("/")),
            Operator::Remainder => ("remainder", Some("%")),
            Operator::Mask => ("mask", None),
            Operator::Min | Operator::Max | Operator::Test(_) => (operator.sign(), None),
        };
        match sign.filter(|_| self.bits < 128) {
            Some(sign) => Term::joined(operands, sign),
            None => self.call(helper, operands),
        }
    }
}
