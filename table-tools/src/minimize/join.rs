//! The rules of joined states, made by laying the members' rules over each other.
//!
//! A rule keeps its words as written unless a later member decides its don't-cares in more than one
//! way. Then it is split by that member's rules, in their order, so no complement is ever needed.

use std::sync::Arc;

use super::machine::{Demand, Reachable};
use super::search::Cover;
use crate::decision::Node;
use crate::model::{Exhausted, Place, Transition, Value, WordSet};

/// What came of joining the classes of a cover.
pub(super) enum Joined {
    /// The rules of each class.
    Closed(Vec<Vec<ClassRule>>),
    /// On each of these words, no class holds the successors of some class's members.
    Open(Vec<Vec<Value>>),
}

/// One rule of a class. The first whose words hold the input fires.
#[derive(Debug, Clone)]
pub(super) struct ClassRule {
    pub(super) words: WordSet,
    pub(super) effect: JointDemand,
    pub(super) otherwise: bool,
    pub(super) note: Option<Arc<String>>,
    pub(super) places: Vec<Place>,
}

/// What the members so far demand of a rule.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct JointDemand {
    pub(super) demand: Demand,
    /// The classes that hold all their successors; `None` while none has a successor.
    pub(super) targets: Option<Vec<usize>>,
}

impl JointDemand {
    fn meet(&self, other: &Self) -> Option<Self> {
        let targets = match (&self.targets, &other.targets) {
            (Some(ours), Some(theirs)) => {
                Some(ours.iter().copied().filter(|class| theirs.contains(class)).collect())
            }
            (ours, theirs) => ours.as_ref().or(theirs.as_ref()).cloned(),
        };
        let is_closed = targets.as_ref().is_none_or(|targets: &Vec<usize>| !targets.is_empty());
        Some(Self { demand: self.demand.meet(&other.demand).filter(|_| is_closed)?, targets })
    }
}

/// Every row is in some class of the cover, and no two members of a class clash.
pub(super) fn join(machine: &mut Reachable, cover: &Cover) -> Result<Joined, Exhausted> {
    let mut homes = vec![Vec::new(); machine.rows.len()];
    for (class, rows) in cover.iter().enumerate() {
        rows.iter().for_each(|&row| homes[row].push(class));
    }
    let (mut classes, mut open) = (Vec::new(), Vec::new());
    for (class, mut rows) in cover.iter().cloned().enumerate() {
        // The rules of the member that is written first give the layout.
        rows.sort_by_key(|&row| machine.rows[row].state);
        let mut overlay =
            Overlay { machine, homes: &homes, class, rules: Vec::new(), firing: Node::NONE };
        overlay.begin(rows[0])?;
        for &row in &rows[1..] {
            if let Some(word) = overlay.add(row)? {
                open.push(word);
                break;
            }
        }
        classes.push(overlay.rules);
    }
    Ok(if open.is_empty() { Joined::Closed(classes) } else { Joined::Open(open) })
}

/// One class, as its members are added.
struct Overlay<'m, 'a> {
    machine: &'m mut Reachable<'a>,
    /// For each row, the classes that hold it.
    homes: &'m [Vec<usize>],
    class: usize,
    rules: Vec<ClassRule>,
    /// Leads each word to an index into `rules`.
    firing: Node,
}

impl<'a> Overlay<'_, 'a> {
    fn transition(&self, row: usize, index: usize) -> &'a Transition {
        &self.machine.table.state(self.machine.rows[row].state).transitions[index]
    }

    fn effect(&self, row: usize, index: usize) -> JointDemand {
        let demand = self.machine.demand(row, index).clone();
        let next = self.machine.rows[row].moves[index].step.target(row);
        let homes =
            |next: usize| if demand.holds() { vec![self.class] } else { self.homes[next].clone() };
        JointDemand { targets: next.map(homes), demand }
    }

    fn begin(&mut self, row: usize) -> Result<(), Exhausted> {
        let fired = self.machine.together(row, row)?;
        let rule = |&(index, _): &(usize, usize)| {
            let Transition { words, otherwise, note, places, .. } =
                self.transition(row, index).clone();
            ClassRule {
                words,
                effect: self.effect(row, index),
                otherwise,
                note,
                places: places.to_vec(),
            }
        };
        self.rules = fired.iter().map(rule).collect();
        let place = |index| fired.partition_point(|&(earlier, _)| earlier < index) as u64;
        self.firing = self.machine.decisions.relabel(self.machine.rows[row].rules, place)?;
        Ok(())
    }

    /// Adds a member, or returns a word on which the class would have no successor.
    fn add(&mut self, row: usize) -> Result<Option<Vec<Value>>, Exhausted> {
        let diagrams = (self.firing, self.machine.rows[row].rules);
        let pairs = self.machine.decisions.pairs(diagrams.0, diagrams.1)?;
        self.machine.decisions.budget.spend(pairs.len())?;
        let earlier = std::mem::take(&mut self.rules);
        // For each of `pairs`, the new rule that fires.
        let mut fired = Vec::with_capacity(pairs.len());
        for (rule, met) in earlier.into_iter().zip(pairs.chunk_by(|a, b| a.0 == b.0)) {
            let mut shares = Vec::with_capacity(met.len());
            for &pair in met {
                match rule.effect.meet(&self.effect(row, pair.1)) {
                    Some(effect) => shares.push((effect, self.transition(row, pair.1))),
                    None => return self.machine.decisions.word_for(diagrams, pair).map(Some),
                }
            }
            self.divide(rule, &shares, &mut fired)?;
        }
        if fired.iter().zip(pairs.iter()).any(|(&new, &(old, _))| new != old) {
            self.firing = self.machine.decisions.combine(diagrams.0, diagrams.1, &mut |a, b| {
                let pair = pairs.binary_search(&a.number().zip(b.number())?).ok()?;
                Some(Node::leaf(fired[pair] as u64))
            })?;
        }
        Ok(None)
    }

    /// Makes a rule of each run of the new member's transitions that have one effect on `rule`.
    fn divide(
        &mut self,
        mut rule: ClassRule,
        shares: &[(JointDemand, &Transition)],
        fired: &mut Vec<usize>,
    ) -> Result<(), Exhausted> {
        let mut runs = shares.chunk_by(|a, b| a.0 == b.0).peekable();
        while let Some(run) = runs.next() {
            let mut part = if runs.peek().is_some() {
                let theirs = WordSet::union(run.iter().map(|(_, transition)| &transition.words));
                let words = rule.words.intersection(
                    &theirs,
                    &self.machine.table.alphabet,
                    &mut self.machine.decisions.budget,
                )?;
                ClassRule { words, otherwise: false, ..rule.clone() }
            } else {
                // The last takes whatever the others leave of the rule's words.
                ClassRule { places: std::mem::take(&mut rule.places), ..rule.clone() }
            };
            let is_unchanged = part.effect == run[0].0;
            part.otherwise &=
                is_unchanged || run.iter().all(|(_, transition)| transition.otherwise);
            if rule.otherwise && !part.otherwise {
                part.places.clear();
            }
            part.effect = run[0].0.clone();
            for (_, transition) in run.iter().filter(|(_, it)| part.otherwise || !it.otherwise) {
                part.places.extend(transition.places.iter());
                part.note = part.note.take().or_else(|| transition.note.clone());
            }
            fired.extend(run.iter().map(|_| self.rules.len()));
            self.rules.push(part);
        }
        Ok(())
    }
}
