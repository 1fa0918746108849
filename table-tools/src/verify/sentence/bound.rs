//! What follows `within`: steps, times and parameters, added up.

use super::cursor::Parsed;
use super::grammar::Parser;
use super::operand::Operand;
use super::scope::Meaning;
use crate::read::Quantity;
use crate::read::token::TokenKind;

const FORM: &str = "write `within 5 steps`, `within 2 s` or `within hold + 1 steps`";

impl Parser<'_> {
    /// The bound in steps. A time is rounded so that the bound is never longer than it says.
    pub(super) fn bound(&mut self) -> Parsed<u64> {
        let start = self.cursor.at;
        let mut steps = self.term(false)?;
        loop {
            if self.cursor.take("+") {
                steps += self.term(false)?;
            } else if self.cursor.take("-") {
                steps -= self.term(true)?;
            } else {
                let fault =
                    if steps < 0 { "the bound is negative" } else { "the bound is too large" };
                return u64::try_from(steps).map_err(|_| self.slip_since(start, fault, FORM));
            }
        }
    }

    fn term(&mut self, round_up: bool) -> Parsed<i128> {
        let start = self.cursor.at;
        let quantity = match self.operand()? {
            Operand::Name(Meaning::Parameter(Quantity::Number(number))) => {
                self.with_unit(&number.to_string()).map_or(Quantity::Number(number), Quantity::Time)
            }
            Operand::Literal(quantity) | Operand::Name(Meaning::Parameter(quantity)) => quantity,
            Operand::Name(_) => {
                return Err(self.slip_since(start, "a bound cannot depend on a signal", FORM));
            }
        };
        match (quantity, self.scope.cycle) {
            (Quantity::Number(steps), _) => {
                self.cursor.take_any(&["steps", "step", "cycles", "cycle"]);
                Ok(steps.into())
            }
            (Quantity::Time(time), Some(cycle)) if round_up => Ok(time.cycles_up(cycle).into()),
            (Quantity::Time(time), Some(cycle)) => Ok(time.cycles_down(cycle).into()),
            (Quantity::Time(time), None) => Err(self.slip_since(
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
