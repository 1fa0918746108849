//! Reads the tables of a system's instances.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Design, Loader, Wanted};
use crate::model::{Code, Error, Finding, limits};
use crate::read::{Instance, Mention, Parameter, Request, Settings, Wiring};
use crate::system;

impl Loader {
    /// Fills in the system, parameters and findings of a design that has instances.
    pub(super) fn assemble(
        &mut self,
        design: &mut Design,
        wiring: &Wiring,
        settings: &Settings,
        outer: &Wanted,
    ) -> Result<(), Error> {
        let mut members = Vec::new();
        let mut reported: HashSet<_> = HashSet::new();
        for instance in &wiring.instances {
            let inner = match self.wanted(instance, settings, outer) {
                Ok(wanted) => Some(self.included(wanted)?),
                Err(finding) => {
                    design.findings.push(*finding);
                    None
                }
            };
            if let Some(inner) = &inner {
                self.count(inner.system.as_ref().map_or(1, |system| system.parts.len()))?;
                design.findings.extend(unknown_arguments(instance, inner));
                let qualified = |parameter: &Parameter| Parameter {
                    name: format!("{}.{}", instance.name.name, parameter.name),
                    ..parameter.clone()
                };
                design.parameters.extend(inner.parameters.iter().map(qualified));
                if !design.included.iter().any(|known| Arc::ptr_eq(known, inner)) {
                    let is_new = |finding: &&Finding| {
                        reported.insert((
                            finding.code,
                            finding.message.clone(),
                            finding.places.clone(),
                        ))
                    };
                    design.findings.extend(inner.findings.iter().filter(is_new).cloned());
                    design.included.push(Arc::clone(inner));
                }
            }
            members.push(inner);
        }
        let members: Vec<_> = members
            .iter()
            .map(|inner| inner.as_ref().and_then(|inner| inner.system.as_ref()))
            .collect();
        let system =
            system::link(&design.name, wiring, &members, settings.cycle, &mut design.findings);
        design.system = system.filter(|_| !design.findings.iter().any(Finding::is_error));
        Ok(())
    }

    fn count(&mut self, parts: usize) -> Result<(), Error> {
        self.instances += parts;
        if self.instances > limits::INSTANCES * self.open.len().max(4) || parts > limits::INSTANCES
        {
            return Err(Error::new(format!(
                "the system is past the limit of {} instances",
                limits::INSTANCES
            )));
        }
        Ok(())
    }

    /// Finds the table that a row names: a sheet of this workbook, or else a file beside it.
    fn wanted(
        &mut self,
        instance: &Instance,
        settings: &Settings,
        outer: &Wanted,
    ) -> Result<Wanted, Box<Finding>> {
        let Mention { name, place } = &instance.table;
        let fault = |message: String, help: &str| {
            Box::new(Finding::new(Code::BadValue, message, help).at(*place))
        };
        let own = Arc::clone(self.sources.file_of(place.sheet));
        let sheet = own.sheet_named(name);
        let file = match (sheet, &own.path) {
            (Some(_), _) => own,
            (None, Some(_)) => {
                let help = "name a sheet of this workbook, or a file beside it with its extension";
                self.file_beside(&own, name, None)
                    .map_err(|error| fault(format!("the table cannot be read: {error}"), help))?
            }
            (None, None) => {
                return Err(fault(
                    format!("there is no sheet \"{name}\""),
                    "a table in memory can include only its own sheets",
                ));
            }
        };
        let is_open = self
            .open
            .iter()
            .any(|(other, other_sheet)| Arc::ptr_eq(other, &file) && *other_sheet == sheet)
            || sheet == Some(place.sheet);
        if is_open {
            return Err(fault(
                format!("\"{name}\" would include itself"),
                "a system cannot be an instance in itself, directly or through others",
            ));
        }
        if self.open.len() >= limits::NESTING {
            return Err(fault(
                format!("systems are nested past the limit of {} levels", limits::NESTING),
                "flatten some levels",
            ));
        }
        let prefix = format!("{}.", instance.name.name);
        let own =
            instance.arguments.iter().map(|(name, values)| (name.name.clone(), values.clone()));
        let given = outer.request.parameters.iter().filter_map(|(name, values)| {
            Some((name.strip_prefix(&prefix)?.to_owned(), values.clone()))
        });
        let request = Request {
            sheet,
            settings: self.settings.handed_down(),
            inherited: settings.handed_down(),
            parameters: own.chain(given).collect(),
        };
        Ok(Wanted { file, request })
    }

    /// Instances of one table with the same values share its design.
    fn included(&mut self, wanted: Wanted) -> Result<Arc<Design>, Error> {
        let is_same = |other: &Wanted| {
            Arc::ptr_eq(&other.file, &wanted.file) && other.request == wanted.request
        };
        if let Some((_, design)) = self.loaded.iter().find(|(other, _)| is_same(other)) {
            return Ok(Arc::clone(design));
        }
        let design = Arc::new(self.design(&wanted)?);
        self.loaded.push((wanted, Arc::clone(&design)));
        Ok(design)
    }
}

fn unknown_arguments<'a>(
    instance: &'a Instance,
    inner: &'a Design,
) -> impl Iterator<Item = Finding> + 'a {
    let is_unknown = |name: &&Mention| {
        !inner.parameters.iter().any(|parameter| parameter.name.eq_ignore_ascii_case(&name.name))
    };
    instance.arguments.iter().map(|(name, _)| name).filter(is_unknown).map(
        |Mention { name, place }| {
            let message =
                format!("the table \"{}\" has no parameter \"{name}\"", instance.table.name);
            Finding::new(Code::BadValue, message, inner.parameter_help(name)).at(*place)
        },
    )
}
