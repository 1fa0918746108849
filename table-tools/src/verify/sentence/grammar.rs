//! Sentences to formulas, by recursive descent. Comparisons are those of [`expression`].
//!
//! ```text
//! sentence    = until ["leads to" sentence ["within" bound]]
//! until       = implication [["possibly"] "until" until]
//! implication = disjunction ["implies" implication]
//! disjunction = conjunction {"||" conjunction}
//! conjunction = lasting {"&&" lasting}
//! lasting     = unary ["for" amount]
//! unary       = "!" unary | leading word, sentence | CTL operator, unary | "(" sentence ")" | comparison
//! ```

use std::ops::Range;

use super::Scope;
use crate::model::limits::NESTING;
use crate::read::expression::{self, Cursor, Parsed, Resolver, Syntax, SyntaxError};
use crate::verify::{Formula, Probe, Runs};

/// `else` repeats its premise, so premises inside one another would double without end.
const LARGEST_PREMISE: usize = 100_000;

type Prefix = fn(Runs, Box<Formula>) -> Formula;

const LEADING_WORDS: [(&str, Prefix, Runs); 5] = [
    ("possibly next", Formula::Next, Runs::Some),
    ("possibly always", Formula::Globally, Runs::Some),
    ("possibly", Formula::Finally, Runs::Some),
    ("eventually", Formula::Finally, Runs::All),
    ("next", Formula::Next, Runs::All),
];

const CTL_OPERATORS: [(&str, Prefix, Runs); 6] = [
    ("AX", Formula::Next, Runs::All),
    ("EX", Formula::Next, Runs::Some),
    ("AF", Formula::Finally, Runs::All),
    ("EF", Formula::Finally, Runs::Some),
    ("AG", Formula::Globally, Runs::All),
    ("EG", Formula::Globally, Runs::Some),
];

pub(super) struct SentenceParser<'a> {
    pub(super) cursor: Cursor<'a>,
    pub(super) scope: &'a Scope<'a>,
    /// The tokens of the comparisons so far that stand outside every word of time.
    pub(super) bare: Vec<Range<usize>>,
    /// The tokens of each `initially` so far.
    pub(super) initially: Vec<Range<usize>>,
    depth: usize,
}

impl<'a> SentenceParser<'a> {
    pub(super) fn new(text: &'a str, scope: &'a Scope<'a>) -> Self {
        Self {
            cursor: Cursor::of_sentence(text),
            scope,
            bare: Vec::new(),
            initially: Vec::new(),
            depth: 0,
        }
    }

    pub(super) fn sentence(&mut self) -> Parsed<Formula> {
        let start = self.cursor.at;
        let premise = self.until()?;
        if !self.cursor.take("leads to") {
            return Ok(premise);
        }
        let response = self.nested(Self::sentence)?;
        let arrival = self.arrival(response)?;
        self.timed(start, self.throughout(&premise, true, premise.clone().implies(arrival)))
    }

    /// `goal` comes, within the bound if one follows.
    pub(super) fn arrival(&mut self, goal: Formula) -> Parsed<Formula> {
        Ok(if self.cursor.take("within") {
            Formula::Within(self.bound()?, goal.into())
        } else {
            Formula::Finally(Runs::All, goal.into())
        })
    }

    fn until(&mut self) -> Parsed<Formula> {
        let start = self.cursor.at;
        let meanwhile = self.implication()?;
        let runs = match () {
            () if self.cursor.take("until") => Runs::All,
            () if self.cursor.take("possibly until") => Runs::Some,
            () => return Ok(meanwhile),
        };
        let goal = self.nested(Self::until)?;
        self.timed(start, Formula::Until(runs, meanwhile.into(), goal.into()))
    }

    fn implication(&mut self) -> Parsed<Formula> {
        let premise = self.chain(&["||", "or"], Formula::Or, Self::conjunction)?;
        if self.cursor.take_any(&["implies", "->"]) {
            Ok(premise.implies(self.nested(Self::implication)?))
        } else {
            Ok(premise)
        }
    }

    fn conjunction(&mut self) -> Parsed<Formula> {
        self.chain(&["&&", "and"], Formula::And, |parser| parser.nested(Self::lasting))
    }

    /// What stands before `for` is read again, as a guard's condition.
    fn lasting(&mut self) -> Parsed<Formula> {
        let (start, operand) = (self.cursor.at, self.unary()?);
        if !self.cursor.is(0, "for") {
            return Ok(operand);
        }
        self.cursor.at = start;
        let syntax = expression::Parser::new(&mut self.cursor, self.scope).lasting()?;
        self.resolved(start, &syntax)
    }

    fn chain(
        &mut self,
        signs: &[&str],
        join: fn(Vec<Formula>) -> Formula,
        operand: fn(&mut Self) -> Parsed<Formula>,
    ) -> Parsed<Formula> {
        let mut operands = vec![operand(self)?];
        while self.cursor.take_any(signs) {
            operands.push(operand(self)?);
        }
        Ok(if operands.len() == 1 { operands.remove(0) } else { join(operands) })
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Parsed<Formula>) -> Parsed<Formula> {
        if self.depth >= NESTING {
            return Err(self.too_deep());
        }
        self.depth += 1;
        let formula = parse(self);
        self.depth -= 1;
        formula
    }

    fn too_deep(&self) -> SyntaxError {
        let at = self.cursor.at;
        let message = format!("the sentence is nested too deeply; the limit is {NESTING} levels");
        self.cursor.error(at..at + 1, message, "split it into several requirements")
    }

    fn unary(&mut self) -> Parsed<Formula> {
        let start = self.cursor.at;
        if self.scope.is_signal_next(&self.cursor) || self.cursor.opens_arithmetic() {
            return self.comparison();
        }
        if self.cursor.take_any(&["!", "not"]) {
            return Ok(!self.nested(Self::unary)?);
        }
        if self.cursor.take("(") {
            let inner = self.sentence()?;
            self.close(")")?;
            return Ok(inner);
        }
        if self.cursor.take("initially") {
            let inner = self.sentence()?;
            self.bare.retain(|tokens| tokens.start < start);
            self.initially.push(start..start + 1);
            return Ok(inner);
        }
        if let Some(formula) = self.leading_word()? {
            return self.timed(start, formula);
        }
        match self.ctl_operator()? {
            Some(formula) => self.timed(start, formula),
            None => self.comparison(),
        }
    }

    fn comparison(&mut self) -> Parsed<Formula> {
        let start = self.cursor.at;
        let syntax = expression::Parser::new(&mut self.cursor, self.scope).comparison()?;
        if syntax.atom().is_some()
            && matches!(self.cursor.peek(0), Some(expression::TokenKind::Stray(_)))
        {
            return Err(self
                .cursor
                .expected("a comparison", "write `==`, `!=`, `<`, `<=`, `>`, `>=` or `in`"));
        }
        self.resolved(start, &syntax)
    }

    fn resolved(&mut self, start: usize, syntax: &Syntax) -> Parsed<Formula> {
        let mut scope = self.scope;
        let mut resolver = Resolver::new(&mut scope);
        let meaning =
            Formula::from(resolver.condition(syntax).ok_or_else(|| resolver.errors.remove(0))?);
        // Parameters do not change with time, so there is no harm in asking them at the start.
        if meaning.probes().next().is_some() {
            self.bare.push(start..self.cursor.at);
        }
        Ok(meaning.written(self.cursor.since(start).replace(char::is_whitespace, " ")))
    }

    fn leading_word(&mut self) -> Parsed<Option<Formula>> {
        let parts = 0..self.scope.states.len();
        let in_any_part = |probe: fn(usize) -> Probe, text: &str| {
            Formula::Or(parts.map(probe).map(Formula::set).collect()).written(text)
        };
        Ok(Some(if self.cursor.take("always") {
            let body = self.sentence()?;
            self.throughout(&body, true, body.clone())
        } else if self.cursor.take("never") {
            let body = self.sentence()?;
            self.throughout(&body, true, !body.clone())
        } else if self.cursor.take("if") {
            self.if_then()?
        } else if self.cursor.take("given") {
            self.given()?
        } else if self.cursor.take("no deadlock") {
            let change = in_any_part(Probe::Moved, "the state changes").possibly();
            Formula::Next(Runs::Some, change.into()).always()
        } else if self.cursor.take_any(&["no forbidden step", "no forbidden steps"]) {
            (!in_any_part(Probe::Forbidden, "a forbidden cell fires")).always()
        } else if self.cursor.take("no overflow") {
            let tables = self.scope.tables.iter().enumerate();
            let all = tables.flat_map(|(part, it)| {
                (0..it.assignable()).map(move |it| Probe::Overflow(part, it))
            });
            (!Formula::Or(all.map(Formula::set).collect()).written("a variable overflows")).always()
        } else {
            match LEADING_WORDS.iter().find(|(words, ..)| self.cursor.take(words)) {
                Some(&(_, prefix, runs)) => prefix(runs, self.sentence()?.into()),
                None => return Ok(None),
            }
        }))
    }

    fn if_then(&mut self) -> Parsed<Formula> {
        let premise = self.sentence()?;
        self.keyword("then", "write `if P then Q`")?;
        let mut body = premise.clone().implies(self.sentence()?);
        if self.cursor.take_any(&["else", ", else"]) {
            if premise.all().count() > LARGEST_PREMISE {
                return Err(self.too_deep());
            }
            body = Formula::And(vec![body, (!premise.clone()).implies(self.sentence()?)]);
        }
        Ok(self.throughout(&premise, true, body))
    }

    fn given(&mut self) -> Parsed<Formula> {
        const FORM: &str = "write `given P when I then Q`";
        let before = self.sentence()?;
        self.keyword("when", FORM)?;
        let word = self.sentence()?;
        self.keyword("then", FORM)?;
        let step = Formula::Next(Runs::All, word.implies(self.sentence()?).into());
        Ok(self.throughout(&before, false, before.clone().implies(step)))
    }

    fn keyword(&mut self, word: &str, form: &str) -> Parsed<()> {
        self.cursor.take(",");
        self.cursor.expect(word, form)
    }

    fn close(&mut self, bracket: &str) -> Parsed<()> {
        self.refuse_within()?;
        self.cursor.expect(bracket, "close each bracket that is opened")
    }

    pub(super) fn refuse_within(&self) -> Parsed<()> {
        if !self.cursor.is(0, "within") {
            return Ok(());
        }
        Err(self.cursor.error(
            self.cursor.at..self.cursor.at + 1,
            "`within` bounds only `leads to` and `recovers to`",
            "write `P leads to Q within 5 steps`",
        ))
    }

    /// These bind as tightly as `!`, as they do in other checkers.
    fn ctl_operator(&mut self) -> Parsed<Option<Formula>> {
        if self.cursor.take("AF <=") {
            return Ok(Some(Formula::Within(
                self.whole_number()?,
                self.nested(Self::unary)?.into(),
            )));
        }
        if let Some(&(_, prefix, runs)) = CTL_OPERATORS.iter().find(|op| self.cursor.take(op.0)) {
            return Ok(Some(prefix(runs, self.nested(Self::unary)?.into())));
        }
        let runs = if self.cursor.is(0, "A") { Runs::All } else { Runs::Some };
        let bracket = if self.cursor.is(1, "[") { "]" } else { ")" };
        if !self.cursor.take_any(&["A [", "E [", "A (", "E ("]) {
            return Ok(None);
        }
        let meanwhile = self.sentence()?;
        self.cursor.expect("U", "write `A[P U Q]` or `E[P U Q]`")?;
        let goal = self.sentence()?;
        self.close(bracket)?;
        Ok(Some(Formula::Until(runs, meanwhile.into(), goal.into())))
    }

    /// `body` at every moment, but for the start where `subject` names what has no value there.
    fn throughout(&self, subject: &Formula, mealy_counts: bool, body: Formula) -> Formula {
        if subject.probes().any(|probe| self.scope.is_absent_at_start(probe, mealy_counts)) {
            Formula::started().implies(body).always()
        } else {
            body.always()
        }
    }

    /// Notes that a word of time governs all from the token `start` on.
    pub(super) fn timed(&mut self, start: usize, formula: Formula) -> Parsed<Formula> {
        self.bare.retain(|tokens| tokens.start < start);
        match self.initially.iter().find(|tokens| tokens.start >= start) {
            None => Ok(formula),
            Some(tokens) => Err(self.cursor.error(
                tokens.clone(),
                "`initially` cannot stand inside another word of time",
                "write it as a requirement of its own, or use `!started` for the start moment",
            )),
        }
    }
}
