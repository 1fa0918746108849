//! Takes the assignments out of cells of actions, and reads entry and exit actions.

use super::signals::SignalDraft;
use super::when::When;
use super::{Direction, OutputCells, Reader, SignalCell, SignalNo};
use crate::model::{ACTION, Code, Finding, Timing, name};
use crate::read::cell::entry::parameter;
use crate::read::cell::{Text, is_dash};
use crate::read::expression::Syntax;
use crate::read::spec::{Next, StateNo};

/// An action that has the form of an assignment, whatever its name is.
pub(super) struct AssignmentForm<'a> {
    pub(super) name: Text<'a>,
    /// The `+` of `+=` and `++`.
    operator: Option<char>,
    value: &'a str,
    /// It is written with a lone `=`, as the values of outputs are too.
    pub(super) is_equation: bool,
}

/// An assignment whose right side is parsed.
pub(super) struct WrittenAssignment<'a> {
    pub(super) signal: SignalNo,
    pub(super) value: Syntax,
    pub(super) cell: Text<'a>,
}

/// A quick test that spares most cells of a large table the closer look.
fn may_assign(text: &str) -> bool {
    text.contains(['=', '+', '-', '–', '—', '←', '≔'])
}

impl<'a> AssignmentForm<'a> {
    pub(super) fn of(action: Text<'a>) -> Option<Self> {
        let text = action.text;
        let form = |name: &'a str, operator, value: &'a str, is_equation| {
            let name = action.part(name.trim());
            (!name.is_blank()).then_some(Self { name, operator, value: value.trim(), is_equation })
        };
        if action.is_quoted() {
            return None;
        }
        // Word processors make a dash of two hyphens.
        let steps = [("++", '+'), ("--", '-'), ("–", '-'), ("—", '-')];
        let Some(at) = text.find(['=', '←', '≔']).or_else(|| text.find("<-")) else {
            return steps.into_iter().find_map(|(sign, operator)| {
                form(
                    text.strip_suffix(sign).or(text.strip_prefix(sign))?,
                    Some(operator),
                    "1",
                    false,
                )
            });
        };
        let (left, rest) = text.split_at(at);
        let Some(value) = rest.strip_prefix('=') else {
            let value = rest.strip_prefix("<-").or(rest.strip_prefix(['←', '≔']))?;
            return form(left, None, value, false);
        };
        match left.chars().next_back()? {
            _ if value.starts_with('=') => None,
            '<' | '>' | '!' => None,
            ':' => form(&left[..at - 1], None, value, false),
            sign @ ('+' | '-' | '*' | '/' | '%' | '&') => {
                form(&left[..at - 1], Some(sign), value, false)
            }
            _ => form(left, None, value, true),
        }
    }
}

impl<'a> Reader<'a> {
    pub(in crate::read) fn boundary_actions(
        &mut self,
        state: StateNo,
        is_entry: bool,
        cell: Text<'a>,
    ) {
        if cell.is_blank() || is_dash(cell.text) {
            return;
        }
        self.may_lack_named_actions = true;
        let Some(action) = self.output(ACTION, Timing::Mealy, cell) else { return };
        let cells =
            self.output_cells(OutputCells { cells: vec![(action, cell)], rest_is_free: false });
        let written = &mut self.state_names.states[state.index()];
        if if is_entry { &mut written.entry } else { &mut written.exit }.replace(cells.0).is_some()
        {
            let message = "two cells give these actions of one state";
            self.findings.error(Code::Conflict, cell, message, "write them all in one cell");
        }
    }

    /// The variable or output that an action assigns to.
    pub(super) fn assigned_by(&self, form: &AssignmentForm) -> Option<SignalNo> {
        let signal = self.signals.find(&form.name.name())?;
        (self.signals[signal].direction != Direction::In && self.signals[signal].name != ACTION)
            .then_some(signal)
    }

    /// Leaves only named actions and outputs in the cells. Returns the assignments of each, with
    /// their right sides as text.
    pub(super) fn take_assignments(
        &mut self,
        all: &mut [OutputCells<'a>],
    ) -> Vec<Vec<SignalCell<'a>>> {
        let take = |cells: &mut OutputCells<'a>| {
            let mut assignments = Vec::new();
            cells.cells.retain_mut(|(signal, cell)| {
                let is_variable = self.signals[*signal].direction == Direction::Var;
                if is_variable && !cell.is_blank() && !is_dash(cell.text) && !cell.is_spoilt() {
                    // The cell may repeat the name of its column.
                    let form = AssignmentForm::of(*cell)
                        .filter(|it| self.assigned_by(it) == Some(*signal));
                    assignments.push((*signal, form.map_or(*cell, |it| self.right_side(&it))));
                } else if self.signals[*signal].name == ACTION && !cell.is_spoilt() {
                    *cell = self.named_actions(*cell, &mut assignments);
                }
                !is_variable
            });
            assignments
        };
        all.iter_mut().map(take).collect()
    }

    /// What is left of a list of actions without its assignments.
    fn named_actions(&mut self, cell: Text<'a>, assignments: &mut Vec<SignalCell<'a>>) -> Text<'a> {
        if !may_assign(cell.text) {
            return cell;
        }
        let (mut named, before) = (Vec::new(), assignments.len());
        for action in cell.entries() {
            match AssignmentForm::of(action).and_then(|form| Some((self.assigned_by(&form)?, form)))
            {
                Some((signal, form)) if self.may_hold(signal, cell) => {
                    self.findings.spelling(form.name, &self.signals[signal].name);
                    assignments.push((signal, self.right_side(&form)));
                }
                _ => named.push(action.text),
            }
        }
        self.may_lack_named_actions |= assignments.len() > before;
        if assignments.len() == before { cell } else { self.kept(cell, named.join("\n")) }
    }

    /// `n += 8` as `"n" + (8)`.
    fn right_side(&self, form: &AssignmentForm<'a>) -> Text<'a> {
        let Some(operator) = form.operator else { return form.name.part(form.value) };
        let name = name::in_condition(&form.name.name()).into_owned();
        self.kept(form.name, format!("{name} {operator} ({})", form.value))
    }

    /// False, with an error, for an output that cells of its own give too.
    fn may_hold(&mut self, signal: SignalNo, cell: Text) -> bool {
        let entry = self.signals.entry(signal);
        let Some((_, own)) = entry.timing else {
            entry.is_held = entry.direction == Direction::Out;
            return true;
        };
        let message = format!(
            "an action assigns to the output \"{}\", which also has cells of its own",
            entry.name
        );
        let help = "give it in its own cells, or only by assignments with `:=`, between which it holds its value";
        let is_known = self.findings.repeats(Code::Conflict, &message, cell.place);
        if !is_known {
            self.findings.gather(Finding::new(Code::Conflict, message.clone(), help), cell.place);
            self.findings.repeats(Code::Conflict, &message, own);
        }
        false
    }

    /// Reports the assignments that nothing would run: those of states, and of steps that are not taken.
    pub(super) fn refuse_idle_assignments(
        &mut self,
        assignments: &[Vec<SignalCell<'a>>],
        moore: &mut [(StateNo, Vec<SignalCell<'a>>)],
    ) {
        let untaken =
            self.rules.iter().filter(|rule| matches!(rule.next, Next::Forbidden | Next::Any));
        for &(_, cell) in untaken.flat_map(|rule| &assignments[rule.output as usize]) {
            let help = "remove the assignment, or write `stay` or a state as the target";
            self.findings.bad(cell, "a `forbidden` or `any` step assigns nothing", help);
        }
        for (_, cells) in moore {
            cells.retain(|&(signal, cell)| {
                let is_variable = self.signals[signal].direction == Direction::Var;
                let assigned = |action| self.assigned_by(&AssignmentForm::of(action)?);
                let assigns =
                    || cell.entries().filter_map(assigned).any(|it| self.signals[it].is_readable());
                if if is_variable { !cell.is_blank() } else { may_assign(cell.text) && assigns() } {
                    let help = "write the assignment in a column `Entry action` or `Exit action`";
                    self.findings.bad(cell, "a state's outputs cannot assign to a variable", help);
                }
                !is_variable
            });
        }
    }

    pub(super) fn parse_assignments(
        &mut self,
        all: Vec<Vec<SignalCell<'a>>>,
        conditions: &[When],
    ) -> Vec<Vec<WrittenAssignment<'a>>> {
        let known = if all.iter().any(|it| !it.is_empty()) {
            self.known(conditions)
        } else {
            Default::default()
        };
        let mut parse = |(signal, cell): SignalCell<'a>| {
            let name = &self.signals[signal].name;
            match self.phrases(&known).parse_value(cell.text, name) {
                Ok(value) => Some(WrittenAssignment { signal, value, cell }),
                Err(error) => {
                    let message = format!(
                        "the value assigned to \"{name}\" cannot be read: {}",
                        error.message
                    );
                    let usual = || {
                        format!(
                            "write an assignment such as `{0} := {0} + 1`",
                            name::in_condition(name)
                        )
                    };
                    let help = if error.help.is_empty() { usual() } else { error.help };
                    self.findings.gather(
                        Finding::new(Code::BadValue, message, help),
                        error.term.unwrap_or(cell.place),
                    );
                    None
                }
            }
        };
        all.into_iter().map(|cells| cells.into_iter().filter_map(&mut parse).collect()).collect()
    }

    /// A named action that looks like an assignment changes nothing, which matters if the table reads the name.
    pub(super) fn doubt_named_assignments<'c>(
        &mut self,
        cells: impl Iterator<Item = &'c SignalCell<'c>>,
        conditions: &[When],
    ) {
        let lists = cells.filter(|(signal, _)| self.signals[*signal].name == ACTION);
        let forms: Vec<_> = lists
            .filter(|(_, cell)| may_assign(cell.text))
            .flat_map(|(_, cell)| cell.entries())
            .filter_map(AssignmentForm::of)
            .collect();
        if forms.is_empty() {
            return;
        }
        let atoms = conditions.iter().flat_map(When::guards).flat_map(|(guard, _)| guard.atoms());
        let read: name::Names = atoms.map(|atom| &atom.text).collect();
        let kept = |it: &&SignalDraft| it.is_readable() && it.direction != Direction::In;
        for form in forms {
            let name = form.name.name();
            let signal = self.signals.find(&name).map(|it| &self.signals[it]);
            let near = name::nearest(
                &name,
                self.signals.entries.iter().filter(kept).map(|it| it.name.as_str()),
            );
            let (code, message, help) = match signal {
                Some(signal) if signal.is_declared || signal.direction == Direction::Out => continue,
                None if parameter(&name, self.parameters).is_some() => (
                    Code::Guessed,
                    format!("an action seems to assign to the parameter \"{name}\", and is read as a mere name"),
                    "if its value changes, declare it `var` in a Signals block; if not, put the action in double quotes".to_owned(),
                ),
                _ if signal.is_some() || read.find(&name).is_some() => (
                    Code::Ambiguous,
                    format!("an action assigns to \"{name}\" and a rule reads it, but it is not declared"),
                    "in a Signals block, declare it `var` with its `Values`, or `in` if the program keeps it".to_owned(),
                ),
                _ if let Some(near) = near.filter(|it| it.len() > 3) => (
                    Code::Guessed,
                    format!("an action assigns to \"{name}\", which is no variable, and is read as a mere name"),
                    format!("did you mean \"{near}\"? If not, put the action in double quotes"),
                ),
                _ => continue,
            };
            self.findings.error(code, form.name, message, help);
        }
    }
}
