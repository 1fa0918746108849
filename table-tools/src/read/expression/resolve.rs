//! Looks up the names of a [`Syntax`] tree and checks its types.
//!
//! After this pass a comparison is a set of one signal's values wherever it can be, and else a
//! predicate whose arithmetic cannot overflow.

use std::collections::BTreeMap;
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

    /// The signal that has the value which this one had a step before.
    fn previous(&mut self, signal: Self::Signal) -> Self::Signal;

    /// "The signal had one of these values a step before".
    fn was_among(&mut self, signal: Self::Signal, values: ValueSet) -> Condition<Self::Signal> {
        Condition::Among(self.previous(signal), values)
    }

    /// "The condition held in the steps before this one", as many as `amount` says.
    fn has_lasted(
        &mut self,
        condition: &Condition<Self::Signal>,
        amount: &str,
    ) -> Result<Condition<Self::Signal>, NumberFault>;
}

/// The right side of an assignment.
pub(in crate::read) enum NewValue<S> {
    /// In the steps of the variable, and as a text that reads back.
    Number(Expr<S>, String),
    Truth(Condition<S>),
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
            SyntaxKind::Previous(operand) => {
                self.refuse_after(syntax)?;
                let now = self.condition(operand)?;
                Some(self.earlier(now))
            }
            SyntaxKind::For(operand, amount) => {
                self.refuse_after(syntax)?;
                let now = self.condition(operand)?;
                let before = self.scope.has_lasted(&now, amount);
                Some(Condition::All(vec![now, self.checked(syntax, before)?]))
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

    fn refuse_after(&mut self, syntax: &Syntax) -> Option<()> {
        if !syntax.nodes().any(|node| matches!(node, SyntaxKind::After { .. })) {
            return Some(());
        }
        let message = "`after` cannot stand inside `previous`, an edge, `for` or an assignment";
        self.fail(
            &syntax.span,
            (message.into(), "write it beside them in the guard, joined by `&&`".into()),
        )
    }

    /// The same condition, one step before.
    fn earlier(&mut self, condition: Condition<N::Signal>) -> Condition<N::Signal> {
        let mut each = |parts: Vec<_>| parts.into_iter().map(|it| self.earlier(it)).collect();
        match condition {
            Condition::Constant(_) => condition,
            Condition::All(parts) => Condition::All(each(parts)),
            Condition::Any(parts) => Condition::Any(each(parts)),
            Condition::Not(operand) => !self.earlier(*operand),
            Condition::Among(signal, values) => self.scope.was_among(signal, values),
            Condition::Holds(Predicate { left, comparison, right, texts: [a, b] }) => {
                let ((left, a), (right, b)) =
                    (self.earlier_number(left, a), self.earlier_number(right, b));
                Condition::Holds(Predicate { left, comparison, right, texts: [a, b] })
            }
        }
    }

    fn earlier_number(&mut self, expr: Expr<N::Signal>, text: String) -> (Expr<N::Signal>, String) {
        let earlier: BTreeMap<_, _> =
            expr.signals().map(|it| (it, self.scope.previous(it))).collect();
        let text = if earlier.is_empty() { text } else { format!("previous({text})") };
        (
            expr.substituted(&|it| Expr::Variable(Variable { signal: earlier[&it.signal], ..*it })),
            text,
        )
    }

    /// The signal that a name, or `previous` of a name, stands for.
    fn signal(&mut self, syntax: &Syntax) -> Option<(N::Signal, &'a Domain)> {
        let (mut signal, domain) = self.subject(syntax)?;
        for _ in syntax.nodes().filter(|node| matches!(node, SyntaxKind::Previous(_))) {
            signal = self.scope.previous(signal);
        }
        Some((signal, domain))
    }

    /// The same without `previous`: the signal that knows the names of the values.
    fn subject(&self, syntax: &Syntax) -> Option<(N::Signal, &'a Domain)> {
        match self.scope.meaning(syntax.subject()?)? {
            Meaning::Signal(signal, _, domain) => Some((signal, domain)),
            Meaning::Parameter(_) => None,
        }
    }

    /// What an assignment gives the signal `target`.
    pub(in crate::read) fn new_value(
        &mut self,
        (target, name, domain): (N::Signal, &str, &Domain),
        syntax: &Syntax,
    ) -> Option<NewValue<N::Signal>> {
        self.refuse_after(syntax)?;
        let source = self.signal(syntax);
        let may_be_value = source.is_none() || matches!(domain, Domain::Names(_));
        let named =
            syntax.atom().filter(|_| may_be_value).and_then(|it| self.scope.values(target, it));
        if let Some(value) = named.and_then(|values| values.iter().next()) {
            let text = domain.text(value);
            let text = if *domain == Domain::Bit { text } else { name::in_condition(&text).into() };
            return Some(NewValue::Number(Expr::Number(value.into()), text));
        }
        if let Domain::Names(names) = domain {
            let copy = match (source, syntax.subject()) {
                (Some(source), Some(atom)) => renamed(source, &atom.text, (name, names)),
                (_, Some(atom)) => Err(self.scope.unknown(atom, Some(target))),
                _ => Err((
                    format!("\"{name}\" has names for values"),
                    "assign one of them, or a signal that has them".into(),
                )),
            };
            let text =
                name::in_condition(&syntax.subject().map_or(String::new(), |it| it.text.clone()))
                    .into_owned();
            let earlier = syntax.nodes().filter(|node| matches!(node, SyntaxKind::Previous(_)));
            let text = earlier.fold(text, |text, _| format!("previous({text})"));
            return Some(NewValue::Number(self.checked(syntax, copy)?, text));
        }
        let is_logic = |node: &SyntaxKind| {
            use SyntaxKind::{All, Any, Compare, For, Not};
            matches!(node, All(_) | Any(_) | Compare(..) | For(..) | Not(_))
        };
        if *domain == Domain::Bit && syntax.nodes().any(is_logic) {
            return self.condition(syntax).map(NewValue::Truth);
        }
        let (ours, value) =
            (self.checked(syntax, variable(target, name, domain))?, self.number(syntax)?);
        let decimals = ours.decimals;
        let (_, value) = self.checked(syntax, ours.aligned(value))?;
        if value.decimals > decimals {
            let help = "declare it with more decimals, as in `0.00..10.00`";
            return self.fail(
                &syntax.span,
                (format!("`{}` is finer than \"{name}\"", value.text), help.into()),
            );
        }
        Some(NewValue::Number(value.expr, value.text))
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
            return self
                .fail(&syntax.span, self.scope.unknown(action, Some(self.subject(list)?.0)));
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
        let (subject, _) = self.subject(left)?;
        let has_names = matches!(domain, Domain::Names(_) | Domain::Actions { .. });
        // A value's name comes before a signal's, but a signal called `on` before the bit `on`.
        let may_be_value = has_names || (theirs.is_none() && !comparison.is_ordering());
        let named =
            right.atom().filter(|_| may_be_value).and_then(|it| self.scope.values(subject, it));
        let is_unknown =
            |atom: &&Atom| self.scope.meaning(atom).is_none() && quantity(&atom.text).is_none();
        let equal = match (named, theirs, right.atom().filter(is_unknown)) {
            (None, _, Some(atom)) => {
                return self.fail(&right.span, self.scope.unknown(atom, Some(subject)));
            }
            (_, None, _) if has_names && numbers_of(domain).is_some() => {
                return self.numbered(syntax, [signal, subject], domain, comparison, right);
            }
            (Some(values), ..) => Condition::Among(signal, values),
            (None, ..) if !has_names => return self.numbers(syntax, left, comparison, right),
            (None, Some(other), _) => self.checked(syntax, same_name((signal, domain), other))?,
            (None, None, _) => {
                let mismatch =
                    right.atom().map_or_else(not_alike, |it| self.scope.unknown(it, Some(subject)));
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
        [signal, subject]: [N::Signal; 2],
        domain: &Domain,
        comparison: Comparison,
        right: &Syntax,
    ) -> Option<Condition<N::Signal>> {
        let named = right.atom().filter(|_| !comparison.is_ordering());
        if let Some(atom) = named.filter(|atom| self.scope.meaning(atom).is_none()) {
            let values = self
                .scope
                .values(subject, atom)
                .ok_or_else(|| self.scope.unknown(atom, Some(subject)));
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
            (self.subject(left), literal, &theirs.expr)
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
            SyntaxKind::Previous(operand) => {
                let now = self.number(operand)?;
                let (expr, text) = self.earlier_number(now.expr.clone(), now.text.clone());
                let binding = if text == now.text { now.binding } else { Binding::Atom };
                Ok(Number { expr, text, binding, ..now })
            }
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

/// The place among `names` of the name that a signal has.
fn renamed<S: Copy + Ord>(
    (signal, domain): (S, &Domain),
    source: &str,
    (target, names): (&str, &[String]),
) -> Result<Expr<S>, NumberFault> {
    let names = Names::from_iter(names);
    let place = |own| {
        let text = domain.text(own);
        names.find(&text).map(|place| place as Value).ok_or_else(|| {
            let help = format!("declare \"{target}\" with every value of \"{source}\"");
            (format!("\"{source}\" can be {text}, which is no value of \"{target}\""), help)
        })
    };
    let places: Vec<Value> = (0..=domain.last()).map(place).collect::<Result<_, _>>()?;
    Ok(Expr::looked_up(Variable::of(signal, domain), &places))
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
