//! Looks up the names of a [`Syntax`] tree and checks its types.
//!
//! After this pass a comparison is a set of one signal's values wherever it can be, and else a
//! predicate whose arithmetic cannot overflow.

use std::ops::Range;

use super::number::{Binding, Number, NumberFault};
use super::{Atom, Syntax, SyntaxError, SyntaxKind, quantity};
use crate::model::name::{self, Names};
use crate::model::{
    Comparison, Condition, Decimal, Domain, Expr, Operator, Predicate, Value, ValueSet, Variable,
};
use crate::read::Quantity;
use crate::read::cell::integer;

/// The steps that looking for a comparison's ranges may take: enough for four thresholds of a `u32`,
/// or for all words of seven bits.
const RANGE_STEPS: usize = 300;
/// A comparison on one signal that needs more ranges than this stays as it is written.
const MOST_RANGES: usize = 3;

/// What a name stands for.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Meaning<'a, S> {
    /// A signal, its own name and its values.
    Signal(S, &'a str, &'a Domain),
    Parameter(Quantity),
}

/// The names that a condition can use.
pub(crate) trait Scope<'a> {
    type Signal: Copy + Ord;

    fn meaning(&self, atom: &Atom) -> Option<Meaning<'a, Self::Signal>>;

    /// The values of a signal that have this name.
    fn values(&mut self, signal: Self::Signal, atom: &Atom) -> Option<ValueSet>;

    /// Why a name means nothing, and what to write; `beside` is the signal that it is compared with.
    fn unknown(&self, atom: &Atom, beside: Option<Self::Signal>) -> NumberFault;

    /// The meaning of `after`.
    fn after(
        &mut self,
        amount: &str,
        parent: Option<&str>,
    ) -> Result<Condition<Self::Signal>, NumberFault>;
}

/// Resolves one cell's syntax. Where it returns `None`, `errors` says why.
pub(crate) struct Resolver<'s, N> {
    scope: &'s mut N,
    pub(crate) errors: Vec<SyntaxError>,
}

impl<'s, 'a, N: Scope<'a>> Resolver<'s, N> {
    pub(crate) fn new(scope: &'s mut N) -> Self {
        Self { scope, errors: Vec::new() }
    }

    fn fail<T>(&mut self, span: &Range<usize>, (message, help): NumberFault) -> Option<T> {
        self.errors.push(SyntaxError { span: span.clone(), message, help, term: None });
        None
    }

    fn checked<T>(&mut self, syntax: &Syntax, result: Result<T, NumberFault>) -> Option<T> {
        result.map_or_else(|mismatch| self.fail(&syntax.span, mismatch), Some)
    }

    /// Resolves a term's definition, whose errors belong to its own cell.
    fn in_term<T>(
        &mut self,
        syntax: &Syntax,
        resolve: fn(&mut Self, &Syntax) -> Option<T>,
    ) -> Option<T> {
        let SyntaxKind::Term(place, definition) = &*syntax.node else { return None };
        let earlier = self.errors.len();
        let resolved = resolve(self, definition);
        for error in &mut self.errors[earlier..] {
            *error = error.clone().in_term(*place, syntax.span.clone());
        }
        resolved
    }

    pub(crate) fn condition(&mut self, syntax: &Syntax) -> Option<Condition<N::Signal>> {
        // Each part is read even after an error, so that all errors are reported.
        let mut each = |parts: &[Syntax]| -> Option<Vec<_>> {
            parts.iter().map(|part| self.condition(part)).collect::<Vec<_>>().into_iter().collect()
        };
        match &*syntax.node {
            SyntaxKind::All(parts) => each(parts).map(Condition::All),
            SyntaxKind::Any(parts) => each(parts).map(Condition::Any),
            SyntaxKind::Not(operand) => Some(!self.condition(operand)?),
            SyntaxKind::Term(..) => self.in_term(syntax, Self::condition),
            SyntaxKind::After { amount, parent } => {
                let timer = self.scope.after(amount, parent.as_deref());
                self.checked(syntax, timer)
            }
            SyntaxKind::Compare(left, comparison, right) => {
                self.comparison(syntax, left, *comparison, right)
            }
            SyntaxKind::Has(list, action) => self.has(syntax, list, action),
            SyntaxKind::Bit(operand, place) => {
                let masked = masked(self.number(operand)?, *place);
                Some(compared(self.checked(syntax, masked)?, Comparison::Unequal, whole(0)))
            }
            SyntaxKind::Atom(atom) => self.bit(syntax, atom),
            SyntaxKind::Abs(_) | SyntaxKind::Binary(..) => {
                let text = self.number(syntax)?.text;
                let help = format!(
                    "compare it, as in `{text} != 0`; if guards are in words, set `text` to `literal`"
                );
                self.fail(
                    &syntax.span,
                    (format!("`{text}` is a number, so it is no condition by itself"), help),
                )
            }
        }
    }

    fn bit(&mut self, syntax: &Syntax, atom: &Atom) -> Option<Condition<N::Signal>> {
        let name = &atom.text;
        let mismatch = match (atom.truth(), self.scope.meaning(atom)) {
            (Some(truth), _) => return Some(Condition::Constant(truth)),
            (_, Some(Meaning::Signal(signal, _, Domain::Bit))) => {
                return Some(Condition::Among(signal, ValueSet::one(1)));
            }
            (_, Some(Meaning::Signal(.., domain))) => (
                format!("\"{name}\" is no bit, so it is no condition by itself"),
                format!("compare it with a value, as in `{name} == {}`", domain.text(0)),
            ),
            (_, None) if quantity(name).is_none() => self.scope.unknown(atom, None),
            _ => (
                format!("the number \"{name}\" is no condition"),
                format!("compare it with something, or write `after {name}`"),
            ),
        };
        self.fail(&syntax.span, mismatch)
    }

    fn signal(&self, syntax: &Syntax) -> Option<(N::Signal, &'a Domain)> {
        match self.scope.meaning(syntax.atom()?)? {
            Meaning::Signal(signal, _, domain) => Some((signal, domain)),
            Meaning::Parameter(_) => None,
        }
    }

    fn has(
        &mut self,
        syntax: &Syntax,
        list: &Syntax,
        action: &Atom,
    ) -> Option<Condition<N::Signal>> {
        let Some((signal, Domain::Actions { names, lists })) = self.signal(list) else {
            let help = "compare other signals with `==`";
            return self
                .fail(&syntax.span, ("`has` asks about a list of actions".into(), help.into()));
        };
        let Some(action) = Names::from_iter(names).find(&action.text) else {
            return self.fail(&syntax.span, self.scope.unknown(action, Some(signal)));
        };
        let having = (0..).zip(lists).filter(|(_, list)| list.contains(&(action as u32)));
        Some(Condition::Among(signal, having.map(|(value, _)| (value, value)).collect()))
    }

    fn comparison(
        &mut self,
        syntax: &Syntax,
        left: &Syntax,
        comparison: Comparison,
        right: &Syntax,
    ) -> Option<Condition<N::Signal>> {
        let (ours, theirs) = (self.signal(left), self.signal(right));
        let Some((signal, domain)) = ours else {
            return match theirs {
                Some(_) => self.comparison(syntax, right, comparison.mirrored(), left),
                None => self.numbers(syntax, left, comparison, right),
            };
        };
        let has_names = matches!(domain, Domain::Names(_) | Domain::Actions { .. });
        // A value's name comes before a signal's, but a signal called `on` before the bit `on`.
        let may_be_value = has_names || (theirs.is_none() && !comparison.is_ordering());
        let named =
            right.atom().filter(|_| may_be_value).and_then(|it| self.scope.values(signal, it));
        let is_unknown =
            |atom: &&Atom| self.scope.meaning(atom).is_none() && quantity(&atom.text).is_none();
        let equal = match (named, theirs, right.atom().filter(is_unknown)) {
            (None, _, Some(atom)) => {
                return self.fail(&right.span, self.scope.unknown(atom, Some(signal)));
            }
            (_, None, _) if has_names && numbers_of(domain).is_some() => {
                return self.numbered(syntax, signal, domain, comparison, right);
            }
            (Some(values), ..) => Condition::Among(signal, values),
            (None, ..) if !has_names => return self.numbers(syntax, left, comparison, right),
            (None, Some(other), _) => self.checked(syntax, same_name((signal, domain), other))?,
            (None, None, _) => {
                let mismatch =
                    right.atom().map_or_else(not_alike, |it| self.scope.unknown(it, Some(signal)));
                return self.fail(&right.span, mismatch);
            }
        };
        match comparison {
            Comparison::Equal => Some(equal),
            Comparison::Unequal => Some(!equal),
            _ => self.fail(
                &syntax.span,
                ("names have no order".into(), "use `==`, `!=` or `in (A, B)`".into()),
            ),
        }
    }

    /// A signal whose names are numbers, such as `40, 60, 80`, compared with a constant.
    fn numbered(
        &mut self,
        syntax: &Syntax,
        signal: N::Signal,
        domain: &Domain,
        comparison: Comparison,
        right: &Syntax,
    ) -> Option<Condition<N::Signal>> {
        let named = right.atom().filter(|_| !comparison.is_ordering());
        if let Some(atom) = named.filter(|atom| self.scope.meaning(atom).is_none()) {
            let values = self
                .scope
                .values(signal, atom)
                .ok_or_else(|| self.scope.unknown(atom, Some(signal)));
            let equal = Condition::Among(signal, self.checked(right, values)?);
            return Some(if comparison == Comparison::Equal { equal } else { !equal });
        }
        let bound = self.number(right)?.as_constant().and_then(|it| it.in_steps_of(0));
        let bound = self.checked(syntax, bound.ok_or_else(not_alike))?;
        let fitting =
            (0..).zip(numbers_of(domain)?).filter(|&(_, it)| comparison.holds(it.cmp(&bound)));
        Some(Condition::Among(signal, fitting.map(|(value, _)| (value, value)).collect()))
    }

    fn numbers(
        &mut self,
        syntax: &Syntax,
        left: &Syntax,
        comparison: Comparison,
        right: &Syntax,
    ) -> Option<Condition<N::Signal>> {
        let (ours, theirs) = (self.number(left), self.number(right));
        let (ours, theirs) = self.checked(syntax, ours?.aligned(theirs?))?;
        let (low, high) = ours.expr.bounds();
        let literal = right.atom().filter(|atom| self.scope.meaning(atom).is_none());
        // A number that a signal never has is a slip. A parameter may have other values in turn.
        if let (Some((signal, _)), Some(atom), Expr::Number(number)) =
            (self.signal(left), literal, &theirs.expr)
            && !comparison.is_ordering()
            && !(low..=high).contains(number)
        {
            return self.fail(&right.span, self.scope.unknown(atom, Some(signal)));
        }
        Some(compared(ours, comparison, theirs))
    }

    fn number(&mut self, syntax: &Syntax) -> Option<Number<N::Signal>> {
        let number = match &*syntax.node {
            SyntaxKind::Term(..) => return self.in_term(syntax, Self::number),
            SyntaxKind::Atom(atom) => self.atom(atom),
            SyntaxKind::Abs(operand) => Ok(self.number(operand)?.abs()),
            SyntaxKind::Binary(operator, left, right) => {
                let (left, right) = (self.number(left), self.number(right));
                left?.binary(*operator, right?)
            }
            SyntaxKind::Bit(operand, place) => masked(self.number(operand)?, *place)
                .and_then(|it| it.binary(Operator::Min, whole(1))),
            _ => Err((
                "a condition stands where a number should".into(),
                "use it by itself, or with `!`".into(),
            )),
        };
        self.checked(syntax, number)
    }

    fn atom(&self, atom: &Atom) -> Result<Number<N::Signal>, NumberFault> {
        let text = match self.scope.meaning(atom) {
            Some(Meaning::Signal(signal, name, domain)) => return variable(signal, name, domain),
            Some(Meaning::Parameter(value)) => value.to_string(),
            None => atom.text.clone(),
        };
        let (number, unit) = quantity(&text).ok_or_else(|| self.scope.unknown(atom, None))?;
        let constant = Number::constant(number, unit);
        Ok(if unit.is_none() { Number { text, ..constant } } else { constant })
    }
}

fn not_alike() -> NumberFault {
    let help = "compare numbers with numbers and names with names; declare both in a Signals block";
    ("the two sides cannot be compared".into(), help.into())
}

fn numbers_of(domain: &Domain) -> Option<Vec<i128>> {
    let Domain::Names(names) = domain else { return None };
    names.iter().map(|name| integer(name).map(i128::from)).collect()
}

fn variable<S>(signal: S, name: &str, domain: &Domain) -> Result<Number<S>, NumberFault> {
    let (low, decimals, unit) = match domain {
        Domain::Bit => (0, 0, None),
        Domain::Range { low, notation, .. } => (*low, notation.decimals, notation.unit.clone()),
        _ => {
            let help = "compare it with one of them, or declare it as a range, as in `0..255`";
            return Err((format!("\"{name}\" is no number: its values are names"), help.into()));
        }
    };
    let expr = Expr::Variable(Variable { signal, low, last: domain.last() });
    Ok(Number {
        expr,
        decimals,
        unit,
        text: name::in_condition(name).into(),
        binding: Binding::Atom,
    })
}

fn whole<S: Copy + Ord>(count: i128) -> Number<S> {
    Number::constant(Decimal { count, decimals: 0 }, None)
}

/// A number with all but one of its bits cleared.
fn masked<S: Copy + Ord>(number: Number<S>, place: u32) -> Result<Number<S>, NumberFault> {
    let (low, high) = number.expr.bounds();
    let bits = crate::model::signed_bits((low, high)) - u32::from(low >= 0);
    if place >= bits {
        let help = format!("its bits are numbered from 0 to {}", bits.saturating_sub(1));
        return Err((format!("`{}` has no bit {place}", number.text), help));
    }
    let mask = Number { text: format!("0x{:X}", 1i128 << place), ..whole(1 << place) };
    number.binary(Operator::Mask, mask)
}

/// "Both have a value of the same name", if they share one.
fn same_name<S: Copy>(
    ours: (S, &Domain),
    theirs: (S, &Domain),
) -> Result<Condition<S>, NumberFault> {
    if !matches!(theirs.1, Domain::Names(_) | Domain::Actions { .. }) {
        return Err(not_alike());
    }
    let names = Names::from_iter((0..=theirs.1.last()).map(|value| theirs.1.text(value)));
    let case = |value: Value| {
        let other = names.find(&ours.1.text(value))? as Value;
        let both = [(ours.0, value), (theirs.0, other)];
        Some(Condition::All(
            both.map(|(signal, it)| Condition::Among(signal, ValueSet::one(it))).into(),
        ))
    };
    let cases: Vec<_> = (0..=ours.1.last()).filter_map(case).collect();
    if cases.is_empty() { Err(not_alike()) } else { Ok(Condition::Any(cases)) }
}

/// Two aligned numbers compared: as ranges if they are few, else as a predicate.
fn compared<S: Copy + Ord>(
    left: Number<S>,
    comparison: Comparison,
    right: Number<S>,
) -> Condition<S> {
    let texts = [left.text, right.text];
    let predicate = Predicate { left: left.expr, comparison, right: right.expr, texts };
    let variables = predicate.variables();
    // A mask says more to the reader than its ranges do.
    let has_mask = predicate.parts().any(|it| matches!(it, Expr::Binary(Operator::Mask, ..)));
    let is_narrow = variables.iter().all(|it| it.last <= 1) || (variables.len() == 1 && !has_mask);
    let boxes = is_narrow.then(|| predicate.boxes(true, RANGE_STEPS)).flatten();
    let is_short = |values: &ValueSet| values.intervals().len() <= MOST_RANGES;
    match (boxes, &variables[..]) {
        (Some(boxes), []) => Condition::Constant(!boxes.is_empty()),
        (Some(boxes), [only]) if boxes.is_empty() => {
            Condition::Among(only.signal, ValueSet::default())
        }
        (Some(boxes), _) if boxes.iter().flatten().all(|(_, values)| is_short(values)) => {
            let all = |each: Vec<(S, ValueSet)>| {
                Condition::All(
                    each.into_iter().map(|(signal, it)| Condition::Among(signal, it)).collect(),
                )
            };
            Condition::Any(boxes.into_iter().map(all).collect())
        }
        _ => Condition::Holds(predicate),
    }
}
