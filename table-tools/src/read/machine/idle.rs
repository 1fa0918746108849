//! The event of a step in which nothing happened, and events that may be no events.

use super::observe::Observed;
use super::when::{Conjunct, When};
use super::{OutputCellsNo, Reader, Scale};
use crate::model::{Code, Domain, EVENT, Finding, Signal, Value, name};
use crate::read::cell::{Keyword, Text};
use crate::read::settings::Otherwise;
use crate::read::spec::{Activation, Next};

impl Reader<'_> {
    /// Adds the event that `idle` names, and a last rule by which it leaves every state alone.
    pub(super) fn add_idle_event(&mut self) {
        let (Some((idle, place)), Some(event)) = (&self.settings.idle, self.signals.exact(EVENT))
        else {
            return;
        };
        let entry = self.signals.entry(event);
        let place = place.unwrap_or(entry.place);
        if let Some(Scale { domain: Domain::Names(names), .. }) =
            entry.scale.as_ref().filter(|it| !it.has_name(idle))
        {
            entry.scale =
                Some(Domain::Names([&names[..], std::slice::from_ref(idle)].concat()).into());
        }
        let mut when = When { rank: Activation::IDLE, ..When::default() };
        when.add((
            event,
            self.kept(Text::plain("", place), crate::read::literal(idle).into_owned()),
        ));
        let when = self.when(when);
        if !matches!(self.settings.otherwise, Some((Otherwise::Keyword(Keyword::Stay), _))) {
            self.rule(None, when, Next::Stay, OutputCellsNo::DEFAULTS, place);
        }
    }

    /// Makes the idle event the default. False if there is none.
    pub(super) fn default_to_idle(&self, inputs: &mut [Signal]) -> bool {
        let event = inputs.iter_mut().find(|input| input.name == EVENT);
        let (Some(event), Some((idle, _))) = (event, &self.settings.idle) else { return false };
        let Domain::Names(names) = &event.domain else { return false };
        event.declared_default = name::Names::from_iter(names).find(idle).map(|it| it as Value);
        true
    }

    /// Statecharts list a state's entry and exit actions like its events.
    pub(super) fn doubt_entry_events(&mut self, conditions: &[When], seen: &mut Observed) {
        let Some(event) = self.signals.exact(EVENT).filter(|&it| self.signals[it].scale.is_none())
        else {
            return;
        };
        for (column, words) in [
            (
                "Entry action",
                ["entry", "on entry", "onentry", "on_entry", "entry action", "entry/"],
            ),
            ("Exit action", ["exit", "on exit", "onexit", "on_exit", "exit action", "exit/"]),
        ] {
            if !words.iter().any(|word| seen.of(event).has_name(word)) {
                continue;
            }
            let named = |when: &When<'_>| {
                when.parts.iter().find_map(|part| match part {
                    Conjunct::Values((signal, cell)) if *signal == event => words
                        .iter()
                        .any(|it| cell.text.eq_ignore_ascii_case(it))
                        .then_some(cell.place),
                    _ => None,
                })
            };
            let rules = self
                .rules
                .iter()
                .filter_map(|rule| Some((rule, named(&conditions[rule.condition as usize])?)));
            let mut moves = rules
                .clone()
                .filter(|(it, _)| matches!(it.next, Next::State(to) if Some(to) != it.state));
            if moves.next().is_none() && rules.clone().next().is_some() {
                let message = format!(
                    "\"{}\" is read as an event that the program sends, but it never changes the state",
                    words[0]
                );
                let help = format!(
                    "to run these actions by themselves, write them under `{column}` in a States block; if it is an event, list the events in a Signals block"
                );
                self.findings.push(
                    Finding::new(Code::Guessed, message, help)
                        .at_all(rules.map(|(_, place)| place)),
                );
            }
        }
    }
}
