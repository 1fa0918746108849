//! Findings as workflow commands, which GitHub Actions turns into annotations.

use super::{Style, finding_text};
use crate::model::{Finding, Severity};
use crate::read::Sources;

/// One line, with its line end. It names the line of a text file; a workbook has none.
pub(crate) fn annotation(sources: &Sources, finding: &Finding) -> String {
    let command = match finding.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "notice",
    };
    let place = finding.places.first();
    let file = place.map_or(&*sources.files()[0], |place| sources.file_of(place.sheet));
    let line = place.filter(|place| sources.sheet(place.sheet).name.is_none());
    let line = line.map(|place| sources.sheet(place.sheet).line(place.row, place.column));
    let line = line.map(|line| format!(",line={}", u64::from(line) + 1)).unwrap_or_default();
    let cell = place.map(|&place| format!(" at {}", sources.cell_name(place))).unwrap_or_default();
    format!(
        "::{command} file={}{line},title={}::{}\n",
        property(&file.name),
        property(&format!("{}{cell}", finding.code())),
        data(&finding_text(sources, finding, Style::Plain)),
    )
}

fn data(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
