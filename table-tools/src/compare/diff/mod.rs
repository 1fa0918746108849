//! Whether two systems behave alike, and a shortest trace if they do not.
//!
//! Both are stepped side by side on common inputs. Tables whose timers always restart together, and
//! whose variables are always assigned alike, are first compared with those as inputs. That proves
//! them alike without counting at all.

mod difference;
mod judge;
mod replay;
mod scope;
mod signals;

pub(crate) use difference::Difference;
pub(crate) use replay::{Stretch, View};
pub(crate) use signals::{Extra, Surplus};

use super::explore::inputs::SharedInputs;
use super::explore::{Leg, Manner, Proceed, Product, Side, explore};
use crate::analyze::Automaton;
use crate::decision::{Node, Splits};
use crate::model::{Budget, Command, Error, Exhausted, Kind, Program, StateTable, ValueSet};
use crate::system::{Source, System};
use judge::{Judge, Standard};
use signals::{Aspect, Observable};

/// The steps of work for one search, which come to about a million positions, and more for each rule.
const WORK: (u64, u64) = (30_000_000, 100);

/// What two systems have in common, and what not.
#[derive(Debug, Clone)]
pub(crate) struct Comparison {
    pub(crate) is_equivalent: bool,
    pub(crate) surplus: Vec<Surplus>,
    pub(crate) difference: Option<Difference>,
}

/// Compares the old system with the new.
pub(crate) fn compare(systems: [&System; 2]) -> Result<Comparison, Error> {
    let (observed, mut surplus) = signals::observed(systems);
    let has_same_outputs = surplus.is_empty();
    surplus.extend(signals::surplus_inputs(systems));
    let inputs = SharedInputs::matched(&systems[0].inputs, &systems[1].inputs);
    let pair = inputs.map(|inputs| Pair { systems, inputs, observed });
    let mut difference = match pair.as_ref().map(Pair::difference).transpose() {
        // The outputs settle the verdict, so the search would only have added a trace.
        Err(_) if !has_same_outputs => None,
        searched => searched?.flatten(),
    };
    for surplus in &surplus {
        if let (None, Extra::Values(input, values)) = (&difference, &surplus.what) {
            difference = reaction(surplus.side, systems[surplus.side], *input, values)?;
        }
    }
    let is_equivalent = pair.is_some() && has_same_outputs && difference.is_none();
    Ok(Comparison { is_equivalent, surplus, difference })
}

fn budget(systems: &[&System]) -> Budget {
    let states = systems.iter().flat_map(|it| &it.parts).flat_map(|part| &part.automaton.states);
    Budget::new(WORK.0 + WORK.1 * states.map(|state| state.transitions.len() as u64).sum::<u64>())
}

/// Two systems on their common inputs.
struct Pair<'a> {
    systems: [&'a System; 2],
    inputs: SharedInputs,
    observed: Vec<Observable>,
}

impl<'a> Pair<'a> {
    fn difference(&self) -> Result<Option<Difference>, Error> {
        // For one table without timers and variables, the quick proof would be the very same search.
        let is_plain = self.systems[0]
            .single()
            .is_some_and(|table| table.timers.is_empty() && table.variables.is_empty());
        let groups = scope::suspects(self.systems, |tables| !is_plain && is_same_table(tables));
        let exact = self.search(&groups, Standard::Behaviour, Manner::Exact, None);
        let is_shortest = exact.is_ok();
        let found = exact.or_else(|_| {
            let hasty = self.search(&groups, Standard::Behaviour, Manner::Hasty, None);
            hasty.ok().flatten().map(Some).ok_or_else(|| undecided(self.systems[0], &groups))
        })?;
        let Some((product, path)) = found else {
            return Ok(Difference::at_start(self.systems, &self.observed));
        };
        let runs = replay::runs(&product, &[(0, self.systems[0]), (1, self.systems[1])], &path)?;
        let is_within_freedom = is_shortest
            && self.systems[0].single().is_some_and(|table| has_dont_cares(table))
            && self.systems[1].single().is_some()
            && matches!(self.search(&groups, Standard::Demands, Manner::Exact, None), Ok(None));
        let difference = Difference::after(runs, self.systems, &self.observed);
        Ok(Some(Difference { is_shortest, is_within_freedom, ..difference }))
    }

    /// A path to a step at which the parts of `groups` differ.
    fn search(
        &self,
        groups: &[[Vec<usize>; 2]],
        standard: Standard,
        manner: Manner,
        open: Option<&[usize]>,
    ) -> Result<Option<(Product<'a>, Vec<Leg>)>, Exhausted> {
        let sides: [Side; 2] = [0, 1].map(|side| {
            let watched = groups.iter().flat_map(|group| &group[side]).copied().collect();
            (self.systems[side], scope::with_sources(self.systems[side], watched))
        });
        let mut product = Product::new(&sides, self.inputs.clone(), open, budget(&self.systems));
        let judge = Judge::new(&product, &self.observed, groups, standard);
        let mut path = None;
        explore(&mut product, manner, |sight| {
            if judge.differs(sight) {
                path = Some(sight.path());
                return Ok(Proceed::Stop);
            }
            Ok(if judge.is_released(sight) { Proceed::Leave } else { Proceed::Follow })
        })?;
        Ok(path.map(|path| (product, path)))
    }
}

/// True only if two tables give the same outputs on all inputs. Their variables and timers are not
/// kept but read as common inputs, which is sound while every step changes them alike.
fn is_same_table(tables: [&Automaton; 2]) -> bool {
    let systems = tables.map(|table| System::of(table.clone(), false));
    let systems = systems.each_ref();
    let has_same_values = signals::surplus_inputs(systems).iter().all(|it| it.what == Extra::Input);
    let (mut observed, surplus_outputs) = signals::observed(systems);
    let inputs = SharedInputs::matched(&systems[0].inputs, &systems[1].inputs);
    let has_same_memory =
        tables[0].timers.len() == tables[1].timers.len() && have_same_variables(tables);
    // That both assign alike says all about an output or variable that both keep in one place.
    observed.retain(
        |it| !matches!(it.sides, [Some((_, a @ Aspect::Variable(_))), Some((_, b))] if a == b),
    );
    let needs_values = observed
        .iter()
        .flat_map(|it| it.sides)
        .any(|it| matches!(it, Some((_, Aspect::Variable(_)))));
    let Some(mut inputs) = inputs.filter(|_| {
        has_same_values && has_same_memory && !needs_values && surplus_outputs.is_empty()
    }) else {
        return false;
    };
    let [old, new] = tables.map(|table| &table.alphabet[table.inputs().len()..]);
    let lasts = old.iter().zip(new).map(|(old, new)| old.domain.last().max(new.domain.last()));
    let open: Vec<usize> = lasts.map(|last| inputs.add(last).signal).collect();
    let pair = Pair { systems, inputs, observed };
    let whole = [[vec![0], vec![0]]];
    matches!(
        pair.search(&whole, Standard::BehaviourAndMemory, Manner::Exact, Some(&open)),
        Ok(None)
    )
}

/// Whether two tables have variables of the same values in the same order, which start alike.
fn have_same_variables(tables: [&Automaton; 2]) -> bool {
    let [old, new] = tables.map(|table| {
        let domains = (0..table.variables.len()).map(|it| &table.variable(it).domain);
        (Vec::from_iter(domains), Program::of(table).variables_at(table.initial).0)
    });
    old == new
}

fn has_dont_cares(table: &StateTable) -> bool {
    table.states.iter().flat_map(|state| &state.transitions).any(|transition| {
        let outputs = (0..table.outputs.len()).map(|it| Aspect::of_output(table, it));
        let mut given = outputs.filter(|it| matches!(it, Aspect::Output(_)));
        transition.kind == Kind::Any
            || given.any(|it| it.demanded(table, transition, &[]).is_none())
    })
}

/// A shortest trace on which a system reacts to one of some values of an input.
fn reaction(
    side: usize,
    system: &System,
    input: usize,
    values: &ValueSet,
) -> Result<Option<Difference>, Error> {
    let reads =
        |&part: &usize| system.parts[part].feeds.iter().any(|it| it.source == Source::Input(input));
    let readers: Vec<usize> = (0..system.parts.len()).filter(reads).collect();
    let sides = [(system, scope::with_sources(system, readers.clone()))];
    let mut product =
        Product::new(&sides, SharedInputs::of(&system.inputs), None, budget(&[system]));
    let wanted = product.decisions.of_literals(vec![(input, values.clone())], Node::ALL)?;
    let (mut found, mut splits) = (None, Splits::default());
    explore(&mut product, Manner::Exact, |sight| {
        let reacts = sight
            .product
            .fired(sight.position, sight.branch)
            .any(|it| readers.contains(&it.unit.index) && !is_idle(it.unit.table(), it.rule));
        let shares = sight.product.decisions.split(sight.branch.words, wanted, &mut splits)?;
        let Some(&(_, words)) = shares.first().filter(|_| reacts) else {
            return Ok(Proceed::Follow);
        };
        let mut path = sight.path();
        path.pop();
        path.push(Leg { words, steps: 1 });
        found = Some(path);
        Ok(Proceed::Stop)
    })
    .map_err(|_| undecided(system, &[[readers, Vec::new()]]))?;
    let runs = found.map(|path| replay::runs(&product, &[(side, system)], &path)).transpose()?;
    Ok(runs.map(|runs| Difference::after(runs, [system; 2], &[])))
}

/// Whether a rule stays, restarts and assigns nothing, and gives no output of its own.
fn is_idle(table: &StateTable, rule: Command) -> bool {
    let mut given = rule.source.output.iter().zip(&table.outputs);
    rule.next() == rule.state
        && !matches!(rule.source.kind, Kind::Reenter(_))
        && rule.assignments().is_empty()
        && given.all(|(value, output)| value.is_none_or(|it| it == output.signal.default()))
}

fn undecided(system: &System, groups: &[[Vec<usize>; 2]]) -> Error {
    let names =
        groups.iter().flat_map(|group| &group[0]).map(|&part| system.parts[part].name.clone());
    let remedy = match system.single() {
        Some(table) if table.assignable() > 0 => {
            "narrow the ranges of the variables with `--param`, or in a copy".to_owned()
        }
        Some(_) => "shorten the timers with `--param` or a longer `--set cycle=`".to_owned(),
        None => format!(
            "compare the tables of {} by themselves",
            crate::model::name::abridged(names, ", ")
        ),
    };
    Error::new(format!(
        "no difference was found, but the search passed its limit of about a million combinations of \
         states, timers and variables; {remedy}"
    ))
}
