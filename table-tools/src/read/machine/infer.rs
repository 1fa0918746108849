//! The domain of a signal that no Signals block declares, from the cells that speak of it.

use super::patterns::WIDEST_NAMES;
use super::scale::is_pattern;
use super::signals::SignalDraft;
use super::{Direction, Findings};
use crate::model::name::{self, Names};
use crate::model::{ACTION, Code, Domain, EVENT, Finding, Place};
use crate::read::cell::entry::{Entry, is_hexadecimal, looks_numeric};
use crate::read::cell::{Text, bit, integer, is_any_value, is_dash};
use crate::read::spec::Parameter;
use crate::read::vocabulary::{self, Heading};

/// What has been written about one signal.
#[derive(Default)]
pub(super) struct Usage<'a> {
    names: Names,
    /// The first cell with each of `names`, and how many have it.
    mentions: Vec<(Text<'a>, usize)>,
    marks: Vec<Text<'a>>,
    /// The lowest and highest number in any cell.
    numbers: Option<(i64, i64)>,
    has_range: bool,
    /// Some cell, such as `>3`, speaks of values that no cell names.
    pub(super) is_open: bool,
    /// Some guard calculates with it, or compares it with another signal by size.
    pub(super) is_number: bool,
    /// Some guard compares it with a name that is no signal's.
    pub(super) has_named_values: bool,
    /// Some guard uses it by itself.
    pub(super) is_bit: bool,
    /// Some number beside it is hexadecimal, or has a fraction.
    has_hexadecimal: bool,
    has_fraction: bool,
    /// Some cell or guard tells a value from the others.
    is_tested: bool,
    pub(super) is_used: bool,
}

impl<'a> Usage<'a> {
    pub(super) fn cell(&mut self, signal: &SignalDraft, cell: Text<'a>, parameters: &[Parameter]) {
        self.notice(cell.text);
        if cell.is_blank() || cell.is_spoilt() {
            self.is_used = true;
        } else if signal.name == ACTION {
            self.is_used = true;
            cell.entries()
                .filter(|entry| !is_dash(entry.text) && entry.text != "*")
                .for_each(|entry| self.name(entry));
        } else if is_any_value(cell.text) {
            self.is_used |= signal.scale.as_ref().is_some_and(|scale| !scale.is_free(cell));
            self.marks.extend(signal.scale.is_none().then_some(cell));
        } else if signal.scale.is_some() {
            self.is_used = true;
        } else if cell.text.len() == 1
            || (signal.direction == Direction::Out
                && !cell.text.contains(|c: char| c.is_ascii_digit()))
        {
            self.entry(signal, cell, parameters);
        } else {
            cell.entries().for_each(|entry| self.entry(signal, entry, parameters));
        }
    }

    fn entry(&mut self, signal: &SignalDraft, entry: Text<'a>, parameters: &[Parameter]) {
        self.is_used = true;
        if is_any_value(entry.text) {
            return self.marks.push(entry);
        }
        match Entry::of(entry, parameters) {
            Entry::Except(other) => {
                self.is_tested = true;
                match Entry::of(other, parameters) {
                    Entry::Between(..) if signal.name != EVENT => {
                        self.entry(signal, other, parameters)
                    }
                    _ => self.name(other),
                }
            }
            _ if signal.name == EVENT => self.name(entry),
            Entry::Name(name) => self.name(name),
            Entry::Between(..) if is_pattern(entry.text) && integer(entry.text).is_none() => {
                self.name(entry)
            }
            Entry::Between(low, high) => {
                self.number(low, false);
                self.number(high, false);
                match integer(entry.text) {
                    Some(_) => self.name(entry),
                    None => self.has_range = true,
                }
            }
            Entry::Compared(_, bound) => self.number(bound, true),
        }
    }

    /// Takes note of how the numbers in a text are written.
    pub(super) fn notice(&mut self, text: &str) {
        if text.len() > 2 {
            self.has_hexadecimal |= is_hexadecimal(text);
            let is_fraction =
                |it: &[u8]| it[0].is_ascii_digit() && it[1] == b'.' && it[2].is_ascii_digit();
            let has_digits = |at: usize| {
                text[at + 2..].trim_start_matches('0').starts_with(|c: char| c.is_ascii_digit())
            };
            self.has_fraction |= text
                .as_bytes()
                .windows(3)
                .enumerate()
                .any(|(at, it)| is_fraction(it) && has_digits(at));
        }
    }

    /// Whether its cells and guards make it an integer that is no bit.
    pub(super) fn has_numbers(&self) -> bool {
        self.bits().is_none() && (self.numbers.is_some() || self.is_number)
    }

    /// Gives a range the notation that its cells show.
    pub(super) fn settle_notation(
        &self,
        signal: &SignalDraft,
        domain: &mut Domain,
        findings: &mut Findings,
    ) {
        let Domain::Range { low, high, notation } = domain else { return };
        notation.is_hexadecimal |= self.has_hexadecimal;
        // `0.0..9.0` alone has always meant whole numbers, and stored programs and traces rely on it.
        let step = 10i64.pow(notation.decimals.min(2));
        let is_whole =
            (1..=2).contains(&notation.decimals) && *low % step == 0 && *high % step == 0;
        let default = signal.default.map_or("", |cell| cell.text);
        let is_fine = self.has_fraction || (default.contains('.') && integer(default).is_none());
        if is_whole && notation.unit.is_none() && !is_fine {
            *domain = Domain::integers(*low / step, *high / step);
            let message =
                format!("\"{}\" is read as whole numbers, but it may have decimals", signal.name);
            let help = format!(
                "write `{}` for whole numbers; for decimals, add a unit, or use a number such as 0.5 in a cell or as its default",
                domain.range_text()
            );
            findings.push(Finding::new(Code::Guessed, message, help).at(signal.place));
        }
    }

    pub(super) fn number(&mut self, number: i64, is_open: bool) {
        let (low, high) = self.numbers.unwrap_or((number, number));
        self.numbers = Some((low.min(number), high.max(number)));
        self.is_open |= is_open;
    }

    /// A guard uses the signal, with this name if it compares it with one.
    pub(super) fn guard(&mut self, name: Option<Text<'a>>) {
        (self.is_used, self.is_tested) = (true, true);
        name.into_iter().for_each(|name| self.name(name));
    }

    fn name(&mut self, entry: Text<'a>) {
        let name = entry.name();
        let known =
            if entry.is_quoted() { self.names.exact(&name) } else { self.names.find(&name) };
        let index = known.unwrap_or_else(|| self.names.add(&name));
        if index == self.mentions.len() {
            self.mentions.push((entry, 0));
        }
        self.mentions[index].1 += 1;
    }

    /// `None` for an `Event` that no cell gives a name: it is no signal.
    pub(super) fn domain(&self, signal: &SignalDraft, findings: &mut Findings) -> Option<Domain> {
        findings.near_twins(self.mentions.iter().map(|&(cell, _)| cell), "a Signals block");
        self.doubt_wording(signal, findings);
        if signal.name == ACTION && signal.direction == Direction::Out {
            return Some(Domain::Actions { names: self.names.to_vec(), lists: vec![Vec::new()] });
        }
        self.doubt_marks(signal, findings);
        if signal.name == EVENT {
            return (!self.names.is_empty()).then(|| Domain::Names(self.names.to_vec()));
        }
        let domain = self
            .bit_strings(signal, findings)
            .or_else(|| self.bits())
            .or_else(|| self.integers(signal))
            .unwrap_or_else(|| {
                let meant = self.mentions.iter().filter(|(cell, _)| !looks_numeric(cell.text));
                let names: Vec<String> = meant.map(|(cell, _)| cell.name().into_owned()).collect();
                if names.is_empty() { Domain::Bit } else { Domain::Names(names) }
            });
        if let [(only, _)] = self.mentions[..]
            && domain.last() == 0
            && signal.direction == Direction::In
            && (self.is_tested || !self.marks.is_empty())
        {
            let message = format!(
                "\"{}\" is the only value of \"{}\" that the table names, so its other values are unknown",
                only.name(),
                signal.name
            );
            let literal = if signal.column.is_none() {
                "; if guards are in words, set `text` to `literal`"
            } else {
                ""
            };
            findings.error(
                Code::Ambiguous,
                only,
                message,
                format!("list its values in a Signals block{literal}"),
            );
        }
        Some(domain)
    }

    /// A new name that reads like a ditto mark, a wildcard, or a condition on the other names.
    fn doubt_wording(&self, signal: &SignalDraft, findings: &mut Findings) {
        let is_known = |name: &str| self.names.find(name.trim()).is_some();
        let is_input = signal.direction == Direction::In;
        let literal = if signal.name == EVENT { ", or set `text` to `literal`" } else { "" };
        for &(cell, _) in self.mentions.iter().filter(|(cell, _)| !cell.is_quoted()) {
            let lower = cell.text.to_lowercase();
            let choices = lower.replace(" or ", "|");
            let help = match lower.strip_prefix("not ") {
                _ if cell.is_ditto() => "write the value out",
                _ if !is_input => continue,
                _ if ["any", "all", "don't care"].contains(&lower.as_str()) => {
                    "write `-` for any value"
                }
                // Of two values, the one is rightly called by the other.
                Some(other) if is_known(other) && self.names.len() > 2 => "write `!` for \"not\"",
                _ if choices.contains('|') && choices.split('|').any(is_known) => {
                    "write a list with commas"
                }
                _ => continue,
            };
            let message = format!(
                "\"{}\" may be a value of \"{}\", or say something about its values",
                cell.name(),
                signal.name
            );
            findings.error(
                Code::Ambiguous,
                cell,
                message,
                format!("{help}; for a value of this very name, put it in double quotes{literal}"),
            );
        }
    }

    /// Whether some cell has this name.
    pub(super) fn has_name(&self, name: &str) -> bool {
        self.names.find(name).is_some()
    }

    /// A mark that, beside the other cells of its column, may be a value.
    fn doubt_marks(&self, signal: &SignalDraft, findings: &mut Findings) {
        let is_letter =
            |name: &String| name.chars().count() == 1 && name.starts_with(char::is_alphabetic);
        let has_letters =
            self.names.iter().any(is_letter) && (signal.name == EVENT || self.bits().is_none());
        let is_x = |mark: &Text| mark.text.eq_ignore_ascii_case("x");
        let only_ticks = signal.direction == Direction::Out
            && self.names.is_empty()
            && self.marks.iter().any(|mark| !is_x(mark));
        let has_plus = self.names.exact("+").is_some();
        let doubted = self.marks.iter().filter(|mark| {
            if is_x(mark) { has_letters || only_ticks } else { has_plus && is_dash(mark.text) }
        });
        let places: Vec<Place> = doubted.clone().map(|mark| mark.place).collect();
        if let Some(mark) = doubted.into_iter().next() {
            let message = format!(
                "`{}` under \"{}\" may be a value, or mean any value",
                mark.text, signal.name
            );
            findings.push(
                Finding::new(
                    Code::Ambiguous,
                    message,
                    "list the signal's values in a Signals block; `*` always means any value",
                )
                .at_all(places),
            );
        }
    }

    /// Zeros and ones, or words for them. A few other texts among those are slips, not more values.
    fn bits(&self) -> Option<Domain> {
        let is_unbounded =
            self.is_number && !self.is_bit && self.numbers.is_none() && self.names.is_empty();
        if self.is_open
            || is_unbounded
            || self.numbers.is_some_and(|(low, high)| low < 0 || high > 1)
        {
            return None;
        }
        // `Y` and `N` are bits, but `on` and `off` are names.
        let is_bit = |text: &str| {
            let word = vocabulary::word(text);
            bit(text).is_some()
                && (integer(text).is_some()
                    || text.len() == 1
                    || word.surely(Heading::True)
                    || word.surely(Heading::False))
        };
        let (bits, others): (Vec<_>, Vec<_>) =
            self.mentions.iter().partition(|(cell, _)| is_bit(cell.text));
        let count =
            |mentions: &[&(Text, usize)]| mentions.iter().map(|(_, count)| count).sum::<usize>();
        let is_slip = |(cell, _): &&(Text, usize)| {
            self.numbers.is_some() || name::nearest(cell.text, ["true", "false", "yes"]).is_some()
        };
        let has_only_slips = !bits.is_empty()
            && others.iter().all(is_slip)
            && count(&bits) + self.marks.len() >= count(&others);
        (others.is_empty() || has_only_slips).then_some(Domain::Bit)
    }

    /// `00`, `01`, `1-`: several bits in one column.
    fn bit_strings(&self, signal: &SignalDraft, findings: &mut Findings) -> Option<Domain> {
        let shows =
            |name: &&String| is_pattern(name) && (name.starts_with('0') || integer(name).is_none());
        let width = self.names.iter().find(shows)?.len();
        let fits = |(cell, _): &(Text, usize)| {
            let lost_zeros = cell.kind == crate::sheet::CellKind::Number
                && cell.text.len() < width
                && cell.text.bytes().all(|bit| b"01".contains(&bit));
            lost_zeros || (is_pattern(cell.text) && cell.text.len() == width)
        };
        if !self.mentions.iter().all(fits) {
            return None;
        }
        if width > WIDEST_NAMES {
            let message = format!("\"{}\" holds {width} bits in one column", signal.name);
            findings.bad(self.mentions[0].0, message, "give each bit a column of its own");
            return Some(Domain::Names(self.names.to_vec()));
        }
        Some(Domain::Names((0..1 << width).map(|value| format!("{value:0width$b}")).collect()))
    }

    fn integers(&self, signal: &SignalDraft) -> Option<Domain> {
        let is_unbounded = self.is_number && self.names.is_empty() && self.numbers.is_none();
        let (low, high) = self.numbers.or(is_unbounded.then_some((0, 0)))?;
        let plain = self.names.iter().all(|name| integer(name).is_some());
        let is_whole = high.abs_diff(low) < self.names.len() as u64;
        let (low, high) = match signal.direction {
            Direction::Out if plain => (low.min(0), high),
            // Nothing says where such a signal ends, so no value may be left out of the checks.
            Direction::In if self.is_open || is_unbounded => (i32::MIN.into(), i32::MAX.into()),
            Direction::In if self.has_range || (plain && is_whole) => (low, high),
            Direction::In if self.is_number && plain => (i32::MIN.into(), i32::MAX.into()),
            Direction::Out if self.names.is_empty() => (low.min(0), high),
            _ => return None,
        };
        Some(Domain::integers(low, high.min(low.saturating_add(u32::MAX.into()))))
    }
}
