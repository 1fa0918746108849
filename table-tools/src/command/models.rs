//! The built system with its requirements, as a model for another prover.

use super::proofs::included;
use super::{Built, Export, Failure, Table};
use crate::emit::{aiger, lustre, smv, uppaal};
use crate::model::{Code, Finding, Program};
use crate::read::Requirement;
use crate::system::System;
use crate::verify::observer::Observer;
use crate::verify::{self, Assumed, Assumption, Scope, Sentence};

/// A system and its sentences. `no overflow` is among them if an assignment needs that proof.
pub(super) struct Specified {
    /// It has the monitors that the sentences need.
    pub(super) system: System,
    pub(super) sentences: Vec<(Requirement, Sentence)>,
}

impl Specified {
    /// The assumptions on each step. Those of fairness change no verdict on a safety requirement.
    pub(super) fn assumptions(&self) -> Vec<(&Requirement, &Assumption)> {
        let on_steps = self.sentences.iter().filter_map(|(row, sentence)| match sentence {
            Sentence::Assumption(it) if matches!(it.kind, Assumed::Steps(_)) => Some((row, it)),
            _ => None,
        });
        on_steps.collect()
    }

    /// The observer of each safety requirement, and the other requirements.
    pub(super) fn observers(&self) -> (Vec<(&Requirement, Observer)>, Vec<&Requirement>) {
        let (mut observers, mut others) = (Vec::new(), Vec::new());
        for (row, sentence) in &self.sentences {
            let Sentence::Claim(claim) = sentence else { continue };
            match Observer::against(&claim.formula).filter(|_| !claim.starts_anywhere()) {
                Some(observer) => observers.push((row, observer)),
                None => others.push(row),
            }
        }
        (observers, others)
    }
}

impl Table {
    pub(super) fn specified(&self) -> Result<Specified, Failure> {
        let Built { system, .. } = self.built()?;
        let written = self.design.system.as_ref().unwrap_or(&system);
        let scope = Scope::new(&system, written, &self.design.parameters, &self.design.terms);
        let has_risks =
            system.parts.iter().any(|it| !Program::of(&it.automaton).at_risk().is_empty());
        let text = "no overflow".to_owned();
        let in_range =
            has_risks.then(|| Requirement { id: text.clone(), text, note: None, place: None });
        let (mut sentences, mut slips) = (Vec::new(), Vec::new());
        for row in self.design.requirements.iter().chain(&in_range) {
            match verify::parse(row, &scope) {
                Ok(sentence) => sentences.push((row.clone(), sentence)),
                Err(slip) => slips.push(slip),
            }
        }
        if !slips.is_empty() {
            return Err(Failure::Faulty(self.report(slips)));
        }
        Ok(Specified { system: scope.system().unwrap_or_else(|| system.clone()), sentences })
    }

    /// The requirements of included tables, named as `verify` names them. Each is about its table by
    /// itself, so no model of the system holds it.
    fn of_included(&self) -> Vec<Requirement> {
        let mut rows: Vec<Requirement> = Vec::new();
        for design in included(&self.design) {
            for row in design.requirements.iter().filter(|row| !verify::is_assumption(row)) {
                if rows.iter().all(|known| known.place != row.place) {
                    let id = format!("{}.{}", design.name, row.id);
                    rows.push(Requirement { id, ..row.clone() });
                }
            }
        }
        rows
    }

    /// An export that warns of the requirements which its format cannot state, and of those of
    /// included tables.
    pub(super) fn model(&self, bytes: Vec<u8>, left_out: &[&Requirement], format: &str) -> Export {
        let warning = |row: &&Requirement| {
            let message =
                format!("requirement \"{}\" is left out, as {format} cannot state it", row.id);
            let help = "`tabletool verify` proves it, and `--to smv` exports it";
            Finding::new(Code::LeftOut, message, help).at_all(row.place)
        };
        let apart = |row: Requirement| {
            let message = format!(
                "requirement \"{}\" is left out, as it is about one table by itself",
                row.id
            );
            Finding::new(Code::LeftOut, message, "export that table too").at_all(row.place)
        };
        let warnings =
            left_out.iter().map(warning).chain(self.of_included().into_iter().map(apart));
        Export { bytes, report: self.report(warnings.collect()) }
    }

    pub(super) fn smv(&self) -> Result<Export, Failure> {
        let Specified { system, sentences } = self.specified()?;
        let model = smv::SmvModel {
            system: &system,
            sources: &self.sources,
            parameters: &self.design.parameters,
            sentences: sentences.iter().map(|(row, sentence)| (row, sentence.clone())).collect(),
        };
        Ok(self.model(model.to_string().into(), &[], "SMV"))
    }

    pub(super) fn aiger(&self) -> Result<Export, Failure> {
        let specified = self.specified()?;
        let (observers, left_out) = specified.observers();
        let bytes =
            aiger::write(&specified.system, &specified.assumptions(), &observers, &left_out);
        Ok(self.model(bytes, &left_out, "AIGER"))
    }

    pub(super) fn lustre(&self) -> Result<Export, Failure> {
        let specified = self.specified()?;
        let (observers, left_out) = specified.observers();
        let design = (&specified.system, &self.sources, &self.design.parameters[..]);
        let apart = self.of_included();
        let absent = Vec::from_iter(left_out.iter().copied().chain(&apart));
        let text = lustre::write(design, &specified.assumptions(), &observers, &absent);
        Ok(self.model(text.into(), &left_out, "Lustre"))
    }

    pub(super) fn uppaal(&self) -> Result<Export, Failure> {
        let Specified { system, sentences } = self.specified()?;
        let design = (&system, &self.sources, &self.design.parameters[..]);
        match uppaal::write(design, &sentences, &self.of_included()) {
            Ok((text, left_out)) => Ok(self.model(text.into(), &left_out, "UPPAAL")),
            Err(errors) => Err(Failure::Faulty(self.report(errors))),
        }
    }
}
