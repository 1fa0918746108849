//! How an output's values become those of the input that it drives.

use crate::model::name::Names;
use crate::model::{Domain, Value};

/// From a source's values to the input's, whose domain holds all of the source's.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Conversion {
    /// Add this; 0 where the domains begin alike.
    Offset(Value),
    /// The input's value for each of the source's.
    Names(Vec<Value>),
}

impl Conversion {
    pub(crate) fn apply(&self, value: Value) -> Value {
        match self {
            Self::Offset(offset) => value + offset,
            Self::Names(values) => values[value as usize],
        }
    }

    /// The number that an input with this lowest value reads, where `source` counts from 0.
    #[cfg(feature = "verify")]
    pub(crate) fn number<S: Copy + Ord>(
        &self,
        source: crate::model::Variable<S>,
        low: i64,
    ) -> crate::model::Expr<S> {
        use crate::model::{Expr, Variable};
        match self {
            &Self::Offset(offset) => {
                Expr::Variable(Variable { low: low + i64::from(offset), ..source })
            }
            Self::Names(values) => Expr::looked_up(Variable { low: 0, ..source }, values),
        }
    }

    /// `None` unless the input has every value of the source.
    pub(super) fn between(source: &Domain, input: &Domain) -> Option<Self> {
        match (source, input) {
            _ if source == input => Some(Self::Offset(0)),
            (Domain::Range { low, high, .. }, Domain::Range { low: lowest, high: highest, .. })
                if lowest <= low
                    && high <= highest
                    && source.notation().agrees_with(input.notation()) =>
            {
                Some(Self::Offset(low.abs_diff(*lowest) as Value))
            }
            (Domain::Names(given), Domain::Names(taken)) => {
                let taken: Names = taken.iter().collect();
                given
                    .iter()
                    .map(|name| taken.find(name).map(|value| value as Value))
                    .collect::<Option<_>>()
                    .map(Self::Names)
            }
            _ => None,
        }
    }

    /// This conversion, and then another.
    pub(super) fn then(&self, next: &Self) -> Self {
        match (self, next) {
            (Self::Offset(first), Self::Offset(second)) => Self::Offset(first + second),
            (Self::Names(values), _) => {
                Self::Names(values.iter().map(|&value| next.apply(value)).collect())
            }
            // Between domains of names, an offset is 0.
            (Self::Offset(_), Self::Names(_)) => next.clone(),
        }
    }
}
