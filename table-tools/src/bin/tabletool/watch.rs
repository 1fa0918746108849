//! Waits for files to change.
//!
//! It polls, because spreadsheets save by renaming, often on network drives that send no events.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

const POLL: Duration = Duration::from_millis(200);

/// A file's time and size; `None` while it is not there.
type Stamp = Option<(SystemTime, u64)>;

/// Files, each as it was last seen.
pub(crate) struct Watch(BTreeMap<PathBuf, Stamp>);

impl Watch {
    pub(crate) fn new(files: &[PathBuf]) -> Self {
        let mut watch = Self(BTreeMap::new());
        watch.add(files.iter().map(PathBuf::as_path));
        watch
    }

    pub(crate) fn add<'a>(&mut self, files: impl Iterator<Item = &'a Path>) {
        for file in files {
            self.0.entry(file.to_owned()).or_insert_with(|| stamp(file));
        }
    }

    /// Returns once a file has changed and then come to rest, so that none is read half saved.
    pub(crate) fn wait(&mut self) {
        while !self.poll() {}
        while self.poll() {}
    }

    fn poll(&mut self) -> bool {
        std::thread::sleep(POLL);
        let mut changed = false;
        for (file, seen) in &mut self.0 {
            changed |= std::mem::replace(seen, stamp(file)) != *seen;
        }
        changed
    }
}

fn stamp(file: &Path) -> Stamp {
    let metadata = file.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
