//! The settings, whether a block, `--set` or a macro argument gives them.

use std::ops::Range;

use super::cell::{Keyword, bit, is_dash};
use crate::model::{Duration, Error, Place, name};

/// Every key.
pub(super) const KEYS: [&str; 14] = [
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
    pub(super) range: Option<Area>,
    pub(crate) encoding: Option<String>,
    pub(super) layout: Option<Layout>,
    pub(super) cell_order: Option<CellOrder>,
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

/// How a matrix lies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// A row for each state.
    StatesDown,
    /// A column for each state.
    StatesAcross,
    /// From the row's state to the column's, with events in the cells.
    FromTo,
    ToFrom,
}

/// Which side of a cell's slash names the state.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum CellOrder {
    NextFirst,
    ActionsFirst,
}

/// A rectangle of cells.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Area {
    pub(super) rows: Range<u32>,
    pub(super) columns: Range<u32>,
}

/// The key in its usual spelling.
pub(super) fn key(text: &str) -> String {
    text.trim().to_lowercase().replace(|c| c == '_' || c == ' ' || name::is_dash(c), "-")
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
        let marks = || Some(text.split_whitespace().map(normal_mark).collect());
        let word = self::key(&text);
        match key.as_str() {
            "stay-marks" => self.stay_marks = marks(),
            "forbidden-marks" => self.forbidden_marks = marks(),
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
            "layout" => {
                let choices = [
                    ("states-down", Layout::StatesDown),
                    ("states-across", Layout::StatesAcross),
                    ("from-to", Layout::FromTo),
                    ("to-from", Layout::ToFrom),
                ];
                self.layout = Some(choice(&word, &choices).map_err(|all| wrong(&all))?);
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
                self.range =
                    Some(Area::parse(&text).ok_or_else(|| wrong("two corners, such as `B3:H40`"))?)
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
        }
    }

    /// Those that a system hands on to its tables.
    pub(crate) fn handed_down(&self) -> Self {
        Self { name: None, initial: None, sheet: None, range: None, layout: None, ..self.clone() }
    }

    pub(crate) fn overlap(&self) -> Overlap {
        self.overlap.unwrap_or(Overlap::Error)
    }

    pub(crate) fn minimize(&self) -> bool {
        self.minimize == Some(true)
    }

    /// What the author has said that a mark means.
    pub(super) fn mark(&self, text: &str) -> Option<Keyword> {
        let lists = |marks: &Option<Vec<String>>| {
            marks.as_ref().is_some_and(|marks| marks.contains(&normal_mark(text)))
        };
        match (lists(&self.stay_marks), lists(&self.forbidden_marks)) {
            (true, false) => Some(Keyword::Stay),
            (false, true) => Some(Keyword::Forbidden),
            _ => None,
        }
    }
}

fn normal_mark(mark: &str) -> String {
    if is_dash(mark) { mark.replace(name::is_dash, "-") } else { mark.to_lowercase() }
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

impl Area {
    fn parse(text: &str) -> Option<Self> {
        let corner = |address: &str| {
            let address = address.trim().replace('$', "").to_ascii_uppercase();
            let (letters, digits) =
                address.split_at(address.find(|c: char| !c.is_ascii_uppercase())?);
            let column = letters.bytes().try_fold(0u32, |sum, letter| {
                sum.checked_mul(26)?.checked_add(u32::from(letter - b'A') + 1)
            })?;
            Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
        };
        let (first, last) = text.split_once(':')?;
        let ((top, left), (bottom, right)) = (corner(first)?, corner(last)?);
        (top <= bottom && left <= right)
            .then_some(Self { rows: top..bottom + 1, columns: left..right + 1 })
    }
}
