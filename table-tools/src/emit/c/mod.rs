//! A machine as C99 that needs no library, and its test suite as a C program.
//!
//! `names` chooses the identifiers and types. `header` and `source` put the two files together,
//! with a table's step from `rules` and a system's from `wiring`.

mod arithmetic;
mod field;
mod header;
mod helpers;
mod names;
mod rules;
mod scope;
mod source;
mod suite;
mod text;
mod wiring;

pub(crate) use suite::suite;

use crate::emit::printer::{comment, origin};
use crate::model::Error;
use crate::read::Sources;
use crate::system::System;
use names::Names;

/// The header and the source in one file.
pub(crate) fn whole(system: &System, sources: &Sources) -> String {
    let names = Names::new(system);
    format!("{}{}\n{}", banner(sources), header::header(&names), source::source(&names, sources))
}

/// The header, and the source that includes it by this name.
pub(crate) fn pair(system: &System, sources: &Sources, header: &str) -> Result<[String; 2], Error> {
    let is_undefined = |c: char| c.is_control() || "\"'\\?*".contains(c);
    if header.contains(is_undefined) {
        return Err(Error::new(format!("C cannot include {header:?}; choose a plainer name")));
    }
    let (names, banner) = (Names::new(system), banner(sources));
    let source = format!("{banner}#include \"{header}\"\n\n{}", source::source(&names, sources));
    Ok([banner + &header::header(&names), source])
}

fn banner(sources: &Sources) -> String {
    comment(&origin(sources)) + "\n\n"
}
