//! Labels for the input and output words that a table uses.

use std::collections::{BTreeMap, BTreeSet};

use crate::emit::table::PageBlock;
use crate::emit::table::finished::{input_cell, output_cell};
use crate::model::{
    Alphabet, Cube, Domain, EVENT, Error, OutputSignal, OutputWord, StateTable, Timing, Value,
    ValueSet, WordSet,
};

/// More words than this make a matrix too wide to read.
const MOST_COLUMNS: usize = 64;

/// The words of one table, at all of its stages.
pub(super) struct StageWords {
    pub(super) inputs: InputWords,
    outputs: BTreeMap<OutputWord, String>,
}

/// The input words that rules name, with their labels.
pub(super) enum InputWords {
    /// In rising order. `all` if there are no others.
    Single {
        words: Vec<(Vec<Value>, String)>,
        all: bool,
    },
    Sets(BTreeMap<WordSet, usize>),
}

/// The number of a word whose values are its digits, the first the highest.
fn number<'a>(digits: impl Iterator<Item = (Value, &'a Domain)>) -> Option<u128> {
    digits.into_iter().try_fold(0u128, |number, (value, domain)| {
        number.checked_mul(u128::from(domain.last()) + 1)?.checked_add(value.into())
    })
}

/// `None` for more than a matrix can show.
fn single_words(cube: &Cube, alphabet: &Alphabet) -> Option<Vec<Vec<Value>>> {
    (0..alphabet.len()).try_fold(vec![Vec::new()], |words, signal| {
        let values = cube.values(signal, alphabet);
        let longer = |word: &Vec<Value>| {
            values.iter().map(|value| [&word[..], &[value]].concat()).collect::<Vec<_>>()
        };
        (words.len() as u64 * values.len() <= MOST_COLUMNS as u64)
            .then(|| words.iter().flat_map(longer).collect())
    })
}

impl InputWords {
    fn single(sets: &BTreeMap<WordSet, usize>, table: &StateTable) -> Option<Self> {
        let alphabet = &table.alphabet;
        // A count of steps is no input, and reads better as `after 5`. So do variables and arithmetic.
        if alphabet.width() > table.inputs().len() {
            return None;
        }
        let mut used = BTreeSet::new();
        for cube in sets.keys().flat_map(WordSet::cubes) {
            used.extend(single_words(cube, alphabet)?);
            if used.len() > MOST_COLUMNS {
                return None;
            }
        }
        let all = single_words(&Cube::all(), alphabet).is_some_and(|all| all.len() == used.len());
        let label = |word: Vec<Value>| {
            let label = match &alphabet[..] {
                [only] if only.name == EVENT => only.domain.text(word[0]),
                _ => format!(
                    "X{}",
                    number(word.iter().copied().zip(alphabet.iter().map(|signal| &signal.domain)))?
                ),
            };
            Some((word, label))
        };
        Some(Self::Single { words: used.into_iter().map(label).collect::<Option<_>>()?, all })
    }

    /// The labels of the words in a set.
    pub(super) fn labels(&self, set: &WordSet) -> Vec<(usize, String)> {
        match self {
            Self::Single { words, .. } => {
                let inside = words.iter().enumerate().filter(|(_, (word, _))| set.contains(word));
                inside.map(|(index, (_, label))| (index, label.clone())).collect()
            }
            Self::Sets(sets) => {
                sets.get(set).map(|&index| (index, format!("W{index}"))).into_iter().collect()
            }
        }
    }

    fn block(&self, alphabet: &Alphabet) -> PageBlock {
        match self {
            Self::Single { words, .. } => {
                let titles = alphabet.iter().map(|signal| signal.name.clone());
                let mut block =
                    PageBlock::with_header(["Input word".to_owned()].into_iter().chain(titles));
                for (word, label) in words {
                    let cells = alphabet.iter().zip(word).map(|(signal, &value)| {
                        input_cell(&signal.domain, Some(ValueSet::one(value)))
                    });
                    block.push([label.clone()].into_iter().chain(cells));
                }
                block
            }
            Self::Sets(sets) => {
                let mut block = PageBlock::with_header(["Input words", "Condition"]);
                let by_index: BTreeMap<_, _> =
                    sets.iter().map(|(set, index)| (index, set)).collect();
                for (index, set) in by_index {
                    block.push([format!("W{index}"), alphabet.condition(&set.reduced(alphabet))]);
                }
                block.remark("Each label stands for a set of words")
            }
        }
    }
}

impl StageWords {
    pub(super) fn of(stages: &[&StateTable; 2]) -> Self {
        let states = || stages.iter().flat_map(|table| &table.states);
        let mut sets = BTreeMap::new();
        for rule in states().flat_map(|state| &state.transitions).filter(|rule| !rule.otherwise) {
            let next = sets.len() + 1;
            sets.entry(rule.words.clone()).or_insert(next);
        }
        let inputs = InputWords::single(&sets, stages[0]).unwrap_or(InputWords::Sets(sets));
        let signals = &stages[0].outputs;
        let moore: BTreeSet<&OutputWord> = states().map(|state| &state.output).collect();
        let label = |(rank, word): (usize, &OutputWord)| {
            let given = moore_outputs(signals)
                .map(|(index, output)| Some((word[index]?, &output.signal.domain)));
            // A word with a don't-care has no number of its own.
            let own =
                given.collect::<Option<Vec<_>>>().and_then(|digits| number(digits.into_iter()));
            (
                word.clone(),
                own.map_or_else(|| format!("Z{}", rank + 1), |number| format!("Y{number}")),
            )
        };
        let has_moore = moore_outputs(signals).next().is_some();
        let outputs = moore.into_iter().enumerate().map(label).filter(|_| has_moore).collect();
        Self { inputs, outputs }
    }

    /// The label of a state's outputs; `None` in a table whose states have none.
    pub(super) fn output(&self, word: &OutputWord) -> Option<&String> {
        self.outputs.get(word)
    }

    pub(super) fn blocks(&self, table: &StateTable) -> Result<Vec<PageBlock>, Error> {
        let titles = moore_outputs(&table.outputs).map(|(_, output)| output.signal.name.clone());
        let mut outputs =
            PageBlock::with_header(["Output word".to_owned()].into_iter().chain(titles));
        for (word, label) in &self.outputs {
            let cells = moore_outputs(&table.outputs)
                .map(|(index, output)| output_cell(&output.signal, word[index]));
            outputs
                .push([Ok(label.clone())].into_iter().chain(cells).collect::<Result<Vec<_>, _>>()?);
        }
        let outputs = (!self.outputs.is_empty()).then_some(outputs);
        Ok([self.inputs.block(&table.alphabet)].into_iter().chain(outputs).collect())
    }
}

fn moore_outputs(outputs: &[OutputSignal]) -> impl Iterator<Item = (usize, &OutputSignal)> {
    outputs.iter().enumerate().filter(|(_, output)| output.timing == Timing::Moore)
}
