//! Writing files: whole or not at all, and never over an input.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use table_tools::Table;

use crate::outcome::Exit;
use crate::print;

/// The file's extension in lower case, by which `-o` picks a format; empty if it has none.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Writes to the file if there is one; without one, or for `-`, to standard output.
pub(crate) fn deliver(path: Option<&Path>, bytes: &[u8], inputs: &[&Table]) -> Result<(), Exit> {
    match path.filter(|&path| path != Path::new("-")) {
        Some(path) => write(path, bytes, inputs),
        None => print::result(bytes),
    }
}

/// Writes or replaces a file, unless it is one of those that `inputs` were read from.
pub(crate) fn write(path: &Path, bytes: &[u8], inputs: &[&Table]) -> Result<(), Exit> {
    write_all(&[(path, bytes)], inputs)
}

/// As [`write()`], for files that belong together: none is replaced until all have been drafted.
pub(crate) fn write_all(files: &[(&Path, &[u8])], inputs: &[&Table]) -> Result<(), Exit> {
    let mut drafts = Vec::new();
    for &(path, bytes) in files {
        protect(path, inputs.iter().flat_map(|table| table.files()))?;
        drafts.push(replacement(path, bytes).map_err(|error| cannot_write(path, &error))?);
    }
    for (draft, (path, _)) in drafts.into_iter().zip(files) {
        let persisted = draft.map(|draft| draft.persist(behind_links(path))).transpose();
        persisted.map_err(|error| cannot_write(path, &error.error))?;
    }
    Ok(())
}

/// Refuses a path that leads to one of the inputs, by whatever name or link.
pub(crate) fn protect<'a>(
    path: &Path,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<(), Exit> {
    if inputs.into_iter().any(|input| is_same_file(path, input)) {
        return Err(Exit::Refused(format!(
            "{} is an input, and inputs are never overwritten; choose another name",
            path.display()
        )));
    }
    Ok(())
}

/// Writes a file that must not exist yet.
pub(crate) fn create(path: &Path, bytes: &[u8]) -> Result<(), Exit> {
    let created = draft_beside(path, bytes).and_then(|draft| Ok(draft.persist_noclobber(path)?));
    created.map(drop).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => {
            Exit::Refused(format!("{} exists already; choose another name", path.display()))
        }
        _ => cannot_write(path, &error),
    })
}

fn cannot_write(path: &Path, error: &io::Error) -> Exit {
    // The draft's own name, which the error may hold, would only puzzle.
    Exit::Refused(format!("cannot write {}: {}", path.display(), error.kind()))
}

/// The draft that is to take the file's place, unless it has been written to at once.
fn replacement(path: &Path, bytes: &[u8]) -> io::Result<Option<tempfile::NamedTempFile>> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A device or a pipe is written to, never replaced.
        return fs::write(path, bytes).map(|()| None);
    }
    let draft = draft_beside(&behind_links(path), bytes)?;
    if let Some(permissions) = existing.map(|existing| existing.permissions()) {
        if permissions.readonly() {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        draft.as_file().set_permissions(permissions)?;
    }
    Ok(Some(draft))
}

/// The bytes in a temporary file of the same folder, from where a rename is atomic.
fn draft_beside(path: &Path, bytes: &[u8]) -> io::Result<tempfile::NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let mut draft = tempfile::Builder::new()
        .prefix(".tabletool")
        .make_in(folder.unwrap_or(Path::new(".")), |path| fs::File::create_new(path))?;
    draft.write_all(bytes)?;
    draft.as_file().sync_all()?;
    Ok(draft)
}

fn behind_links(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

#[cfg(unix)]
fn is_same_file(a: &Path, b: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |path| fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
    identity(a).is_some_and(|a| Some(a) == identity(b))
}

#[cfg(not(unix))]
fn is_same_file(a: &Path, b: &Path) -> bool {
    behind_links(a) == behind_links(b)
}
