//! The values of the settings `columns` and `rows`: `A state, B:C ignore, D input step`.

use std::fmt;
use std::ops::Range;

use super::Role;
use crate::model::{column_letters, column_number, name};

/// Whether lines are called by letters or by numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Axis {
    Columns,
    Rows,
}

/// The roles that a setting gives to some columns, or to some rows.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Stated {
    axis: Axis,
    /// Sorted, and apart from each other.
    entries: Vec<Entry>,
    /// `no header`: the first row is already a rule.
    pub(crate) has_no_header: bool,
}

/// `B:C ignore`, or `D input low|high`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Entry {
    pub(crate) lines: Range<u32>,
    pub(crate) role: Role,
    pub(crate) signals: Vec<String>,
}

impl Stated {
    pub(crate) const fn none(axis: Axis) -> Self {
        Self { axis, entries: Vec::new(), has_no_header: false }
    }

    /// The error says what is wrong, and how to write it.
    pub(crate) fn parse(axis: Axis, text: &str) -> Result<Self, String> {
        let mut stated = Self::none(axis);
        for written in name::split_list(text) {
            if axis == Axis::Rows && written.eq_ignore_ascii_case("no header") {
                stated.has_no_header = true;
            } else {
                stated.entries.push(Entry::parse(axis, written)?);
            }
        }
        stated.entries.sort_by_key(|entry| entry.lines.start);
        let overlap = stated.entries.windows(2).find(|two| two[1].lines.start < two[0].lines.end);
        match overlap {
            Some(two) => Err(format!("{} has two roles", axis.line_name(two[1].lines.start))),
            None if stated.has_no_header && stated.has(Role::Header) => {
                Err("a table cannot have both a `header` and `no header`".to_owned())
            }
            None => Ok(stated),
        }
    }

    /// Gives a line a role, unless it has one.
    pub(crate) fn add(&mut self, index: u32, role: Role, signals: Vec<String>) {
        if self.at(index).is_some() {
            return;
        }
        let at = self.entries.partition_point(|entry| entry.lines.end <= index);
        let goes_on = |before: &&mut Entry| {
            (before.lines.end, before.role) == (index, role)
                && before.signals.is_empty()
                && signals.is_empty()
        };
        match self.entries[..at].last_mut().filter(goes_on) {
            Some(before) => before.lines.end += 1,
            None => self.entries.insert(at, Entry { lines: index..index + 1, role, signals }),
        }
        let at = self.entries.partition_point(|entry| entry.lines.end <= index);
        if let [own, after, ..] = &mut self.entries[at..]
            && (own.lines.end, own.role) == (after.lines.start, after.role)
            && own.signals.is_empty()
            && after.signals.is_empty()
        {
            own.lines.end = after.lines.end;
            self.entries.remove(at + 1);
        }
    }

    /// Takes a line's role away.
    pub(crate) fn remove(&mut self, index: u32) {
        let Some(at) = self.entries.iter().position(|it| it.lines.contains(&index)) else { return };
        let old = self.entries[at].clone();
        let rests = [old.lines.start..index, index + 1..old.lines.end].into_iter();
        let rests = rests.filter(|it| !it.is_empty()).map(|lines| Entry { lines, ..old.clone() });
        self.entries.splice(at..=at, rests);
    }

    /// The same with this role for these lines, as a message offers it: "`rows` to `1:5 ignore`".
    pub(crate) fn offer(&self, lines: impl IntoIterator<Item = u32>, role: Role) -> String {
        let mut more = self.clone();
        for index in lines.into_iter().filter(|&index| self.role(index) != Some(role)) {
            more.remove(index);
            more.add(index, role, Vec::new());
        }
        more.as_offer()
    }

    pub(crate) fn as_offer(&self) -> String {
        format!("`{}` to `{self}`", self.axis.key())
    }

    pub(crate) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.entries.is_empty() && !self.has_no_header
    }

    pub(crate) fn at(&self, index: u32) -> Option<&Entry> {
        let at = self.entries.partition_point(|entry| entry.lines.end <= index);
        self.entries.get(at).filter(|entry| entry.lines.contains(&index))
    }

    pub(crate) fn role(&self, index: u32) -> Option<Role> {
        self.at(index).map(|entry| entry.role)
    }

    pub(crate) fn lines_of(&self, role: Role) -> impl Iterator<Item = u32> + Clone {
        let entries = self.entries.iter().filter(move |entry| entry.role == role);
        entries.flat_map(|entry| entry.lines.clone())
    }

    pub(crate) fn has(&self, role: Role) -> bool {
        self.lines_of(role).next().is_some()
    }
}

impl Entry {
    fn parse(axis: Axis, written: &str) -> Result<Self, String> {
        let (lines, rest) = written.split_once(char::is_whitespace).unwrap_or((written, ""));
        let (word, names) =
            rest.trim().split_once(char::is_whitespace).unwrap_or((rest.trim(), ""));
        let lines = axis.lines(lines).filter(|_| !word.is_empty()).ok_or_else(|| {
            let (what, example) = match axis {
                Axis::Columns => ("letters", "`A state, B:C ignore, D input step, E next`"),
                Axis::Rows => ("numbers", "`1:2 ignore, 3 header`, or `no header`"),
            };
            format!("`{written}` should be {what} and a role, as in {example}")
        })?;
        let roles = Role::STATABLE.map(Role::name);
        let found = Role::STATABLE.into_iter().find(|role| role.name().eq_ignore_ascii_case(word));
        let role = found.ok_or_else(|| match name::nearest(word, roles) {
            Some(near) => format!("there is no role `{word}`; did you mean `{near}`?"),
            None => format!("there is no role `{word}`; the roles are {}", roles.join(", ")),
        })?;
        let names = name::split_outside(names, |c| c == '|');
        let signals: Vec<String> = (names.iter().filter(|name| !name.is_empty()))
            .map(|&name| name::unquoted(name).unwrap_or_else(|| name.to_owned()))
            .collect();
        let names_signals =
            matches!(role, Role::Input | Role::Output | Role::Next) && lines.len() == 1;
        if !signals.is_empty() && !names_signals {
            return Err(format!(
                "in `{written}`, only a single `input`, `output` or `next` can take a name; \
                 put commas between the entries"
            ));
        }
        Ok(Self { lines, role, signals })
    }
}

impl Axis {
    /// A spreadsheet has no more rows, and fewer columns.
    const MOST_LINES: u32 = 1 << 20;

    /// `B`, `B:D`, `3` or `3:5`.
    fn lines(self, text: &str) -> Option<Range<u32>> {
        let line = |text: &str| match self {
            Self::Columns => column_number(text),
            Self::Rows => text.parse::<u32>().ok()?.checked_sub(1),
        };
        let (first, last) = text.split_once([':', '-']).unwrap_or((text, text));
        let (first, last) = (line(first)?, line(last)?);
        (first <= last && last < Self::MOST_LINES).then(|| first..last + 1)
    }

    /// `C` or `3`.
    pub(crate) fn label(self, index: u32) -> String {
        match self {
            Self::Columns => column_letters(index),
            Self::Rows => (u64::from(index) + 1).to_string(),
        }
    }

    /// `column C` or `row 3`.
    pub(crate) fn line_name(self, index: u32) -> String {
        format!("{} {}", self.key().trim_end_matches('s'), self.label(index))
    }

    /// The setting's key.
    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Columns => "columns",
            Self::Rows => "rows",
        }
    }
}

/// As it is written in a setting.
impl fmt::Display for Stated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entry = |Entry { lines, role, signals }: &Entry| {
            let mut text = self.axis.label(lines.start);
            if lines.len() > 1 {
                text += &format!(":{}", self.axis.label(lines.end - 1));
            }
            let signal = |name: &String| match name::in_list(name) {
                listed if name.contains('|') && listed == **name => name::quoted(name),
                listed => listed.into_owned(),
            };
            let signals: Vec<String> = signals.iter().map(signal).collect();
            format!("{text} {} {}", role.name(), signals.join("|")).trim_end().to_owned()
        };
        let no_header = self.has_no_header.then(|| "no header".to_owned());
        f.write_str(&self.entries.iter().map(entry).chain(no_header).collect::<Vec<_>>().join(", "))
    }
}
