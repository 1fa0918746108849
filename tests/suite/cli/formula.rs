//! Evaluates the conditions that equations and diagrams print. It shares no code with the product.

use std::collections::BTreeMap;

/// The text of each variable's value. A timer is `after`, or `after in P`, and counts this step.
pub(crate) type Values = BTreeMap<String, String>;

pub(crate) fn holds(formula: &str, values: &Values) -> bool {
    let mut reader = Reader { rest: formula, values };
    let result = reader.sum();
    assert_eq!(reader.rest.trim(), "", "in {formula}");
    result
}

struct Reader<'a> {
    rest: &'a str,
    values: &'a Values,
}

impl Reader<'_> {
    fn takes(&mut self, token: &str) -> bool {
        let rest = self.rest.trim_start().strip_prefix(token);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn word(&mut self) -> String {
        if self.takes("\"") {
            let (name, rest) = self.rest.split_once('"').unwrap();
            self.rest = rest;
            return name.to_owned();
        }
        let text = self.rest.trim_start();
        let (word, rest) = text.split_at(
            text.find(|c: char| !c.is_alphanumeric() && !"_-".contains(c)).unwrap_or(text.len()),
        );
        assert_ne!(word, "", "before {rest}");
        self.rest = rest;
        word.to_owned()
    }

    fn number(&mut self) -> i64 {
        self.word().parse().unwrap()
    }

    fn sum(&mut self) -> bool {
        let first = self.product();
        if self.takes("||") { self.sum() | first } else { first }
    }

    fn product(&mut self) -> bool {
        let first = self.operand();
        if self.takes("&&") { self.product() & first } else { first }
    }

    fn value(&self, name: &str) -> String {
        self.values.get(name).unwrap_or_else(|| panic!("no {name} in {:?}", self.values)).clone()
    }

    fn operand(&mut self) -> bool {
        if self.takes("!") {
            !self.operand()
        } else if self.takes("(") {
            (self.sum(), assert!(self.takes(")"))).0
        } else if self.takes("[") {
            let state = self.word();
            assert!(self.takes("]"));
            state == if self.takes("'") { self.value("state'") } else { self.value("state") }
        } else if self.takes("after ") {
            let steps = self.number();
            let timer = if self.takes("in ") {
                format!("after in {}", self.word())
            } else {
                "after".to_owned()
            };
            self.value(&timer).parse::<i64>().unwrap() >= steps
        } else {
            match &self.word()[..] {
                "true" => true,
                "false" => false,
                name => self.comparison(&self.value(name)),
            }
        }
    }

    fn comparison(&mut self, value: &str) -> bool {
        let number = || value.parse::<i64>().unwrap();
        if self.takes("==") {
            self.word() == value
        } else if self.takes("!=") {
            self.word() != value
        } else if self.takes("<=") {
            number() <= self.number()
        } else if self.takes(">=") {
            number() >= self.number()
        } else if self.takes("in (") {
            let mut names = vec![self.word()];
            while self.takes(",") {
                names.push(self.word());
            }
            self.takes(")") && names.iter().any(|name| name == value)
        } else if self.takes("in ") {
            let (low, _, high) = (self.number(), self.takes(".."), self.number());
            (low..=high).contains(&number())
        } else {
            value == "1"
        }
    }
}
