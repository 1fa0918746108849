//! A condition as written. Its names have not been looked up.

use std::ops::Range;

use crate::model::{Comparison, Operator, Place};

/// A part of a condition, and the bytes of its cell that it covers.
#[derive(Debug, Clone)]
pub(crate) struct Syntax {
    pub(crate) node: Box<SyntaxKind>,
    pub(crate) span: Range<usize>,
}

#[derive(Debug, Clone)]
pub(crate) enum SyntaxKind {
    Atom(Atom),
    /// A term: the cell of its definition, and what that says.
    Term(Place, Syntax),
    Abs(Syntax),
    Binary(Operator, Syntax, Syntax),
    /// `cw.7`
    Bit(Syntax, u32),
    Compare(Syntax, Comparison, Syntax),
    /// `Action has unlock`
    Has(Syntax, Atom),
    /// `after 5`, `after hold ms`, `after 2 s in Parent`
    After {
        amount: String,
        parent: Option<String>,
    },
    /// `previous(x)`. Edges are spelt out with it.
    Previous(Syntax),
    /// `flame for 300 ms`
    For(Syntax, String),
    Not(Syntax),
    All(Vec<Syntax>),
    Any(Vec<Syntax>),
}

/// A name or a number. Which of the two may depend on the signal beside it: `01` can be a name.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Atom {
    pub(crate) text: String,
    pub(crate) is_quoted: bool,
}

impl Atom {
    pub(crate) fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_quoted: false }
    }

    pub(crate) fn quoted(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_quoted: true }
    }

    /// What it means as a condition by itself, if it is `true`, `0` or the like.
    pub(crate) fn truth(&self) -> Option<bool> {
        match self.text.to_lowercase().as_str() {
            "true" | "1" if !self.is_quoted => Some(true),
            "false" | "0" if !self.is_quoted => Some(false),
            _ => None,
        }
    }
}

impl From<SyntaxKind> for Syntax {
    /// For a condition that is put together and has no text of its own.
    fn from(node: SyntaxKind) -> Self {
        Self { node: node.into(), span: 0..0 }
    }
}

impl Syntax {
    /// The name or number that it is, also by way of terms.
    pub(crate) fn atom(&self) -> Option<&Atom> {
        match &*self.node {
            SyntaxKind::Atom(atom) => Some(atom),
            SyntaxKind::Term(_, definition) => definition.atom(),
            _ => None,
        }
    }

    /// As [`Self::atom`], and also the `x` of `previous(x)`.
    pub(crate) fn subject(&self) -> Option<&Atom> {
        match &*self.node {
            SyntaxKind::Term(_, inner) | SyntaxKind::Previous(inner) => inner.subject(),
            _ => self.atom(),
        }
    }

    /// It has become true in this step, or false.
    pub(crate) fn edge(self, is_rising: bool) -> SyntaxKind {
        let around = |node: SyntaxKind| Self { node: node.into(), span: self.span.clone() };
        let before = around(SyntaxKind::Previous(self.clone()));
        SyntaxKind::All(match is_rising {
            true => vec![self.clone(), around(SyntaxKind::Not(before))],
            false => vec![around(SyntaxKind::Not(self.clone())), before],
        })
    }

    pub(crate) fn operands(&self) -> Vec<&Self> {
        match &*self.node {
            SyntaxKind::Atom(_) | SyntaxKind::After { .. } => Vec::new(),
            SyntaxKind::Term(_, only) | SyntaxKind::Abs(only) | SyntaxKind::Not(only) => vec![only],
            SyntaxKind::Bit(only, _) | SyntaxKind::Has(only, _) => vec![only],
            SyntaxKind::Previous(only) | SyntaxKind::For(only, _) => vec![only],
            SyntaxKind::Binary(_, left, right) | SyntaxKind::Compare(left, _, right) => {
                vec![left, right]
            }
            SyntaxKind::All(parts) | SyntaxKind::Any(parts) => parts.iter().collect(),
        }
    }

    /// Itself and all that is inside it, in reading order.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = &SyntaxKind> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.operands().into_iter().rev());
            Some(&*next.node)
        })
    }

    /// Its names and numbers, in reading order.
    pub(crate) fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.nodes()
            .filter_map(|node| if let SyntaxKind::Atom(atom) = node { Some(atom) } else { None })
    }
}
