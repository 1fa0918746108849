//! Rules that contradict each other, and states that cannot be merged.

use std::collections::BTreeMap;

use crate::analyze::hierarchy::Hierarchy;
use crate::analyze::reach::Ways;
use crate::model::{Code, Finding, Kind, OutputWord, StateId, StateTable, Transition};
use crate::read::Overlap;

/// The pairs that a message spells out.
const SHOWN: usize = 4;

/// Rules of one state, each of which contradicts another of them.
pub(in crate::analyze) struct Clash {
    state: StateId,
    /// Each rule's index, and what it does in the state.
    members: BTreeMap<usize, Transition>,
    /// The first few pairs of rules.
    pairs: Vec<(usize, usize)>,
}

impl Clash {
    /// Divides a state's contradicting pairs into the groups that hang together.
    pub(in crate::analyze) fn groups(
        state: StateId,
        pairs: &[(usize, usize)],
        rule: impl Fn(usize) -> (usize, Transition),
    ) -> Vec<Self> {
        let mut lower: Vec<usize> =
            (0..pairs.iter().map(|&(_, second)| second + 1).max().unwrap_or(0)).collect();
        let lowest = |lower: &[usize], mut at: usize| {
            while lower[at] != at {
                at = lower[at];
            }
            at
        };
        for &(a, b) in pairs {
            let roots = [lowest(&lower, a), lowest(&lower, b)];
            [a, b, roots[0], roots[1]]
                .into_iter()
                .for_each(|at| lower[at] = roots[0].min(roots[1]));
        }
        let mut groups: BTreeMap<usize, Self> = BTreeMap::new();
        for &(a, b) in pairs {
            let group = groups.entry(lowest(&lower, a)).or_insert_with(|| Self {
                state,
                members: BTreeMap::new(),
                pairs: Vec::new(),
            });
            let (a, b) = (rule(a), rule(b));
            group.pairs.extend((group.pairs.len() < SHOWN).then_some((a.0, b.0)));
            group.members.extend([a, b]);
        }
        groups.into_values().collect()
    }

    pub(super) fn rules(&self) -> Vec<usize> {
        self.members.keys().copied().collect()
    }

    pub(super) fn finding(
        &self,
        table: &StateTable,
        hierarchy: &Hierarchy,
        ways: &Ways,
        overlap: Overlap,
    ) -> Finding {
        let (a, b) = (&self.members[&self.pairs[0].0], &self.members[&self.pairs[0].1]);
        let subject = match hierarchy.row_name(&hierarchy.machine.rules[self.pairs[0].0], table) {
            Some(name) => format!("state \"{name}\""),
            None => "any state".to_owned(),
        };
        let narrow = "narrow one row, or set `overlap` to `first` if the upper row should win";
        let moves_apart = a.kind == Kind::Goto && b.kind == Kind::Goto && a.next != b.next;
        let would_merge =
            overlap == Overlap::Merge || !hierarchy.is_named(a.next) || !hierarchy.is_named(b.next);
        let (first, second) = (table.state(a.next), table.state(b.next));
        let (message, help) = match (
            differing(table, &first.output, &second.output),
            differing(table, &a.output, &b.output),
        ) {
            (Some((ours, theirs)), _) if moves_apart && would_merge => (
                format!(
                    "from {subject}, one word leads to incompatible states: {ours} in one and {theirs} in the other"
                ),
                "correct the outputs of one row, or add an input that tells the two situations apart",
            ),
            _ if moves_apart => (
                format!("{subject} goes to both \"{}\" and \"{}\"", first.name, second.name),
                narrow,
            ),
            (_, Some((ours, theirs)))
                if a.kind == b.kind || ![a.kind, b.kind].contains(&Kind::Forbidden) =>
            {
                (format!("{subject} gives both {ours} and {theirs}"), narrow)
            }
            _ if a.update.assignments != b.update.assignments => {
                let [ours, theirs] = [a, b].map(|it| match &it.update.assignments[..] {
                    [] => "no assignment".to_owned(),
                    all => format!(
                        "`{}`",
                        Vec::from_iter(all.iter().map(|it| it.text.as_str())).join(", ")
                    ),
                });
                (format!("{subject} has both {ours} and {theirs}"), narrow)
            }
            _ => (
                format!(
                    "{subject} has both {} and {}",
                    self.target(a, table),
                    self.target(b, table)
                ),
                narrow,
            ),
        };
        let mut finding = Finding::new(Code::Conflict, message, help)
            .at_all(self.members.values().flat_map(|member| member.places.iter().copied()));
        for (a, b) in self.pairs.iter().map(|(a, b)| (&self.members[a], &self.members[b])) {
            let shared = a.words.example_shared(&b.words, &table.alphabet);
            let (rows, cells) = (a.places[0].row != b.places[0].row, (a.places[0], b.places[0]));
            let who = match (self.members.len() > 2, rows) {
                (false, true) => "both rows".to_owned(),
                (false, false) => "both".to_owned(),
                (true, true) => format!("rows {} and {} both", cells.0.row + 1, cells.1.row + 1),
                (true, false) => format!("{} and {} both", cells.0.address(), cells.1.address()),
            };
            finding = finding.detail(format!(
                "{who} match {}",
                table.alphabet.phrase_with_witness(&shared.unwrap_or_default())
            ));
        }
        finding.details.extend(ways.to(self.state));
        finding
    }

    fn target(&self, transition: &Transition, table: &StateTable) -> String {
        match transition.kind {
            Kind::Goto if transition.update.reentry.is_some() => "`reenter`".to_owned(),
            Kind::Goto if transition.next == self.state => "`stay`".to_owned(),
            Kind::Goto => format!("a move to \"{}\"", table.state(transition.next).name),
            Kind::Reenter(_) => "`reenter`".to_owned(),
            Kind::Forbidden => "`forbidden`".to_owned(),
            Kind::Any => "`any`".to_owned(),
        }
    }
}

/// The outputs on which two words clash, as each has them: `lamp=1` and `lamp=0`.
fn differing(table: &StateTable, a: &OutputWord, b: &OutputWord) -> Option<(String, String)> {
    let clashing: Vec<usize> = a.clashes(b).collect();
    let shown = |word: &OutputWord| {
        let parts = clashing.iter().filter_map(|&output| {
            let signal = &table.outputs[output].signal;
            let value = signal.domain.shown(word[output]?);
            Some(format!("{}={}", signal.name, if value.is_empty() { "(none)" } else { &value }))
        });
        crate::model::name::abridged(parts, " ")
    };
    (!clashing.is_empty()).then(|| (shown(a), shown(b)))
}
