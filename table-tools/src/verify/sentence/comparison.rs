//! Reads the smallest conditions: a bit, a comparison, `in` and `has`.

use super::cursor::{Parsed, Slip};
use super::grammar::Parser;
use super::operand::Operand;
use super::scope::Meaning;
use crate::model::name::{self, Names};
use crate::model::{Comparison, Domain, Signal, Value, ValueSet};
use crate::read::{self, Quantity};
use crate::verify::{Formula, Probe};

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

impl<'a> Parser<'a> {
    pub(super) fn comparison(&mut self) -> Parsed<Formula> {
        let start = self.cursor.at;
        self.cursor.refuse_keyword_in_front(&self.scope.names)?;
        let is_name = self.is_name_next();
        let meaning = if !is_name && self.cursor.take("true") {
            Formula::Constant(true)
        } else if !is_name && self.cursor.take("false") {
            Formula::Constant(false)
        } else {
            let left = self.operand()?;
            self.predicate(start, left)?
        };
        // Parameters do not change with time, so there is no harm in asking them at the start.
        if meaning.probes().next().is_some() {
            self.bare.push(start..self.cursor.at);
        }
        Ok(meaning.written(self.cursor.since(start).replace(char::is_whitespace, " ")))
    }

    fn predicate(&mut self, start: usize, left: Operand<'a>) -> Parsed<Formula> {
        // A value may start with a word of the language, as in `state is not held`.
        if self.cursor.is(0, "is")
            && let Some((_, values)) = self.value_names(left)
            && self.cursor.is_keyword(1)
            && !self.cursor.matches(1, &values).is_empty()
        {
            self.cursor.at += 1;
            self.cursor.refuse_keyword_in_front(&values)?;
            return self.related(start, left, Comparison::Equal);
        }
        if self.cursor.take_any(&["in", "is in"]) {
            return self.membership(start, left);
        }
        if self.cursor.take_any(&["not in", "is not in"]) {
            return Ok(!self.membership(start, left)?);
        }
        if self.cursor.take("has") {
            return self.has(start, left);
        }
        if let Some(&(_, relation)) = RELATIONS.iter().find(|(sign, _)| self.cursor.take(sign)) {
            return self.related(start, left, relation);
        }
        match left {
            _ if matches!(self.cursor.peek(0), Some(read::token::TokenKind::Stray(_))) => Err(self
                .cursor
                .expected("a comparison", "write `==`, `!=`, `<`, `<=`, `>`, `>=` or `in`")),
            Operand::Name(Meaning::Started) => Ok(Formula::set(Probe::Started)),
            Operand::Name(Meaning::Signal(probe, Signal { domain: Domain::Bit, .. })) => {
                Ok(Formula::set(probe))
            }
            _ => {
                let text = self.cursor.since(start);
                let message = format!("`{text}` is not a bit, so it is no condition by itself");
                Err(self.slip_since(start, message, format!("compare it, as in `{text} == …`")))
            }
        }
    }

    /// `(A, B)`, `3..7` or `(1, 3..7)`.
    fn membership(&mut self, start: usize, left: Operand<'a>) -> Parsed<Formula> {
        let close = if self.cursor.is(0, "[") { "]" } else { ")" };
        if !self.cursor.take_any(&["(", "["]) {
            return self.member(start, left);
        }
        let mut members = vec![self.member(start, left)?];
        while self.cursor.take(",") {
            members.push(self.member(start, left)?);
        }
        self.cursor.expect(close, "list the values with commas between them, as in `in (A, B)`")?;
        Ok(Formula::Or(members))
    }

    fn member(&mut self, start: usize, left: Operand<'a>) -> Parsed<Formula> {
        let first = self.cursor.at;
        let is_range = self.operand().is_ok() && self.cursor.is(0, "..");
        self.cursor.at = first;
        if !is_range {
            return self.related(start, left, Comparison::Equal);
        }
        let low = self.operand()?;
        self.cursor.take("..");
        let high = self.operand()?;
        if matches!((low, high), (Operand::Literal(Quantity::Number(a)), Operand::Literal(Quantity::Number(b))) if a > b)
        {
            return Err(self.slip_since(first, "the range is empty", "write the lower end first"));
        }
        let from = self.compared(start, left, Comparison::AtLeast, low)?;
        Ok(Formula::And(vec![from, self.compared(start, left, Comparison::AtMost, high)?]))
    }

    fn has(&mut self, start: usize, left: Operand<'a>) -> Parsed<Formula> {
        let Operand::Name(Meaning::Signal(probe, signal)) = left else {
            return Err(self.no_actions(start));
        };
        let Domain::Actions { names, lists } = &signal.domain else {
            return Err(self.no_actions(start));
        };
        let names: Names = names.iter().collect();
        let action = self.cursor.take_name(&names, &self.scope.names)?;
        let action = action.ok_or_else(|| self.cursor.unknown("listed action", &names))? as u32;
        Ok(Formula::among(probe, values_where(lists, |list| list.contains(&action))))
    }

    fn no_actions(&self, start: usize) -> Slip {
        self.slip_since(
            start,
            "`has` asks about a list of actions",
            "compare other signals with `==`",
        )
    }

    /// Reads what stands to the right of a relation.
    fn related(
        &mut self,
        start: usize,
        left: Operand<'a>,
        relation: Comparison,
    ) -> Parsed<Formula> {
        let Some(equal) = self.named_value(left)? else {
            let right = self.operand().map_err(|slip| {
                self.value_names(left)
                    .map_or(slip, |(what, names)| self.unknown_name(&what, &names))
            })?;
            return self.compared(start, left, relation, right);
        };
        relation.of_equality(equal).ok_or_else(|| self.unordered(start))
    }

    /// "`left` has the value whose name comes next", if one does.
    fn named_value(&mut self, left: Operand<'a>) -> Parsed<Option<Formula>> {
        let (probe, domain) = match left {
            Operand::Name(Meaning::State(part)) => {
                let states = &self.scope.states[part];
                let state = self.cursor.take_name(&states.names, &self.scope.names)?;
                return Ok(state.map(|at| Formula::among(Probe::State(part), states.members(at))));
            }
            Operand::Name(Meaning::Signal(probe, signal)) => (probe, &signal.domain),
            Operand::Name(Meaning::Started) => (Probe::Started, &Domain::Bit),
            _ => return Ok(None),
        };
        let values = match domain {
            Domain::Names(names) => {
                let value = self.cursor.take_name(&names.iter().collect(), &self.scope.names)?;
                value.map(|value| ValueSet::one(value as Value))
            }
            Domain::Actions { names, lists } => {
                let wanted = self.action_list(&names.iter().collect())?;
                wanted.map(|wanted| values_where(lists, |list| *list == wanted))
            }
            Domain::Bit => self.bit_word().map(ValueSet::one),
            Domain::Range { .. } | Domain::Timer { .. } => None,
        };
        Ok(values.map(|values| Formula::among(probe, values)))
    }

    /// One action, `none`, or a whole list in quotes.
    fn action_list(&mut self, names: &Names) -> Parsed<Option<Vec<u32>>> {
        if let Some(action) = self.cursor.take_name(names, &self.scope.names)? {
            return Ok(Some(vec![action as u32]));
        }
        if self.cursor.take("none") {
            return Ok(Some(Vec::new()));
        }
        let Some(read::token::TokenKind::Quoted(text)) = self.cursor.peek(0) else {
            return Ok(None);
        };
        let entries = name::split_list(text).into_iter();
        let list: Option<Vec<u32>> = entries.map(|entry| Some(names.find(entry)? as u32)).collect();
        self.cursor.at += usize::from(list.is_some());
        Ok(list)
    }

    /// `true`, `no` and the like, unless a signal has that name.
    fn bit_word(&mut self) -> Option<Value> {
        let read::token::TokenKind::Word(word) = self.cursor.peek(0)? else { return None };
        let value = read::value(&Domain::Bit, word)?;
        self.cursor.matches(0, &self.scope.names).is_empty().then(|| {
            self.cursor.at += 1;
            value
        })
    }

    /// What the values of `left` are called, and their names, if they have any.
    fn value_names(&self, left: Operand<'a>) -> Option<(String, Names)> {
        match left {
            Operand::Name(Meaning::State(part)) => {
                Some(("state".to_owned(), self.scope.states[part].names.clone()))
            }
            Operand::Name(Meaning::Signal(
                _,
                Signal {
                    name, domain: Domain::Names(names) | Domain::Actions { names, .. }, ..
                },
            )) => Some((format!("{name} value"), names.iter().collect())),
            _ => None,
        }
    }

    pub(super) fn slip_since(
        &self,
        start: usize,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Slip {
        self.cursor.slip(start..self.cursor.at, message, help)
    }
}

fn values_where(lists: &[Vec<u32>], is_in: impl Fn(&Vec<u32>) -> bool) -> ValueSet {
    (0..).zip(lists).filter(|(_, list)| is_in(list)).map(|(value, _)| (value, value)).collect()
}
