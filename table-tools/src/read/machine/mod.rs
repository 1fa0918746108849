//! Gathers one machine from its blocks.
//!
//! Every layout hands its cells to a [`Reader`] as text. Only when all are in is each signal's
//! domain known (`infer`), and then the texts become sets of words and output words.

mod condition;
mod doubts;
mod finish;
mod gives;
mod guards;
mod infer;
mod nesting;
mod observe;
mod output;
mod patterns;
mod remarks;
mod roster;
mod scale;
mod signals;
mod target;
mod when;

pub(super) use super::cell::declaration::Direction;
pub(super) use gives::{Gives, bit_by_bit};
pub(super) use remarks::Remarks;
pub(super) use scale::Scale;
pub(crate) use scale::value;
pub(super) use signals::{SignalNo, Signals};
pub(super) use target::Likeness;
pub(super) use when::When;

use typed_arena::Arena;

use super::cell::Text;
use super::settings::Settings;
use super::spec::{Next, Parameter, Rule, StateNo, Term};
use crate::model::Place;
use crate::model::name::Names;

/// A signal and the cell that gives its values.
pub(super) type Assignment<'a> = (SignalNo, Text<'a>);

/// The named words of a Words block.
#[derive(Default)]
pub(super) struct NamedWords<'a> {
    pub(super) names: Names,
    pub(super) words: Vec<Vec<Assignment<'a>>>,
}

/// A machine so far.
pub(super) struct Reader<'a> {
    pub(super) settings: &'a Settings,
    pub(super) parameters: &'a [Parameter],
    pub(super) remarks: Remarks,
    pub(super) roster: roster::Roster,
    pub(super) signals: Signals<'a>,
    pub(super) input_words: NamedWords<'a>,
    pub(super) output_words: NamedWords<'a>,
    pub(super) terms: Vec<Term>,
    /// Rows of a Terms block that are prose.
    pub(super) glossary: Vec<Term>,
    pub(super) is_kiss2: bool,
    /// Keeps texts that are put together while reading, such as the actions of several lines.
    texts: &'a Arena<String>,
    /// Signs such as `+` are among the events, so under `text = literal` `-` and `*` are too.
    has_sign_events: bool,
    conditions: Vec<When<'a>>,
    mealy: Vec<Gives<'a>>,
    moore: Vec<(StateNo, Vec<Assignment<'a>>)>,
    rules: Vec<Rule>,
}

/// A condition that was handed in; many rules may share it.
#[derive(Debug, Clone, Copy)]
pub(super) struct WhenNo(u32);

/// Mealy outputs that were handed in; many rules may share them.
#[derive(Debug, Clone, Copy)]
pub(super) struct GivesNo(u32);

impl GivesNo {
    /// No cell gives any output, so all take their defaults.
    pub(super) const DEFAULTS: Self = Self(0);
    /// All are don't-cares.
    pub(super) const FREE: Self = Self(1);
}

impl<'a> Reader<'a> {
    pub(super) fn new(
        settings: &'a Settings,
        parameters: &'a [Parameter],
        texts: &'a Arena<String>,
        remarks: Remarks,
    ) -> Self {
        Self {
            settings,
            parameters,
            remarks,
            roster: roster::Roster::default(),
            signals: Signals::default(),
            input_words: NamedWords::default(),
            output_words: NamedWords::default(),
            terms: Vec::new(),
            glossary: Vec::new(),
            is_kiss2: false,
            texts,
            has_sign_events: false,
            conditions: Vec::new(),
            mealy: vec![Gives::default(), Gives { rest_is_free: true, ..Gives::default() }],
            moore: Vec::new(),
            rules: Vec::new(),
        }
    }

    /// A new text for a cell.
    pub(super) fn kept(&self, cell: Text<'a>, text: String) -> Text<'a> {
        cell.part(self.texts.alloc(text))
    }

    /// The cell as one name, whatever it holds.
    pub(super) fn quoted(&self, cell: Text<'a>) -> Text<'a> {
        self.kept(cell, crate::model::name::quoted(&cell.name()))
    }

    pub(super) fn when(&mut self, when: When<'a>) -> WhenNo {
        self.conditions.push(when);
        WhenNo(self.conditions.len() as u32 - 1)
    }

    /// A condition that was handed in, with a guard as well.
    pub(super) fn guarded(&mut self, when: WhenNo, guard: Text<'a>) -> WhenNo {
        let mut when = self.conditions[when.0 as usize].clone();
        self.add_guard(&mut when, guard);
        self.when(when)
    }

    pub(super) fn gives(&mut self, gives: Gives<'a>) -> GivesNo {
        self.mealy.push(gives);
        GivesNo(self.mealy.len() as u32 - 1)
    }

    /// Moore outputs of a state. Several rows may give them, and must then agree.
    pub(super) fn shows(&mut self, state: StateNo, outputs: Vec<Assignment<'a>>) {
        self.moore.push((state, outputs));
    }

    /// Makes room, so that a large matrix does not leave half of it unused.
    pub(super) fn expect_rules(&mut self, count: usize) {
        self.rules.reserve(count.min(crate::model::limits::RULES));
    }

    /// Adds a rule; `state` is `None` for an any-state row.
    pub(super) fn rule(
        &mut self,
        state: Option<StateNo>,
        when: WhenNo,
        next: Next,
        gives: GivesNo,
        place: Place,
    ) -> &mut Rule {
        let shared = &self.conditions[when.0 as usize];
        // `after` means another timer in each parent.
        let when =
            if shared.has_timer() { self.when(When { state, ..shared.clone() }) } else { when };
        self.rules.push_mut(Rule {
            state,
            condition: when.0,
            next,
            output: gives.0,
            place,
            note: None,
            in_scenario: false,
        })
    }
}
