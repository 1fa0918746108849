//! Guards and exact arithmetic, in whichever language a [`Dialect`] spells.

use std::collections::BTreeMap;

use super::{Operand, Type, magnitude};
use crate::model::{
    Alphabet, Assigned, Comparison, Cube, Expr, Operator, Value, ValueSet, Variable, WordSet,
};

/// An expression, and how tightly it binds.
#[derive(Debug, Clone)]
pub(crate) struct Text(pub(crate) String, pub(crate) Level);

/// The levels on whose order all dialects agree. Within one, parentheses are always written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Logic,
    Negation,
    Comparison,
    Arithmetic,
    Atom,
}

/// A value for each condition but the last, and then the value where none holds.
pub(crate) type Cases = (Vec<(String, String)>, String);

/// A language's words.
pub(crate) struct Spelling {
    pub(crate) truths: [&'static str; 2],
    pub(crate) not: &'static str,
    pub(crate) and: &'static str,
    pub(crate) or: &'static str,
    pub(crate) equal: &'static str,
    pub(crate) unequal: &'static str,
    /// Enumerations are integer constants, so arithmetic can read them as they are.
    pub(crate) names_are_numbers: bool,
}

/// Where languages differ. No number in the whole expression is further from 0 than `most`.
pub(crate) trait Dialect {
    fn spelling(&self) -> &Spelling;

    /// The number where the condition holds, else 0.
    fn when(&self, condition: Text, number: Text, most: i128) -> Text;

    fn abs(&self, operand: Text) -> Text;

    /// A division, a remainder, a minimum, a maximum or a mask. Each operand comes with its bounds.
    fn operation(
        &self,
        operator: Operator,
        operands: [(Text, (i128, i128)); 2],
        most: i128,
    ) -> Text;

    /// An integer of this type, ready for arithmetic.
    fn loaded(&self, name: Text, _: &Type, _most: i128) -> Text {
        name
    }

    /// A result, ready to be assigned to an integer of this type.
    fn stored(&self, number: Text, _: &Type, _most: i128) -> Text {
        number
    }
}

impl Text {
    pub(crate) fn atom(text: impl Into<String>) -> Self {
        Self(text.into(), Level::Atom)
    }

    pub(crate) fn number(number: i128) -> Self {
        Self(number.to_string(), if number < 0 { Level::Arithmetic } else { Level::Atom })
    }

    pub(crate) fn negated(&self) -> Self {
        Self(format!("-{}", self.under(Level::Arithmetic)), Level::Arithmetic)
    }

    /// As an operand of an operator of this level.
    pub(crate) fn under(&self, level: Level) -> String {
        if self.1 > level { self.0.clone() } else { format!("({})", self.0) }
    }

    pub(crate) fn infix(&self, sign: &str, right: &Self, level: Level) -> Self {
        Self(format!("{} {sign} {}", self.under(level), right.under(level)), level)
    }
}

impl Spelling {
    pub(crate) fn literal(&self, ty: &Type, value: Value) -> String {
        match ty {
            Type::Bit => self.truths[usize::from(value > 0)].to_owned(),
            Type::Integer(low, _) => (low + i128::from(value)).to_string(),
            Type::Enumeration(it) => it.literals[value as usize].clone(),
        }
    }

    pub(crate) fn not(&self, operand: &Text) -> Text {
        match operand.0.strip_prefix(self.not).filter(|_| operand.1 == Level::Negation) {
            Some(negated) => Text::atom(negated),
            None => {
                Text(format!("{}{}", self.not, operand.under(Level::Arithmetic)), Level::Negation)
            }
        }
    }

    pub(crate) fn all(&self, operands: impl IntoIterator<Item = Text>) -> Text {
        joined(operands, self.and, self.truths[1])
    }

    pub(crate) fn any(&self, operands: impl IntoIterator<Item = Text>) -> Text {
        joined(operands, self.or, self.truths[0])
    }

    pub(crate) fn compared(&self, left: &Text, comparison: Comparison, right: &Text) -> Text {
        let sign = match comparison {
            Comparison::Equal => self.equal,
            Comparison::Unequal => self.unequal,
            _ => comparison.sign(),
        };
        left.infix(sign, right, Level::Comparison)
    }

    /// "It has one of these values".
    pub(crate) fn among(&self, Operand { name, ty }: &Operand, values: &ValueSet) -> Text {
        let (name, others) = (Text::atom(name), values.complement(ty.last()));
        let is = |comparison, value| {
            self.compared(&name, comparison, &Text::atom(self.literal(ty, value)))
        };
        let interval = |&(low, high): &(Value, Value)| {
            if low == high {
                return is(Comparison::Equal, low);
            }
            let from = (low > 0).then(|| is(Comparison::AtLeast, low));
            let to = (high < ty.last()).then(|| is(Comparison::AtMost, high));
            self.all(from.into_iter().chain(to))
        };
        match ty {
            _ if others.is_empty() => self.all([]),
            _ if values.is_empty() => self.any([]),
            Type::Bit if values.intervals() == [(1, 1)] => name,
            Type::Bit => self.not(&name),
            Type::Integer(..) => self.any(values.intervals().iter().map(interval)),
            _ if others.len() < values.len() => {
                self.all(others.iter().map(|it| is(Comparison::Unequal, it)))
            }
            _ => self.any(values.iter().map(|it| is(Comparison::Equal, it))),
        }
    }
}

fn joined(operands: impl IntoIterator<Item = Text>, sign: &str, neutral: &str) -> Text {
    let mut operands: Vec<Text> = operands.into_iter().filter(|it| it.0 != neutral).collect();
    if operands.len() < 2 {
        return operands.pop().unwrap_or_else(|| Text::atom(neutral));
    }
    let texts: Vec<String> = operands.iter().map(|it| it.under(Level::Logic)).collect();
    Text(texts.join(&format!(" {sign} ")), Level::Logic)
}

/// Prints expressions over signals of the kind `S`.
pub(crate) struct Printer<'a, S> {
    pub(crate) dialect: &'a dyn Dialect,
    pub(crate) operand: &'a dyn Fn(S) -> Operand,
}

impl Printer<'_, usize> {
    pub(crate) fn guard(&self, words: &WordSet, alphabet: &Alphabet) -> Text {
        let spelling = self.dialect.spelling();
        let cube = |cube: &Cube| {
            spelling.all(cube.literals().map(|literal| {
                let Some(it) = alphabet.predicate(literal.signal()) else {
                    return spelling.among(&(self.operand)(literal.signal()), &literal.values());
                };
                let holds = literal.contains(1);
                let comparison = if holds { it.comparison } else { it.comparison.negated() };
                self.truth(&it.left.clone().then(Operator::Test(comparison), it.right.clone()))
            }))
        };
        spelling.any(words.cubes().iter().map(cube))
    }
}

impl<S: Copy + Ord> Printer<'_, S> {
    /// What is assigned to something of this type. Only a name made from a number has conditions.
    pub(crate) fn value(&self, ty: &Type, expr: &Expr<S>) -> Cases {
        let (spelling, (low, high)) = (self.dialect.spelling(), expr.bounds());
        let literal = |number: i128| {
            spelling.literal(ty, (number - ty.bounds().0).clamp(0, ty.last().into()) as Value)
        };
        let text = match (ty, self.plain(expr)) {
            (_, Some(operand)) if operand.ty == *ty => operand.name,
            _ if low == high => literal(low),
            (Type::Bit, _) => self.truth(expr).0,
            (Type::Enumeration(_), _) => {
                let test = |it| (it, self.truth(&expr.clone().is(Comparison::Equal, it)));
                let each = || (low.max(0)..=high.min(ty.last().into())).map(test).collect();
                let tests = self.by_name(expr, |number| number).unwrap_or_else(each);
                let mut cases =
                    Vec::from_iter(tests.into_iter().map(|(it, test)| (test.0, literal(it))));
                let last = cases.pop().map_or_else(|| literal(low), |it| it.1);
                return (cases, last);
            }
            _ => {
                let most = magnitude(expr);
                self.dialect.stored(self.number(expr, most), ty, most).0
            }
        };
        (Vec::new(), text)
    }

    /// "It is not 0". The lowering writes "and" as a product and "or" as a sum, which this undoes.
    pub(crate) fn truth(&self, expr: &Expr<S>) -> Text {
        use Comparison::{Above, Equal, Unequal};
        let (spelling, (low, high)) = (self.dialect.spelling(), expr.bounds());
        if low == high {
            return Text::atom(spelling.truths[usize::from(low != 0)]);
        }
        if let Some(mut tests) = self.by_name(expr, |number| (number != 0).into()) {
            return spelling.any(tests.remove(&1));
        }
        let is_natural = |it: &Expr<S>| it.bounds().0 >= 0;
        let (operator, left, right) = match expr {
            Expr::Binary(operator, left, right) => (*operator, &**left, &**right),
            _ => (Operator::Test(Unequal), expr, &Expr::Number(0)),
        };
        let both = || [left, right].map(|it| self.truth(it));
        let is_logic = matches!(left, Expr::Binary(..)) && is_logic(left);
        match (operator, right) {
            (Operator::Multiply, _) => spelling.all(both()),
            (Operator::Add | Operator::Max, _) if is_natural(left) && is_natural(right) => {
                spelling.any(both())
            }
            (Operator::Test(Above | Unequal), Expr::Number(0)) if is_logic => self.truth(left),
            (Operator::Test(Equal), Expr::Number(0)) if is_logic => spelling.not(&self.truth(left)),
            (Operator::Test(comparison), _) => {
                let [left, right] = match (self.plain(left), self.plain(right)) {
                    (Some(a), Some(b)) if a.ty == b.ty && !comparison.is_ordering() => {
                        [a.name, b.name].map(Text::atom)
                    }
                    _ => {
                        let most = magnitude(left).max(magnitude(right));
                        [left, right].map(|it| self.number(it, most))
                    }
                };
                spelling.compared(&left, comparison, &right)
            }
            _ => self.truth(&expr.clone().is(Unequal, 0)),
        }
    }

    fn plain(&self, expr: &Expr<S>) -> Option<Operand> {
        if let Expr::Variable(it) = expr { Some((self.operand)(it.signal)) } else { None }
    }

    /// For a function of one bit or one signal of names: each result, and when it is that.
    fn by_name(&self, expr: &Expr<S>, result: fn(i128) -> i128) -> Option<BTreeMap<i128, Text>> {
        let first = expr.signals().next()?;
        let operand = (self.operand)(first);
        if matches!(operand.ty, Type::Integer(..)) || expr.signals().any(|it| it != first) {
            return None;
        }
        let mut groups = BTreeMap::<i128, Vec<_>>::new();
        for value in 0..=operand.ty.last() {
            groups.entry(result(expr.value(|_| value))).or_default().push((value, value));
        }
        let among = |values| self.dialect.spelling().among(&operand, &ValueSet::from_iter(values));
        Some(groups.into_iter().map(|(result, values)| (result, among(values))).collect())
    }

    fn variable(&self, variable: &Variable<S>, most: i128) -> Text {
        let (operand, spelling) = ((self.operand)(variable.signal), self.dialect.spelling());
        match operand.ty {
            Type::Integer(..) => self.dialect.loaded(Text::atom(operand.name), &operand.ty, most),
            Type::Enumeration(_) if spelling.names_are_numbers => Text::atom(operand.name),
            _ => {
                let term = |value: Value| {
                    let is_it = spelling.among(&operand, &ValueSet::one(value));
                    self.dialect.when(is_it, Text::number(value.into()), most)
                };
                let terms: Vec<Text> = (1..=variable.last).map(term).collect();
                let level = if let [only] = &terms[..] { only.1 } else { Level::Arithmetic };
                Text(terms.into_iter().map(|it| it.0).collect::<Vec<_>>().join(" + "), level)
            }
        }
    }

    fn number(&self, expr: &Expr<S>, most: i128) -> Text {
        let (low, high) = expr.bounds();
        let (operator, left, right) = match expr {
            Expr::Variable(variable) if low < high => return self.variable(variable, most),
            Expr::Abs(operand) if low < high => {
                return self.dialect.abs(self.number(operand, most));
            }
            Expr::Binary(operator, left, right) if low < high => (*operator, &**left, &**right),
            _ => return Text::number(low),
        };
        let number = |it| self.number(it, most);
        match operator {
            Operator::Test(_) => self.dialect.when(self.truth(expr), Text::number(1), most),
            // A product of two signals would be beyond some provers.
            Operator::Multiply if left.bounds() == (0, 1) => {
                self.dialect.when(self.truth(left), number(right), most)
            }
            Operator::Add | Operator::Subtract | Operator::Multiply => {
                number(left).infix(operator.sign(), &number(right), Level::Arithmetic)
            }
            Operator::Divide
            | Operator::Remainder
            | Operator::Min
            | Operator::Max
            | Operator::Mask => {
                let operands = [left, right].map(|it| (number(it), it.bounds()));
                self.dialect.operation(operator, operands, most)
            }
        }
    }
}

/// Whether it is made of truths, by sums, products and maxima.
fn is_logic<S: Copy + Ord>(expr: &Expr<S>) -> bool {
    match expr {
        Expr::Binary(Operator::Test(_), ..) => true,
        Expr::Binary(Operator::Add | Operator::Multiply | Operator::Max, left, right) => {
            is_logic(left) && is_logic(right)
        }
        Expr::Number(number) => *number >= 0,
        Expr::Variable(variable) => variable.bounds() == (0, 1),
        _ => false,
    }
}

impl Type {
    /// What a rule gives something of this type, as a number.
    pub(crate) fn number(&self, assigned: &Assigned) -> Expr<usize> {
        match assigned {
            &Assigned::Constant(value) => Expr::Number(self.bounds().0 + i128::from(value)),
            Assigned::Computed(number) => number.clone().into_owned(),
        }
    }
}
