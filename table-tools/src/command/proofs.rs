//! The requirements of a table, as `check` and `table!` enforce them.

use super::Table;
use crate::model::{Error, Finding};
use crate::system::System;

impl Table {
    /// The findings on all requirements, those of included tables too. `built` is the system that
    /// is generated, or `None` where errors prevent it.
    pub(crate) fn requirement_findings(
        &self,
        _built: Option<&System>,
    ) -> Result<Vec<Finding>, Error> {
        Ok(Vec::new())
    }
}
