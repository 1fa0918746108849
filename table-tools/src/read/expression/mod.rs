//! The language of conditions, which guards, column cells, terms and requirements share.
//!
//! `token`, `cursor` and `lookahead` cut up the text, `parser` makes a [`Syntax`] tree of it, and `resolve` looks
//! its names up and checks its types, which gives a [`Condition`](crate::model::Condition).
//! Requirements add their words of time above `parser`'s comparisons.
//!
//! Names may hold spaces and hyphens, so only a [`Lexicon`] knows where one ends. That of guards is
//! `phrases`, in which an unknown phrase is a new signal; that of requirements uses `known_names`.

mod amount;
mod cursor;
#[cfg(feature = "verify")]
mod known_names;
mod lookahead;
mod number;
mod parser;
mod phrases;
mod resolve;
mod syntax;
mod token;

pub(super) use amount::ends_in_for;
pub(crate) use amount::steps;
pub(crate) use cursor::{Cursor, Parsed, SyntaxError};
pub(crate) use number::quantity;
pub(crate) use parser::{Lexicon, Parser, Position};
pub(super) use phrases::{FileNames, Phrases, looks_like_guard};
pub(super) use resolve::NewValue;
pub(crate) use resolve::{Meaning, Resolver, Scope};
pub(crate) use syntax::{Atom, Syntax, SyntaxKind};
pub(crate) use token::TokenKind;
