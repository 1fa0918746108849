//! Whether two systems show the same in one step.

use super::signals::Observable;
use crate::compare::explore::{Fired, Product, Sight};
use crate::model::Kind;

/// What counts as a difference.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Standard {
    /// Anything that `step` or `try_step` shows.
    Behaviour,
    /// The same, or that two tables may come to remember different things in a timer or variable.
    BehaviourAndMemory,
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
            && fired.any(|it| it.unit.side == 0 && it.rule.source.kind == Kind::Any)
    }

    pub(super) fn differs(&self, sight: &Sight) -> bool {
        let fired: Vec<Fired> = sight.product.fired(sight.position, sight.branch).collect();
        let forbids = |units: &[usize], side: usize| {
            units.iter().any(|&it| {
                fired[it].unit.side == side && fired[it].rule.source.kind == Kind::Forbidden
            })
        };
        let is_released = self.is_released(sight);
        self.observed.iter().any(|observed| self.shows_apart(observed, &fired))
            || self.watched.iter().any(|it| !is_released && forbids(it, 0) != forbids(it, 1))
            || (self.standard == Standard::BehaviourAndMemory
                && (timers_part(&fired) || !sight.product.assign_alike(&fired)))
    }

    fn shows_apart(&self, observed: &Observable, fired: &[Fired]) -> bool {
        let sides = observed.sides.map(|at| at.map(|(unit, aspect)| (fired[unit], aspect)));
        let demanded = sides.map(|side| {
            side.and_then(|(it, aspect)| {
                aspect.demanded(it.unit.table(), it.rule.source, it.variables)
            })
        });
        if self.standard == Standard::Demands && sides[0].is_some() && demanded[0].is_none() {
            return false;
        }
        if let (true, [Some(old), Some(new)]) = (observed.is_alike, demanded) {
            return old != new;
        }
        let [old, new] = sides.map(|side| {
            let text = side.map(|(it, aspect)| {
                aspect.text(it.unit.table(), it.rule.next(), |at| it.output(at), it.variables)
            });
            text.unwrap_or_default()
        });
        old != new
    }
}

/// Whether a timer that either of two tables can go on to read restarts in only one.
fn timers_part(fired: &[Fired]) -> bool {
    (0..fired[0].unit.table().timers.len()).any(|timer| {
        let matters = |it: &Fired| it.unit.table().can_read(it.rule.next(), timer);
        fired[0].rule.restarts(timer) != fired[1].rule.restarts(timer) && fired.iter().any(matters)
    })
}
