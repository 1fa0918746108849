//! A trace as rows that `run` reads back.

use super::column::Column;
use super::header::Role;
use crate::model::{Domain, name};
use crate::system::{Moment, System, Trace};

/// The columns of a written trace: `step`, inputs, states, variables and outputs. A caller may put `case`
/// before them and `covers` or `note` after them.
#[derive(Debug, Clone)]
pub(crate) struct TraceColumns<'a> {
    system: &'a System,
    columns: Vec<Column>,
    parameters: &'a [(String, String)],
}

impl<'a> TraceColumns<'a> {
    pub(crate) fn new(system: &'a System) -> Self {
        Self { system, columns: Column::usual(system), parameters: &[] }
    }

    /// With only some of the states and outputs.
    pub(crate) fn keeping(mut self, is_kept: impl Fn(Column) -> bool) -> Self {
        self.columns.retain(|&column| column.part().is_none() || is_kept(column));
        self
    }

    /// With a column for each of [`Column::inner`], which a row of step 0 fills.
    pub(crate) fn with_inner(mut self, wanted: bool) -> Self {
        self.columns.extend(Column::inner(self.system).filter(|_| wanted));
        self
    }

    /// With a column for each of these parameters, which a row of step 0 fills.
    pub(crate) fn with_parameters(self, parameters: &'a [(String, String)]) -> Self {
        Self { parameters, ..self }
    }

    pub(crate) fn header(&self) -> Vec<String> {
        let literal = |name: &str| {
            let is_own = name.eq_ignore_ascii_case("state") || Role::of_own(name).is_some();
            if is_own { name::quoted(name) } else { cell_text(name) }
        };
        let columns = self.columns.iter().map(|column| match column {
            Column::State { .. } => cell_text(&column.name(self.system)),
            _ => literal(&column.name(self.system)),
        });
        let parameters = self.parameters.iter().map(|(name, _)| literal(name));
        std::iter::once("step".to_owned()).chain(columns).chain(parameters).collect()
    }

    /// The row of a step, counted from 1; step 0 is the moment to start at.
    pub(crate) fn row(&self, step: usize, moment: &Moment) -> Vec<String> {
        self.row_expecting(step, moment, |_| true)
    }

    /// As [`Self::row`], with the states and outputs left unchecked that are not expected.
    pub(crate) fn row_expecting(
        &self,
        step: usize,
        moment: &Moment,
        is_expected: impl Fn(Column) -> bool,
    ) -> Vec<String> {
        let columns = self.columns.iter().map(|&column| match (column, step) {
            (Column::Input(_), 0) => String::new(),
            (_, 1..) if column.is_inner(self.system) => String::new(),
            _ if column.part().is_some() && !is_expected(column) => {
                self.unchecked(column).to_owned()
            }
            _ => self.value(column, moment),
        });
        let parameters = self.parameters.iter();
        let parameters =
            parameters.map(|(_, value)| if step == 0 { value.clone() } else { String::new() });
        std::iter::once(step.to_string()).chain(columns).chain(parameters).collect()
    }

    /// `-`, unless the table has that for a name.
    fn unchecked(&self, column: Column) -> &'static str {
        let has_dash = |names: &[String]| names.iter().any(|name| name == "-");
        match column.signal(self.system).map(|signal| &signal.domain) {
            Some(Domain::Actions { names, .. }) if has_dash(names) => "*",
            Some(Domain::Names(names)) if has_dash(names) => "",
            Some(_) => "-",
            None => "",
        }
    }

    fn value(&self, column: Column, moment: &Moment) -> String {
        let text = column.text(self.system, moment);
        match column.signal(self.system).map(|signal| &signal.domain) {
            // A list has quoted its own entries, but not with spreadsheets in mind.
            Some(Domain::Actions { .. }) => {
                let entry = |it: &str| {
                    if is_for_spreadsheet(it) { name::quoted(it) } else { it.to_owned() }
                };
                name::split_list(&text).into_iter().map(entry).collect::<Vec<_>>().join(", ")
            }
            Some(Domain::Range { .. }) => text,
            _ => cell_text(&text),
        }
    }
}

/// A name as it is, unless it would be read back, or opened in a spreadsheet, as something else.
pub(crate) fn cell_text(name: &str) -> String {
    let is_plain = !is_for_spreadsheet(name) && name::unquoted(name).is_none();
    if is_plain { name.to_owned() } else { name::quoted(name) }
}

/// Whether a spreadsheet takes the text for a formula or an error.
fn is_for_spreadsheet(text: &str) -> bool {
    let signed = text.strip_prefix(['+', '-']);
    text.starts_with(['=', '@', '#'])
        || signed.is_some_and(|rest| !rest.bytes().all(|byte| byte.is_ascii_digit()))
}

/// One trace under its header. It has a row of step 0 if it starts at an unusual moment, or if
/// `parameters` has any values.
pub(crate) fn rows(
    system: &System,
    trace: &Trace,
    parameters: &[(String, String)],
) -> Vec<Vec<String>> {
    let usual = system.start();
    let has_inner = Column::inner(system).any(|it| it.value(&trace.start) != it.value(&usual));
    let layout = TraceColumns::new(system).with_inner(has_inner).with_parameters(parameters);
    let is_usual = parameters.is_empty() && trace.start.parts == usual.parts;
    let moments = std::iter::once(&trace.start).chain(&trace.steps).enumerate();
    let steps = moments.skip(usize::from(is_usual)).map(|(step, moment)| layout.row(step, moment));
    let mut rows: Vec<Vec<String>> = std::iter::once(layout.header()).chain(steps).collect();
    if let Some(index) = trace.returns_to {
        rows.iter_mut().for_each(|row| row.push(String::new()));
        let (last, note) = (rows.len() - 1, rows[0].len() - 1);
        rows[0][note] = "note".to_owned();
        rows[last][note] = format!("goes on with step {}, for ever", index + 1);
    }
    rows
}

/// The rows as CSV.
pub(crate) fn csv(rows: &[Vec<String>]) -> String {
    rows.iter().map(|row| csv_row(row)).collect()
}

/// One line of CSV, with its line end. Every usual separator is quoted, so none is guessed wrongly.
pub(crate) fn csv_row(row: &[String]) -> String {
    let field = |cell: &String| {
        let is_plain = !cell.contains([',', ';', '\t', '|', '"', '\n', '\r']);
        if is_plain { cell.clone() } else { name::quoted(cell) }
    };
    row.iter().map(field).collect::<Vec<_>>().join(",") + "\n"
}
