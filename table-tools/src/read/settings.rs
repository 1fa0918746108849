//! The settings, whether a block, `--set` or a macro argument gives them.

use std::ops::Range;

use super::cell::{Keyword, bit, is_dash};
use super::layout::stated::{Axis, Stated};
use super::layout::{BlockKind, CellOrder, Orientation};
use crate::model::{Duration, Error, Place, column_number, name};

/// Every key.
pub(super) const KEYS: [&str; 23] = [
    "name",
    "initial",
    "otherwise",
    "blank",
    "overlap",
    "stay-marks",
    "forbidden-marks",
    "minimize",
    "cycle",
    "sheet",
    "range",
    "encoding",
    "layout",
    "cell-order",
    "columns",
    "rows",
    "text",
    "empty-marks",
    "footnote-marks",
    "source",
    "precedence",
    "self",
    "idle",
];

/// The values of `layout`.
pub(crate) const LAYOUTS: [(&str, BlockKind); 6] = [
    ("list", BlockKind::Transitions),
    ("scenarios", BlockKind::Scenarios),
    ("states-down", BlockKind::Matrix(Orientation::StatesDown)),
    ("states-across", BlockKind::Matrix(Orientation::StatesAcross)),
    ("from-to", BlockKind::Matrix(Orientation::FromTo)),
    ("to-from", BlockKind::Matrix(Orientation::ToFrom)),
];

/// What the author has settled. `None` is "not set".
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Settings {
    pub(super) name: Option<String>,
    /// A state as a cell would name it, and the setting's cell.
    pub(super) initial: Option<(String, Option<Place>)>,
    pub(super) otherwise: Option<(Otherwise, Option<Place>)>,
    pub(super) blank_is_any: Option<bool>,
    overlap: Option<Overlap>,
    pub(super) stay_marks: Option<Vec<String>>,
    pub(super) forbidden_marks: Option<Vec<String>>,
    minimize: Option<bool>,
    pub(crate) cycle: Option<Duration>,
    pub(crate) sheet: Option<String>,
    pub(super) range: Option<CellRange>,
    pub(crate) encoding: Option<String>,
    pub(super) layout: Option<BlockKind>,
    pub(super) cell_order: Option<CellOrder>,
    columns: Option<Stated>,
    rows: Option<Stated>,
    text_is_literal: Option<bool>,
    empty_marks: Option<Vec<String>>,
    footnote_marks: Option<Vec<String>>,
    /// Rules of parents and any-state rows win over a state's own.
    pub(crate) outer_wins: Option<bool>,
    /// A target that names its own state is `reenter`, not `stay`.
    pub(crate) self_reenters: Option<bool>,
    /// The event of a step in which nothing happened, and the setting's cell.
    pub(super) idle: Option<(String, Option<Place>)>,
    /// The file that this one is a companion of, and the setting's cell.
    pub(crate) source: Option<(String, Option<Place>)>,
}

/// What a gap means.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Otherwise {
    Error,
    Keyword(Keyword),
    Goto(String),
}

/// What two rules for one state and word mean.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Overlap {
    Error,
    First,
    Merge,
}

/// A rectangle of cells.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct CellRange {
    pub(super) rows: Range<u32>,
    pub(super) columns: Range<u32>,
}

/// The key in its usual spelling.
pub(crate) fn key(text: &str) -> String {
    text.trim().to_lowercase().replace(|c| c == '_' || c == ' ' || name::is_dash(c), "-")
}

/// Whether there is a setting of this name.
pub(crate) fn is_setting(text: &str) -> bool {
    KEYS.contains(&key(text).as_str())
}

/// Whether the text is the name of a setting, or a slip for one.
pub(super) fn is_near_setting(text: &str) -> bool {
    name::nearest(&key(text), KEYS).is_some()
}

impl Settings {
    /// From `--set` or the macro's arguments.
    pub(crate) fn given(pairs: &[(String, String)]) -> Result<Self, Error> {
        let mut settings = Self::default();
        for (key, value) in pairs {
            settings
                .set(key, value, None)
                .map_err(|(what, help)| Error::new(format!("{what}; {help}")))?;
        }
        Ok(settings)
    }

    /// The error is what is wrong, and what to do.
    pub(super) fn set(
        &mut self,
        written: &str,
        value: &str,
        place: Option<Place>,
    ) -> Result<(), (String, String)> {
        let (key, value) = (key(written), value.trim());
        let text = name::unquoted(value).unwrap_or_else(|| value.to_owned());
        let wrong = |help: &str| {
            (format!("the setting `{key}` cannot be \"{value}\""), format!("write {help}"))
        };
        let stated = |axis| {
            let why = |why| (format!("the setting `{key}` cannot be read"), why);
            Stated::parse(axis, &text).map(Some).map_err(why)
        };
        let word = self::key(&text);
        match key.as_str() {
            "stay-marks" => self.stay_marks = Some(marks(value)),
            "forbidden-marks" => self.forbidden_marks = Some(marks(value)),
            "empty-marks" => self.empty_marks = Some(marks(value)),
            "footnote-marks" => {
                self.footnote_marks = Some(text.split_whitespace().map(str::to_owned).collect())
            }
            known if text.is_empty() && KEYS.contains(&known) => {
                return Err((
                    format!("the setting `{key}` has no value"),
                    "give it one, or remove it".to_owned(),
                ));
            }
            "name" => self.name = Some(text),
            "sheet" => self.sheet = Some(text),
            "encoding" => self.encoding = Some(text),
            "initial" => self.initial = Some((value.to_owned(), place)),
            "otherwise" => {
                let otherwise = Otherwise::parse(&text)
                    .ok_or_else(|| wrong("`stay`, `forbidden`, `any` or `goto STATE`"))?;
                self.otherwise = Some((otherwise, place));
            }
            "blank" => {
                self.blank_is_any = Some(
                    choice(&word, &[("any", true), ("error", false)]).map_err(|all| wrong(&all))?,
                )
            }
            "overlap" => {
                let choices = [
                    ("error", Overlap::Error),
                    ("first", Overlap::First),
                    ("merge", Overlap::Merge),
                ];
                self.overlap = Some(choice(&word, &choices).map_err(|all| wrong(&all))?);
            }
            "layout" => self.layout = Some(choice(&word, &LAYOUTS).map_err(|all| wrong(&all))?),
            "columns" => self.columns = stated(Axis::Columns)?,
            "rows" => self.rows = stated(Axis::Rows)?,
            "source" => self.source = Some((text, place)),
            "idle" => self.idle = Some((text, place)),
            "precedence" => {
                let choices = [("inner", false), ("outer", true)];
                self.outer_wins = Some(choice(&word, &choices).map_err(|all| wrong(&all))?);
            }
            "self" => {
                let choices = [("stay", false), ("reenter", true)];
                self.self_reenters = Some(choice(&word, &choices).map_err(|all| wrong(&all))?);
            }
            "text" => {
                let choices = [("literal", true), ("parsed", false)];
                self.text_is_literal = Some(choice(&word, &choices).map_err(|all| wrong(&all))?);
            }
            "cell-order" => {
                let choices = [
                    ("next-first", CellOrder::NextFirst),
                    ("actions-first", CellOrder::ActionsFirst),
                ];
                self.cell_order = Some(choice(&word, &choices).map_err(|all| wrong(&all))?);
            }
            "minimize" => {
                self.minimize = Some(bit(&text).ok_or_else(|| wrong("`true` or `false`"))?)
            }
            "cycle" => {
                let cycle = Duration::parse(&text).filter(|cycle| !cycle.is_zero());
                self.cycle =
                    Some(cycle.ok_or_else(|| {
                        wrong("a time with its unit, such as `100 ms` or `0.5 s`")
                    })?);
            }
            "range" => {
                self.range = Some(
                    CellRange::parse(&text)
                        .ok_or_else(|| wrong("two corners, such as `B3:H40`"))?,
                )
            }
            _ => {
                let near = name::nearest(&key, KEYS).map(|near| format!("did you mean `{near}`?"));
                return Err((
                    format!("there is no setting `{written}`"),
                    near.unwrap_or_else(|| format!("the settings are {}", KEYS.join(", "))),
                ));
            }
        }
        Ok(())
    }

    /// These settings, with `weaker` ones where they say nothing.
    pub(crate) fn over(self, weaker: Self) -> Self {
        Self {
            name: self.name.or(weaker.name),
            initial: self.initial.or(weaker.initial),
            otherwise: self.otherwise.or(weaker.otherwise),
            blank_is_any: self.blank_is_any.or(weaker.blank_is_any),
            overlap: self.overlap.or(weaker.overlap),
            stay_marks: self.stay_marks.or(weaker.stay_marks),
            forbidden_marks: self.forbidden_marks.or(weaker.forbidden_marks),
            minimize: self.minimize.or(weaker.minimize),
            cycle: self.cycle.or(weaker.cycle),
            sheet: self.sheet.or(weaker.sheet),
            range: self.range.or(weaker.range),
            encoding: self.encoding.or(weaker.encoding),
            layout: self.layout.or(weaker.layout),
            cell_order: self.cell_order.or(weaker.cell_order),
            columns: self.columns.or(weaker.columns),
            rows: self.rows.or(weaker.rows),
            text_is_literal: self.text_is_literal.or(weaker.text_is_literal),
            empty_marks: self.empty_marks.or(weaker.empty_marks),
            footnote_marks: self.footnote_marks.or(weaker.footnote_marks),
            outer_wins: self.outer_wins.or(weaker.outer_wins),
            self_reenters: self.self_reenters.or(weaker.self_reenters),
            idle: self.idle.or(weaker.idle),
            source: self.source.or(weaker.source),
        }
    }

    /// Those that a system hands on to its tables.
    pub(crate) fn handed_down(&self) -> Self {
        Self { name: None, initial: None, source: None, ..self.without_layout() }
    }

    /// Without those that say where the transitions are and how they lie.
    pub(super) fn without_layout(&self) -> Self {
        Self { sheet: None, range: None, layout: None, columns: None, rows: None, ..self.clone() }
    }

    /// Whether any of those is set.
    pub(super) fn has_layout(&self) -> bool {
        *self != self.without_layout()
    }

    pub(crate) fn columns(&self) -> &Stated {
        static NONE: Stated = Stated::none(Axis::Columns);
        self.columns.as_ref().unwrap_or(&NONE)
    }

    pub(crate) fn rows(&self) -> &Stated {
        static NONE: Stated = Stated::none(Axis::Rows);
        self.rows.as_ref().unwrap_or(&NONE)
    }

    /// What is left of a target as one footnote mark after another is taken off its end.
    pub(super) fn without_footnotes<'t>(&self, text: &'t str) -> impl Iterator<Item = &'t str> {
        let shorter = |text: &&'t str| {
            let rests = self
                .footnote_marks
                .iter()
                .flatten()
                .filter_map(|it| text.strip_suffix(it.as_str()));
            rests.map(str::trim_end).filter(|rest| !rest.is_empty()).min_by_key(|rest| rest.len())
        };
        std::iter::successors(Some(text), shorter).skip(1)
    }

    pub(super) fn has_text_setting(&self) -> bool {
        self.text_is_literal.is_some()
    }

    pub(super) fn text_is_literal(&self) -> bool {
        self.text_is_literal == Some(true)
    }

    pub(super) fn has_empty_marks(&self) -> bool {
        self.empty_marks.is_some()
    }

    /// Whether the author has said that this text means an empty cell.
    pub(super) fn is_empty_mark(&self, text: &str) -> bool {
        lists(&self.empty_marks, text)
    }

    pub(crate) fn overlap(&self) -> Overlap {
        self.overlap.unwrap_or(Overlap::Error)
    }

    pub(crate) fn minimize(&self) -> bool {
        self.minimize == Some(true)
    }

    /// What the author has said that a mark means.
    pub(super) fn mark(&self, text: &str) -> Option<Keyword> {
        match (lists(&self.stay_marks, text), lists(&self.forbidden_marks, text)) {
            (true, false) => Some(Keyword::Stay),
            (false, true) => Some(Keyword::Forbidden),
            _ => None,
        }
    }
}

/// The marks of a list such as `- x "no change"`. A value that is all in quotes may be one mark or
/// a quoted list, so it counts as both.
fn marks(value: &str) -> Vec<String> {
    let whole = name::unquoted(value);
    let list = whole.as_deref().unwrap_or(value);
    let is_phrase = |part: &&str| part.starts_with('"') && part.ends_with('"');
    let phrases = name::split_outside(list, char::is_whitespace).into_iter().filter(is_phrase);
    let phrases: Vec<&str> = phrases.collect();
    let rest = phrases.iter().fold(list.to_owned(), |rest, phrase| rest.replace(phrase, " "));
    let words = rest.split_whitespace().map(str::to_owned);
    let phrases = phrases.into_iter().filter_map(name::unquoted).chain(whole.clone());
    phrases.chain(words).map(|mark| normal_mark(&mark)).collect()
}

fn lists(marks: &Option<Vec<String>>, text: &str) -> bool {
    marks.as_ref().is_some_and(|marks| marks.contains(&normal_mark(text)))
}

fn normal_mark(mark: &str) -> String {
    let mark = mark.split_whitespace().collect::<Vec<_>>().join(" ");
    if is_dash(&mark) { mark.replace(name::is_dash, "-") } else { mark.to_lowercase() }
}

/// The error lists the choices.
fn choice<T: Copy>(word: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let all =
        || choices.iter().map(|(name, _)| format!("`{name}`")).collect::<Vec<_>>().join(" or ");
    choices.iter().find(|(name, _)| *name == word).map(|&(_, choice)| choice).ok_or_else(all)
}

impl Otherwise {
    fn parse(text: &str) -> Option<Self> {
        let after = |word: &str| {
            text.split_at_checked(word.len()).filter(|(start, _)| start.eq_ignore_ascii_case(word))
        };
        if let Some((_, state)) = after("goto ").or_else(|| after("go to ")) {
            return Some(Self::Goto(state.trim().to_owned()));
        }
        match Keyword::of(text) {
            Some(Keyword::Reenter) => None,
            Some(keyword) => Some(Self::Keyword(keyword)),
            None => text.eq_ignore_ascii_case("error").then_some(Self::Error),
        }
    }
}

impl CellRange {
    fn parse(text: &str) -> Option<Self> {
        let corner = |address: &str| {
            let address = address.trim().replace('$', "");
            let (letters, digits) = address.split_at(address.find(|c: char| c.is_ascii_digit())?);
            Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column_number(letters)?))
        };
        let (first, last) = text.split_once(':')?;
        let ((top, left), (bottom, right)) = (corner(first)?, corner(last)?);
        (top <= bottom && left <= right)
            .then_some(Self { rows: top..bottom + 1, columns: left..right + 1 })
    }
}
