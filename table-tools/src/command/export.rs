//! The finished table in another format.

use std::path::Path;

use super::Table;

impl Table {
    /// The files that were read: the table's own, and those that it includes.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.sources.files().iter().filter_map(|file| file.path.as_deref())
    }
}
