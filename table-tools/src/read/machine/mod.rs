//! Gathers one machine from its blocks.
//!
//! Every layout hands its cells to a [`Reader`] as text. Only when all are in is each signal's
//! domain known (`infer`), and then the texts become sets of words and output words.

mod actions;
mod condition;
mod doubts;
mod edges;
mod findings;
mod finish;
mod guards;
mod history;
mod idle;
mod infer;
mod nesting;
mod observe;
mod output;
mod output_cells;
mod patterns;
mod scale;
mod scope;
mod signals;
mod state_names;
mod target;
mod when;

pub(super) use super::cell::declaration::Direction;
pub(super) use findings::Findings;
pub(super) use output_cells::{OutputCells, bit_by_bit};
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
pub(super) type SignalCell<'a> = (SignalNo, Text<'a>);

/// The named words of a Words block.
#[derive(Default)]
pub(super) struct NamedWords<'a> {
    pub(super) names: Names,
    pub(super) words: Vec<Vec<SignalCell<'a>>>,
}

/// A machine so far.
pub(super) struct Reader<'a> {
    pub(super) settings: &'a Settings,
    pub(super) parameters: &'a [Parameter],
    pub(super) findings: Findings,
    pub(super) state_names: state_names::StateList,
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
    /// Some cell of actions holds an assignment, or is a state's entry or exit.
    may_lack_named_actions: bool,
    conditions: Vec<When<'a>>,
    mealy: Vec<OutputCells<'a>>,
    moore: Vec<(StateNo, Vec<SignalCell<'a>>)>,
    rules: Vec<Rule>,
}

/// A condition that was handed in; many rules may share it.
#[derive(Debug, Clone, Copy)]
pub(super) struct WhenNo(u32);

/// Mealy outputs that were handed in; many rules may share them.
#[derive(Debug, Clone, Copy)]
pub(super) struct OutputCellsNo(u32);

impl OutputCellsNo {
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
        findings: Findings,
    ) -> Self {
        Self {
            settings,
            parameters,
            findings,
            state_names: state_names::StateList::default(),
            signals: Signals::default(),
            input_words: NamedWords::default(),
            output_words: NamedWords::default(),
            terms: Vec::new(),
            glossary: Vec::new(),
            is_kiss2: false,
            texts,
            has_sign_events: false,
            may_lack_named_actions: false,
            conditions: Vec::new(),
            mealy: vec![
                OutputCells::default(),
                OutputCells { rest_is_free: true, ..OutputCells::default() },
            ],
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

    pub(super) fn output_cells(&mut self, output_cells: OutputCells<'a>) -> OutputCellsNo {
        self.mealy.push(output_cells);
        OutputCellsNo(self.mealy.len() as u32 - 1)
    }

    /// Moore outputs of a state. Several rows may give them, and must then agree.
    pub(super) fn shows(&mut self, state: StateNo, outputs: Vec<SignalCell<'a>>) {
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
        output_cells: OutputCellsNo,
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
            output: output_cells.0,
            place,
            note: None,
            in_scenario: false,
        })
    }
}
