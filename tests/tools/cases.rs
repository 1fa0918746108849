//! Tables with requirements, and our verdicts on them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use table_tests::random::{Design, Features};
use table_tests::rng::Rng;

use crate::sentence::Author;
use crate::support::{Folder, TABLETOOL};
use crate::{design, explore, peer};

/// A random design with random assumptions and requirements. Every fifth may overflow.
/// Only the requirements that are `wanted` are kept.
pub(crate) fn random(seed: u64, folder: &Folder, wanted: fn(&String) -> bool) -> (Design, PathBuf) {
    let design = match seed % 5 {
        0 => Design::table(seed, Features { overflows: true, ..Features::MEMORY }),
        _ => design(seed),
    };
    let (subjects, arithmetic) = (explore::subjects(&design), !seed.is_multiple_of(3));
    let mut author = Author { rng: &mut Rng(!seed), subjects, longest_bound: 5, arithmetic };
    let assumptions = (0..author.rng.below(3)).filter_map(|_| author.assumption());
    let mut sentences: Vec<String> = assumptions.map(|it| format!("assume {it}")).collect();
    sentences.extend((0..30).map(|_| author.requirement().to_string()).filter(wanted));
    let state = design.instances[0].qualified("state");
    sentences.push(format!("never started && rising({state} == Q1)"));
    sentences.push(format!("never ({state} == Q1) for 2"));
    sentences.push(format!("always previous({state}) == {state}"));
    let row = |(text, at): (&String, usize)| format!("r{at},\"{}\"\n", text.replace('"', "\"\""));
    let rows: String = sentences.iter().zip(0..).map(row).collect();
    let path = design.save(&folder.path(""));
    std::fs::write(&path, format!("{}\nId,Requirement\n{rows}", design.files()[0].1)).unwrap();
    (design, path)
}

pub(crate) fn exported(table: &Path, format: &str) -> String {
    Folder::new().tabletool(&["export", table.to_str().unwrap(), "--to", format]).exits(0).stdout
}

/// Whether each requirement holds, by its id, at the model's values of the parameters. `None` if
/// we refuse the assumptions, or give no verdict.
pub(crate) fn our_verdicts(table: &Path, model: &str) -> Option<BTreeMap<String, bool>> {
    let parameters = model.lines().filter_map(|line| line.get(2..)?.strip_prefix(" Parameter "));
    let options = parameters.map(|it| format!("--param={}", it.trim_end_matches(" */")));
    let report = peer::report(TABLETOOL, table, &options.collect::<Vec<_>>());
    let overflows = report["findings"].as_array()?.iter().any(|it| it["code"] == "overflow");
    let verdict = |it: &serde_json::Value| {
        (it["verdict"] != "unknown")
            .then(|| (it["id"].as_str().unwrap().into(), it["verdict"] == "holds"))
    };
    let all = report["requirements"].as_array()?.iter().map(verdict);
    all.chain([Some(("no overflow".into(), !overflows))]).collect()
}
