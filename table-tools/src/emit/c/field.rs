//! A signal as a member of a struct: its type, its literals and the tests of its value.

use std::rc::Rc;

use super::text::Term;
use crate::emit::printer::comment;
use crate::model::{Domain, Signal, Value, ValueSet};

/// The smallest comes first.
const INTEGERS: [(&str, i64, i64); 7] = [
    ("uint8_t", 0, u8::MAX as i64),
    ("int8_t", i8::MIN as i64, i8::MAX as i64),
    ("uint16_t", 0, u16::MAX as i64),
    ("int16_t", i16::MIN as i64, i16::MAX as i64),
    ("uint32_t", 0, u32::MAX as i64),
    ("int32_t", i32::MIN as i64, i32::MAX as i64),
    ("int64_t", i64::MIN, i64::MAX),
];

/// A `typedef enum`.
#[derive(Debug, PartialEq)]
pub(super) struct Enumeration {
    pub(super) name: String,
    /// Each with what the table calls it. Never empty.
    pub(super) constants: Vec<(String, String)>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Type {
    Bool,
    /// With its own lowest and highest number.
    Integer(&'static str, i64, i64),
    Enum(Rc<Enumeration>),
    /// An array of actions, and the member that says how many of them count.
    List {
        of: Rc<Enumeration>,
        length: usize,
        count: Box<Field>,
    },
}

impl Type {
    /// The smallest integer that holds all numbers of the domain.
    pub(super) fn integer(domain: &Domain) -> Self {
        let (low, high) = (domain.low(), domain.low() + i64::from(domain.last()));
        let fitting = INTEGERS.into_iter().find(|it| it.1 <= low && high <= it.2);
        let (name, least, most) = fitting.unwrap_or(INTEGERS[6]);
        Self::Integer(name, least, most)
    }

    pub(super) fn name(&self) -> &str {
        match self {
            Self::Bool => "bool",
            Self::Integer(name, ..) => name,
            Self::Enum(of) | Self::List { of, .. } => &of.name,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Field {
    pub(super) signal: Signal,
    /// The member, or the way to it: `next.variables.count`.
    pub(super) path: String,
    pub(super) ty: Type,
}

/// A scalar of a field, with a value: a list has several.
#[derive(Debug, PartialEq)]
pub(super) struct Slot<'a> {
    pub(super) path: String,
    pub(super) ty: &'a str,
    pub(super) literal: String,
}

/// A signed literal. The lowest has none of its own, as its digits alone would be unsigned.
pub(super) fn signed(number: i128) -> String {
    if number == i64::MIN.into() { format!("({} - 1)", number + 1) } else { number.to_string() }
}

impl Field {
    /// The same member, reached through `owner`, which ends in `.` or `->`.
    pub(super) fn of(&self, owner: &str) -> Self {
        let mut field = Self { path: format!("{owner}{}", self.path), ..self.clone() };
        if let Type::List { count, .. } = &mut field.ty {
            **count = count.of(owner);
        }
        field
    }

    pub(super) fn declaration(&self) -> String {
        let Signal { name, domain, note, .. } = &self.signal;
        let (notation, ty, path) = (domain.notation(), self.ty.name(), &self.path);
        let mut about = name.clone();
        if let Type::Integer(..) = self.ty {
            about += &format!(": {}..{}", self.number(0), self.number(domain.last()));
        }
        match (notation.decimals, notation.unit.as_deref().unwrap_or_default()) {
            (0, "") => {}
            (0, unit) => about += &format!(", in {unit}"),
            (_, unit) => about += format!(", in steps of {} {unit}", notation.text(1)).trim_end(),
        }
        let about = comment(&note.iter().fold(about, |about, note| format!("{about}. {note}")));
        match &self.ty {
            Type::List { length, count, .. } => {
                format!("{ty} {path}[{length}]; {about}\n{}", count.declaration())
            }
            _ => format!("{ty} {path}; {about}\n"),
        }
    }

    fn number(&self, value: Value) -> i128 {
        i128::from(self.signal.domain.low()) + i128::from(value)
    }

    fn integer(&self, number: i128) -> String {
        if let Type::Integer(_, 0, _) = self.ty { format!("{number}u") } else { signed(number) }
    }

    pub(super) fn literal(&self, value: Value) -> String {
        match &self.ty {
            Type::Bool => (value != 0).to_string(),
            Type::Integer(..) => self.integer(self.number(value)),
            Type::Enum(of) | Type::List { of, .. } => of.constants[value as usize].0.clone(),
        }
    }

    /// Its scalars when it has this value. The entries past a list's end hold the first action.
    pub(super) fn slots(&self, value: Value) -> Vec<Slot<'_>> {
        let slot = |path, value| Slot { path, ty: self.ty.name(), literal: self.literal(value) };
        let (Type::List { length, count, .. }, Domain::Actions { lists, .. }) =
            (&self.ty, &self.signal.domain)
        else {
            return vec![slot(self.path.clone(), value)];
        };
        let list = &lists[value as usize];
        let entry = |at| slot(format!("{}[{at}]", self.path), list.get(at).copied().unwrap_or(0));
        (0..*length).map(entry).chain(count.slots(list.len() as Value)).collect()
    }

    /// The scalars to write for a value, where it has its default. Each of a list's actions is shown.
    pub(super) fn changes(&self, value: Value) -> Vec<Slot<'_>> {
        let mut slots = if value == self.signal.default() { Vec::new() } else { self.slots(value) };
        if let Domain::Actions { lists, .. } = &self.signal.domain
            && !slots.is_empty()
        {
            slots.drain(lists[value as usize].len()..slots.len() - 1);
        }
        slots
    }

    /// The statements that give it a value.
    pub(super) fn set(&self, value: Value) -> String {
        self.slots(value).iter().map(Slot::assignment).collect()
    }

    /// The statements that give it the value of another field of its type.
    pub(super) fn copy(&self, source: &Self) -> String {
        let pairs = self.slots(0).into_iter().zip(source.slots(0));
        pairs.map(|(to, from)| format!("{} = {};\n", to.path, from.path)).collect()
    }

    /// The statement that gives it the value paired with the label that `on` equals. MISRA allows
    /// no cast to an enum.
    pub(super) fn choose(&self, on: &str, pairs: impl Iterator<Item = (String, Value)>) -> String {
        let mut pairs = Vec::from_iter(pairs);
        let last = pairs.pop().map(|(_, value)| self.set(value)).unwrap_or_default();
        if pairs.is_empty() {
            return last;
        }
        let case = |(label, value)| format!("case {label}:\n{}break;\n", self.set(value));
        let cases: String = pairs.into_iter().map(case).collect();
        format!("switch ({on}) {{\n{cases}default:\n{last}break;\n}}\n")
    }

    fn is(&self, sign: &str, value: Value) -> Term {
        Term::joined([&self.path, &self.literal(value)].map(Term::simple), sign)
    }

    /// The test for some of its values, given that it is within its range.
    pub(super) fn among(&self, values: &ValueSet) -> Term {
        let last = self.signal.domain.last();
        let others = values.complement(last);
        let interval = |&(low, high): &(Value, Value)| {
            if low == high {
                return self.is("==", low);
            }
            let from = (low > 0).then(|| self.is(">=", low));
            Term::joined(from.into_iter().chain((high < last).then(|| self.is("<=", high))), "&&")
        };
        match self.ty {
            _ if values.is_empty() || others.is_empty() => {
                Term::simple(others.is_empty().to_string())
            }
            Type::Bool if *values == ValueSet::one(1) => Term::simple(&self.path),
            Type::Bool => Term::simple(format!("!{}", self.path)),
            Type::Integer(..) if others.len() > 1 || values.intervals().len() == 1 => {
                Term::joined(values.intervals().iter().map(interval), "||")
            }
            _ if others.len() < values.len() => {
                Term::joined(others.iter().map(|value| self.is("!=", value)), "&&")
            }
            _ => Term::joined(values.iter().map(|value| self.is("==", value)), "||"),
        }
    }

    /// A value just past an enum's last, if the smallest type that a compiler may give it has room.
    pub(super) fn past_the_last(&self) -> Option<String> {
        let count = u64::from(self.signal.domain.last()) + 1;
        (![0x100, 0x10000].contains(&count)).then(|| format!("({}){count}", self.ty.name()))
    }

    /// For each side on which its type may have room beyond its range, the test for that, and a
    /// statement that puts it there. A `bool` is looked at as a byte, since reading a damaged one
    /// is undefined.
    pub(super) fn excesses(&self) -> Vec<(Term, Option<String>)> {
        let (path, last) = (&self.path, self.signal.domain.last());
        let above =
            |value: String, most| Term::joined([value, format!("{most}u")].map(Term::simple), ">");
        let set = |value: String| Some(format!("{path} = {value};"));
        match self.ty {
            Type::Bool => vec![(
                above(format!("*(const unsigned char *)&{path}"), 1),
                Some(format!("*(unsigned char *)&{path} = 2u;")),
            )],
            Type::Integer(_, least, most) => [(0, "<", -1), (last, ">", 1)]
                .into_iter()
                .map(|(end, sign, step)| (self.is(sign, end), self.number(end) + step))
                .filter(|(_, beyond)| (least.into()..=most.into()).contains(beyond))
                .map(|(test, beyond)| (test, set(self.integer(beyond))))
                .collect(),
            Type::Enum(_) => vec![match self.past_the_last() {
                Some(value) => (above(format!("(uint32_t){path}"), last), set(value)),
                // gcc would warn of the plain test where the constants fill the type.
                None => (above(format!("((uint32_t){path} / {}u)", last + 1), 0), None),
            }],
            Type::List { .. } => Vec::new(),
        }
    }
}

impl Slot<'_> {
    pub(super) fn assignment(&self) -> String {
        format!("{} = {};\n", self.path, self.literal)
    }
}
