//! Builds a run step by step. The diagrams only choose each word: `System::step` makes the moment,
//! and one that is not where the diagrams said it would be stops the walk.

use std::ops::Range;

use super::series::Series;
use crate::model::{StateId, Timing, Value};
use crate::system::Moment;
use crate::verify::Probe;
use crate::verify::bdd::{Level, Set};
use crate::verify::meter::{Limited, Stop};
use crate::verify::model::{Model, Tense};
use crate::verify::outcome::MOST_MOMENTS;

/// A stretch longer than this is tried with its word held, without asking the diagrams each step.
const HELD: u64 = 64;

#[derive(Debug, Clone)]
pub(super) struct Walk<'a> {
    pub(super) model: &'a Model<'a>,
    /// The start, then a moment for each step.
    pub(super) moments: Vec<Moment>,
    /// What some moments, by their indices, must be among for the run to make its point.
    pub(super) needs: Vec<(Range<usize>, Set)>,
    /// For a run that goes on for ever, the index of the moment whose memory the last one has again.
    pub(super) turn: Option<usize>,
}

impl<'a> Walk<'a> {
    /// Starts at one of these moments, as near to the usual start as can be.
    pub(super) fn new(model: &'a Model<'a>, starts: &Set) -> Limited<Self> {
        let (layout, system) = (&model.layout, model.layout.system);
        let mut start = system.start();
        let flipped = starts.member(|level| layout.value(level, &start)).ok_or(Stop::Mismatch)?;
        for (probe, place) in flipped.into_iter().map(|level| layout.bit(level)) {
            let value = probe.read(system, &start) ^ 1 << place;
            match probe {
                Probe::Input(input) => start.inputs[input] = value,
                Probe::State(part) => start.parts[part].state = StateId::new(value as usize),
                Probe::Fed(part, input) => start.parts[part].inputs[input] = value,
                Probe::Output(part, output) => start.parts[part].outputs[output] = value,
                Probe::Timer(part, timer) => start.parts[part].timers[timer] = value,
                Probe::Variable(part, variable) => start.parts[part].variables[variable] = value,
                Probe::Monitor(monitor) => start.monitors[monitor] = value,
                _ => {}
            }
        }
        for (part, moment) in system.parts.iter().zip(&mut start.parts) {
            for (output, value) in part.automaton.output_in(moment.state).into_iter().enumerate() {
                match part.automaton.outputs[output].timing {
                    Timing::Moore => moment.outputs[output] = value,
                    Timing::Held(variable) => moment.outputs[output] = moment.variables[variable],
                    Timing::Mealy => {}
                }
            }
        }
        Ok(Self { model, moments: vec![start], needs: Vec::new(), turn: None })
    }

    pub(super) fn here(&self) -> &Moment {
        &self.moments[self.steps()]
    }

    pub(super) fn steps(&self) -> usize {
        self.moments.len() - 1
    }

    pub(super) fn is_in(&self, set: &Set) -> bool {
        self.model.layout.contains(set, self.here())
    }

    /// Notes that the present moment matters for being among these, and insists that it is.
    pub(super) fn need(&mut self, set: &Set) -> Limited<()> {
        self.needs.push((self.steps()..self.moments.len(), set.clone()));
        if self.is_in(set) { Ok(()) } else { Err(Stop::Mismatch) }
    }

    /// Whether this many more steps can be held.
    fn has_room(&self, steps: u64) -> bool {
        let room = (MOST_MOMENTS / self.here().parts.len()).saturating_sub(self.moments.len());
        steps <= room as u64
    }

    /// Reads a word. False if the assumptions do not allow it here.
    fn read(&mut self, word: Vec<Value>) -> bool {
        let layout = &self.model.layout;
        let (before, after) = (self.here(), layout.system.step(self.here(), word));
        let value =
            |level: Level| layout.value(level, if Tense::Now.has(level) { before } else { &after });
        let is_allowed = self.model.restrictions.iter().all(|allowed| allowed.contains(value));
        self.moments.push(after);
        is_allowed
    }

    /// Takes one step to one of these moments, changing few inputs.
    pub(super) fn step_to(&mut self, goal: &Set) -> Limited<()> {
        let word = self.model.word_to(goal, self.here())?;
        if self.read(word) && self.is_in(goal) { Ok(()) } else { Err(Stop::Mismatch) }
    }

    /// Takes the fewest steps, but at least one, by way of `through` to `goal`. False if there is no
    /// way among the memories of `care`.
    pub(super) fn go(&mut self, through: &Set, goal: &Set, care: &Set) -> Limited<bool> {
        let mut series = Series::back(self.model, through, goal, care)?;
        let Some(distance) = series.first(|near| Ok(self.is_in(near)))? else { return Ok(false) };
        self.descend(&mut series, through, distance)?;
        self.step_to(goal)?;
        Ok(true)
    }

    /// Takes this many steps that all lead to `through`.
    pub(super) fn stay(&mut self, through: &Set, steps: u64, care: &Set) -> Limited<()> {
        self.descend(&mut Series::staying(self.model, through, care), through, steps)
    }

    /// Goes from the term `left` of a series to its term 0.
    fn descend(&mut self, series: &mut Series<'_>, through: &Set, mut left: u64) -> Limited<()> {
        if !self.has_room(left) {
            return Err(Stop::Length);
        }
        while left > 0 {
            left -= 1;
            self.step_to(&through.and(&series.term(left)?)?)?;
            // The stride doubles while holding the word keeps to the series.
            let mut stride = 1;
            while left > HELD && self.hold(stride, through, &series.term(left - stride)?)? {
                left -= stride;
                stride = left.min(2 * stride);
            }
        }
        Ok(())
    }

    /// Reads the last word this many times more, if that leads by way of `through` to `goal`.
    fn hold(&mut self, steps: u64, through: &Set, goal: &Set) -> Limited<bool> {
        let kept = self.moments.len();
        let is_on_course =
            (0..steps).all(|_| self.read(self.here().inputs.clone()) && self.is_in(through));
        self.model.space().meter().spend((self.moments.len() - kept) as u64)?;
        let arrives = is_on_course && self.is_in(goal);
        if !arrives {
            self.moments.truncate(kept);
        }
        Ok(arrives)
    }
}
