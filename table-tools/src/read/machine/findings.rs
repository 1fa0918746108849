//! Collects findings while reading, so that one slip in many cells is one finding.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use crate::model::name::{self, Names};
use crate::model::{Code, Finding, Place, column_letters};
use crate::read::cell::Text;
use crate::read::cell::entry::has_number_comma;
use crate::read::layout::SLIPS;

/// The findings so far.
#[derive(Default)]
pub(in crate::read) struct Findings {
    findings: Vec<Finding>,
    /// Where findings that differ only in their cells are.
    by_message: BTreeMap<(Code, String), usize>,
    /// The findings that one setting may mend, each by its place among `findings`.
    causes: Vec<(Cause, usize)>,
}

/// A habit of an author's that brings the same fault in many cells.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::read) enum Cause {
    /// Events and guards are written in words.
    Prose,
    /// A target has this mark after a state's name.
    Footnote(String),
    /// An output in this column has lists for values.
    Lists(u32),
}

impl Findings {
    pub(in crate::read) fn push(&mut self, finding: Finding) {
        self.findings.push(finding);
    }

    /// Adds the cell to the finding with this message, or else adds the finding with the cell.
    pub(in crate::read) fn gather(&mut self, finding: Finding, place: Place) {
        if !self.repeats(finding.code, &finding.message, place) {
            self.by_message.insert((finding.code, finding.message.clone()), self.findings.len());
            self.findings.push(finding.at(place));
        }
    }

    /// As [`Self::gather`], for a finding whose help is that of its cause.
    pub(in crate::read) fn caused(&mut self, cause: Cause, finding: Finding, place: Place) {
        let index = self.findings.len();
        self.gather(finding, place);
        self.causes.extend((self.findings.len() > index).then_some((cause, index)));
    }

    /// Gives the findings of each cause their help, and makes one of them where they are many.
    fn join_causes(&mut self) {
        let marks = self.causes.iter().filter_map(|(cause, _)| {
            if let Cause::Footnote(mark) = cause { Some(mark.as_str()) } else { None }
        });
        let marks = Vec::from_iter(marks.collect::<BTreeSet<_>>()).join(" ");
        let mut groups: BTreeMap<(&str, String), Vec<usize>> = BTreeMap::new();
        for (cause, index) in &self.causes {
            let what_and_help = match cause {
                Cause::Prose => ("conditions cannot be read", "write a condition such as `a && !b` or `speed >= 3`, or put a name in double quotes; if events and guards are in words, set `text` to `literal`".to_owned()),
                Cause::Footnote(_) => ("targets are a state's name with a mark after it", format!("set `footnote-marks` to `{marks}` if what follows the state's name only points to a footnote; if not, correct the name")),
                Cause::Lists(column) => ("cells of an output have several values", format!("write one value, or `-` if any will do; if the column holds actions, add `{} action` to `columns`", column_letters(*column))),
            };
            groups.entry(what_and_help).or_default().push(*index);
        }
        let mut joined = HashSet::new();
        for ((what, help), group) in groups {
            group.iter().for_each(|&index| self.findings[index].help.clone_from(&help));
            if group.len() > SLIPS {
                let all = || group.iter().map(|&index| &self.findings[index]);
                let places = all().flat_map(|it| it.places.clone()).collect();
                let details = all().take(SLIPS).map(|it| it.message.clone()).collect();
                let message = format!("{} {what}", group.len());
                self.findings[group[0]] =
                    Finding { message, details, places, ..self.findings[group[0]].clone() };
                joined.extend(group[1..].iter().copied());
            }
        }
        let mut indices = 0..;
        self.findings.retain(|_| indices.next().is_some_and(|index| !joined.contains(&index)));
    }

    /// An error in one cell. A spoilt cell has had its own.
    pub(in crate::read) fn error(
        &mut self,
        code: Code,
        cell: Text,
        message: impl Into<String>,
        help: impl Into<String>,
    ) {
        if !cell.is_spoilt() {
            self.gather(Finding::new(code, message, help), cell.place);
        }
    }

    pub(in crate::read) fn bad(
        &mut self,
        cell: Text,
        message: impl Into<String>,
        help: impl Into<String>,
    ) {
        self.error(Code::BadValue, cell, message, help);
    }

    /// Adds the cell to the finding with this message, if there is one yet.
    pub(in crate::read) fn repeats(&mut self, code: Code, message: &str, place: Place) -> bool {
        let index = self.by_message.get(&(code, message.to_owned()));
        index.inspect(|&&index| self.findings[index].places.push(place)).is_some()
    }

    /// Reports a cell in which a comma may belong to a number, and says whether it is one.
    pub(in crate::read) fn doubts_comma(&mut self, cell: Text) -> bool {
        self.doubts_comma_if(has_number_comma(cell.text), cell)
    }

    /// Where a signal has decimals, `2,5` may be 2.5 as much of Europe writes it.
    pub(super) fn doubts_decimal_comma(&mut self, cell: Text) -> bool {
        let joins = |it: &[u8]| it[0].is_ascii_digit() && it[1] == b',' && it[2].is_ascii_digit();
        let has_point = cell.text.replace("..", "").contains('.');
        self.doubts_comma_if(!has_point && cell.text.as_bytes().windows(3).any(joins), cell)
    }

    fn doubts_comma_if(&mut self, is_doubted: bool, cell: Text) -> bool {
        if is_doubted {
            let help = "write a number without commas, as `1500` or `1.5 s`; in a list, put a space after each comma";
            self.error(
                Code::Ambiguous,
                cell,
                format!(
                    "the comma in \"{}\" may be part of a number, or divide a list",
                    cell.name()
                ),
                help,
            );
        }
        is_doubted
    }

    /// Warns if a cell does not spell a name as it was first written.
    pub(in crate::read) fn spelling(&mut self, cell: Text, name: &str) {
        let written = cell.name();
        // A number is only short of its leading zeros.
        if written != name && !name.bytes().all(|byte| byte.is_ascii_digit()) {
            let help = format!(
                "write \"{name}\" everywhere; if they are two names, make them differ in more than case"
            );
            self.error(Code::Spelling, cell, format!("\"{written}\" was read as \"{name}\""), help);
        }
    }

    /// Warns of undeclared names that differ only in spaces, stops or the width of their letters.
    pub(in crate::read) fn near_twins<'a>(
        &mut self,
        names: impl Iterator<Item = Text<'a>>,
        declaring: &str,
    ) {
        let mut first_with = rustc_hash::FxHashMap::default();
        for cell in
            names.filter(|cell| !cell.is_quoted() && cell.text.contains(char::is_alphabetic))
        {
            let first: Text = *first_with.entry(name::letters(cell.text)).or_insert(cell);
            if first.text != cell.text {
                let message =
                    format!("\"{}\" and \"{}\" were read as two names", first.name(), cell.name());
                let help = format!(
                    "if they are one, spell them alike; if not, declare both in {declaring}"
                );
                self.push(
                    Finding::new(Code::Spelling, message, help).at(cell.place).at(first.place),
                );
            }
        }
    }

    /// The name that may have been meant. Looking for it is slow, and among hundreds of findings
    /// it no longer helps.
    pub(in crate::read) fn suggestion(&self, names: &Names, name: &str) -> Option<String> {
        (self.findings.len() < 100).then(|| names.suggestion(name))?
    }

    pub(in crate::read) fn has_errors(&self) -> bool {
        self.findings.iter().any(Finding::is_error)
    }

    pub(in crate::read) fn into_findings(mut self) -> Vec<Finding> {
        self.join_causes();
        for finding in &mut self.findings {
            let mut seen = HashSet::new();
            finding.places.retain(|&place| seen.insert(place));
        }
        self.findings
    }
}
