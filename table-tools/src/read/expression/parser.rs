//! Text to [`Syntax`], by recursive descent.
//!
//! ```text
//! condition  = all {"||" all}
//! all        = lasting {"&&" lasting}
//! lasting    = negation ["for" amount]
//! negation   = "!" negation | "(" condition ")" | "after" amount ["in" name] | comparison
//! comparison = edge | sum [relation sum [relation sum] | ["not"] "in" members | "has" name]
//! edge       = ("rising" | "falling" | "R_TRIG" | …) "(" condition ")" ["when" all]
//! sum        = product {("+" | "-") product}
//! product    = factor {("*" | "/" | "mod") factor}
//! factor     = "-" factor | "(" sum {"&" sum} ")" | function "(" sum {"," sum} ")" | atom ["." digits]
//!              | "previous" "(" (sum | condition) ")"
//! ```

use super::{Atom, Cursor, Parsed, Syntax, SyntaxKind, TokenKind, quantity};
use crate::model::limits::NESTING;
use crate::model::{Comparison, Operator};
use crate::read::Term;

/// Terms inside terms can double a condition again and again.
const MOST_PARTS: usize = 100_000;

const RELATIONS: [(&str, Comparison); 8] = [
    ("==", Comparison::Equal),
    ("!=", Comparison::Unequal),
    ("<", Comparison::Below),
    ("<=", Comparison::AtMost),
    (">", Comparison::Above),
    (">=", Comparison::AtLeast),
    ("is not", Comparison::Unequal),
    ("is", Comparison::Equal),
];

/// Where a name stands, which says what it can be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Position<'a> {
    /// First in a comparison, or a bit by itself.
    First,
    Operand,
    /// It may be a value of the signal of this name.
    ValueOf(&'a str),
}

/// Knows where names end.
pub(crate) trait Lexicon {
    /// Passes the name or number that comes next.
    fn atom(&self, cursor: &mut Cursor, position: Position) -> Parsed<Atom>;

    /// Whether a name comes next although it starts like an operator, as `not held` or `-x` may.
    fn is_name_next(&self, cursor: &Cursor, position: Position) -> Parsed<bool>;

    fn is_parameter(&self, atom: &Atom) -> bool;

    /// The term that a name stands for here.
    fn term(&self, atom: &Atom, position: Position) -> Option<&Term>;
}

/// Reads conditions from a cursor.
pub(crate) struct Parser<'p, 't> {
    cursor: &'p mut Cursor<'t>,
    lexicon: &'p dyn Lexicon,
    depth: usize,
    parts: usize,
}

impl<'p, 't> Parser<'p, 't> {
    pub(crate) fn new(cursor: &'p mut Cursor<'t>, lexicon: &'p dyn Lexicon) -> Self {
        Self { cursor, lexicon, depth: 0, parts: 0 }
    }

    /// All that is left, as one condition or number.
    pub(crate) fn whole(&mut self) -> Parsed<Syntax> {
        let syntax = self.condition()?;
        match self.cursor.peek(0) {
            None => Ok(syntax),
            Some(_) => Err(self.cursor.expected("`&&` or `||`", "")),
        }
    }

    /// A part that reaches from the token `start` to the cursor.
    fn since(&mut self, start: usize, node: SyntaxKind) -> Syntax {
        self.parts += 1;
        Syntax { node: node.into(), span: self.cursor.span(start..self.cursor.at) }
    }

    /// Counts one more level, which the caller gives back.
    fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        let message = match () {
            () if self.depth > NESTING => {
                format!("it passes the limit of {NESTING} levels of nesting")
            }
            () if self.parts > MOST_PARTS => format!("it passes the limit of {MOST_PARTS} parts"),
            () => return Ok(()),
        };
        Err(self
            .cursor
            .error_here(message, "simplify it, and see that no term is defined by itself"))
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<Syntax>) -> Parsed<Syntax> {
        let depth = self.depth;
        let syntax = self.descend().and_then(|()| parse(self));
        self.depth = depth;
        syntax
    }

    /// All that is left, as the new value of the signal of this name: a number where it can be one.
    pub(crate) fn value_of(&mut self, name: &str) -> Parsed<Syntax> {
        let number =
            self.masked(Position::ValueOf(name)).and_then(|it| match self.cursor.peek(0) {
                None => Ok(it),
                Some(_) => Err(self.cursor.expected("an operator such as `+`", "")),
            });
        number.or_else(|error| {
            self.cursor.at = 0;
            self.whole().map_err(|_| error)
        })
    }

    fn condition(&mut self) -> Parsed<Syntax> {
        self.list(&["||", "or"], SyntaxKind::Any, Self::all)
    }

    fn all(&mut self) -> Parsed<Syntax> {
        self.list(&["&&", "and"], SyntaxKind::All, |parser| parser.nested(Self::lasting))
    }

    pub(crate) fn lasting(&mut self) -> Parsed<Syntax> {
        let (start, operand) = (self.cursor.at, self.negation()?);
        if !self.cursor.take("for") {
            return Ok(operand);
        }
        let amount = self.cursor.take_amount()?;
        Ok(self.since(start, SyntaxKind::For(operand, amount)))
    }

    /// What follows the opening bracket of an edge.
    fn edge(&mut self, start: usize, is_rising: bool) -> Parsed<Syntax> {
        let inner = self.nested(Self::condition)?;
        self.cursor.expect(")", "close each bracket that is opened")?;
        self.parts += inner.nodes().count();
        self.descend()?;
        self.depth -= 1;
        let edge = self.since(start, inner.edge(is_rising));
        if !self.cursor.take_when_of_edge(start) {
            return Ok(edge);
        }
        let premise = self.nested(Self::all)?;
        let premise = self.since(start, SyntaxKind::Previous(premise));
        Ok(self.since(start, SyntaxKind::All(vec![edge, premise])))
    }

    fn list(
        &mut self,
        signs: &[&str],
        join: fn(Vec<Syntax>) -> SyntaxKind,
        part: impl Fn(&mut Self) -> Parsed<Syntax>,
    ) -> Parsed<Syntax> {
        let (start, mut parts) = (self.cursor.at, vec![part(self)?]);
        while self.cursor.take_any(signs) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { self.since(start, join(parts)) })
    }

    fn negation(&mut self) -> Parsed<Syntax> {
        let (start, closing) = (self.cursor.at, if self.cursor.is(0, "[") { "]" } else { ")" });
        if self.cursor.take_any(&["!", "not"]) {
            let operand = self.nested(Self::negation)?;
            Ok(self.since(start, SyntaxKind::Not(operand)))
        } else if !self.cursor.opens_arithmetic() && self.cursor.take_any(&["(", "["]) {
            let inner = self.condition()?;
            self.cursor.expect(closing, "").map(|()| inner)
        } else if self.cursor.take("after") {
            let is_bracketed = self.cursor.take("(");
            let amount = self.cursor.take_phrase(true)?.text;
            if is_bracketed {
                self.cursor.expect(")", "")?;
            }
            let parent =
                self.cursor.take("in").then(|| self.cursor.take_phrase(false)).transpose()?;
            Ok(self.since(start, SyntaxKind::After { amount, parent: parent.map(|it| it.text) }))
        } else {
            self.comparison()
        }
    }

    /// The smallest condition: a bit, a term, a comparison, `in` or `has`.
    pub(crate) fn comparison(&mut self) -> Parsed<Syntax> {
        let start = self.cursor.at;
        if let Some(is_rising) = self.cursor.take_edge() {
            return self.edge(start, is_rising);
        }
        let left = self.sum(Position::First)?;
        let subject = left.subject().map(|atom| atom.text.clone());
        let value = subject.as_deref().map_or(Position::Operand, Position::ValueOf);
        // A value may start with a word of the language, as in `state is not held`.
        let is_named = self.cursor.is(0, "is") && self.cursor.is_keyword(1) && {
            self.cursor.at += 1;
            let is_named = self.lexicon.is_name_next(self.cursor, value)?;
            self.cursor.at -= usize::from(!is_named);
            is_named
        };
        let relation = if is_named {
            Comparison::Equal
        } else if self.cursor.take_any(&["in", "is in"]) {
            return self.membership(start, &left, value);
        } else if self.cursor.take_any(&["not in", "is not in"]) {
            let member = self.membership(start, &left, value)?;
            return Ok(self.since(start, SyntaxKind::Not(member)));
        } else if self.cursor.take("has") {
            let action = self.lexicon.atom(self.cursor, value)?;
            return Ok(self.since(start, SyntaxKind::Has(left, action)));
        } else if let Some(relation) = self.relation() {
            relation
        } else {
            return self.refuse_bare_mask(start).map(|()| left);
        };
        let middle = self.sum(value)?;
        let first = self.since(start, SyntaxKind::Compare(left, relation, middle.clone()));
        match self.relation() {
            None => Ok(first),
            Some(next) if next.is_ordering() && relation.is_ordering() => {
                let right = self.sum(Position::Operand)?;
                let second = self.since(start, SyntaxKind::Compare(middle, next, right));
                Ok(self.since(start, SyntaxKind::All(vec![first, second])))
            }
            Some(_) => Err(self.cursor.error_since(
                start,
                "only `<`, `<=`, `>` and `>=` can be chained",
                "write two comparisons, joined by `&&`",
            )),
        }
    }

    fn relation(&mut self) -> Option<Comparison> {
        RELATIONS.iter().find(|(sign, _)| self.cursor.take(sign)).map(|&(_, relation)| relation)
    }

    /// In `cw & 0x80 == 0x80`, `&` is "and": the bit `cw`, and a comparison that is always true.
    fn refuse_bare_mask(&mut self, start: usize) -> Parsed<()> {
        let end = self.cursor.at;
        if !self.cursor.take_written("&") {
            return Ok(());
        }
        let is_constant = |parser: &mut Self| {
            let is_fixed =
                |it: &Atom| quantity(&it.text).is_some() || parser.lexicon.is_parameter(it);
            Parser::new(parser.cursor, parser.lexicon)
                .sum(Position::Operand)
                .is_ok_and(|it| it.atoms().all(is_fixed))
        };
        let mask = is_constant(self).then(|| self.cursor.since(start));
        let Some(mask) = mask.filter(|_| self.relation().is_some() && is_constant(self)) else {
            self.cursor.at = end;
            return Ok(());
        };
        let mended = self.cursor.since(start).replacen(mask, &format!("({mask})"), 1);
        let message = "`&` between conditions is \"and\", so a mask needs parentheses";
        Err(self.cursor.error_since(start, message, format!("write `{mended}`")))
    }

    /// `(A, B)`, `3..7` or `(1, 3..7)`.
    fn membership(&mut self, start: usize, left: &Syntax, value: Position) -> Parsed<Syntax> {
        let closing = if self.cursor.is(0, "[") { "]" } else { ")" };
        let is_list = !self.cursor.opens_arithmetic() && self.cursor.take_any(&["(", "["]);
        let mut members = vec![self.member(start, left, value)?];
        while is_list && self.cursor.take(",") {
            members.push(self.member(start, left, value)?);
        }
        if is_list {
            self.cursor
                .expect(closing, "list the values with commas between them, as in `in (A, B)`")?;
        }
        Ok(self.since(start, SyntaxKind::Any(members)))
    }

    fn member(&mut self, start: usize, left: &Syntax, value: Position) -> Parsed<Syntax> {
        let (first, low) = (self.cursor.at, self.sum(value)?);
        if !self.cursor.take("..") {
            return Ok(self.since(start, SyntaxKind::Compare(left.clone(), Comparison::Equal, low)));
        }
        let high = self.sum(Position::Operand)?;
        let number = |end: &Syntax| quantity(&end.atom()?.text)?.0.in_steps_of(18);
        if number(&low).zip(number(&high)).is_some_and(|(low, high)| low > high) {
            return Err(self.cursor.error_since(
                first,
                "the range is empty",
                "write the lower end first",
            ));
        }
        let ends = [(Comparison::AtLeast, low), (Comparison::AtMost, high)];
        let ends = ends.map(|(relation, end)| {
            self.since(start, SyntaxKind::Compare(left.clone(), relation, end))
        });
        Ok(self.since(start, SyntaxKind::All(ends.into())))
    }

    fn masked(&mut self, position: Position) -> Parsed<Syntax> {
        self.chain(position, Self::sum, |cursor| cursor.take_written("&").then_some(Operator::Mask))
    }

    fn sum(&mut self, position: Position) -> Parsed<Syntax> {
        self.chain(position, Self::product, |cursor| match cursor.peek(0) {
            // In `a -1`, the sign went with the number.
            Some(TokenKind::Number(digits)) if digits.starts_with('-') => Some(Operator::Add),
            _ => cursor.take_operator(&[Operator::Add, Operator::Subtract]),
        })
    }

    fn product(&mut self, position: Position) -> Parsed<Syntax> {
        self.chain(position, Self::factor, |cursor| {
            cursor.take_operator(&[Operator::Multiply, Operator::Divide, Operator::Remainder])
        })
    }

    /// Operands with operators between them, which apply from left to right.
    fn chain(
        &mut self,
        position: Position,
        operand: fn(&mut Self, Position) -> Parsed<Syntax>,
        operator: impl Fn(&mut Cursor) -> Option<Operator>,
    ) -> Parsed<Syntax> {
        let (start, depth) = (self.cursor.at, self.depth);
        let mut left = operand(self, position)?;
        while let Some(operator) = operator(self.cursor) {
            self.descend()?;
            let right = operand(self, Position::Operand)?;
            left = self.since(start, SyntaxKind::Binary(operator, left, right));
        }
        self.depth = depth;
        Ok(left)
    }

    fn factor(&mut self, position: Position) -> Parsed<Syntax> {
        let start = self.cursor.at;
        if self.cursor.take("(") {
            let inner = self.nested(|parser| parser.masked(Position::Operand))?;
            return self.cursor.expect(")", "close each bracket that is opened").map(|()| inner);
        }
        if self.cursor.is_call("previous") {
            self.cursor.at += 1;
            let is_number = position != Position::First || self.cursor.opens_arithmetic();
            self.cursor.at += 1;
            let inner =
                self.nested(
                    |it| if is_number { it.masked(Position::Operand) } else { it.condition() },
                )?;
            self.cursor.expect(")", "close each bracket that is opened")?;
            return Ok(self.since(start, SyntaxKind::Previous(inner)));
        }
        if let Some(operator) = self.cursor.take_function() {
            let comma = |cursor: &mut Cursor| operator.filter(|_| cursor.take(","));
            let inner = self.nested(|parser| parser.chain(Position::Operand, Self::sum, comma))?;
            self.cursor.expect(")", "`abs` takes one number, `min` and `max` several")?;
            return Ok(if operator.is_some() {
                inner
            } else {
                self.since(start, SyntaxKind::Abs(inner))
            });
        }
        if self.cursor.operator(0) == Some(Operator::Subtract)
            && !self.lexicon.is_name_next(self.cursor, position)?
        {
            self.cursor.at += 1;
            let zero = self.since(start, SyntaxKind::Atom(Atom::plain("0")));
            let operand = self.nested(|parser| parser.factor(Position::Operand))?;
            return Ok(self.since(start, SyntaxKind::Binary(Operator::Subtract, zero, operand)));
        }
        let atom = self.lexicon.atom(self.cursor, position)?;
        let node = match self.lexicon.term(&atom, position) {
            Some(term) => SyntaxKind::Term(term.place, self.definition(term, position)?),
            None => SyntaxKind::Atom(atom),
        };
        let name = self.since(start, node);
        Ok(match self.cursor.take_bit_number() {
            Some(place) => self.since(start, SyntaxKind::Bit(name, place)),
            None => name,
        })
    }

    /// What a term says, as a number if one is wanted: only then is the `&` of `(cw & 12)` a mask.
    fn definition(&mut self, term: &Term, position: Position) -> Parsed<Syntax> {
        let is_number = position != Position::First
            || self.cursor.is_inside_comparison(0)
            || self.cursor.is(0, ".");
        let position = if position == Position::First { Position::Operand } else { position };
        let mut cursor = Cursor::new(&term.definition);
        let mut inner = Parser { cursor: &mut cursor, ..*self };
        let definition = inner.nested(|parser| match is_number.then(|| parser.masked(position)) {
            Some(number) if number.is_err() || parser.cursor.peek(0).is_none() => number,
            _ => {
                parser.cursor.at = 0;
                parser.whole()
            }
        });
        self.parts = inner.parts;
        let span = self.cursor.span(self.cursor.at - 1..self.cursor.at);
        definition.map_err(|error| error.in_term(term.place, span))
    }
}
