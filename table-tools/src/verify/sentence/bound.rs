//! What follows `within`: steps, times and parameters, added up.

use super::grammar::SentenceParser;
use super::scope::Named;
use crate::model::Duration;
use crate::read::Quantity;
use crate::read::expression::{Lexicon, Parsed, Position, TokenKind};

const FORM: &str = "write `within 5 steps`, `within 2 s` or `within hold + 1 steps`";

impl SentenceParser<'_> {
    /// The bound in steps. A time is rounded so that the bound is never longer than it says.
    pub(super) fn bound(&mut self) -> Parsed<u64> {
        let start = self.cursor.at;
        let mut steps = self.summand(false)?;
        loop {
            if self.cursor.take("+") {
                steps += self.summand(false)?;
            } else if self.cursor.take("-") {
                steps -= self.summand(true)?;
            } else {
                let fault =
                    if steps < 0 { "the bound is negative" } else { "the bound is too large" };
                return u64::try_from(steps)
                    .map_err(|_| self.cursor.error_since(start, fault, FORM));
            }
        }
    }

    /// A number or a parameter, and its unit if that is one of time.
    fn quantity(&mut self) -> Parsed<Quantity> {
        let start = self.cursor.at;
        let text = match self.cursor.peek(0).cloned() {
            Some(TokenKind::Number(digits))
                if self.cursor.matches(0, &self.scope.names).is_empty() =>
            {
                self.cursor.at += 1;
                digits
            }
            _ => {
                let name = self.scope.atom(&mut self.cursor, Position::Operand)?.text;
                match self.scope.names.find(&name).map(|index| self.scope.meanings[index]) {
                    Some(Named::Parameter(value)) => value.to_string(),
                    Some(Named::Term(term)) => term.definition.clone(),
                    Some(_) => {
                        return Err(self.cursor.error_since(
                            start,
                            "a bound cannot depend on a signal",
                            FORM,
                        ));
                    }
                    None => name,
                }
            }
        };
        if let Some(TokenKind::Word(unit)) = self.cursor.peek(0)
            && let Some(time) = Duration::parse(&format!("{text} {unit}"))
        {
            self.cursor.at += 1;
            return Ok(Quantity::Time(time));
        }
        Quantity::parse(&text).ok_or_else(|| {
            let help = "write a whole number of at most 18 digits, or a time such as `1.5 s`";
            self.cursor.error_since(start, format!("{text} is not a number that can be used"), help)
        })
    }

    fn summand(&mut self, round_up: bool) -> Parsed<i128> {
        let (start, quantity) = (self.cursor.at, self.quantity()?);
        match (quantity, self.scope.cycle) {
            (Quantity::Number(steps), _) => {
                self.cursor.take_any(&["steps", "step", "cycles", "cycle"]);
                Ok(steps.into())
            }
            (Quantity::Time(time), Some(cycle)) if round_up => Ok(time.cycles_up(cycle).into()),
            (Quantity::Time(time), Some(cycle)) => Ok(time.cycles_down(cycle).into()),
            (Quantity::Time(time), None) => Err(self.cursor.error_since(
                start,
                format!("{time} cannot be counted in steps, as the time of a step is not set"),
                "set `cycle`, such as `100 ms`, or give the bound in steps",
            )),
        }
    }

    pub(super) fn whole_number(&mut self) -> Parsed<u64> {
        let number = match self.cursor.peek(0) {
            Some(TokenKind::Number(digits)) => digits.parse().ok(),
            _ => None,
        };
        let number =
            number.ok_or_else(|| self.cursor.expected("a number of steps", "write `AF<=5 P`"))?;
        self.cursor.at += 1;
        Ok(number)
    }
}
