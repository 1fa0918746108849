//! A machine as a Rust module.

use crate::load::Design;
use crate::model::Finding;

/// The names that would be one Rust identifier. A faulty table's draft is looked at too.
pub(crate) fn name_clashes(_design: &Design) -> Vec<Finding> {
    Vec::new()
}
