//! Lustre's words and types, and nodes for the operators that it lacks.

use std::cell::RefCell;
use std::collections::BTreeMap;

use crate::emit::printer::{Cases, Dialect, Level, Operand, Spelling, Text, Type, is_listed};
use crate::model::{Operator, signed_bits};
use crate::report::harmless;

/// Those of JKind, and of the other dialects in use.
const KEYWORDS: &str = "activate and assert assume automaton body bool check condact const contract \
    current default div else end ensure enum every extern false fby floor function guarantee if \
    import imported include int is last let main merge mod mode model needs node nor not of or \
    package pre provides real require restart resume returns step struct subrange tel then true \
    type unless unsafe until uses var when with xor";

pub(super) fn is_reserved(name: &str) -> bool {
    is_listed(KEYWORDS, name)
}

pub(super) fn comment(text: &str) -> String {
    format!("-- {}", harmless(text))
}

pub(super) fn declaration(Operand { name, ty }: &Operand) -> String {
    match ty {
        Type::Bit => format!("{name} : bool"),
        Type::Integer(..) => format!("{name} : int"),
        Type::Enumeration(it) => format!("{name} : {}", it.name),
    }
}

/// The cases as one expression.
pub(super) fn chosen((cases, last): Cases) -> String {
    let arms = cases.iter().map(|(test, value)| format!("if {test} then {value} else "));
    if cases.is_empty() { last } else { format!("({}{last})", arms.collect::<String>()) }
}

pub(super) const SPELLING: Spelling = Spelling {
    truths: ["false", "true"],
    not: "not ",
    and: "and",
    or: "or",
    equal: "=",
    unequal: "<>",
    names_are_numbers: false,
};

/// It keeps the text of each operator's node that it has called.
#[derive(Default)]
pub(super) struct Lustre(pub(super) RefCell<BTreeMap<String, String>>);

impl Lustre {
    /// `body` gives the result from `a`, and from `b` if there are two arguments.
    fn call(&self, name: &str, arguments: &[&Text], body: &str) -> Text {
        let parameters = ["a", "b"][..arguments.len()].join(", ");
        let node = format!(
            "node {name}({parameters} : int) returns (c : int);\nlet\n  c = {body};\ntel;\n"
        );
        self.0.borrow_mut().insert(name.to_owned(), node);
        let arguments: Vec<&str> = arguments.iter().map(|it| &*it.0).collect();
        Text::atom(format!("{name}({})", arguments.join(", ")))
    }
}

impl Dialect for Lustre {
    fn spelling(&self) -> &Spelling {
        &SPELLING
    }

    fn when(&self, condition: Text, number: Text, _: i128) -> Text {
        Text::atom(format!("(if {} then {} else 0)", condition.0, number.0))
    }

    fn abs(&self, operand: Text) -> Text {
        self.call("abs", &[&operand], "if a < 0 then -a else a")
    }

    // Dialects differ on `div` and `mod` of negative numbers, so they never get one.
    fn operation(&self, operator: Operator, operands: [(Text, (i128, i128)); 2], _: i128) -> Text {
        let [(left, a), (right, b)] = &operands;
        match operator {
            Operator::Min => self.call("min", &[left, right], "if a < b then a else b"),
            Operator::Max => self.call("max", &[left, right], "if a > b then a else b"),
            Operator::Mask => {
                let bits = signed_bits((a.0.min(b.0), a.1.max(b.1)));
                let term = |place: u32| {
                    let (weight, lift) = (1i128 << place, 1i128 << bits);
                    let [a, b] =
                        ["a", "b"].map(|it| format!("(({it} + {lift}) div {weight}) mod 2 = 1"));
                    let sign = if place + 1 == bits { "-" } else { "" };
                    format!("(if {a} and {b} then {sign}{weight} else 0)")
                };
                let sum = (0..bits).map(term).collect::<Vec<_>>().join("\n    + ");
                self.call(&format!("mask_{bits}"), &[left, right], &sum)
            }
            _ => {
                let (sign, by) =
                    (if operator == Operator::Divide { "div" } else { "mod" }, b.0.abs());
                let result = if a.0 >= 0 {
                    left.infix(sign, &Text::number(by), Level::Arithmetic)
                } else {
                    let body = format!("if a < 0 then -((-a) {sign} {by}) else a {sign} {by}");
                    self.call(&format!("{sign}_{by}"), &[left], &body)
                };
                if operator == Operator::Divide && b.0 < 0 { result.negated() } else { result }
            }
        }
    }
}
