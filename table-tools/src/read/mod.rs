//! A grid to a `Spec`: what was written, faults included.

mod sources;
mod spec;
pub(crate) mod token;

pub(crate) use sources::{BlockKind, Extent, SourceFile, Sources};
pub(crate) use spec::{Parameter, Quantity, Requirement};

/// A name as a cell must hold it to be read back as that name, whatever column or header it is in.
pub(crate) fn literal(name: &str) -> std::borrow::Cow<'_, str> {
    if name.starts_with(char::is_alphabetic) && name.chars().all(char::is_alphanumeric) {
        name.into()
    } else {
        crate::model::name::quoted(name).into()
    }
}

/// The value that a cell names: a bit in any spelling, a name, an integer or a list of actions.
pub(crate) fn value(domain: &crate::model::Domain, text: &str) -> Option<crate::model::Value> {
    (0..=domain.last()).find(|&value| domain.text(value) == text)
}
