//! A system and its requirements as a NuSMV model, so that every proof can be repeated there.
//!
//! A state of the model is a moment: the word just read, the states entered and the outputs
//! returned. Each table is a module whose parameters are what it reads in the step under way.

mod arithmetic;
mod formula;
mod names;
mod table;

use std::collections::{BTreeSet, HashSet};
use std::fmt;

use names::{comment, identifier, kind, literal};

use crate::analyze::Automaton;
use crate::model::{Domain, Expr, Program, Value};
use crate::read::{Parameter, Requirement, Sources};
use crate::system::{Conversion, Feed, Monitor, Part, Source, System};
use crate::verify::{Assumed, Probe, Sentence};

/// `Display` writes the model.
pub(crate) struct SmvModel<'a> {
    pub(crate) system: &'a System,
    pub(crate) sources: &'a Sources,
    pub(crate) parameters: &'a [Parameter],
    pub(crate) sentences: Vec<(&'a Requirement, Sentence)>,
}

impl fmt::Display for SmvModel<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "-- {}, written by tabletool.", comment(&self.system.name))?;
        writeln!(
            f,
            "-- Prefixes: i_ input, o_ output, p_ instance, s_ state, v_ value, r_ requirement."
        )?;
        if self.system.parts.iter().any(|part| part.automaton.declared_variables().next().is_some())
        {
            writeln!(f, "-- The prefix x_ marks a variable.")?;
        }
        for parameter in self.parameters {
            writeln!(f, "-- Parameter {} = {}", comment(&parameter.name), parameter.value())?;
        }
        let probes = self.probes();
        let mut tables: Vec<&Automaton> = Vec::new();
        for part in &self.system.parts {
            if !tables.iter().any(|table| table.is_same(&part.automaton)) {
                tables.push(&part.automaton);
                let is_asked = |probe: fn(usize) -> Probe| probes.contains(&probe(0));
                let module = table::Module {
                    name: module_name(&tables, &part.automaton),
                    table: &part.automaton,
                    program: Program::of(&part.automaton),
                    sources: self.sources,
                    starts_anywhere: self.starts_anywhere(),
                    tells_moves: is_asked(Probe::Moved),
                    tells_forbidden: is_asked(Probe::Forbidden),
                    tells_overflow: probes.iter().any(|it| matches!(it, Probe::Overflow(..))),
                };
                write!(f, "\n{module}")?;
            }
        }
        writeln!(f, "\nMODULE main")?;
        self.variables(f, &tables, &probes)?;
        self.start(f, &probes)?;
        self.monitors(f)?;
        self.requirements(f)
    }
}

impl SmvModel<'_> {
    /// What the sentences observe, in a fixed order.
    fn probes(&self) -> BTreeSet<Probe> {
        let formulas = self.sentences.iter().map(|(_, sentence)| match sentence {
            Sentence::Claim(claim) => &claim.formula,
            Sentence::Assumption(assumption) => &assumption.formula,
        });
        let remembered = self.system.monitors.iter().flat_map(|it| it.next.signals());
        formulas.flat_map(|formula| formula.probes()).chain(remembered).collect()
    }

    fn starts_anywhere(&self) -> bool {
        let is_recovery = |sentence: &Sentence| matches!(sentence, Sentence::Claim(claim) if claim.starts_anywhere());
        self.sentences.iter().any(|(_, sentence)| is_recovery(sentence))
    }

    /// The connected inputs that sentences name, each of which needs a variable to remember it.
    fn observed_feeds(
        &self,
        probes: &BTreeSet<Probe>,
    ) -> impl Iterator<Item = (Probe, &Part, usize)> {
        probes.iter().filter_map(|&probe| match probe {
            Probe::Fed(part, input) => Some((probe, &self.system.parts[part], input)),
            _ => None,
        })
    }

    fn variables(
        &self,
        f: &mut fmt::Formatter<'_>,
        tables: &[&Automaton],
        probes: &BTreeSet<Probe>,
    ) -> fmt::Result {
        if self.starts_anywhere() {
            writeln!(f, "FROZENVAR\n  anywhere : boolean; -- the run may start in any state")?;
        }
        writeln!(f, "VAR\n  started : boolean;")?;
        let mut declared = vec![false; self.system.inputs.len()];
        let mut declare = |f: &mut fmt::Formatter<'_>, input: usize| match std::mem::replace(
            &mut declared[input],
            true,
        ) {
            true => Ok(()),
            false => writeln!(
                f,
                "  {} : {};",
                self.variable(Probe::Input(input)),
                kind(&self.system.inputs[input].domain)
            ),
        };
        // NuSMV orders its variables as they are declared, so each input stands by its reader.
        for part in &self.system.parts {
            let mut arguments: Vec<String> =
                Vec::from_iter(self.starts_anywhere().then(|| "anywhere".to_owned()));
            for (input, feed) in part.feeds.iter().enumerate() {
                if let Source::Input(outer) = feed.source {
                    declare(f, outer)?;
                }
                arguments.push(self.delivered(feed, &part.automaton.alphabet[input].domain));
            }
            let arguments = if arguments.is_empty() {
                String::new()
            } else {
                format!("({})", arguments.join(", "))
            };
            writeln!(
                f,
                "  {} : {}{arguments};",
                instance(part),
                module_name(tables, &part.automaton)
            )?;
        }
        (0..self.system.inputs.len()).try_for_each(|input| declare(f, input))?;
        for (probe, part, input) in self.observed_feeds(probes) {
            writeln!(
                f,
                "  {} : {};",
                self.variable(probe),
                kind(&part.automaton.alphabet[input].domain)
            )?;
        }
        Ok(())
    }

    fn start(&self, f: &mut fmt::Formatter<'_>, probes: &BTreeSet<Probe>) -> fmt::Result {
        writeln!(f, "ASSIGN\n  init(started) := FALSE;\n  next(started) := TRUE;")?;
        for (probe, part, input) in self.observed_feeds(probes) {
            let (name, signal) = (self.variable(probe), &part.automaton.alphabet[input]);
            if signal.domain.last() == 0 {
                continue;
            }
            writeln!(f, "  init({name}) := {};", literal(&signal.domain, signal.default()))?;
            writeln!(
                f,
                "  next({name}) := {};",
                self.delivered(&part.feeds[input], &signal.domain)
            )?;
        }
        let inputs = self.system.inputs.iter().enumerate();
        let inputs = inputs.map(|(input, signal)| (self.variable(Probe::Input(input)), signal));
        for (name, signal) in inputs.clone() {
            writeln!(f, "INIT {name} = {}", literal(&signal.domain, signal.default()))?;
        }
        for (name, signal) in inputs.filter(|(_, signal)| names::is_word(&signal.domain)) {
            writeln!(f, "INVAR {name} <= {}", literal(&signal.domain, signal.domain.last()))?;
        }
        Ok(())
    }

    /// What `previous` and `for` in the requirements need to know of earlier moments.
    fn monitors(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, Monitor { signal, starts_as, next }) in self.system.monitors.iter().enumerate()
        {
            let (name, domain) = (self.variable(Probe::Monitor(index)), &signal.domain);
            let is = |name: &str, number| {
                arithmetic::equals((name, domain), number, |it| self.operand(it))
            };
            let start =
                starts_as.map_or(Expr::Number(0), |it| Expr::Variable(it.variable(self.system)));
            writeln!(f, "{} -- {}", names::declaration(&name, domain), comment(&signal.name))?;
            writeln!(
                f,
                "INIT {}{}",
                if self.starts_anywhere() { "anywhere | " } else { "" },
                is(&name, &start)
            )?;
            writeln!(f, "TRANS {}", is(&format!("next({name})"), next))?;
        }
        Ok(())
    }

    /// What a connection delivers in the step under way, as a value of `domain`.
    fn delivered(&self, feed: &Feed, domain: &Domain) -> String {
        let source = Probe::of(feed.source, self.system);
        let sent = match feed.source {
            Source::Output { delayed: true, .. } => self.variable(source),
            _ => format!("next({})", self.variable(source)),
        };
        let Some(from) =
            source.signal(self.system).map(|signal| &signal.domain).filter(|&from| from != domain)
        else {
            return sent;
        };
        match (&feed.conversion, source.given_values(self.system)) {
            (&Conversion::Offset(offset), None) if names::is_word(from) => {
                format!("resize({sent}, {}) + {}", names::width(domain), literal(domain, offset))
            }
            (conversion, given) => {
                let values: Vec<Value> =
                    given.map_or_else(|| (0..=from.last()).collect(), Vec::from_iter);
                let arm = |(index, &value): (usize, &Value)| {
                    let test = if index + 1 == values.len() {
                        "TRUE".to_owned()
                    } else {
                        format!("{sent} = {}", literal(from, value))
                    };
                    format!("{test} : {}; ", literal(domain, conversion.apply(value)))
                };
                format!("case {}esac", values.iter().enumerate().map(arm).collect::<String>())
            }
        }
    }

    fn requirements(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut taken = HashSet::new();
        for (row, sentence) in &self.sentences {
            writeln!(f, "\n-- {}: {}", comment(&row.id), comment(&row.text))?;
            match sentence {
                Sentence::Assumption(assumption) => match &assumption.kind {
                    Assumed::Often(goal) => writeln!(f, "FAIRNESS {}", self.formula(goal, false))?,
                    Assumed::Steps(conditions) => {
                        for condition in conditions {
                            writeln!(f, "TRANS {}", self.formula(condition, true))?;
                        }
                    }
                },
                Sentence::Claim(claim) => {
                    let mut name = identifier("r", &row.id);
                    while !taken.insert(name.clone()) {
                        name += "$";
                    }
                    let is_usual = self.starts_anywhere() && !claim.starts_anywhere();
                    let guard = if is_usual { "!anywhere -> " } else { "" };
                    writeln!(
                        f,
                        "CTLSPEC NAME {name} := {guard}{};",
                        self.formula(&claim.formula, false)
                    )?;
                }
            }
        }
        Ok(())
    }
}

fn instance(part: &Part) -> String {
    if part.name.is_empty() { "table".to_owned() } else { identifier("p", &part.name) }
}

/// Numbered, as one table read with two sets of parameter values is two modules.
fn module_name(tables: &[&Automaton], table: &Automaton) -> String {
    let number = tables.iter().take_while(|other| !other.is_same(table)).count() + 1;
    identifier(&format!("t{number}"), &table.name)
}
