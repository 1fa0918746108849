//! A search through the positions that one or two systems can reach.
//!
//! Input words stay symbolic, and a wait for a timer is one leap. States and variables are concrete,
//! so the cost is that of the product of a system's parts and their variables' values, and of a timer
//! that runs on while other things move.

pub(super) mod inputs;
mod product;
mod settle;
mod unit;
mod waiting;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

pub(super) use product::{Configuration, JointFiring, Product, Selection, Side};
pub(super) use unit::{Fired, thresholds};

use crate::analyze::Automaton;
use crate::decision::Node;
use crate::model::{Budget, Exhausted, StateId, Value};
use crate::system::System;

/// The branches of one step that a hasty search follows through a system.
const SAMPLE: usize = 48;
/// The steps of work for finding the states that a table with timers reaches.
const REACH_WORK: u64 = 3_000_000;

/// How a search goes about it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Manner {
    /// Every position, the nearest first.
    Exact,
    /// Only some, the least familiar first. What it finds is real, but it proves no absence.
    Hasty,
    /// As `Hasty`, and never through a `forbidden` or `any` cell.
    Testing,
}

/// What to do after looking at a step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Proceed {
    Stop,
    Follow,
    /// Do not go on from there.
    Leave,
    /// In a hasty search, go on from there before anywhere else.
    Pursue,
}

/// Any word of a set, for some steps.
#[derive(Debug, Clone, Copy)]
pub(super) struct Leg {
    pub(super) words: Node,
    pub(super) steps: Value,
}

/// A step that a search has come upon.
pub(super) struct Sight<'s, 'a> {
    pub(super) product: &'s mut Product<'a>,
    pub(super) position: &'s [Value],
    pub(super) branch: &'s JointFiring,
    stops: &'s [Reached],
    stop: usize,
}

/// A position that was reached, and the best way there so far.
struct Reached {
    position: Configuration,
    distance: u64,
    from: Option<(usize, Leg)>,
}

impl Sight<'_, '_> {
    /// The way from the start, this step included.
    pub(super) fn path(&self) -> Vec<Leg> {
        let last = (self.stop, Leg { words: self.branch.words, steps: 1 });
        let back = std::iter::successors(Some(last), |&(stop, _)| self.stops[stop].from);
        let mut legs: Vec<Leg> = back.map(|(_, leg)| leg).collect();
        legs.reverse();
        legs
    }
}

/// Shows `look` every step from every position reached, until it stops the search.
pub(super) fn explore<'a>(
    product: &mut Product<'a>,
    manner: Manner,
    mut look: impl FnMut(&mut Sight<'_, 'a>) -> Result<Proceed, Exhausted>,
) -> Result<(), Exhausted> {
    let is_exact = manner == Manner::Exact;
    let wanted = Selection {
        specified_only: manner == Manner::Testing,
        sample: (!is_exact).then_some(SAMPLE),
    };
    let mut stops = vec![Reached { position: product.start(), distance: 0, from: None }];
    let mut stop_at = FxHashMap::from_iter([(stops[0].position.clone(), 0)]);
    let mut familiarity: FxHashMap<Vec<Value>, u32> = FxHashMap::default();
    let mut open = BinaryHeap::from([Reverse((0, 0, 0))]);
    while let Some(Reverse((_, distance, stop))) = open.pop() {
        if distance > stops[stop].distance {
            continue;
        }
        let position = stops[stop].position.clone();
        let branches = product.branches(&position, wanted)?;
        for (branch, landing) in
            branches.iter().zip(product.landings(&position, &branches, is_exact))
        {
            let next =
                look(&mut Sight { product, position: &position, branch, stops: &stops, stop })?;
            match next {
                Proceed::Stop => return Ok(()),
                Proceed::Leave => continue,
                Proceed::Follow | Proceed::Pursue => {}
            }
            let distance = distance + u64::from(landing.steps);
            let from = Some((stop, Leg { words: branch.words, steps: landing.steps }));
            match stop_at.get(&landing.position[..]) {
                Some(&known) if is_exact && distance < stops[known].distance => {
                    (stops[known].distance, stops[known].from) = (distance, from);
                    open.push(Reverse((0, distance, known)));
                }
                Some(_) => {}
                None => {
                    product.decisions.budget.spend(16 + landing.position.len() / 2)?;
                    let mut rank = 0;
                    if !is_exact && next != Proceed::Pursue {
                        let seen =
                            familiarity.entry(product.outline(&landing.position)).or_default();
                        *seen += 1;
                        rank = *seen;
                    }
                    let position = Configuration::from(landing.position);
                    stop_at.insert(position.clone(), stops.len());
                    open.push(Reverse((rank, distance, stops.len())));
                    stops.push(Reached { position, distance, from });
                }
            }
        }
    }
    Ok(())
}

/// States that a table does reach when its timers really count; all of them, as a rule.
pub(crate) fn reached_states(table: &Automaton) -> Vec<StateId> {
    let system = System::of(table.clone(), false);
    let mut is_reached = vec![false; table.states.len()];
    let mut left = is_reached.len();
    let mut product = Product::of(&system, Budget::new(REACH_WORK));
    // Running out of work only leaves some states out.
    let _ = explore(&mut product, Manner::Testing, |sight| {
        let entered = sight.product.units[0].transition(sight.position, sight.branch.fired[0]).next;
        if entered != table.initial && !std::mem::replace(&mut is_reached[entered.index()], true) {
            left -= 1;
        }
        Ok(if left == 1 { Proceed::Stop } else { Proceed::Follow })
    });
    table.state_ids().filter(|&state| state == table.initial || is_reached[state.index()]).collect()
}
