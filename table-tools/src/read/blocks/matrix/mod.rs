//! A matrix: states along one edge, events or words along the other.

mod body;
mod from_to;
mod properties;

use rustc_hash::FxHashMap;

use self::body::Body;
use crate::model::Code;
use crate::read::cell::Text;
use crate::read::layout::{Grid, Line, Role};
use crate::read::machine::{Reader, When, WhenNo};
use crate::read::spec::StateNo;

/// The signal that an `Output` column makes when nothing names it.
const OUTPUT: &str = "Output";

/// A matrix whose states have been named.
pub(super) struct Matrix<'g, 'a> {
    block: &'g Grid<'a>,
    /// The edge with the states that are left; `None` is the any-state.
    states: Vec<(Band<'a>, Option<StateNo>)>,
    /// The other edge: events, or in a from-to matrix the states that are entered.
    others: Vec<Band<'a>>,
}

/// The lines of one state or event: one of targets, and perhaps some of outputs. Each is given by
/// its place on its edge.
struct Band<'a> {
    label: Text<'a>,
    code: Option<Text<'a>>,
    targets: Option<usize>,
    outputs: Vec<(usize, Role)>,
}

/// Joins the lines of an edge by their labels. Those of targets have the role `own`.
fn bands<'a>(lines: &'a [Line], own: Role, block: &Grid, reader: &mut Reader) -> Vec<Band<'a>> {
    let mut bands: Vec<Band> = Vec::new();
    let mut last_with = FxHashMap::default();
    let mut ignoring = None;
    let is_part = |line: &Line| [own, Role::Action, Role::RuleOutput].contains(&line.role);
    for (at, line) in lines.iter().enumerate().filter(|(_, line)| is_part(line)) {
        let label = line.title();
        if label.is_blank() {
            let is_row = std::ptr::eq(lines, &block.row_lines[..]);
            let (what, stated) = if is_row {
                ("row", reader.settings.rows())
            } else {
                ("column", reader.settings.columns())
            };
            // All such lines share one finding, which has the help of the first.
            let unlabelled = lines.iter().filter(|it| is_part(it) && it.title().is_blank());
            let help = ignoring.get_or_insert_with(|| {
                let offer = stated.offer(unlabelled.map(|it| it.index), Role::Ignore);
                format!("write its state or event, or set {offer}")
            });
            reader.findings.error(
                Code::BlankCell,
                label,
                format!("a {what} of the matrix has no label"),
                help.as_str(),
            );
            continue;
        }
        let has_room = |&known: &usize| line.role != own || bands[known].targets.is_none();
        let band = last_with.get(label.text).copied().filter(has_room).unwrap_or_else(|| {
            let code = line.code.as_ref().map(|code| code.text());
            bands.push(Band { label, code, targets: None, outputs: Vec::new() });
            bands.len() - 1
        });
        last_with.insert(label.text, band);
        if line.role == own {
            bands[band].targets = Some(at)
        } else {
            bands[band].outputs.push((at, line.role))
        }
    }
    bands
}

impl<'g, 'a> Matrix<'g, 'a> {
    pub(super) fn declare(block: &'g Grid<'a>, reader: &mut Reader<'a>) -> Self {
        let (states, others) = block.edges();
        let (states, others) =
            (bands(states, Role::State, block, reader), bands(others, Role::Next, block, reader));
        states.iter().for_each(|band| reader.state_names.learn_width(band.label.text));
        let state = |band: Band<'a>| {
            let is_named = !band.label.is_any_state();
            let state = is_named.then(|| {
                reader.labelled(band.label, block.has_coded_labels, Reader::declare_state)
            });
            band.code
                .zip(state)
                .into_iter()
                .for_each(|(code, state)| reader.state_names.alias(code, state));
            (band, state)
        };
        Self { block, states: states.into_iter().map(state).collect(), others }
    }

    pub(super) fn read(self, reader: &mut Reader<'a>) {
        self.read_properties(reader);
        if self.block.is_square() { from_to::read(&self, reader) } else { self.read_cells(reader) }
    }

    /// The condition of each line of events.
    fn conditions(&self, reader: &mut Reader<'a>) -> Vec<WhenNo> {
        let is_word = |band: &Band| reader.input_words.names.find(&band.label.name()).is_some();
        let has_words = self.others.iter().any(is_word);
        reader.expect_events(self.others.iter().map(|band| band.label));
        let condition = |band: &Band<'a>| {
            let mut when = When::default();
            if has_words {
                reader.add_word(&mut when, band.label);
            } else if !reader.add_bits(&mut when, band.label) {
                // As a label, `x` is an event like any other.
                let is_x = band.label.text.eq_ignore_ascii_case("x");
                let label = if is_x { reader.quoted(band.label) } else { band.label };
                reader.add_event(&mut when, label, self.others[0].label, false);
            }
            reader.when(when)
        };
        self.others.iter().map(condition).collect()
    }

    fn read_cells(&self, reader: &mut Reader<'a>) {
        let conditions = self.conditions(reader);
        let all = || self.block.targets();
        let mut body = Body::new(&all, reader);
        reader.expect_rules(self.states.len() * self.others.len());
        for (own, state) in &self.states {
            for (event, &when) in self.others.iter().zip(&conditions) {
                let (Some(own_line), Some(event_line)) = (own.targets, event.targets) else {
                    let message = format!("\"{}\" has no `Next` cells", own.label.name());
                    reader.findings.bad(own.label, message, "add them beside its outputs");
                    continue;
                };
                let cell = |state, event| self.block.crossing(state, event);
                let of_state =
                    own.outputs.iter().map(|&(line, role)| (cell(line, event_line), role));
                let of_event =
                    event.outputs.iter().map(|&(line, role)| (cell(own_line, line), role));
                let beside: Vec<_> = of_state.chain(of_event).collect();
                body.read(*state, when, cell(own_line, event_line), &beside, reader);
            }
        }
    }
}
