//! What a `Next` cell means.

use super::Reader;
use crate::model::{Code, Finding, Place};
use crate::read::cell::alternative::without_arrow;
use crate::read::cell::{Keyword, Text, is_mark};
use crate::read::settings::Otherwise;
use crate::read::spec::{Next, StateNo};

/// How well a text would do as a target, worst first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::read) enum Likeness {
    None,
    /// A mark or a blank.
    Mark,
    /// A state's name in another case.
    Loose,
    Exact,
}

/// How cells call states that have numbers.
#[derive(Default)]
pub(super) struct AliasUse {
    zeros: Vec<Place>,
    other_numbers: bool,
    names: bool,
}

impl From<Keyword> for Next {
    fn from(keyword: Keyword) -> Self {
        match keyword {
            Keyword::Stay => Self::Stay,
            Keyword::Reenter => Self::Reenter(None),
            Keyword::Forbidden => Self::Forbidden,
            Keyword::Any => Self::Any,
        }
    }
}

/// The rest of a text that begins with this word, in any case.
fn after_word<'a>(text: Text<'a>, word: &str) -> Option<Text<'a>> {
    let (start, rest) = text.text.split_at_checked(word.len())?;
    (start.eq_ignore_ascii_case(word) && rest.starts_with(' ')).then(|| text.part(rest))
}

impl Reader<'_> {
    pub(in crate::read) fn likeness(&self, text: Text) -> Likeness {
        self.likeness_as_written(self.without_footnotes(text))
    }

    /// A letter is taken for a footnote mark only where it leaves a state's name.
    fn without_footnotes<'t>(&self, cell: Text<'t>) -> Text<'t> {
        let shorter = || self.settings.without_footnotes(cell.text).map(|rest| cell.part(rest));
        if shorter().next().is_none() {
            return cell;
        }
        let is_target = |text: &Text| self.likeness_as_written(*text) >= Likeness::Loose;
        let lost_only_signs =
            |rest: &Text| !cell.text[rest.text.len()..].contains(|c: char| c.is_ascii_alphabetic());
        [cell]
            .into_iter()
            .chain(shorter())
            .find(is_target)
            .or_else(|| shorter().take_while(lost_only_signs).last())
            .unwrap_or(cell)
    }

    fn likeness_as_written(&self, text: Text) -> Likeness {
        let name = text.name();
        if self.state_names.exact(&name).is_some()
            || Keyword::of(text.text).is_some()
            || self.state_names.aliases.contains_key(&*name)
        {
            Likeness::Exact
        } else if self.state_names.find(text).is_some()
            || ["reenter", "goto"].iter().any(|word| after_word(text, word).is_some())
        {
            Likeness::Loose
        } else if text.is_blank() || is_mark(text.text) || self.settings.mark(text.text).is_some() {
            Likeness::Mark
        } else {
            Likeness::None
        }
    }

    /// The target, if the text is just a state's name. Most cells of a large matrix are.
    pub(in crate::read) fn plain_target(&mut self, cell: Text) -> Option<Next> {
        let is_plain =
            !cell.is_spoilt() && !cell.text.starts_with('"') && Keyword::of(cell.text).is_none();
        let target = self.state_names.exact(cell.text).filter(|_| is_plain)?;
        Some(self.by_name(target, cell))
    }

    /// Reads a target in a row of `state`.
    pub(in crate::read) fn next(&mut self, cell: Text, state: Option<StateNo>) -> Next {
        if cell.is_blank() {
            return Next::Blank;
        }
        if cell.is_spoilt() {
            return Next::Unreadable;
        }
        let cell = self.without_footnotes(cell);
        if let Some(keyword) = Keyword::of(cell.text) {
            return self.keyword(keyword, cell);
        }
        if let Some(target) = self.state_names.exact(&cell.name()) {
            return self.by_name(target, cell);
        }
        if let Some(keyword) = self.settings.mark(cell.text) {
            return keyword.into();
        }
        if let Some(target) = self.state_names.find(cell) {
            self.findings.spelling(cell, self.state_names.name_of(target));
            return self.by_name(target, cell);
        }
        if let Some(&target) = self.state_names.aliases.get(&*cell.name()) {
            return self.by_alias(target, cell);
        }
        if is_mark(cell.text) {
            let mark = cell.text;
            let help = format!(
                "set `stay-marks` to `{mark}` if nothing happens there, or `forbidden-marks` to `{mark}` if it must not occur; `empty-marks` makes it a gap"
            );
            self.findings.error(
                Code::Ambiguous,
                cell,
                format!("authors mean different things by `{mark}` as a next state"),
                help,
            );
            return Next::Unreadable;
        }
        if let Some(parent) = after_word(cell, "reenter") {
            return self.enclosing(parent, state).map_or(Next::Unreadable, Next::Reenter);
        }
        let shorter = Some(cell.part(without_arrow(cell.text)))
            .filter(|rest| rest.text != cell.text)
            .or_else(|| after_word(cell, "goto"));
        match shorter.filter(|&rest| {
            self.likeness(rest) >= Likeness::Loose && after_word(rest, "goto").is_none()
        }) {
            Some(rest) => self.next(rest, state),
            None => Next::State(self.unknown_state(shorter.unwrap_or(cell))),
        }
    }

    fn keyword(&mut self, keyword: Keyword, cell: Text) -> Next {
        if !self.state_names.shadowed_keywords.contains(&keyword) {
            return keyword.into();
        }
        let message = format!("`{}` is a keyword, but a state has that name too", cell.text);
        self.findings.error(
            Code::Ambiguous,
            cell,
            message,
            "put the state's name in double quotes wherever the state is meant, or rename it",
        );
        Next::Unreadable
    }

    fn by_name(&mut self, target: StateNo, cell: Text) -> Next {
        self.state_names.alias_use.names = true;
        // A row's own state is named before its target, whichever column comes first.
        Next::State(self.state_names.mention(target, Place { column: u32::MAX, ..cell.place }))
    }

    fn by_alias(&mut self, target: Option<StateNo>, cell: Text) -> Next {
        match cell.text {
            "0" => self.state_names.alias_use.zeros.push(cell.place),
            _ => self.state_names.alias_use.other_numbers = true,
        }
        if target.is_none() {
            self.findings.error(
                Code::Ambiguous,
                cell,
                format!("two states have the number {}", cell.text),
                "give each state a number of its own",
            );
        }
        target.map_or(Next::Unreadable, Next::State)
    }

    /// Among targets that are all names, a `0` is more likely a mark than the number of a state.
    pub(super) fn doubt_lone_zero(&mut self) {
        let AliasUse { zeros, other_numbers, names } = &self.state_names.alias_use;
        if !zeros.is_empty() && *names && !other_numbers {
            let help = "write the state's name, or set `stay-marks` or `forbidden-marks` to `0`";
            self.findings.push(
                Finding::new(
                    Code::Ambiguous,
                    "`0` may be the state with that number, or a mark",
                    help,
                )
                .at_all(zeros.iter().copied()),
            );
        }
    }

    /// The state that `after … in NAME` or `reenter NAME` means: a parent around the row's state,
    /// or `Some(None)` for that state itself.
    pub(super) fn enclosing(
        &mut self,
        name: Text,
        state: Option<StateNo>,
    ) -> Option<Option<StateNo>> {
        let named = self.state_names.find(name);
        let mut around =
            std::iter::successors(state, |state| self.state_names.states[state.index()].parent);
        if !around.any(|state| Some(state) == named) {
            let message =
                format!("\"{}\" is neither this row's state nor a parent of it", name.name());
            self.findings.bad(
                name,
                message,
                "a row can use only the timers of the states that it is in",
            );
            return None;
        }
        Some(named.filter(|_| named != state))
    }

    /// The state that a setting names.
    pub(super) fn setting_state(
        &mut self,
        key: &str,
        name: &str,
        place: Option<Place>,
    ) -> Option<StateNo> {
        let plain = crate::model::name::unquoted(name).unwrap_or_else(|| name.to_owned());
        let by_name = self
            .state_names
            .names
            .find(&plain)
            .and_then(|index| self.state_names.exact(&self.state_names.names[index]));
        let state = by_name.or_else(|| *self.state_names.aliases.get(&plain)?);
        if state.is_none() {
            let help =
                self.state_names.names.suggestion(&plain).unwrap_or_else(|| {
                    "name a state of the table, or add this one to it".to_owned()
                });
            self.findings.push(
                Finding::new(
                    Code::UnknownState,
                    format!("the setting `{key}` names \"{plain}\", which is no state"),
                    help,
                )
                .at_all(place),
            );
        }
        state
    }

    /// What the `otherwise` setting says, if it is set.
    pub(super) fn otherwise(&mut self) -> Option<(Next, Option<Place>)> {
        let Some((otherwise, place)) = &self.settings.otherwise else {
            return self.is_kiss2.then_some((Next::Any, None));
        };
        let next = match otherwise {
            Otherwise::Error => return None,
            Otherwise::Keyword(keyword) => Next::from(*keyword),
            // A trap state need not have a row: every word in it is a gap, and leads to it again.
            Otherwise::Goto(name)
                if !self.state_names.is_declared
                    && self.state_names.names.find(name).is_none()
                    && self.state_names.names.suggestion(name).is_none() =>
            {
                let help = "give it a row, or list all states in a States block";
                let name = crate::model::name::unquoted(name).unwrap_or_else(|| name.clone());
                Next::State(self.state_names.exact(&name).unwrap_or_else(|| {
                    let finding = Finding::new(
                        Code::UnknownState,
                        format!("the state \"{name}\" has no row of its own"),
                        help,
                    );
                    self.findings.push(finding.into_warning().at_all(*place));
                    self.state_names.add_unplaced(&name, *place)
                }))
            }
            Otherwise::Goto(name) => {
                self.setting_state("otherwise", name, *place).map_or(Next::Unreadable, Next::State)
            }
        };
        Some((next, *place))
    }
}
