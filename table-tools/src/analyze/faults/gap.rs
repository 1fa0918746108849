//! Words for which a state has no rule.

use crate::model::{Budget, Code, Cube, Domain, Finding, Gap, StateId, StateTable, WordSet, name};
use crate::read::Machine;

/// The work that spelling out one gap may take; a larger one is given by an example.
const EFFORT: u64 = 2_000_000;
/// What is left for each gap once a table has used up its budget.
const LEAST_EFFORT: u64 = 20_000;
/// The sets of words that a message shows.
const SHOWN: usize = 6;

/// One state's gap.
pub(in crate::analyze) struct Hole {
    pub(in crate::analyze) state: StateId,
    pub(in crate::analyze) covered: Vec<WordSet>,
    /// The rules whose `Next` is blank.
    pub(in crate::analyze) blanks: Vec<usize>,
    pub(in crate::analyze) example: Cube,
}

impl Hole {
    /// All its words, if there are not too many sets of them.
    fn words(&self, table: &StateTable, shared: &mut Budget) -> Option<WordSet> {
        let covered: Vec<&WordSet> = self.covered.iter().collect();
        let floor = LEAST_EFFORT + 100 * covered.len() as u64;
        let words = shared
            .lend(EFFORT, floor, |budget| WordSet::all().minus(&covered, &table.alphabet, budget))
            .ok()?;
        Some(if words.cubes().len() > 4096 {
            words
        } else {
            shared.lend(EFFORT / 4, floor, |budget| words.reduced_within(&table.alphabet, budget))
        })
    }

    pub(super) fn finding(
        &self,
        table: &StateTable,
        machine: &Machine,
        budget: &mut Budget,
    ) -> Finding {
        let (state, alphabet) = (table.state(self.state), &table.alphabet);
        let all = self.words(table, budget);
        let words = all.clone().unwrap_or_else(|| self.example.clone().into());
        let phrases = || words.cubes().iter().map(|cube| alphabet.phrase_with_witness(cube));
        let (what, details) = match (words.cubes(), &all) {
            ([_], Some(_)) => (phrases().collect(), Vec::new()),
            (_, None) => (
                "some words".to_owned(),
                phrases()
                    .map(|phrase| format!("they are too many sets to list; one is {phrase}"))
                    .collect(),
            ),
            (cubes, Some(_)) => {
                let more = cubes.len().checked_sub(SHOWN).filter(|&more| more > 0).map(|more| {
                    format!("and {more} more, which `--format json` and `--annotate` list")
                });
                (
                    format!("{} sets of words", cubes.len()),
                    phrases().take(SHOWN).chain(more).collect(),
                )
            }
        };
        let blanks = self.blanks.iter().map(|&rule| &machine.rules[rule]).filter(|rule| {
            all.is_none()
                || machine.condition(rule).words.example_shared(&words, alphabet).is_some()
        });
        let blanks: Vec<_> = blanks.map(|rule| rule.place).collect();
        let fill = if blanks.is_empty() { "add rows for them" } else { "fill in the blank cells" };
        let mut help = format!(
            "{fill}, or set `otherwise` to `stay`, `forbidden` or `goto STATE` for all gaps"
        );
        let is_guessed =
            |domain: &Domain| *domain == Domain::integers(i32::MIN.into(), i32::MAX.into());
        let guessed: Vec<String> = self
            .example
            .literals()
            .filter_map(|literal| alphabet.get(literal.signal()))
            .filter(|signal| is_guessed(&signal.domain))
            .map(|signal| name::quoted(&signal.name))
            .collect();
        if !guessed.is_empty() {
            help += &format!(
                "; if some of those values cannot occur, give the range of {} in a Signals block",
                name::enumerated(guessed)
            );
        }
        let listed = |cube: &Cube| {
            let signals =
                cube.literals().map(|literal| (&alphabet[literal.signal()], literal.values()));
            signals
                .map(|(signal, values)| (signal.name.clone(), signal.domain.listed(&values)))
                .collect()
        };
        // A gap with predicates is no union of ranges: its sets of words are then only examples.
        let has_predicate = words.cubes().iter().any(|cube| alphabet.has_predicate(cube));
        let most = if has_predicate { SHOWN } else { usize::MAX };
        let examples: Vec<Cube> =
            words.cubes().iter().take(most).filter_map(|it| alphabet.witness(it)).collect();
        let lowest = |cube: &Cube| {
            let value = |input: usize| cube.values(input, alphabet).intervals()[0].0;
            let inputs = table.inputs().iter().enumerate();
            inputs
                .map(|(input, signal)| (signal.name.clone(), signal.domain.text(value(input))))
                .collect()
        };
        let gap = Gap {
            state: state.name.clone(),
            words: examples.iter().map(listed).collect(),
            complete: all.is_some() && !has_predicate,
            condition: has_predicate.then(|| alphabet.condition(&words)),
            witness: examples.first().filter(|_| has_predicate).map(lowest),
            set: words.clone(),
            is_whole: all.is_some(),
        };
        let own = state.places.iter().copied().take(SHOWN).collect();
        let finding = Finding::new(
            Code::Gap,
            format!("state \"{}\" has no rule for {what}", state.name),
            help,
        );
        Finding { details, gap: Some(Box::new(gap)), ..finding }.at_all(if blanks.is_empty() {
            own
        } else {
            blanks
        })
    }
}
