//! A finding for people: what is wrong, the rows, and what to do.

use std::collections::BTreeMap;

use super::excerpt::{ExcerptLine, excerpt};
use super::{counted, harmless, places_text};
use crate::model::{Code, Finding, Place, Severity};
use crate::read::Sources;

/// Findings of one kind that a list shows; the rest are counted.
fn shown_of_a_kind(severity: Severity) -> usize {
    if severity == Severity::Error { 20 } else { 5 }
}

/// Whether text has a terminal's colours.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    Plain,
    Colored,
}

const BOLD: &str = "1";
const FRAME: &str = "1;34";

impl Style {
    /// `{:#}` asks for colours.
    pub(crate) fn of(formatter: &std::fmt::Formatter<'_>) -> Self {
        if formatter.alternate() { Self::Colored } else { Self::Plain }
    }

    fn paint(self, color: &str, text: &str) -> String {
        match self {
            Self::Plain => text.to_owned(),
            Self::Colored => format!("\x1b[{color}m{text}\x1b[0m"),
        }
    }
}

fn color_of(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "1;31",
        Severity::Warning => "1;33",
        Severity::Note => "1;36",
    }
}

/// The findings, each followed by an empty line. A long run of one kind is cut short.
pub(crate) fn findings_text(sources: &Sources, findings: &[Finding], style: Style) -> String {
    let mut text = String::new();
    let mut seen = BTreeMap::new();
    // A wrong guess at the layout may be the cause of every error.
    let (guesses, others): (Vec<_>, Vec<_>) =
        findings.iter().partition(|it| it.code == Code::Guessed);
    for finding in guesses.into_iter().chain(others) {
        let count = seen.entry((finding.severity, finding.code)).or_insert(0);
        *count += 1;
        if *count <= shown_of_a_kind(finding.severity) {
            text.extend([&finding_text(sources, finding, style), "\n\n"]);
        }
    }
    for ((severity, code), count) in
        seen.into_iter().filter(|&((severity, _), count)| count > shown_of_a_kind(severity))
    {
        let label = format!("{}[{}]", severity.name(), code.name());
        text += &format!(
            "{}: {} more like those above; \
             `tabletool check` lists all with `--format json` or `--annotate`\n\n",
            style.paint(color_of(severity), &label),
            count - shown_of_a_kind(severity),
        );
    }
    text
}

/// One finding, without a line end after it.
pub(crate) fn finding_text(sources: &Sources, finding: &Finding, style: Style) -> String {
    let Finding { severity, message, places, details, help, .. } = finding;
    Message { severity: *severity, kind: finding.code(), text: message, places, details, help }
        .text(sources, style)
}

/// What has a finding's form: a finding, or a remark on a trace.
pub(crate) struct Message<'a> {
    pub(crate) severity: Severity,
    pub(crate) kind: &'a str,
    pub(crate) text: &'a str,
    pub(crate) places: &'a [Place],
    pub(crate) details: &'a [String],
    pub(crate) help: &'a str,
}

impl Message<'_> {
    /// Without a line end after it.
    pub(crate) fn text(&self, sources: &Sources, style: Style) -> String {
        let color = color_of(self.severity);
        let label = style.paint(color, &format!("{}[{}]", self.severity.name(), self.kind));
        let excerpt = excerpt(sources, self.places);
        let digits = |line: &ExcerptLine| match line {
            ExcerptLine::Row(number, _) => number.to_string().len(),
            _ => 1,
        };
        let margin = excerpt.iter().map(digits).max().unwrap_or(1) + 1;
        let framed = |left: &str, sign: &str, text: &str| {
            let frame = style.paint(FRAME, &format!("{left:>margin$}{sign}"));
            format!("{frame}{text}").trim_end().to_owned()
        };

        let place = match (self.places, sources.files().first()) {
            ([], Some(file)) => file.name.clone(),
            (places, _) => places_text(sources, places),
        };
        let mut lines = vec![
            format!("{label}: {}", style.paint(BOLD, &harmless(self.text))),
            framed("", "--> ", &harmless(&place)),
        ];
        lines.extend(excerpt.iter().map(|line| match line {
            ExcerptLine::Sheet(name) => framed("", "::: ", &harmless(name)),
            ExcerptLine::Empty => framed("", " |", ""),
            ExcerptLine::Header(text) => framed("", " |   ", &style.paint(BOLD, text)),
            ExcerptLine::Row(number, text) => framed(&number.to_string(), " |   ", text),
            ExcerptLine::Pointers(text) => framed("", " |   ", &style.paint(color, text)),
            ExcerptLine::More(rows) => {
                framed("", " |   ", &format!("and {}", counted(*rows, "more row")))
            }
        }));
        let help = (!self.help.is_empty()).then(|| format!("help: {}", harmless(self.help)));
        for detail in self.details.iter().chain(&help) {
            let signs = std::iter::once(" = ").chain(std::iter::repeat("   "));
            let signed = signs.zip(detail.lines());
            lines.extend(signed.map(|(sign, line)| framed("", sign, &harmless(line))));
        }
        lines.join("\n")
    }
}
