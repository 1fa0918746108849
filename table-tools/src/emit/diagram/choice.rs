//! How a state chooses among its transitions, in the form that is quickest to read.
//!
//! Each label is exact where that is short. Where earlier rules cut the later ones to pieces, the
//! rules are numbered and shown as written.

use std::collections::BTreeMap;

use crate::emit::equations::{Firing, Priorities};
use crate::model::{Budget, Cube, Exhausted, StateId, StateTable, Transition, WordSet};

/// Transitions of one state that do the same, and so share the lines of a label.
#[derive(Clone)]
pub(super) struct Choice<'a> {
    pub(super) first: &'a Transition,
    pub(super) indices: Vec<usize>,
    pub(super) when: Applies,
    /// The number of the rule, if other states share it.
    pub(super) shared: Option<usize>,
    pub(super) rivals: Vec<Rival<'a>>,
}

/// An earlier transition that takes some of a choice's words.
#[derive(Clone, PartialEq)]
pub(super) struct Rival<'a> {
    words: &'a WordSet,
    pub(super) shared: Option<usize>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Applies {
    Exactly(Vec<WordSet>),
    /// On these words, unless a choice with a lower number takes them.
    InTurn(usize, Vec<WordSet>),
    /// On all that the other choices leave.
    Else,
    /// The same, by the setting.
    Otherwise,
}

/// All but the loops that `otherwise` makes, which the caption speaks for.
pub(super) fn is_drawn(state: StateId, transition: &Transition) -> bool {
    !transition.otherwise || transition.next != state
}

/// What is to be drawn of a state's transitions, in the order written. Those that are `faulty` are
/// shown as written: of two in conflict, neither has the words that both ask for.
/// `shared` numbers the transitions whose rules other states share.
pub(super) fn choices<'a>(
    table: &'a StateTable,
    state: StateId,
    faulty: &[usize],
    shared: BTreeMap<usize, usize>,
    budget: &mut Budget,
) -> Result<Vec<Choice<'a>>, Exhausted> {
    let mut precedence = Priorities::of(table, state, budget)?;
    faulty.iter().for_each(|&index| precedence.exempt(index));
    let chooser =
        Chooser { table, transitions: &table.state(state).transitions, precedence, shared };
    let all = 0..chooser.transitions.len();
    let drawn: Vec<usize> = all.filter(|&it| is_drawn(state, &chooser.transitions[it])).collect();
    let mut choices = chooser.exact(&drawn).unwrap_or_else(|| chooser.numbered(&drawn));

    // A loop that does what `otherwise` does adds nothing, unless other labels are read against it.
    let effect = |it: &Transition| (it.next, it.kind, table.output_of(it), it.update.clone());
    let undrawn = chooser.transitions.last().filter(|it| !is_drawn(state, it)).map(effect);
    if faulty.is_empty() && choices.iter().all(|it| matches!(it.when, Applies::Exactly(_))) {
        let shared: Vec<usize> = chooser.shared.keys().copied().collect();
        let rivals: Vec<usize> =
            chooser.precedence.rivals(&shared).chain(shared.iter().copied()).collect();
        choices.retain(|it| {
            Some(effect(it.first)) != undrawn || it.indices.iter().any(|it| rivals.contains(it))
        });
    }
    Ok(choices)
}

struct Chooser<'a> {
    table: &'a StateTable,
    transitions: &'a [Transition],
    precedence: Priorities<'a>,
    shared: BTreeMap<usize, usize>,
}

fn size(words: &WordSet) -> usize {
    words.cubes().iter().map(Cube::size).sum()
}

fn is_all(words: &WordSet) -> bool {
    words.cubes().iter().any(Cube::is_all)
}

impl<'a> Chooser<'a> {
    fn effect(&self, index: usize) -> impl Ord {
        let it = &self.transitions[index];
        let assignments: Vec<&str> =
            it.update.assignments.iter().map(|it| it.text.as_str()).collect();
        (
            it.next,
            it.otherwise,
            it.kind,
            &it.output,
            assignments,
            it.update.reentry,
            self.shared.get(&index),
        )
    }

    /// The words of a group as written, and those that it fires on; `None` if it never does.
    fn words(&self, group: &[usize]) -> Option<(WordSet, Firing)> {
        let firing = self.precedence.firing(group);
        let written = || WordSet::union(group.iter().map(|&it| &self.transitions[it].words));
        let can_fire = !firing.exact.is_empty() || !firing.rests.is_empty();
        can_fire.then(|| (written().reduced(&self.table.alphabet), firing))
    }

    fn choice(&self, group: &[usize], when: Applies) -> Choice<'a> {
        let first = &self.transitions[group[0]];
        let when = if first.otherwise { Applies::Otherwise } else { when };
        let rival = |it: usize| Rival {
            words: &self.transitions[it].words,
            shared: self.shared.get(&it).copied(),
        };
        let rivals = self.precedence.rivals(group).map(rival).collect();
        Choice {
            first,
            indices: group.to_vec(),
            when,
            shared: self.shared.get(&group[0]).copied(),
            rivals,
        }
    }

    /// Whether its author wrote some transition with terms or arithmetic, which labels keep.
    fn is_worded(&self, group: &[usize]) -> bool {
        group.iter().any(|&index| self.transitions[index].words.wording().is_some())
    }

    /// The sets that a label shows: `plain`, or each transition's own.
    fn shown(&self, group: &[usize], plain: WordSet) -> Vec<WordSet> {
        let own = group.iter().map(|&index| self.transitions[index].words.clone());
        if self.is_worded(group) { own.collect() } else { vec![plain] }
    }

    /// `None` where some label would be much longer than its rules, or would lose their wording.
    fn exact(&self, drawn: &[usize]) -> Option<Vec<Choice<'a>>> {
        let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        drawn.iter().for_each(|&index| groups.entry(self.effect(index)).or_default().push(index));
        let mut groups: Vec<Vec<usize>> = groups.into_values().collect();
        groups.sort();

        let mut choices: Vec<Choice<'_>> = Vec::new();
        for group in groups {
            let Some((written, Firing { exact, rests })) = self.words(&group) else { continue };
            let rivals: Vec<usize> = self.precedence.rivals(&group).collect();
            let keeps_wording =
                rivals.is_empty() || !(self.is_worded(&group) || self.is_worded(&rivals));
            let is_short =
                keeps_wording && rests.is_empty() && size(&exact) <= 2 * size(&written) + 3;
            // A draft may have a second rule for all words, which `else` could not be told from.
            let has_else = || choices.iter().any(|it| matches!(it.when, Applies::Else));
            let when = match is_short {
                true => Applies::Exactly(self.shown(&group, exact)),
                false if is_all(&written) && !has_else() => Applies::Else,
                false => return None,
            };
            choices.push(self.choice(&group, when));
        }
        Some(choices)
    }

    fn numbered(&self, drawn: &[usize]) -> Vec<Choice<'a>> {
        let runs = drawn.chunk_by(|&a, &b| self.effect(a) == self.effect(b));
        let firing = runs.filter_map(|run| Some((run, self.words(run)?.0)));
        let choice = |((run, written), number)| match is_all(&written) {
            true => self.choice(run, Applies::Else),
            false => self.choice(run, Applies::InTurn(number, self.shown(run, written))),
        };
        firing.zip(1..).map(choice).collect()
    }
}
