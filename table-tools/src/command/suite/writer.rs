//! Cases as the rows of a trace table, with what must be seen and the cells that are covered.

use crate::compare::suite::Expected;
use crate::model::Value;
use crate::read::Sources;
use crate::report::fired_text;
use crate::system::{Moment, System};
use crate::trace::{self, Coverage, TraceColumns};

/// The rows so far, under their header.
pub(crate) struct CaseWriter<'a> {
    sources: &'a Sources,
    system: &'a System,
    layout: TraceColumns<'a>,
    has_parameters: bool,
    cases: usize,
    pub(super) steps: usize,
    pub(super) expected: Expected<'a>,
    pub(super) coverage: Coverage,
    pub(crate) rows: Vec<Vec<String>>,
}

impl<'a> CaseWriter<'a> {
    /// Each case begins by giving `parameters`, if there are any.
    pub(crate) fn new(
        sources: &'a Sources,
        system: &'a System,
        parameters: &'a [(String, String)],
    ) -> Self {
        let expected = Expected::of(system);
        let layout = TraceColumns::new(system)
            .keeping(|column| expected.columns.contains(&column))
            .with_parameters(parameters);
        let rows = vec![row("case".to_owned(), layout.header(), "covers".to_owned())];
        Self {
            sources,
            system,
            layout,
            has_parameters: !parameters.is_empty(),
            steps: 0,
            cases: 0,
            expected,
            coverage: Coverage::new(system),
            rows,
        }
    }

    /// A case that starts in the initial state.
    pub(crate) fn add<'w>(&mut self, words: impl Iterator<Item = &'w Vec<Value>>) {
        self.cases += 1;
        let mut moment = self.system.start();
        self.coverage.add(&moment);
        if self.has_parameters {
            self.rows.push(row(
                self.cases.to_string(),
                self.layout.row_expecting(0, &moment, |_| false),
                String::new(),
            ));
        }
        for (step, word) in (1..).zip(words) {
            moment = self.system.step(&moment, word.clone());
            self.coverage.add(&moment);
            self.steps += 1;
            self.add_step(step, &moment);
        }
    }

    fn add_step(&mut self, step: usize, moment: &Moment) {
        let parts = self.system.parts.iter().zip(&moment.parts);
        let fired: Vec<_> =
            parts.filter_map(|(part, it)| Some((part.fired(it)?, &it.variables[..]))).collect();
        let answers = self.expected.columns.iter().zip(self.expected.answer(&fired));
        let open: Vec<_> =
            answers.filter(|(_, value)| value.is_none()).map(|(&column, _)| column).collect();
        let cells = self.layout.row_expecting(step, moment, |column| !open.contains(&column));
        let covers: Vec<String> = fired.iter().map(|it| fired_text(self.sources, it.0)).collect();
        self.rows.push(row(self.cases.to_string(), cells, trace::cell_text(&covers.join("; "))));
    }
}

fn row(case: String, cells: Vec<String>, covers: String) -> Vec<String> {
    std::iter::once(case).chain(cells).chain([covers]).collect()
}
