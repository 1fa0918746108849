//! What differs at the end of a trace, and the cells behind it.

use super::replay::Stretch;
use super::signals::{Aspect, Observable};
use crate::model::{Kind, Place, Timing};
use crate::system::{Moment, System};

/// A trace at whose end the systems differ.
#[derive(Debug, Clone)]
pub(crate) struct Difference {
    /// Empty if they differ only before the first step. With one view, the last step reads a value
    /// that the other system does not have.
    pub(crate) runs: Vec<Stretch>,
    pub(crate) shown: Vec<Shown>,
    /// For each system, the cells that give what differs.
    pub(crate) places: [Vec<Place>; 2],
    pub(crate) is_shortest: bool,
    /// The new table does all that the old one demands: they differ in its don't-cares only.
    pub(crate) is_within_freedom: bool,
}

/// An output or a state that differs.
#[derive(Debug, Clone)]
pub(crate) struct Shown {
    pub(crate) name: String,
    /// The old value and the new.
    pub(crate) texts: [String; 2],
}

impl Difference {
    /// `None` unless the initial states show something different.
    pub(super) fn at_start(systems: [&System; 2], observed: &[Observable]) -> Option<Self> {
        let shows = |observed: &&Observable| {
            let mut sides = observed.sides.iter().zip(systems);
            sides.all(|(at, system)| {
                at.is_none_or(|(part, it)| it.shows_at_start(&system.parts[part].automaton))
            })
        };
        let mut difference = Self::new();
        let starts = systems.map(System::start);
        observed
            .iter()
            .filter(shows)
            .for_each(|it| difference.compare(it, systems, starts.each_ref()));
        (!difference.shown.is_empty()).then_some(difference)
    }

    pub(super) fn after(
        runs: Vec<Stretch>,
        systems: [&System; 2],
        observed: &[Observable],
    ) -> Self {
        let mut difference = Self::new();
        let views = runs.last().map_or(&[][..], |run| &run.views);
        if let [old, new] = views {
            observed
                .iter()
                .for_each(|it| difference.compare(it, systems, [&old.moment, &new.moment]));
        }
        for view in views {
            let parts = systems[view.side].parts.iter().zip(&view.moment.parts);
            let is_all = difference.shown.is_empty() && view.moment.parts.len() == 1;
            for fired in parts.filter_map(|(part, moment)| part.fired(moment)) {
                if is_all || fired.kind == Kind::Forbidden {
                    difference.blame(view.side, &fired.places);
                }
            }
        }
        Self { runs, ..difference }
    }

    fn new() -> Self {
        let (runs, shown, places) = Default::default();
        Self { runs, shown, places, is_shortest: true, is_within_freedom: false }
    }

    fn compare(&mut self, observed: &Observable, systems: [&System; 2], moments: [&Moment; 2]) {
        let at = |side: usize| {
            let (part, aspect) = observed.sides[side]?;
            Some((&systems[side].parts[part], &moments[side].parts[part], aspect))
        };
        let texts = [0, 1].map(|side| {
            let text = at(side).map(|(part, it, aspect)| {
                aspect.text(&part.automaton, it.state, |at| it.outputs[at], &it.variables)
            });
            text.unwrap_or_default()
        });
        if texts[0] == texts[1] {
            return;
        }
        self.shown.push(Shown { name: observed.name.clone(), texts });
        for (side, (part, moment, aspect)) in (0..2).filter_map(|side| Some((side, at(side)?))) {
            let table = &part.automaton;
            part.fired(moment).into_iter().for_each(|fired| self.blame(side, &fired.places));
            let is_moore =
                matches!(aspect, Aspect::Output(it) if table.outputs[it].timing == Timing::Moore);
            if is_moore || moment.fired.is_none() {
                self.blame(side, &table.state(moment.state).places);
            }
        }
    }

    fn blame(&mut self, side: usize, places: &[Place]) {
        for place in places {
            if !self.places[side].contains(place) {
                self.places[side].push(*place);
            }
        }
    }
}
