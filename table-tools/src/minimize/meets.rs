//! The check that a minimized table does all that the original demands.
//!
//! It runs both from their initial states through every pair of states that they can be in together.
//! It knows nothing of covers or decision diagrams: only the tables, and the model's sets of words.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{
    Alphabet, Budget, Error, Exhausted, Kind, OutputWord, Program, StateTable, WordSet,
    earlier_overlaps,
};

/// Both tables have the same signals and timers.
pub(super) fn check(original: &StateTable, result: &StateTable) -> Result<(), Error> {
    let start = (original.initial, result.initial);
    let (mut open, mut seen) = (vec![start], FxHashSet::from_iter([start]));
    let mut known: FxHashMap<[Vec<usize>; 2], Vec<(usize, usize)>> = FxHashMap::default();
    let (budget, programs) = (original.budget(), [original, result].map(Program::of));
    while let Some((old_id, new_id)) = open.pop() {
        let (old, new) = (original.state(old_id), result.state(new_id));
        let fault = |what: &str| fault(&format!("changed {what} of state \"{}\"", old.name));
        if !keeps(&old.output, &new.output) || (original.outputs.is_empty() && old.name != new.name)
        {
            return Err(fault("an output"));
        }
        let words =
            [old, new].map(|it| it.transitions.iter().map(|it| &it.words).collect::<Vec<_>>());
        let key = words.each_ref().map(|sets| sets.iter().map(|set| set.identity()).collect());
        if !known.contains_key(&key) {
            known.insert(
                key.clone(),
                fire_together(&words, &original.alphabet, &mut budget.clone())?,
            );
        }
        for &(old_rule, new_rule) in &known[&key] {
            let (was, is) = (&old.transitions[old_rule], &new.transitions[new_rule]);
            if !keeps(&was.output, &is.output) {
                return Err(fault("an output"));
            }
            if was.kind == Kind::Any {
                continue;
            }
            if is.kind == Kind::Any || (was.kind == Kind::Forbidden) != (is.kind == Kind::Forbidden)
            {
                return Err(fault("a rule"));
            }
            if programs[0].rule(old_id, old_rule).assignments()
                != programs[1].rule(new_id, new_rule).assignments()
            {
                return Err(fault("an assignment"));
            }
            let differs =
                |timer| original.restarts(timer, old_id, was) != result.restarts(timer, new_id, is);
            if (0..original.timers.len())
                .any(|timer| differs(timer) && original.can_read(was.next, timer))
            {
                return Err(fault("the timing"));
            }
            open.extend(seen.insert((was.next, is.next)).then_some((was.next, is.next)));
        }
    }
    Ok(())
}

/// The error for a fault in the minimizer itself.
pub(super) fn fault(what: &str) -> Error {
    Error::new(format!("internal error: minimizing {what}; please report this with the table"))
}

fn keeps(old: &OutputWord, new: &OutputWord) -> bool {
    old.iter().zip(new.iter()).all(|(old, new)| old.is_none() || old == new)
}

/// The rules of two states that are both the first to hold some word.
fn fire_together(
    [old, new]: &[Vec<&WordSet>; 2],
    alphabet: &Alphabet,
    budget: &mut Budget,
) -> Result<Vec<(usize, usize)>, Exhausted> {
    let all = [&old[..], &new[..]].concat();
    let earlier = earlier_overlaps(&all, alphabet, budget)?;
    let is_old = |index: &&usize| **index < old.len();
    let across = (old.len()..all.len()).flat_map(|second| {
        earlier[second].iter().filter(is_old).map(move |&first| (first, second))
    });
    let mut together = Vec::new();
    for (first, second) in across {
        let before = earlier[first].iter().chain(earlier[second].iter().filter(|it| !is_old(it)));
        let taken: Vec<&WordSet> = before.map(|&index| all[index]).collect();
        // A rule whose words are all taken is the usual case, and needs no intersection.
        let is_taken = |set: &WordSet| taken.iter().any(|other| other.identity() == set.identity());
        if is_taken(all[first]) || is_taken(all[second]) {
            continue;
        }
        if taken.is_empty()
            || (all[first].intersection(all[second], alphabet, budget)?)
                .example_outside(&taken, alphabet, budget)?
                .is_some()
        {
            together.push((first, second - old.len()));
        }
    }
    Ok(together)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Options, Table};

    const ORIGINAL: &str = "State,lit\nOff,0\nOn,1\nSpare,-\n\n\
        State,Guard,Next,beep\n\
        Off,push,On,1\nOff,!push && kick,forbidden,0\nOff,!push && !kick,any,-\n\
        On,push,reenter,0\nOn,!push && after 3,Spare,0\nOn,!push && !after 3,stay,0\n\
        Spare,push,On,0\nSpare,!push,Off,-\n";

    fn verdict(from: &str, to: &str) -> Result<(), String> {
        let table = |text: &str| {
            let table = Table::from_bytes("lamp.csv", text, &Options::new()).unwrap();
            table.design.system.expect("the table is sound").parts[0].automaton.clone()
        };
        assert!(ORIGINAL.contains(from));
        check(&table(ORIGINAL), &table(&ORIGINAL.replace(from, to)))
            .map_err(|error| error.to_string())
    }

    #[test]
    fn deciding_a_dont_care_passes() {
        for (from, to) in [
            ("any,-", "On,1"),
            ("any,-", "forbidden,0"),
            ("Spare,-", "Spare,1"),
            ("Off,-", "Off,1"),
        ] {
            assert_eq!(verdict(from, to), Ok(()), "{from} to {to}");
        }
    }

    #[test]
    fn every_other_change_is_refused() {
        for (from, to, fault) in [
            ("On,1\nSpare", "On,0\nSpare", "an output"),
            ("Off,0", "Off,-", "an output"),
            ("push,On,1", "push,On,0", "an output"),
            ("Spare,push,On", "Spare,push,Off", "an output"),
            (
                "after 3,Spare,0\nOn,!push && !after 3",
                "after 2,Spare,0\nOn,!push && !after 2",
                "the timing",
            ),
            ("reenter", "stay", "the timing"),
            ("forbidden", "stay", "a rule"),
            ("Spare,!push,Off", "Spare,!push,any", "a rule"),
        ] {
            assert!(verdict(from, to).is_err_and(|error| error.contains(fault)), "{from} to {to}");
        }
    }
}
