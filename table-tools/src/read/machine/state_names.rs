//! The states, and the names and numbers that they go by.

use rustc_hash::FxHashMap;

use super::Reader;
use super::findings::Cause;
use crate::model::name::{self, Names};
use crate::model::{Code, Finding, Place};
use crate::read::cell::label::{coded, without_initial_mark};
use crate::read::cell::{Keyword, Text, integer};
use crate::read::spec::{StateNo, WrittenState};
use crate::sheet::CellKind;

/// The states so far.
#[derive(Default)]
pub(in crate::read) struct StateList {
    pub(in crate::read) states: Vec<WrittenState>,
    pub(super) names: Names,
    /// The state of each of `names`.
    named: Vec<StateNo>,
    /// Numbers and codes that stand beside names; `None` for one that stands beside two.
    pub(super) aliases: FxHashMap<String, Option<StateNo>>,
    unknown: FxHashMap<String, StateNo>,
    /// Keywords that are also, without quotes, the name of a state.
    pub(super) shadowed_keywords: Vec<Keyword>,
    /// The width of names such as `01`, to which a number that has lost its zeros is padded.
    width: usize,
    /// A States block lists all states.
    pub(in crate::read) is_listed: bool,
    /// A States block or a matrix says which targets there are.
    pub(in crate::read) is_declared: bool,
    /// The states that are marked as initial.
    pub(in crate::read) marked: Vec<(StateNo, Place)>,
    pub(super) first_named: Option<(Place, StateNo)>,
    pub(super) alias_use: super::target::AliasUse,
}

impl StateList {
    pub(super) fn exact(&self, name: &str) -> Option<StateNo> {
        self.names.exact(name).map(|index| self.named[index])
    }

    pub(in crate::read) fn find(&self, name: Text) -> Option<StateNo> {
        let padded = || self.names.exact(&self.padded(name)?);
        self.names.find(&name.name()).or_else(padded).map(|index| self.named[index])
    }

    fn padded(&self, name: Text) -> Option<String> {
        (name.kind == CellKind::Number && name.text.len() < self.width)
            .then(|| format!("{:0>1$}", name.text, self.width))
    }

    /// Takes note of a name's width, if it is digits with a leading zero.
    pub(in crate::read) fn learn_width(&mut self, name: &str) {
        if name.len() > 1 && name.starts_with('0') && name.bytes().all(|byte| byte.is_ascii_digit())
        {
            self.width = self.width.max(name.len());
        }
    }

    pub(in crate::read) fn name_of(&self, state: StateNo) -> &str {
        self.states[state.index()].name.as_deref().unwrap_or_default()
    }

    /// The state of exactly this name, which is added if it is new.
    pub(in crate::read) fn add(&mut self, name: &str, place: Place) -> StateNo {
        let state = self.exact(name).unwrap_or_else(|| self.add_unplaced(name, Some(place)));
        self.mention(state, place)
    }

    /// Adds a state that no row names.
    pub(super) fn add_unplaced(&mut self, name: &str, place: Option<Place>) -> StateNo {
        self.learn_width(name);
        self.names.add(name);
        self.states.push(WrittenState {
            name: Some(name.to_owned()),
            places: place.into_iter().collect(),
            ..WrittenState::default()
        });
        *self.named.push_mut(StateNo(self.states.len() as u32 - 1))
    }

    pub(in crate::read) fn unnamed(&mut self, place: Place) -> StateNo {
        self.states.push(WrittenState { places: vec![place], ..WrittenState::default() });
        StateNo(self.states.len() as u32 - 1)
    }

    pub(in crate::read) fn mention(&mut self, state: StateNo, place: Place) -> StateNo {
        if self.first_named.is_none_or(|(first, _)| place < first) {
            self.first_named = Some((place, state));
        }
        state
    }

    /// A state keeps its first note.
    pub(in crate::read) fn note(&mut self, state: StateNo, note: Option<String>) {
        let own = &mut self.states[state.index()].note;
        *own = own.take().or(note);
    }

    pub(in crate::read) fn suggestion(&self, name: Text) -> Option<String> {
        self.names.suggestion(&name.name())
    }

    /// What follows a state's name or number in `Idle*`, `Idle (a)` or `3r`, if it may be a footnote mark.
    fn footnote<'t>(&self, text: &'t str) -> Option<&'t str> {
        const LONGEST_MARK: usize = 4;
        let mut cuts =
            text.char_indices().rev().take(LONGEST_MARK).map(|(at, _)| text.split_at(at));
        let is_state = |name: &str| self.exact(name).is_some() || self.aliases.contains_key(name);
        let (name, mark) = cuts.find(|(name, _)| is_state(name.trim_end()))?;
        // `Idles` and `S10` are more likely slips.
        let goes_on = |kind: fn(&char) -> bool| {
            name.ends_with(|c| kind(&c)) && mark.starts_with(|c| kind(&c))
        };
        let is_word = mark.chars().filter(|c| c.is_alphabetic()).count() > 1;
        (!is_word
            && !goes_on(char::is_ascii_alphabetic)
            && !mark.starts_with(|c: char| c.is_ascii_digit() && !name.ends_with(' ')))
        .then(|| mark.trim())
    }

    pub(in crate::read) fn alias(&mut self, alias: Text, state: StateNo) {
        let known = self.aliases.entry(alias.name().into_owned()).or_insert(Some(state));
        *known = known.filter(|&known| known == state);
    }
}

impl Reader<'_> {
    /// The state of a label, which may have a code and a mark of the start. `state` finds or makes it.
    pub(in crate::read) fn labelled(
        &mut self,
        label: Text,
        is_coded: bool,
        state: fn(&mut Self, Text) -> StateNo,
    ) -> StateNo {
        let (label, is_initial) = without_initial_mark(label);
        let (name, code) = coded(label)
            .filter(|_| is_coded)
            .map_or((label, None), |(name, code)| (name, Some(code)));
        let state = state(self, name);
        code.into_iter().for_each(|code| self.state_names.alias(code, state));
        self.state_names.marked.extend(is_initial.then_some((state, label.place)));
        state
    }

    /// A state that a States block or the edge of a matrix declares. Case tells such names apart.
    pub(in crate::read) fn declare_state(&mut self, name: Text) -> StateNo {
        if self.state_names.is_listed {
            return self.row_state(name);
        }
        self.state_names.is_declared = true;
        self.add_state(name)
    }

    fn add_state(&mut self, name: Text) -> StateNo {
        self.state_names.shadowed_keywords.extend(Keyword::of(name.text));
        if name.text.starts_with("//") || (name.text.starts_with('#') && name.text.len() > 1) {
            let help = "a comment must be the only text in its row; for a state of this name, put it in double quotes";
            self.findings.error(
                Code::Ambiguous,
                name,
                format!("\"{}\" may be a state or a row that is commented out", name.text),
                help,
            );
        }
        let padded = self.state_names.padded(name);
        self.state_names.add(padded.as_deref().unwrap_or(&name.name()), name.place)
    }

    /// The state that a row of a list or a scenario is about.
    pub(in crate::read) fn row_state(&mut self, name: Text) -> StateNo {
        let known = if name.is_quoted() && !self.state_names.is_listed {
            self.state_names.exact(&name.name())
        } else {
            self.state_names.find(name)
        };
        if let Some(state) = known {
            self.findings.spelling(name, self.state_names.name_of(state));
            return self.state_names.mention(state, name.place);
        }
        match self.state_names.aliases.get(&*name.name()) {
            Some(&Some(state)) => self.state_names.mention(state, name.place),
            _ if self.state_names.is_listed => self.unknown_state(name),
            _ => self.add_state(name),
        }
    }

    /// Where nothing declares the states, a slip makes a new one.
    pub(super) fn doubt_near_twins(&mut self) {
        let states = self
            .state_names
            .states
            .iter()
            .filter(|_| !self.state_names.is_declared && !self.is_kiss2);
        let names = states
            .filter_map(|state| Some(Text::plain(state.name.as_ref()?, *state.places.first()?)));
        self.findings.near_twins(names, "a States block");
    }

    /// Reports a state that nothing declares, and makes it, so that its rows can still be read.
    pub(super) fn unknown_state(&mut self, name: Text) -> StateNo {
        let (text, state_names) = (name.name(), &self.state_names);
        let is_error = state_names.is_declared;
        let remedy = match (state_names.is_listed, is_error) {
            (true, _) => "add it to the States block",
            (false, true) => "add it to the matrix",
            (false, false) => "give it a row, or list all states in a States block",
        };
        let message = if is_error {
            format!("there is no state \"{text}\"")
        } else {
            format!("the state \"{text}\" has no row of its own")
        };
        if !name.is_spoilt() && !self.findings.repeats(Code::UnknownState, &message, name.place) {
            let mark = if text.contains(' ') { name::quoted(&text) } else { text.to_string() };
            // `-1` is one slip away from `1`, but is the usual mark among numbered states.
            let is_negative = integer(&text).is_some_and(|number| number < 0);
            let help = match self.findings.suggestion(&state_names.names, &text) {
                _ if is_negative => format!(
                    "set `forbidden-marks` to `{text}` if it must not occur, or `stay-marks` to `{text}` if nothing happens there; if it is a state, {remedy}"
                ),
                Some(near) => format!("{near} If not, {remedy}"),
                None if !is_error => format!(
                    "if it is a final state, {remedy}; if it is a mark, set `stay-marks` or `forbidden-marks` to `{}`",
                    name::shortened(&mark)
                ),
                None => format!(
                    "correct the name, or {remedy}; if it is a mark, set `stay-marks` or `forbidden-marks` to `{}`",
                    name::shortened(&mark)
                ),
            };
            let finding = Finding::new(Code::UnknownState, message, help);
            let finding = if is_error { finding } else { finding.into_warning() };
            match state_names.footnote(&text) {
                Some(mark) => {
                    self.findings.caused(Cause::Footnote(mark.to_owned()), finding, name.place)
                }
                None => self.findings.gather(finding, name.place),
            }
        }
        if !is_error {
            let state = self
                .state_names
                .exact(&text)
                .unwrap_or_else(|| self.state_names.add_unplaced(&text, Some(name.place)));
            return self.state_names.mention(state, Place { column: u32::MAX, ..name.place });
        }
        // It gets no name to be found by, so that each cell with the slip is reported.
        let StateList { unknown, states, .. } = &mut self.state_names;
        *unknown.entry(text.into_owned()).or_insert_with_key(|text| {
            states.push(WrittenState {
                name: Some(text.clone()),
                unknown: true,
                places: vec![name.place],
                ..WrittenState::default()
            });
            StateNo(states.len() as u32 - 1)
        })
    }
}
