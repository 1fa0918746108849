//! An input word as someone types it: `push=1 key=0`, `push !key`, `coin`, `1,0` or `word=2`.

use super::{WordNames, cell};
use crate::model::name::{self, Names};
use crate::model::{Domain, Signal, Value};
use crate::read;

/// Words of a line that can make up one name.
const LONGEST_NAME: usize = 16;

/// Changes the inputs that the line names; the others keep their values. On an error, which says
/// what to write instead, nothing is changed.
pub(crate) fn typed_word(
    inputs: &[Signal],
    word_names: &WordNames,
    held: &[Option<Value>],
    line: &str,
) -> Result<Vec<Option<Value>>, String> {
    let sides = name::split_outside(line, |c| c == '=');
    let line = sides.join("=");
    let pieces = name::split_list(&line);
    let words = |piece| {
        name::split_outside(piece, char::is_whitespace).into_iter().filter(|word| !word.is_empty())
    };
    let all_words: Vec<&str> = pieces.iter().copied().flat_map(words).collect();
    if let Some(word) = in_order(inputs, &[line.trim()])
        .or(in_order(inputs, &pieces))
        .or(in_order(inputs, &all_words))
    {
        return Ok(word);
    }

    let typist =
        Typist { inputs, word_names, names: inputs.iter().map(|input| &input.name).collect() };
    let mut word = held.to_vec();
    for piece in &pieces {
        let piece: Vec<&str> = words(piece).collect();
        let mut rest = &piece[..];
        while !rest.is_empty() {
            // A name may have spaces, so the longest run of words that means something wins.
            let item = |length: usize| Some((length, typist.item(&rest[..length].join(" ")).ok()?));
            let (length, changes) = match (2..=rest.len().min(LONGEST_NAME)).rev().find_map(item) {
                Some(found) => found,
                None => (1, typist.item(rest[0])?),
            };
            changes.into_iter().for_each(|(input, value)| word[input] = Some(value));
            rest = &rest[length..];
        }
    }
    Ok(word)
}

/// A value for every input, in the order of the columns.
fn in_order(inputs: &[Signal], texts: &[&str]) -> Option<Vec<Option<Value>>> {
    let values =
        inputs.iter().zip(texts).map(|(input, text)| read::value(&input.domain, text).map(Some));
    if inputs.len() == texts.len() { values.collect() } else { None }
}

struct Typist<'a> {
    inputs: &'a [Signal],
    word_names: &'a WordNames,
    names: Names,
}

impl Typist<'_> {
    fn input(&self, text: &str) -> Option<usize> {
        self.names.find(name::unquoted(text).as_deref().unwrap_or(text))
    }

    /// The inputs that one item sets.
    fn item(&self, text: &str) -> Result<Vec<(usize, Value)>, String> {
        if let [left, right] = name::split_outside(text, |c| c == '=')[..] {
            if let Some(input) = self.input(left) {
                return Ok(vec![(input, cell::value(&self.inputs[input], right)?)]);
            } else if left.eq_ignore_ascii_case("word") {
                return Ok(self
                    .word_names
                    .word(self.inputs, right)?
                    .into_iter()
                    .enumerate()
                    .collect());
            }
        }
        let (bit, value) = text.strip_prefix('!').map_or((text, 1), |name| (name, 0));
        let bit = self.input(bit).filter(|&input| self.inputs[input].domain == Domain::Bit);
        let named =
            self.inputs.iter().enumerate().filter_map(|(input, signal)| match signal.domain {
                Domain::Names(_) => Some((input, read::value(&signal.domain, text)?)),
                _ => None,
            });
        let meanings: Vec<(usize, Value)> =
            bit.map(|input| (input, value)).into_iter().chain(named).collect();
        match meanings[..] {
            [_] => Ok(meanings),
            [] => Err(self
                .unknown(text.split('=').next().filter(|left| !left.is_empty()).unwrap_or(text))),
            [(input, _), ..] => {
                let name = &self.inputs[input].name;
                Err(format!(
                    "\"{text}\" fits several inputs; write it with its input, as in {name}=…"
                ))
            }
        }
    }

    fn unknown(&self, text: &str) -> String {
        if let Some(input) = self.input(text).map(|input| &self.inputs[input]) {
            return format!(
                "\"{text}\" needs a value; write {text}= and {}",
                cell::choices(&input.domain)
            );
        }
        let values = self.inputs.iter().flat_map(|input| match &input.domain {
            Domain::Names(names) => &names[..],
            _ => &[],
        });
        let known: Names = self.names.iter().chain(values).collect();
        let remedy = known.suggestion(text).unwrap_or_else(|| {
            format!("the inputs are {}", name::abridged(self.names.iter().cloned(), ", "))
        });
        format!("\"{text}\" is no input; {remedy}")
    }
}
