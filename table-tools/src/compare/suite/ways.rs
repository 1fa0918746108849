//! Asks the SAT prover for test cases: a way to a rule, or one on which a mutant answers wrongly.

use super::expected::Expected;
use super::mutants::Mutant;
use crate::model::{Kind, Transition};
use crate::system::{Moment, Part, Probe, Source, System};
use crate::trace::Column;
use crate::verify::{Answer, Bit, Encoder, Likely, Meter, Methods, Search, Stop, Target, Tense};

/// The units of work for one question, and for all of a suite. A million take about 25 ms.
const WORK: u64 = 40_000_000;
const WORK_PER_PART: u64 = 200_000_000;
const MOST_WORK: u64 = 1_500_000_000;
const BYTES: u64 = 800 << 20;
/// Each rule that is asked for adds a register, so they are asked for in batches.
const BATCH: usize = 1_000;

pub(super) struct Ways<'a> {
    system: &'a System,
    meter: Meter,
}

/// The rules of a part, state by state.
pub(super) fn rules(part: &Part) -> impl Iterator<Item = &Transition> {
    part.automaton.states.iter().flat_map(|state| &state.transitions)
}

impl<'a> Ways<'a> {
    pub(super) fn new(system: &'a System) -> Self {
        let total = MOST_WORK.min(WORK_PER_PART * system.parts.len() as u64);
        Self { system, meter: Meter::new(None, BYTES).with_total(total) }
    }

    /// An encoder that allows no step through a `forbidden` or `any` cell. `None` once the work is spent.
    fn encoder<'s>(
        &self,
        system: &'s System,
        start: Moment,
        shared: &[[Probe; 2]],
    ) -> Option<Encoder<'s>> {
        self.meter.has_work_left().then_some(())?;
        let mut encoder = Encoder::sharing(system, start, shared);
        let netlist = &mut encoder.netlist;
        let all = self.system.parts.iter().zip(&netlist.fires);
        let all = all.flat_map(|(part, fires)| rules(part).zip(fires));
        let barred = all.filter(|(rule, _)| matches!(rule.kind, Kind::Forbidden | Kind::Any));
        netlist.allowed = !netlist.aig.any(barred.map(|(_, &fires)| fires));
        Some(encoder)
    }

    /// An answer for each rule, given by its part and its index among that part's rules.
    pub(super) fn to_rules(&self, wanted: &[(usize, usize)]) -> Vec<Answer> {
        let of_batch = |batch: &[(usize, usize)]| {
            let Some(Encoder { mut netlist, .. }) =
                self.encoder(self.system, self.system.start(), &[])
            else {
                return vec![Answer::Open(Stop::Work); batch.len()];
            };
            let has_fired = |&(part, rule): &(usize, usize)| {
                Target::new(netlist.delayed(netlist.fires[part][rule], false), false)
            };
            let targets = batch.iter().map(has_fired).collect();
            self.answers(Search::new(netlist, targets, Likely::Reachable))
        };
        wanted.chunks(BATCH).flat_map(of_batch).collect()
    }

    /// A way from this moment on which a test tells the mutant from its table.
    ///
    /// Until then the other parts cannot tell either, so the mutant only runs beside its part, on
    /// that part's inputs.
    pub(super) fn to_expose(
        &self,
        mutant: &Mutant,
        mut start: Moment,
        expected: &Expected,
    ) -> Answer {
        let (part, twin, mut system) = (mutant.part, self.system.parts.len(), self.system.clone());
        system.parts.push(mutant.of(self.system));
        system.order.push(twin);
        start.parts.push(start.parts[part].clone());
        // Nor does it need its own copy of a variable that each step compares, or that is just
        // a memory of those and the inputs.
        let (table, both) = (&system.parts[part].automaton, [part, twin]);
        let is_shared = |&variable: &usize| {
            let is_compared = |(_, column)| column == Column::Variable { part, variable };
            table.variable(variable).is_history
                && !mutant.lengthens(table.variable_signal(variable))
                || expected.of_part(part).any(is_compared)
        };
        let shared = (0..table.variables.len()).filter(is_shared);
        let shared: Vec<_> = shared.map(|own| both.map(|it| Probe::Variable(it, own))).collect();
        let Some(mut encoder) = self.encoder(&system, start, &shared) else {
            return Answer::Open(Stop::Work);
        };
        let mut is_seen = Bit::FALSE;
        for (index, column) in expected.of_part(part) {
            let probes = both.map(|part| match column {
                Column::Output { output, .. } => {
                    Probe::of(Source::Output { part, output, delayed: false }, &system)
                }
                Column::Variable { variable, .. } => Probe::Variable(part, variable),
                _ => Probe::State(part),
            });
            let differs = encoder.differ(probes, Tense::Next);
            let (aig, fires) = (&mut encoder.netlist.aig, &encoder.netlist.fires[part]);
            let unchecked = rules(&system.parts[part]).zip(fires);
            let unchecked = unchecked.filter(|(rule, _)| !expected.is_checked(index, rule));
            let is_checked = !aig.any(unchecked.map(|(_, &fires)| fires));
            let shows = aig.and(is_checked, differs);
            is_seen = aig.or(is_seen, shows);
        }
        // Where the two never even drift apart inside, that is far easier to prove.
        let was_seen = encoder.netlist.delayed(is_seen, false);
        let mut drifts = vec![was_seen, encoder.differ(both.map(Probe::State), Tense::Now)];
        for signal in
            (table.inputs().len()..table.alphabet.len()).filter(|&it| !mutant.lengthens(it))
        {
            drifts.push(
                encoder.differ(both.map(|it| Probe::read_by(it, signal, &system)), Tense::Now),
            );
        }
        let mut netlist = encoder.netlist;
        let targets = [netlist.aig.any(drifts), was_seen].map(|it| Target::new(it, false));
        let mut answers = self.answers(Search::new(netlist, targets.into(), Likely::Unreachable));
        answers.swap_remove(1)
    }

    fn answers(&self, mut search: Search) -> Vec<Answer> {
        search.run(&self.meter, WORK, Methods::All);
        (0..search.targets.len()).for_each(|target| search.tidy(target, &self.meter));
        search.targets.into_iter().map(|target| target.answer).collect()
    }
}
