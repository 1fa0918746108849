//! Whether two systems show the same in one step.

use super::signals::{Aspect, Observable};
use crate::compare::explore::{Product, Sight, Unit};
use crate::model::{Kind, Transition};

/// What counts as a difference.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Standard {
    /// Anything that `step` or `try_step` shows.
    Behaviour,
    /// The same, or a timer of one number that restarts in one table only.
    BehaviourAndTimers,
    /// Only what the old table demands, and not its don't-cares.
    Demands,
}

/// Compares the units of a product.
pub(super) struct Judge {
    standard: Standard,
    /// With units in place of parts.
    observed: Vec<Observable>,
    /// Sets of units. In each, both systems or neither must take a forbidden step.
    watched: Vec<Vec<usize>>,
}

impl Judge {
    /// Only the parts of `groups` are compared. A group has parts of each system.
    pub(super) fn new(
        product: &Product,
        observed: &[Observable],
        groups: &[[Vec<usize>; 2]],
        standard: Standard,
    ) -> Self {
        let unit = |side: usize, part: usize| {
            let is_compared = groups.iter().any(|group| group[side].contains(&part));
            product.units.iter().position(|it| is_compared && (it.side, it.index) == (side, part))
        };
        let with_units = |observed: &Observable| {
            let mut observed = observed.clone();
            for (side, at) in observed.sides.iter_mut().enumerate() {
                if let Some((part, _)) = at {
                    *part = unit(side, *part)?;
                }
            }
            Some(observed)
        };
        let units = |group: &[Vec<usize>; 2]| {
            (0..2)
                .flat_map(|side| group[side].iter().filter_map(move |&it| unit(side, it)))
                .collect()
        };
        let observed = observed.iter().filter_map(with_units).collect();
        Self { standard, observed, watched: groups.iter().map(units).collect() }
    }

    /// Whether the old table leaves all that follows open.
    pub(super) fn is_released(&self, sight: &Sight) -> bool {
        let mut fired = sight.product.fired(sight.position, sight.branch);
        self.standard == Standard::Demands
            && fired.any(|(unit, it)| unit.side == 0 && it.kind == Kind::Any)
    }

    pub(super) fn differs(&self, sight: &Sight) -> bool {
        let fired: Vec<(&Unit, &Transition)> =
            sight.product.fired(sight.position, sight.branch).collect();
        let forbids = |units: &[usize], side: usize| {
            units.iter().any(|&it| fired[it].0.side == side && fired[it].1.kind == Kind::Forbidden)
        };
        let is_released = self.is_released(sight);
        self.observed.iter().any(|observed| self.shows_apart(observed, &fired))
            || self.watched.iter().any(|it| !is_released && forbids(it, 0) != forbids(it, 1))
            || (self.standard == Standard::BehaviourAndTimers && timers_part(sight, &fired))
    }

    fn shows_apart(&self, observed: &Observable, fired: &[(&Unit, &Transition)]) -> bool {
        let sides = observed
            .sides
            .map(|at| at.map(|(unit, it)| (fired[unit].0.table(), fired[unit].1, it)));
        let demanded =
            sides.map(|it| it.and_then(|(table, fired, aspect)| aspect.demanded(table, fired)));
        if self.standard == Standard::Demands && sides[0].is_some() && demanded[0].is_none() {
            return false;
        }
        if let (true, [Some(old), Some(new)]) = (observed.is_alike, demanded) {
            return old != new;
        }
        let text = |(table, fired, aspect): (_, &Transition, Aspect)| {
            aspect.text(table, fired.next, &table.output_of(fired))
        };
        let [old, new] = sides.map(|side| side.map(text).unwrap_or_default());
        old != new
    }
}

/// Whether a timer that either of two tables can go on to read restarts in only one.
fn timers_part(sight: &Sight, fired: &[(&Unit, &Transition)]) -> bool {
    (0..fired[0].0.table().timers.len()).any(|timer| {
        let restarts = |side: usize| {
            let (unit, transition) = fired[side];
            unit.table().restarts(timer, unit.state(sight.position), transition)
        };
        let matters = |&(unit, transition): &(&Unit, &Transition)| {
            unit.table().can_read(transition.next, timer)
        };
        restarts(0) != restarts(1) && fired.iter().any(matters)
    })
}
