//! KISS2: a line for each rule, with input bits, state, next state and output bits.

use std::collections::HashMap;

use crate::model::{Code, Error, Finding, SheetId, Timing, limits, name};
use crate::read::cell::Text;
use crate::read::cell::text_at;
use crate::read::machine::{Direction, OutputCells, Reader, SignalNo, When};
use crate::read::spec::Next;
use crate::sheet::Sheet;

/// A file's lines, sorted by what they are.
#[derive(Default)]
struct Lines<'a> {
    /// The arguments of each directive such as `.i`.
    directives: HashMap<&'a str, Text<'a>>,
    rules: Vec<Text<'a>>,
    /// KISS2 names are single words, so an export keeps the real ones in comments.
    real_names: HashMap<(&'a str, &'a str), String>,
}

impl<'a> Lines<'a> {
    fn of(id: SheetId, sheet: &'a Sheet, reader: &mut Reader<'a>) -> Self {
        let mut lines = Self::default();
        let mut has_ended = false;
        for line in sheet.rows().map(|row| text_at(id, row, 0)) {
            let (text, comment) = line.text.split_once('#').unwrap_or((line.text, ""));
            if let [kind @ ("state" | "signal"), word, real] =
                comment.trim().splitn(3, ' ').collect::<Vec<_>>()[..]
            {
                lines.real_names.extend(name::unquoted(real).map(|real| ((kind, word), real)));
            }
            let (first, rest) =
                text.trim().split_once(char::is_whitespace).unwrap_or((text.trim(), ""));
            match first {
                "" | ".model" | ".start_kiss" | ".end_kiss" | ".code" | ".type" | ".inputs"
                | ".outputs" | ".latch_order" => {}
                ".e" | ".end" => has_ended = true,
                _ if has_ended => reader.findings.bad(
                    line,
                    "this line is after the end mark `.e`",
                    "move the mark to the end",
                ),
                ".i" | ".o" | ".p" | ".s" | ".r" | ".ilb" | ".ob" => {
                    if lines.directives.insert(first, line.part(rest)).is_some() {
                        reader.findings.bad(line, format!("`{first}` is given twice"), "keep one");
                    }
                }
                _ if first.starts_with('.') => reader.findings.bad(
                    line,
                    format!("`{first}` is no directive of KISS2"),
                    "remove it, or put `#` in front",
                ),
                _ => lines.rules.push(line.part(text)),
            }
        }
        lines
    }

    fn count(&self, directive: &str) -> Option<usize> {
        self.directives.get(directive)?.text.parse().ok()
    }

    fn real(&self, kind: &'a str, word: &'a str) -> &str {
        self.real_names.get(&(kind, word)).map_or(word, String::as_str)
    }

    /// The signals that `.i` and `.ilb`, or `.o` and `.ob`, declare.
    fn signals(
        &self,
        direction: Direction,
        reader: &mut Reader<'a>,
    ) -> Result<Vec<SignalNo>, Error> {
        let (directive, labels, prefix) =
            if direction == Direction::In { (".i", ".ilb", "i") } else { (".o", ".ob", "o") };
        let count = self.count(directive).ok_or_else(|| {
            Error::new(format!("a KISS2 file needs a line `{directive}` with a number"))
        })?;
        if count > limits::SIGNALS {
            return Err(Error::new(format!(
                "`{directive} {count}` is past the limit of {} signals",
                limits::SIGNALS
            )));
        }
        let line = self.directives.get(labels).unwrap_or(&self.directives[directive]);
        let names: Vec<&str> = self
            .directives
            .get(labels)
            .map(|line| line.text.split_whitespace().collect())
            .unwrap_or_default();
        if !names.is_empty() && names.len() != count {
            reader.findings.bad(
                *line,
                format!("`{labels}` has {} names for {count} signals", names.len()),
                "name each signal once",
            );
        }
        let signal = |at: usize| {
            let name = names.get(at).map_or_else(
                || format!("{prefix}{at}"),
                |word| self.real("signal", word).to_owned(),
            );
            if reader.signals.exact(&name).is_some() {
                return Err(Error::new(format!(
                    "line {}: two signals have the name \"{name}\"",
                    line.place.row + 1
                )));
            }
            let signal = reader.signals.add(&name, direction, line.place);
            reader.signals.entry(signal).scale = Some(crate::model::Domain::Bit.into());
            if direction == Direction::Out {
                reader.signals.time(signal, Timing::Mealy, *line, &mut reader.findings);
            }
            Ok(signal)
        };
        (0..count).map(signal).collect()
    }
}

pub(in crate::read) fn read<'a>(
    id: SheetId,
    sheet: &'a Sheet,
    reader: &mut Reader<'a>,
) -> Result<(), Error> {
    reader.is_kiss2 = true;
    let lines = Lines::of(id, sheet, reader);
    let (inputs, outputs) =
        (lines.signals(Direction::In, reader)?, lines.signals(Direction::Out, reader)?);
    let rules: Vec<_> = lines
        .rules
        .iter()
        .filter_map(|&line| Some((line, fields(line, inputs.len(), outputs.len(), reader)?)))
        .collect();
    let state = |word: &'a str, line: Text, reader: &mut Reader| {
        (!["*", "-", "ANY"].contains(&word))
            .then(|| reader.state_names.add(lines.real("state", word), line.place))
    };
    for &(line, [given, from, to, output_cells]) in &rules {
        let (from, to) = (state(from, line, reader), state(to, line, reader));
        let bits = |signals: &[SignalNo], word: &'a str| {
            signals
                .iter()
                .enumerate()
                .map(|(at, &signal)| (signal, line.part(&word[at..=at])))
                .collect::<Vec<_>>()
        };
        let mut when = When::default();
        bits(&inputs, given)
            .into_iter()
            .filter(|(_, bit)| bit.text != "-")
            .for_each(|bit| when.add(bit));
        let (when, output_cells) = (
            reader.when(when),
            reader.output_cells(OutputCells {
                cells: bits(&outputs, output_cells),
                rest_is_free: true,
            }),
        );
        reader.rule(from, when, to.map_or(Next::Any, Next::State), output_cells, line.place);
    }
    if let Some(&line) = lines.directives.get(".r") {
        let real = name::quoted(lines.real("state", line.text));
        let state = if rules.is_empty() {
            state(line.text, line, reader)
        } else {
            reader.state_names.find(Text::plain(&real, line.place))
        };
        match state {
            Some(state) => reader.state_names.marked.push((state, line.place)),
            None => reader.findings.error(
                Code::UnknownState,
                line,
                format!("the reset state \"{}\" is in no line", line.text),
                "name a state that the lines use",
            ),
        }
    }
    // Every gap is a don't-care, so only this count shows that a file was cut short.
    if let Some(&line) =
        lines.directives.get(".p").filter(|_| lines.count(".p") != Some(lines.rules.len()))
    {
        let message =
            format!("`.p` promises {} lines, and the file has {}", line.text, lines.rules.len());
        reader.findings.push(
            Finding::new(
                Code::BadValue,
                message,
                "see that no line is lost, then correct or remove `.p`",
            )
            .at(line.place),
        );
    }
    Ok(())
}

/// A rule's inputs, state, next state and outputs.
fn fields<'a>(
    line: Text<'a>,
    inputs: usize,
    outputs: usize,
    reader: &mut Reader,
) -> Option<[&'a str; 4]> {
    let absent = |count: usize| (count == 0).then_some("");
    let words: Vec<&str> = absent(inputs)
        .into_iter()
        .chain(line.text.split_whitespace())
        .chain(absent(outputs))
        .collect();
    let is_word = |word: &str, count: usize| {
        word.len() == count && word.bytes().all(|bit| b"01-".contains(&bit))
    };
    let fields = <[&str; 4]>::try_from(words).ok().filter(|[given, _, _, output_cells]| {
        is_word(given, inputs) && is_word(output_cells, outputs)
    });
    if fields.is_none() {
        let help = format!(
            "write {inputs} input bits, the state, the next state and {outputs} output bits, each bit as 0, 1 or -"
        );
        reader.findings.bad(line, "this line is no rule", help);
    }
    fields
}
