//! A path of the search, played on the systems themselves. Equal steps are told once.

use crate::compare::explore::{Leg, Product, thresholds};
use crate::model::{Error, Value};
use crate::system::{Moment, Part, PartMoment, System};

/// A trace with more changes than this is not told.
const MOST_RUNS: usize = 200_000;

/// Steps that are all the same but for the timers and what `previous` and `for` remember.
#[derive(Debug, Clone)]
pub(crate) struct Stretch {
    pub(crate) steps: u64,
    /// One for each system that takes part.
    pub(crate) views: Vec<View>,
}

/// One system after the last step of a run.
#[derive(Debug, Clone)]
pub(crate) struct View {
    /// 0 for the old system, 1 for the new.
    pub(crate) side: usize,
    pub(crate) moment: Moment,
    /// For each input, whether its value matters.
    pub(crate) matters: Vec<bool>,
}

/// `systems` are those of the product, each with its side.
pub(super) fn runs(
    product: &Product,
    systems: &[(usize, &System)],
    path: &[Leg],
) -> Result<Vec<Stretch>, Error> {
    let mut runs: Vec<Stretch> = Vec::new();
    let mut moments: Vec<Moment> = systems.iter().map(|(_, system)| system.start()).collect();
    for leg in path {
        let (word, tested) =
            (product.decisions.first_word(leg.words), product.decisions.tested(leg.words));
        let mut left = leg.steps;
        while left > 0 {
            let (mut repeats, mut is_steady) = (!runs.is_empty(), true);
            for (index, (moment, (_, system))) in moments.iter_mut().zip(systems).enumerate() {
                let next = system.step(moment, product.inputs.word_of(index, &word));
                repeats &= moment.inputs == next.inputs
                    && system.parts.iter().zip(moment.parts.iter().zip(&next.parts)).all(is_alike);
                is_steady &=
                    moment.parts.iter().zip(&next.parts).all(|(a, b)| a.variables == b.variables);
                *moment = next;
            }
            let steps =
                1 + if repeats && is_steady { leap(systems, &mut moments, left - 1) } else { 0 };
            left -= steps;
            let earlier = runs.pop_if(|_| repeats);
            let view = |(index, &(side, _)): (usize, &(usize, _))| {
                let mattered = |input| earlier.iter().any(|run| run.views[index].matters[input]);
                let taps = product.inputs.taps[index].iter().enumerate();
                let matters =
                    taps.map(|(input, tap)| tested[tap.signal] || mattered(input)).collect();
                View { side, moment: moments[index].clone(), matters }
            };
            let views = systems.iter().enumerate().map(view).collect();
            runs.push(Stretch {
                steps: u64::from(steps) + earlier.map_or(0, |run| run.steps),
                views,
            });
            if runs.len() > MOST_RUNS {
                return Err(Error::new(format!(
                    "the tables differ, but the trace passes the limit of {MOST_RUNS} different steps; \
                     shorten the timers with `--param` or a longer `--set cycle=`"
                )));
            }
        }
    }
    Ok(runs)
}

fn is_alike((part, (before, after)): (&Part, (&PartMoment, &PartMoment))) -> bool {
    let assignable = ..part.automaton.assignable();
    (before.state, before.fired, &before.outputs) == (after.state, after.fired, &after.outputs)
        && before.variables[assignable] == after.variables[assignable]
}

/// Repeats a step that has just repeated itself, for as long as no timer reaches a threshold and at
/// most `most` times. Returns how often.
fn leap(systems: &[(usize, &System)], moments: &mut [Moment], most: Value) -> Value {
    let mut running: Vec<(&mut Value, Value)> = Vec::new();
    let mut steps = most;
    for ((_, system), moment) in systems.iter().zip(moments) {
        for (part, moment) in system.parts.iter().zip(&mut moment.parts) {
            let table = &part.automaton;
            for (timer, count) in moment.timers.iter_mut().enumerate().filter(|(_, it)| **it > 0) {
                let cubes =
                    table.state(moment.state).transitions.iter().flat_map(|it| it.words.cubes());
                let last = table.alphabet.last_value(table.timer_signal(timer));
                let next = thresholds(table, timer, cubes).into_iter().find(|it| *it >= *count);
                steps = steps.min(next.map_or(most, |threshold| threshold - *count));
                running.push((count, last));
            }
        }
    }
    running.into_iter().for_each(|(count, last)| *count = count.saturating_add(steps).min(last));
    steps
}
