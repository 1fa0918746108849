//! The page's findings, diagrams and requirements.

use super::sheets::Sheets;
use super::{Figure, Proof, Section};
use crate::emit::diagram::escaped;
use crate::model::{Finding, name};
use crate::report::counted;

/// Findings that are listed; all are marked in the table.
const MOST_FINDINGS: usize = 500;

fn evidence(text: &str) -> String {
    if text.is_empty() {
        String::new()
    } else {
        format!("<pre tabindex=\"0\">{}</pre>", escaped(text))
    }
}

pub(super) fn findings(findings: &[Finding], sheets: &Sheets<'_>) -> Section {
    let item = |finding: &Finding| {
        let severity = finding.severity.name();
        format!(
            "<article class=\"{severity}\"><h3><span class=\"tag\">{severity}: {}</span> {}</h3>\n\
             <p>{}</p>{}<p>{}</p></article>\n",
            finding.code(),
            escaped(&finding.message),
            name::abridged(finding.places.iter().map(|&place| sheets.link(place)), ", "),
            evidence(&finding.details.join("\n")),
            escaped(&finding.help),
        )
    };
    let mut body: String = findings.iter().take(MOST_FINDINGS).map(item).collect();
    if findings.is_empty() {
        body += "<p>None.</p>\n";
    } else if findings.len() > MOST_FINDINGS {
        body +=
            &format!("<p>And {}.</p>\n", counted(findings.len() - MOST_FINDINGS, "more finding"));
    }
    Section { id: "findings", title: "Findings", body }
}

pub(super) fn figures(figures: &[Figure]) -> Section {
    let figure = |figure: &Figure| {
        let title = escaped(&figure.title);
        let heading = if title.is_empty() { String::new() } else { format!("<h3>{title}</h3>") };
        match &figure.picture {
            Ok(svg) => format!(
                "<figure>{heading}<label><input type=\"checkbox\"> Full size</label>\
                 <div class=\"scroll\" tabindex=\"0\" role=\"img\" \
                 aria-label=\"Diagram {title}\">\n{}</div></figure>\n",
                svg.text
            ),
            Err(error) => format!(
                "<figure>{heading}<p>Not drawn: {}.</p></figure>\n",
                escaped(&error.to_string())
            ),
        }
    };
    let body: String = figures.iter().map(figure).collect();
    let body =
        if body.is_empty() { body } else { format!("<div class=\"figures\">\n{body}</div>\n") };
    Section { id: "diagram", title: "Diagram", body }
}

pub(super) fn requirements(proofs: &[Proof<'_>], sheets: &Sheets<'_>) -> Section {
    let item = |(index, proof): (usize, &Proof<'_>)| {
        let (id, verdict) = (escaped(&proof.id), proof.verdict);
        let replay = proof.run.map(|_| {
            let what = if verdict == "holds" { "witness" } else { "counterexample" };
            format!(
                "<button type=\"button\" data-replay=\"{index}\" hidden>\
                 Replay the {what} of {id}</button>"
            )
        });
        format!(
            "<article class=\"{verdict}\"><h3><span class=\"tag\">{verdict}</span> {id}: {}</h3>\n\
             <p>{} {}</p>{}{}</article>\n",
            escaped(&proof.row.text),
            proof.row.place.map(|place| sheets.link(place)).unwrap_or_default(),
            escaped(proof.row.note.as_deref().unwrap_or_default()),
            evidence(&proof.details),
            replay.unwrap_or_default(),
        )
    };
    Section {
        id: "requirements",
        title: "Requirements",
        body: proofs.iter().enumerate().map(item).collect(),
    }
}
