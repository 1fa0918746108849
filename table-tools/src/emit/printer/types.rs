//! A signal's values as a target declares and writes them.

use std::rc::Rc;

use super::Namespace;
use crate::model::{Domain, Value};

/// What a signal is declared as.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Type {
    Bit,
    /// From the first number to the second. A fixed-point number counts its smallest step.
    Integer(i128, i128),
    Enumeration(Rc<Enumeration>),
}

/// Names as a type. No other type of the file has any of its literals.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Enumeration {
    pub(crate) name: String,
    pub(crate) literals: Vec<String>,
    /// What the table calls each.
    pub(crate) values: Vec<String>,
}

/// Something that an expression reads or a rule assigns.
#[derive(Debug, Clone)]
pub(crate) struct Operand {
    pub(crate) name: String,
    pub(crate) ty: Type,
}

impl Type {
    /// `t_door_state`, with the literals `DOOR_STATE_OPEN` and so on.
    pub(super) fn enumeration(
        names: &mut Namespace,
        name: &str,
        values: impl Iterator<Item = String>,
    ) -> Rc<Enumeration> {
        let values: Vec<String> =
            values.map(|it| if it.is_empty() { "none".into() } else { it }).collect();
        let literal = |value| names.add(&format!("{name} {value}")).to_uppercase();
        let literals = values.iter().map(literal).collect();
        Rc::new(Enumeration { name: names.add(&format!("t {name}")), literals, values })
    }

    /// `None` for names.
    pub(super) fn plain(domain: &Domain) -> Option<Self> {
        let low = i128::from(domain.low());
        match domain {
            Domain::Bit => Some(Self::Bit),
            Domain::Names(_) | Domain::Actions { .. } => None,
            _ => Some(Self::Integer(low, low + i128::from(domain.last()))),
        }
    }

    /// The numbers that its values stand for.
    pub(crate) fn bounds(&self) -> (i128, i128) {
        match self {
            Self::Bit => (0, 1),
            &Self::Integer(low, high) => (low, high),
            Self::Enumeration(it) => (0, it.literals.len() as i128 - 1),
        }
    }

    pub(crate) fn last(&self) -> Value {
        (self.bounds().1 - self.bounds().0) as Value
    }
}
