//! A whole input word in one cell: by the name that a Words block gives it, or by its number.

use crate::model::name::{self, Names};
use crate::model::{Signal, Value, WordSet};

/// The words that a table names.
#[derive(Debug, Default)]
pub(crate) struct WordNames {
    names: Names,
    /// For each name; `None` where it stands for several words.
    words: Vec<Option<Vec<Value>>>,
    /// Some `Xn` is not word number n, so no other `Xn` may be taken for a number.
    has_own_numbering: bool,
}

impl WordNames {
    pub(crate) fn new(named: &[(String, WordSet)], inputs: &[Signal]) -> Self {
        let mut all = Self::default();
        for (name, words) in named {
            let word = only_word(words, inputs);
            all.has_own_numbering |= numbered(inputs, name).is_ok_and(|it| Some(it) != word);
            if all.names.add(name) == all.words.len() {
                all.words.push(word);
            }
        }
        all
    }

    /// A value for each input, or the sentence that says why the text gives none.
    pub(super) fn word(&self, inputs: &[Signal], text: &str) -> Result<Vec<Value>, String> {
        match self.names.find(name::unquoted(text).as_deref().unwrap_or(text)) {
            Some(index) => self.words[index].clone().ok_or_else(|| {
                format!("\"{text}\" stands for several words; give each input a column")
            }),
            None if self.has_own_numbering && text.starts_with(['X', 'x']) => Err(format!(
                "the table names no word \"{text}\"; write one that it names, or a number"
            )),
            None => numbered(inputs, text),
        }
    }
}

fn only_word(words: &WordSet, inputs: &[Signal]) -> Option<Vec<Value>> {
    let [cube] = words.cubes() else { return None };
    let only = |(index, input): (usize, &Signal)| match cube.literal(index) {
        Some(literal) => literal.values().iter().next().filter(|_| literal.values().len() == 1),
        None => (input.domain.last() == 0).then_some(0),
    };
    inputs.iter().enumerate().map(only).collect()
}

/// The inputs that a word's number stands for, the first being the highest digit: `42` or `X42`.
fn numbered(inputs: &[Signal], text: &str) -> Result<Vec<Value>, String> {
    let digits = text.strip_prefix(['X', 'x']).unwrap_or(text);
    let number = match (text.strip_prefix("0b"), text.strip_prefix("0x")) {
        (Some(bits), _) => u128::from_str_radix(bits, 2),
        (_, Some(hex)) => u128::from_str_radix(hex, 16),
        _ if digits.len() > 1 && digits.starts_with('0') => {
            return Err(format!(
                "the word \"{text}\" may be bits or a number; write 0b{digits} for bits"
            ));
        }
        _ => digits.parse(),
    };
    let mut rest =
        number.map_err(|_| format!("\"{text}\" is no word; write its number, such as 5 or X5"))?;
    let mut values = vec![0; inputs.len()];
    for (value, input) in values.iter_mut().zip(inputs).rev() {
        let base = u128::from(input.domain.last()) + 1;
        (*value, rest) = ((rest % base) as Value, rest / base);
    }
    if rest > 0 {
        return Err(format!("the word {text} is too high for the table's inputs"));
    }
    Ok(values)
}
