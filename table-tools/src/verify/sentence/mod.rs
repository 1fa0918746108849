//! The language of requirements: a sentence to CTL, or to a finding that points into it.

mod assumption;
mod bound;
mod grammar;
mod history;
mod names;
mod scope;

use unicode_normalization::UnicodeNormalization;
use unicode_width::UnicodeWidthStr;

pub(crate) use assumption::{Assumed, Assumption};
use grammar::SentenceParser;
pub(crate) use scope::Scope;

use super::{Formula, Runs};
use crate::model::{Code, Finding};
use crate::read::Requirement;
use crate::read::expression::{Cursor, Parsed, SyntaxError};

/// One row of a Requirements block, understood.
#[derive(Debug, Clone)]
pub(crate) enum Sentence {
    Claim(Claim),
    Assumption(Assumption),
}

/// Something to prove.
#[derive(Debug, Clone)]
pub(crate) struct Claim {
    /// It must hold at the start moment.
    pub(crate) formula: Formula,
    pub(crate) form: Form,
}

/// What a claim asks beyond its formula.
#[derive(Debug, Clone)]
pub(crate) enum Form {
    Plain,
    /// Say whether this condition is inductive.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only `verify` says so"))]
    Invariant(Formula),
    /// The machine may start in any state, and this condition must come back.
    Recovery(Formula),
}

impl Claim {
    pub(crate) fn starts_anywhere(&self) -> bool {
        matches!(self.form, Form::Recovery(_))
    }
}

/// Whether a row is meant as an assumption, even if it cannot be read.
pub(crate) fn is_assumption(requirement: &Requirement) -> bool {
    Cursor::new(&requirement.text).is(0, "assume")
}

/// The row's meaning, or its `bad-value` finding.
pub(crate) fn parse(requirement: &Requirement, scope: &Scope<'_>) -> Result<Sentence, Finding> {
    let text: String = requirement.text.nfc().collect();
    SentenceParser::new(&text, scope).row().map_err(|error| {
        let message = format!("requirement \"{}\": {}", requirement.id, error.message);
        let pointer = pointer(&text, &error);
        Finding::new(Code::BadValue, message, error.help)
            .at_all(error.term)
            .at_all(requirement.place)
            .detail(pointer)
    })
}

/// The sentence around an error, and carets under it.
fn pointer(text: &str, error: &SyntaxError) -> String {
    const CONTEXT: usize = 60;
    let flat = |text: &str| -> Vec<char> {
        text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect()
    };
    let clipped = |chars: &[char]| match chars.get(..CONTEXT) {
        Some(shown) if chars.len() > CONTEXT => shown.iter().chain(&['…']).collect(),
        _ => chars.iter().collect::<String>(),
    };
    let mut before = flat(&text[..error.span.start]);
    before.reverse();
    let before: String = clipped(&before).chars().rev().collect();
    let (fault, after) =
        (clipped(&flat(&text[error.span.clone()])), clipped(&flat(&text[error.span.end..])));
    let carets = "^".repeat(fault.width().max(1));
    format!("{before}{fault}{after}\n{}{carets}", " ".repeat(before.width()))
}

impl SentenceParser<'_> {
    fn row(&mut self) -> Parsed<Sentence> {
        let sentence = if self.cursor.take("assume") {
            Sentence::Assumption(self.assumption()?)
        } else {
            Sentence::Claim(self.claim()?)
        };
        self.end()?;
        Ok(sentence)
    }

    fn end(&self) -> Parsed<()> {
        self.refuse_within()?;
        if self.cursor.peek(0).is_none() {
            return Ok(());
        }
        let help = match self.cursor.misspelt_keyword(0) {
            Some(keyword) => format!("did you mean \"{keyword}\"?"),
            None => {
                "join conditions with `&&`, `||` or `implies`, and put odd names in quotes".into()
            }
        };
        Err(self.cursor.expected("the end of the sentence", &help))
    }

    fn claim(&mut self) -> Parsed<Claim> {
        if self.cursor.take("invariant") {
            let condition = self.condition("invariant")?;
            return Ok(Claim {
                formula: condition.clone().always(),
                form: Form::Invariant(condition),
            });
        }
        if self.cursor.take("recovers to") {
            let good = self.condition("recovers to")?;
            let closure = good.clone().implies(Formula::Next(Runs::All, good.clone().into()));
            let formula = Formula::And(vec![self.arrival(good.clone())?, closure.always()]);
            return Ok(Claim { formula, form: Form::Recovery(good) });
        }
        let formula = self.sentence()?;
        self.end()?;
        self.refuse_bare(&formula)?;
        Ok(Claim { formula, form: Form::Plain })
    }

    fn refuse_bare(&self, formula: &Formula) -> Parsed<()> {
        let tokens = match self.bare.first() {
            _ if formula.is_condition() && self.initially.is_empty() => 0..self.cursor.at,
            Some(first) => first.clone(),
            None => return Ok(()),
        };
        Err(self.cursor.error(
            tokens,
            "this condition stands outside every word of time, so it would be asked only at the start",
            "begin the sentence with `always` to ask it at every moment, or with `initially`",
        ))
    }

    /// A sentence without words of time, as `word` needs it.
    fn condition(&mut self, word: &str) -> Parsed<Formula> {
        let start = self.cursor.at;
        let formula = self.sentence()?;
        if !formula.is_condition() {
            let message = format!("`{word}` takes a condition, without words of time");
            return Err(self.cursor.error_since(
                start,
                message,
                "compare only signals, parameters and `state`",
            ));
        }
        self.timed(start, formula)
    }

    fn assumption(&mut self) -> Parsed<Assumption> {
        if self.cursor.take("infinitely often") {
            return Ok(Assumption::often(self.condition("assume infinitely often")?));
        }
        let start = self.cursor.at;
        let sentence = self.sentence()?;
        let sentence = self.timed(start, sentence)?;
        Assumption::new(sentence).ok_or_else(|| {
            self.cursor.error_since(
                start,
                "this cannot be assumed",
                "write `assume P`, `assume if P then next Q` or `assume infinitely often P`",
            )
        })
    }
}
