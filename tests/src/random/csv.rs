//! A design as the files that an engineer would keep.

use super::memory::{Action, Earlier};
use super::{Allowed, Design, Guard, Kind, Next, OutputCell, Rule, Signal, Source, Table};

const VALUE_TERMS: [&str; 2] = ["margin", "spread"];
const CONDITION_TERMS: [&str; 2] = ["safe", "urgent"];

fn text(rows: &[Vec<String>]) -> String {
    let field =
        |field: &String| if field.contains(',') { format!("\"{field}\"") } else { field.clone() };
    rows.iter().map(|row| row.iter().map(field).collect::<Vec<_>>().join(",") + "\n").collect()
}

fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(str::to_owned).to_vec()
}

impl Signal {
    fn declaration(&self, direction: &str) -> Vec<String> {
        let values = match self.kind {
            Kind::Bit => String::new(),
            Kind::Names => self.values.join(", "),
            Kind::Integer => format!("{}..{}", self.values[0], self.values[self.values.len() - 1]),
            Kind::Actions => "ring, log".to_owned(),
        };
        row([&self.name, direction, &values, if direction == "out" { &self.values[0] } else { "" }])
    }

    fn cell(&self, cell: OutputCell) -> String {
        match cell {
            OutputCell::Value(value) => self.values[value].clone(),
            OutputCell::DontCare => if self.kind == Kind::Actions { "*" } else { "-" }.to_owned(),
            OutputCell::Blank => String::new(),
        }
    }
}

impl Table {
    /// The whole file. The list of transitions comes last.
    pub fn csv(&self) -> String {
        let mut rows = vec![
            row(["Setting", "Value"]),
            row(["overlap", if self.first_match_wins { "first" } else { "error" }]),
        ];
        rows.extend(self.otherwise.map(|next| row(["otherwise", &self.target(next, "goto ")])));
        let has_memory = !self.variables.is_empty();
        let for_memory = |cells: Vec<String>| if has_memory { cells } else { Vec::new() };
        if has_memory {
            rows.push(row(["precedence", if self.outer_wins { "outer" } else { "inner" }]));
            rows.push(row(["self", if self.self_reenters { "reenter" } else { "stay" }]));
            rows.extend(self.has_idle_event.then(|| row(["idle", "coin"])));
        }
        rows.extend([Vec::new(), row(["Signal", "Direction", "Values", "Default"])]);
        rows.extend(self.inputs.iter().map(|input| input.declaration("in")));
        rows.extend(self.outputs.iter().map(|output| output.declaration("out")));
        for (signal, variable) in self.declared_variables().zip(&self.variables) {
            rows.push(
                [&signal.declaration("var")[..3], &[signal.values[variable.start].clone()]]
                    .concat(),
            );
        }
        rows.extend(self.terms());

        let names = |is_moore: bool| {
            self.columns(is_moore).map(|output| self.outputs[output].name.clone()).collect()
        };
        rows.extend([
            Vec::new(),
            [
                row(["State", "Parent", "Initial"]),
                for_memory(row(["Entry action", "Exit action"])),
                names(true),
            ]
            .concat(),
        ]);
        for state in &self.states {
            let parent = state.parent.map_or("", |parent| &self.states[parent].name);
            rows.push(
                [
                    row([&state.name, parent, if state.is_initial { "yes" } else { "" }]),
                    for_memory(
                        [&state.entry, &state.exit].map(|it| self.actions_cell("", it)).to_vec(),
                    ),
                    self.cells(&state.outputs, true, &[]),
                ]
                .concat(),
            );
        }
        let inputs = self.inputs.iter().map(|input| input.name.clone()).collect();
        rows.extend([
            Vec::new(),
            [
                row(["State"]),
                inputs,
                row(["Guard", "Next"]),
                names(false),
                for_memory(row(["Priority"])),
            ]
            .concat(),
        ]);
        rows.extend(self.rules.iter().map(|rule| {
            let priority = rule.priority.map(|it| it.to_string()).unwrap_or_default();
            [self.rule(rule), for_memory(vec![priority])].concat()
        }));
        text(&rows)
    }

    /// The address of a rule's `Next` cell in [`Self::csv`].
    pub fn address(&self, rule: usize) -> String {
        let first = self.csv().lines().count() - self.rules.len() + 1;
        format!("{}{}", char::from(b'C' + self.inputs.len() as u8), first + rule)
    }

    /// The block of terms, if there are any. Each stands above those that it uses.
    fn terms(&self) -> Vec<Vec<String>> {
        let values = self.value_terms.iter().map(|term| term.text(&self.names()));
        let conditions = self.condition_terms.iter().map(|term| self.guard(term));
        let terms = VALUE_TERMS.iter().zip(values).chain(CONDITION_TERMS.iter().zip(conditions));
        let mut rows: Vec<_> = terms.map(|(name, definition)| row([name, &definition])).collect();
        if !rows.is_empty() {
            rows.extend([row(["Term", "Definition"]), Vec::new()]);
        }
        rows.reverse();
        rows
    }

    /// What an expression's names stand for.
    fn names(&self) -> Vec<&str> {
        let (inputs, terms) =
            (self.inputs.iter().map(|it| it.name.as_str()), &VALUE_TERMS[..self.value_terms.len()]);
        inputs
            .chain(terms.iter().copied())
            .chain(self.variables.iter().map(|it| it.signal.name.as_str()))
            .collect()
    }

    /// The outputs that have a column among the states, or among the rules.
    fn columns(&self, is_moore: bool) -> impl Iterator<Item = usize> {
        let is_held = |output| self.variables.iter().any(|it| it.output == Some(output));
        (0..self.outputs.len())
            .filter(move |&at| self.outputs[at].is_moore == is_moore && !is_held(at))
    }

    fn cells(&self, cells: &[OutputCell], is_moore: bool, actions: &[Action]) -> Vec<String> {
        let cell = |at: usize| match (self.outputs[at].kind, self.outputs[at].cell(cells[at])) {
            (Kind::Actions, names) => self.actions_cell(&names, actions),
            (_, value) => value,
        };
        self.columns(is_moore).map(cell).collect()
    }

    fn actions_cell(&self, names: &str, actions: &[Action]) -> String {
        let signal = |variable: usize| &self.variables[variable].signal;
        let text = |action: &Action| match *action {
            Action::Named(name) => name.to_owned(),
            Action::Assign(variable, ref value, is_clamped) => {
                let (Signal { name, values, .. }, value) =
                    (signal(variable), value.text(&self.names()));
                match is_clamped {
                    true => format!(
                        "{name} := max({}, min({value}, {}))",
                        values[0],
                        values[values.len() - 1]
                    ),
                    false => format!("{name} = {value}"),
                }
            }
            Action::Add(variable, 1) => format!("{}++", signal(variable).name),
            Action::Add(variable, -1) => format!("{}--", signal(variable).name),
            Action::Add(variable, amount @ 0..) => format!("{} += {amount}", signal(variable).name),
            Action::Add(variable, amount) => format!("{} -= {}", signal(variable).name, -amount),
        };
        let names = (!names.is_empty()).then(|| names.to_owned());
        actions.iter().map(text).chain(names).collect::<Vec<_>>().join("; ")
    }

    fn target(&self, next: Next, goto: &str) -> String {
        match next {
            Next::Goto(state) => format!("{goto}{}", self.states[state].name),
            keyword => format!("{keyword:?}").to_lowercase(),
        }
    }

    fn rule(&self, rule: &Rule) -> Vec<String> {
        let listed = |(input, allowed): (&Signal, &Allowed)| match allowed {
            // Beside patterns, a lone `10` could be bits.
            Allowed::Values(values) if matches!(values[..], [only] if ["10", "11"].contains(&&*input.values[only])) =>
            {
                format!("= {}", input.values[values[0]])
            }
            Allowed::Values(values) => values
                .iter()
                .map(|&value| input.values[value].as_str())
                .collect::<Vec<_>>()
                .join(", "),
            Allowed::Pattern(pattern) => pattern.clone(),
            Allowed::All => "-".to_owned(),
        };
        let guard = if rule.is_else {
            "else".to_owned()
        } else {
            rule.guard.as_ref().map(|guard| self.guard(guard)).unwrap_or_default()
        };
        let state = row([rule.state.map_or("*", |state| &self.states[state].name)]);
        [
            state,
            self.inputs.iter().zip(&rule.inputs).map(listed).collect(),
            vec![guard, self.target(rule.next, "")],
            self.cells(&rule.outputs, false, &rule.actions),
        ]
        .concat()
    }

    fn guard(&self, guard: &Guard) -> String {
        let compared = |input: usize, sign: &str, value: usize| {
            format!("{} {sign} {}", self.inputs[input].name, self.inputs[input].values[value])
        };
        match guard {
            Guard::Is(input, 1) if self.inputs[*input].kind == Kind::Bit => {
                self.inputs[*input].name.clone()
            }
            Guard::Is(input, value) => compared(*input, "==", *value),
            Guard::AtLeast(input, value) => compared(*input, ">=", *value),
            Guard::IsNamed(input, is, value) => {
                compared(*input, if *is { "is" } else { "is not" }, *value)
            }
            Guard::Compare(comparison) => comparison.text(&self.names()),
            Guard::Term(term) => CONDITION_TERMS[*term].to_owned(),
            Guard::Earlier(index) => {
                match (self.earlier[*index].0, self.guard(&self.earlier[*index].1)) {
                    (Earlier::Previous, inner) => format!("previous({inner})"),
                    (Earlier::Rising(word) | Earlier::Falling(word), inner) => {
                        format!("{word}({inner})")
                    }
                    (Earlier::For(steps), inner) => format!("({inner}) for {steps}"),
                }
            }
            Guard::After(steps) => format!("after {steps}"),
            Guard::Not(inner) => format!("!({})", self.guard(inner)),
            Guard::And(a, b) => format!("({}) and ({})", self.guard(a), self.guard(b)),
            Guard::Or(a, b) => format!("{} || {}", self.guard(a), self.guard(b)),
        }
    }
}

impl Design {
    /// Each file's name and text. The first is the one to open.
    pub fn files(&self) -> Vec<(String, String)> {
        let own = format!("{}.csv", self.name);
        if self.instances[0].name.is_empty() {
            return vec![(own, self.tables[0].csv())];
        }
        let file = |table: usize| format!("{}-{table}.csv", self.name);
        let mut rows = vec![row(["Instance", "Table"])];
        rows.extend(
            self.instances.iter().map(|instance| row([&instance.name, &file(instance.table)])),
        );
        rows.extend([Vec::new(), row(["Connect", "To", "Delay"])]);
        for instance in &self.instances {
            for (source, input) in instance.sources.iter().zip(&self.tables[instance.table].inputs)
            {
                if let Source::Output(source, output, delayed) = *source {
                    let source = &self.instances[source];
                    let from = source.qualified(&self.tables[source.table].outputs[output].name);
                    rows.push(row([
                        &from,
                        &instance.qualified(&input.name),
                        if delayed { "" } else { "0" },
                    ]));
                }
            }
        }
        let tables =
            self.tables.iter().enumerate().map(|(index, table)| (file(index), table.csv()));
        [(own, text(&rows))].into_iter().chain(tables).collect()
    }

    /// Writes the files into a folder, and returns the path of the one to open.
    pub fn save(&self, folder: &std::path::Path) -> std::path::PathBuf {
        for (name, text) in self.files() {
            std::fs::write(folder.join(name), text).expect("the folder can be written to");
        }
        folder.join(format!("{}.csv", self.name))
    }

    /// A trace of these words, with the states and outputs that the interpreter expects.
    pub fn trace(&self, words: &[Vec<usize>]) -> String {
        let mut header: Vec<String> = self.inputs.iter().map(|input| input.name.clone()).collect();
        header.extend(self.instances.iter().map(|instance| instance.qualified("state")));
        let tables = || self.instances.iter().map(|instance| &self.tables[instance.table]);
        for (instance, table) in self.instances.iter().zip(tables()) {
            header.extend(table.declared_variables().map(|it| instance.qualified(&it.name)));
        }
        for (instance, table) in self.instances.iter().zip(tables()) {
            header.extend(table.outputs.iter().map(|it| instance.qualified(&it.name)));
        }
        let mut rows = vec![header];
        let mut now = self.start();
        for word in words {
            now = self.step(&now, word);
            let mut row: Vec<String> = self
                .inputs
                .iter()
                .zip(word)
                .map(|(input, &value)| input.values[value].clone())
                .collect();
            let instances = || tables().zip(&now.instances);
            row.extend(instances().map(|(table, now)| table.states[now.state].name.clone()));
            let variables =
                instances().flat_map(|(table, now)| table.declared_variables().zip(&now.variables));
            let outputs =
                instances().flat_map(|(table, now)| table.outputs.iter().zip(&now.outputs));
            row.extend(variables.chain(outputs).map(|(it, &value)| it.values[value].clone()));
            rows.push(row);
        }
        text(&rows)
    }
}
