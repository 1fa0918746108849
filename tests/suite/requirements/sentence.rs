//! Random sentences of every form, written with as few parentheses as the language allows.

use std::fmt;

use table_tests::random::arithmetic::{Comparison, Generator};
use table_tests::rng::Rng;

/// Something that a condition can compare.
#[derive(Debug, Clone)]
pub(super) struct Subject {
    pub(super) name: String,
    pub(super) role: Role,
    pub(super) values: Values,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// An input that the environment gives.
    Input,
    /// An input that another instance drives.
    Connected,
    Mealy,
    /// A Moore output, or a state.
    Held,
}

#[derive(Debug, Clone)]
pub(super) enum Values {
    Bit,
    Range(i64, i64),
    Names(Vec<String>),
    Actions(Vec<String>),
}

#[derive(Debug, Clone)]
pub(super) enum Fact {
    Started,
    Bit(Subject),
    Among(Subject, Vec<String>),
    Has(Subject, String),
    Compare(Subject, &'static str, i64),
    Between(Subject, &'static str, Subject),
    /// The comparison's names are indices into the subjects.
    Arithmetic(Vec<Subject>, Comparison),
}

#[derive(Debug, Clone)]
pub(super) enum Sentence {
    Fact(Fact),
    /// A word or operator before one operand, such as `always`, `!` or `EF`.
    Prefix(&'static str, Box<Self>),
    /// A word or operator between two, such as `&&` or `until`; `A` and `E` are `A[p U q]`.
    Infix(Box<Self>, &'static str, Box<Self>),
    If(Box<Self>, Box<Self>, Option<Box<Self>>),
    Given(Box<Self>, Box<Self>, Box<Self>),
    Within(Box<Self>, Box<Self>, usize),
    Recovers(Box<Self>, Option<usize>),
    Phrase(&'static str),
}

pub(super) const LEADING: [&str; 7] =
    ["always", "never", "eventually", "next", "possibly", "possibly next", "possibly always"];
pub(super) const CTL: [&str; 6] = ["AG", "AF", "AX", "EG", "EF", "EX"];
/// From the loosest to the tightest.
const INFIXES: [&[&str]; 5] = [
    &["leads to"],
    &["until", "possibly until"],
    &["implies", "->"],
    &["||", "or"],
    &["&&", "and"],
];
const RELATIONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

pub(super) struct Author<'a> {
    pub(super) rng: &'a mut Rng,
    pub(super) subjects: Vec<Subject>,
    /// The largest bound after `within`.
    pub(super) longest_bound: usize,
    /// Whether conditions also compare expressions.
    pub(super) arithmetic: bool,
}

impl Author<'_> {
    pub(super) fn requirement(&mut self) -> Sentence {
        match self.rng.below(16) {
            0 => Sentence::Prefix("initially", self.any(1)),
            1 => Sentence::Prefix("invariant", self.condition(2)),
            2 => Sentence::Recovers(self.condition(1), self.rng.one_in(2).then(|| self.bound())),
            3 => Sentence::Infix(self.timed(1), self.word(&["&&", "||", "implies"]), self.timed(1)),
            4..=10 => *self.timed(0),
            _ => *self.timed(2),
        }
    }

    /// What follows `assume`.
    pub(super) fn assumption(&mut self) -> Option<Sentence> {
        let inputs = self.subjects.iter().filter(|subject| subject.role == Role::Input);
        let subjects: Vec<Subject> = inputs.cloned().collect();
        subjects.first()?;
        let word =
            Author { rng: self.rng, subjects, longest_bound: 0, arithmetic: self.arithmetic }
                .condition(1);
        Some(match self.rng.below(8) {
            0 | 1 => *word,
            2 | 3 => Sentence::If(self.condition(1), Sentence::Prefix("next", word).into(), None),
            4 => Sentence::Prefix("infinitely often", self.condition(1)),
            _ => Sentence::Prefix("infinitely often", word),
        })
    }

    fn word(&mut self, words: &[&'static str]) -> &'static str {
        words[self.rng.below(words.len())]
    }

    fn bound(&mut self) -> usize {
        self.rng.below(self.longest_bound + 1)
    }

    fn any(&mut self, depth: usize) -> Box<Sentence> {
        match self.rng.below(6) {
            _ if depth == 0 => self.condition(1),
            0 | 1 => self.condition(2),
            2 => Sentence::Infix(self.any(depth - 1), self.connective(), self.any(depth)).into(),
            3 => Sentence::Prefix("!", self.timed(depth - 1)).into(),
            _ => self.timed(depth - 1),
        }
    }

    fn timed(&mut self, depth: usize) -> Box<Sentence> {
        Box::new(match self.rng.below(24) {
            0..=7 => Sentence::Prefix(self.word(&LEADING), self.any(depth)),
            8..=10 => Sentence::Prefix(self.word(&CTL), self.any(depth)),
            11..=13 => Sentence::Infix(
                self.any(depth),
                self.word(&["until", "possibly until", "A", "E"]),
                self.any(depth),
            ),
            14 | 15 => Sentence::If(
                self.any(depth),
                self.any(depth),
                self.rng.one_in(3).then(|| self.any(depth)),
            ),
            16 | 17 => Sentence::Given(self.any(depth), self.any(depth), self.any(depth)),
            18..=20 => Sentence::Infix(self.any(depth), "leads to", self.any(depth)),
            21 | 22 => Sentence::Within(self.any(depth), self.any(depth), self.bound()),
            _ => Sentence::Phrase(self.word(&["no deadlock", "no forbidden step"])),
        })
    }

    fn connective(&mut self) -> &'static str {
        let spellings = *self.rng.pick(&INFIXES[2..]);
        self.word(spellings)
    }

    fn condition(&mut self, depth: usize) -> Box<Sentence> {
        Box::new(match self.rng.below(if depth == 0 { 4 } else { 7 }) {
            0..=2 => Sentence::Fact(self.fact()),
            3 => Sentence::Prefix(self.word(&["!", "not"]), self.condition(depth)),
            _ => Sentence::Infix(
                self.condition(depth - 1),
                self.connective(),
                self.condition(depth - 1),
            ),
        })
    }

    /// `None` if no subject is an integer.
    fn comparison(&mut self) -> Option<Fact> {
        let with_range = |subject: &Subject| match subject.values {
            Values::Range(low, high) => Some((subject.clone(), (low, high))),
            _ => None,
        };
        let (subjects, ranges): (Vec<_>, Vec<_>) =
            self.subjects.iter().filter_map(with_range).unzip();
        subjects.first()?;
        let mut value =
            |&(low, high): &(i64, i64)| low + self.rng.below((high - low) as usize + 1) as i64;
        let samples = (0..40).map(|_| ranges.iter().map(&mut value).collect()).collect();
        let integers: Vec<usize> = (0..2).map(|_| self.rng.below(subjects.len())).collect();
        let unsigned = integers.iter().copied().filter(|&index| ranges[index].0 >= 0).collect();
        let comparison = Generator { rng: self.rng, integers, unsigned, samples }.comparison();
        Some(Fact::Arithmetic(subjects, comparison))
    }

    fn fact(&mut self) -> Fact {
        if self.arithmetic
            && self.rng.one_in(2)
            && let Some(comparison) = self.comparison()
        {
            return comparison;
        }
        let (subject, other) =
            (self.rng.pick(&self.subjects).clone(), self.rng.pick(&self.subjects).clone());
        let relation = self.word(&RELATIONS);
        match (subject.values.clone(), &other.values) {
            _ if self.rng.one_in(40) => Fact::Started,
            (Values::Bit | Values::Range(..), Values::Bit | Values::Range(..))
                if self.rng.one_in(4) =>
            {
                Fact::Between(subject, relation, other)
            }
            (Values::Bit, _) => Fact::Bit(subject),
            (Values::Range(low, high), _) => Fact::Compare(
                subject,
                relation,
                low + self.rng.below((high - low) as usize + 1) as i64,
            ),
            (Values::Actions(names), _) => Fact::Has(subject, self.rng.pick(&names).clone()),
            (Values::Names(names), _) => {
                let count = 1 + self.rng.below(2);
                Fact::Among(subject, (0..count).map(|_| self.rng.pick(&names).clone()).collect())
            }
        }
    }
}

impl Sentence {
    pub(super) fn operands(&self) -> Vec<&Self> {
        match self {
            Self::Fact(_) | Self::Phrase(_) => Vec::new(),
            Self::Prefix(_, p) | Self::Recovers(p, _) => vec![p],
            Self::Infix(p, _, q) | Self::Within(p, q, _) | Self::If(p, q, None) => vec![p, q],
            Self::If(p, q, Some(r)) | Self::Given(p, q, r) => vec![p, q, r],
        }
    }

    pub(super) fn names(&self, role: Role) -> bool {
        match self {
            Self::Fact(Fact::Started) => false,
            // No subject's name is part of another's.
            Self::Fact(fact @ Fact::Arithmetic(subjects, _)) => {
                subjects.iter().any(|a| a.role == role && fact.to_string().contains(&a.name))
            }
            Self::Fact(Fact::Between(a, _, b)) => a.role == role || b.role == role,
            Self::Fact(
                Fact::Bit(a) | Fact::Among(a, _) | Fact::Has(a, _) | Fact::Compare(a, ..),
            ) => a.role == role,
            _ => self.operands().iter().any(|operand| operand.names(role)),
        }
    }

    pub(super) fn has_arithmetic(&self) -> bool {
        matches!(self, Self::Fact(Fact::Arithmetic(..)))
            || self.operands().iter().any(|operand| operand.has_arithmetic())
    }

    /// Its outermost word, by which tests count the forms that they have seen.
    pub(super) fn form(&self) -> &'static str {
        match self {
            Self::Fact(_) => "fact",
            Self::Prefix(word, _) | Self::Infix(_, word, _) | Self::Phrase(word) => word,
            Self::If(_, _, None) => "if",
            Self::If(..) => "else",
            Self::Given(..) => "given",
            Self::Within(..) => "within",
            Self::Recovers(_, None) => "recovers",
            Self::Recovers(..) => "recovers within",
        }
    }

    pub(super) fn is_condition(&self) -> bool {
        ["fact", "!", "not", "&&", "and", "||", "or", "implies", "->"].contains(&self.form())
            && self.operands().iter().all(|operand| operand.is_condition())
    }

    /// Where operators at least as tight as `level` need no parentheses. A leading word needs none
    /// where nothing follows.
    fn written(&self, level: usize, is_last: bool) -> String {
        let own = INFIXES.iter().position(|words| words.contains(&self.form()));
        let needs_parentheses = match self {
            Self::Fact(_) | Self::Phrase(_) | Self::Infix(_, "A" | "E", _) => false,
            Self::Prefix(word, _) if CTL.contains(word) || ["!", "not"].contains(word) => false,
            Self::Within(..) | Self::Infix(_, "leads to", _) => level > 0 || !is_last,
            Self::Infix(..) => own < Some(level),
            _ => !is_last,
        };
        let is_last = is_last || needs_parentheses;
        let (inner, tail) = (|p: &Self| p.written(0, false), |p: &Self| p.written(0, is_last));
        let text = match self {
            Self::Fact(fact) => fact.to_string(),
            Self::Phrase(phrase) => (*phrase).to_owned(),
            Self::Prefix(word, p) if CTL.contains(word) || ["!", "not"].contains(word) => {
                format!("{word} {}", p.written(INFIXES.len(), is_last))
            }
            Self::Prefix("possibly", p) if ["always", "next"].contains(&p.form()) => {
                format!("possibly ({p})")
            }
            Self::Prefix(word, p) => format!("{word} {}", tail(p)),
            Self::Infix(p, runs @ ("A" | "E"), q) => format!("{runs}[{p} U {q}]"),
            Self::Infix(p, word, q) => {
                let own = own.unwrap();
                format!("{} {word} {}", p.written(own + 1, false), q.written(own, is_last))
            }
            Self::If(p, q, None) => format!("if {} then {}", inner(p), tail(q)),
            Self::If(p, q, Some(r)) => {
                format!("if {} then {} else {}", inner(p), inner(q), tail(r))
            }
            Self::Given(p, i, q) => {
                format!("given {} when {} then {}", inner(p), inner(i), tail(q))
            }
            Self::Within(p, q, steps) => {
                format!("{} leads to {} within {steps} steps", p.written(1, false), inner(q))
            }
            Self::Recovers(p, None) => format!("recovers to {p}"),
            Self::Recovers(p, Some(steps)) => format!("recovers to {p} within {steps}"),
        };
        if needs_parentheses { format!("({text})") } else { text }
    }
}

impl fmt::Display for Sentence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written(0, true))
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Started => f.write_str("started"),
            Self::Bit(subject) => f.write_str(&subject.name),
            Self::Among(subject, names) if names.len() == 1 => {
                write!(f, "{} == {}", subject.name, names[0])
            }
            Self::Among(subject, names) => write!(f, "{} in ({})", subject.name, names.join(", ")),
            Self::Has(subject, action) => write!(f, "{} has {action}", subject.name),
            Self::Compare(subject, relation, number) => {
                write!(f, "{} {relation} {number}", subject.name)
            }
            Self::Arithmetic(subjects, comparison) => {
                let names: Vec<&str> =
                    subjects.iter().map(|subject| subject.name.as_str()).collect();
                f.write_str(&comparison.text(&names))
            }
            Self::Between(left, relation, right) => {
                write!(f, "{} {relation} {}", left.name, right.name)
            }
        }
    }
}
