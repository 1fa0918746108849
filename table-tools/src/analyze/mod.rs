//! A [`Machine`] as written to an [`Automaton`]: merging, conflicts, gaps and completion.
//!
//! `merge` joins the states that share a cell. `flatten` gives each state its own, its parents' and
//! the any-state rules in order of precedence; `faults` and `reach` say what is wrong with that.

mod automaton;
mod boundaries;
mod candidates;
mod faults;
mod flatten;
mod hierarchy;
mod merge;
mod reach;
mod shape;

use std::sync::Arc;

pub(crate) use automaton::Automaton;
#[cfg(feature = "cli")]
pub(crate) use boundaries::tells_stay_from_reenter;

use crate::model::{Budget, Error, Finding, StateId, StateTable};
use crate::read::{Machine, Settings};
use hierarchy::Hierarchy;
use merge::Classes;

/// The method's stages before merging.
#[derive(Debug, Clone)]
pub(crate) struct Derivation {
    /// A state for each name and each unnamed row. Overlapping transitions are cells that hold
    /// several states; `otherwise` is not applied.
    pub(crate) primitive: StateTable,
    /// For each primitive state, the state of the merged table that it became.
    pub(crate) merged_into: Vec<StateId>,
}

/// What comes of a machine as written.
pub(crate) struct Analysis {
    pub(crate) draft: Arc<StateTable>,
    /// `None` if there is an error.
    pub(crate) automaton: Option<Automaton>,
    pub(crate) derivation: Option<Derivation>,
    /// Whether two rules of different priorities can both apply.
    pub(crate) uses_priorities: bool,
}

/// Adds its own to `findings`, which hold those of reading.
pub(crate) fn analyze(
    name: &str,
    machine: &Machine,
    settings: &Settings,
    findings: &mut Vec<Finding>,
) -> Result<Analysis, Error> {
    let mut budget = Budget::for_rules(machine.rules.len() + machine.states.len());
    let classes = Classes::merged(machine, settings.overlap(), &mut budget)?;
    let hierarchy = Hierarchy::new(machine, &classes, settings);
    let mut table = hierarchy.table(name, settings.cycle);
    let mut faults = flatten::fill(&mut table, &hierarchy, settings.overlap(), &mut budget)?;
    if faults.completed.is_some() {
        findings.extend(flatten::settle_defaults(&mut table));
    }
    boundaries::add_named_actions(&mut table);
    findings.extend(boundaries::too_intricate(&table));
    findings.extend(boundaries::self_targets(&table, &hierarchy, settings));
    findings.extend(boundaries::no_idle(&table));

    // What a cell with an error might have meant could make any state reachable.
    let is_whole = !faults.has_doubt && !findings.iter().any(Finding::is_error);
    let ways = reach::Ways::new(&table);
    findings.extend(faults.findings(&table, &hierarchy, &ways, settings.overlap(), is_whole));
    if is_whole {
        findings.extend(ways.findings(&faults.gap_states()));
    }
    findings.extend(hierarchy.merged(&table));

    let has_stages = classes.has_merged() || machine.rules.iter().any(|rule| rule.in_scenario);
    let derivation = has_stages.then(|| {
        let apart = Classes::apart(machine);
        let primitive = Hierarchy::new(machine, &apart, settings);
        let merged_into = primitive.leaves().map(|members| hierarchy.entered(members[0])).collect();
        Derivation {
            primitive: candidates::as_written(primitive.table(name, settings.cycle), &primitive),
            merged_into,
        }
    });
    let draft = Arc::new(table);
    let automaton =
        (!findings.iter().any(Finding::is_error)).then(|| Automaton(Arc::clone(&draft)));
    Ok(Analysis { draft, automaton, derivation, uses_priorities: faults.uses_priorities })
}
