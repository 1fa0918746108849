//! A program on the released library. It names every public item with its exact signature.

#![expect(clippy::type_complexity, reason = "signatures are spelt out in full")]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::time::Duration;

use table_tools::{
    Diff, Error, Export, ExportFormat, Failure, Finding, Minimized, Options, Report, Run, Severity,
    Simulator, Stages, Suite, Table, TestMethod, Verification, VerifyOptions,
};

use super::{stored, stored_text};

/// Compiles only if each function has the type beside it.
macro_rules! signatures {
    ($($function:expr => $signature:ty;)*) => { $(const _: $signature = $function;)* };
}

/// Compiles only if each type has the traits, and may cross threads.
macro_rules! implement {
    ($($type:ty),*: $($traits:tt)*) => {
        const _: () = {
            const fn has<T: Debug + Send + Sync + Unpin + 'static + $($traits)*>() {}
            $(has::<$type>();)*
        };
    };
}

signatures! {
    Options::new => fn() -> Options;
    Options::set => fn(Options, &str, &str) -> Options;
    Options::param => fn(Options, &str, &str) -> Options;

    Table::open => fn(PathBuf, &Options) -> Result<Table, Error>;
    Table::open => fn(&'static str, &Options) -> Result<Table, Error>;
    Table::from_bytes => fn(&str, Vec<u8>, &Options) -> Result<Table, Error>;
    Table::from_bytes => fn(&str, &'static str, &Options) -> Result<Table, Error>;
    Table::starter => fn(&str) -> Result<Vec<u8>, Error>;
    Table::cells_as_text => fn(PathBuf) -> Result<String, Error>;
    Table::check => fn(&Table) -> Result<Report, Error>;
    Table::annotate => fn(&Table, &Report) -> Result<Vec<u8>, Error>;
    Table::derive => fn(&Table) -> Result<Stages, Failure>;
    Table::diff => fn(&Table, &Table) -> Result<Diff, Error>;
    Table::export => fn(&Table, ExportFormat) -> Result<Export, Failure>;
    Table::minimize => fn(&Table, Duration, fn(usize, usize)) -> Result<Minimized, Failure>;
    Table::run => fn(&Table, &str, Vec<u8>) -> Result<Run, Failure>;
    Table::run_file => fn(&Table, PathBuf) -> Result<Run, Failure>;
    Table::simulator => fn(&Table) -> Result<Simulator, Failure>;
    Table::tests => fn(&Table, TestMethod) -> Result<Suite, Failure>;
    Table::verify => fn(&Table, &VerifyOptions, fn(usize, usize)) -> Result<Verification, Error>;

    Report::findings => fn(&Report) -> &[Finding];
    Report::has_errors => fn(&Report) -> bool;
    Report::states => fn(&Report) -> Option<usize>;
    Report::down_to => fn(&Report, Severity) -> Report;
    Report::to_json => fn(&[Report]) -> String;
    Report::to_github => fn(&Report) -> String;
    Report::summary => fn(&Report) -> String;
    Finding::code => fn(&Finding) -> &'static str;
    Finding::severity => fn(&Finding) -> Severity;
    Finding::message => fn(&Finding) -> &str;
    Finding::help => fn(&Finding) -> &str;
    Severity::name => fn(Severity) -> &'static str;
    Failure::Faulty => fn(Report) -> Failure;
    Failure::Error => fn(Error) -> Failure;

    Stages::report => fn(&Stages) -> &Report;
    Stages::to_file => fn(&Stages, &str) -> Result<Vec<u8>, Error>;
    Diff::is_equivalent => fn(&Diff) -> bool;
    Diff::reports => fn(&Diff) -> [&Report; 2];
    Diff::to_csv => fn(&Diff) -> Result<Option<String>, Error>;
    Diff::to_json => fn(&Diff) -> String;
    Export::bytes => fn(&Export) -> &[u8];
    Export::report => fn(&Export) -> &Report;
    ExportFormat::of_path => fn(PathBuf) -> Option<ExportFormat>;
    Minimized::table => fn(&Minimized) -> &Table;
    Minimized::report => fn(&Minimized) -> &Report;
    Minimized::states => fn(&Minimized) -> usize;
    Minimized::lower_bound => fn(&Minimized) -> usize;
    Minimized::to_json => fn(&Minimized) -> String;
    Minimized::faulty_json => fn(&Report) -> String;

    Run::csv => fn(&Run) -> &str;
    Run::diagram => fn(&Run, ExportFormat) -> Result<String, Error>;
    Run::passed => fn(&Run) -> bool;
    Run::report => fn(&Run) -> &Report;
    Simulator::report => fn(&Simulator) -> &Report;
    Simulator::step => fn(&mut Simulator, &str) -> Result<(), Error>;
    Simulator::steps => fn(&Simulator) -> usize;
    Simulator::rewind => fn(&mut Simulator, usize);
    Simulator::status => fn(&Simulator) -> String;
    Simulator::choices => fn(&Simulator) -> String;
    Simulator::csv_header => fn(&Simulator) -> String;
    Simulator::csv_from => fn(&Simulator, usize) -> String;
    Suite::to_file => fn(&Suite, &str) -> Result<Vec<u8>, Error>;
    Suite::report => fn(&Suite) -> &Report;
    TestMethod::Complete => fn(usize) -> TestMethod;

    VerifyOptions::new => fn() -> VerifyOptions;
    VerifyOptions::require => fn(VerifyOptions, &str) -> VerifyOptions;
    VerifyOptions::time_limit => fn(VerifyOptions, Duration) -> VerifyOptions;
    VerifyOptions::memory_limit => fn(VerifyOptions, u64) -> VerifyOptions;
    VerifyOptions::projection => fn(VerifyOptions, bool) -> VerifyOptions;
    Verification::passed => fn(&Verification) -> bool;
    Verification::report => fn(&Verification) -> &Report;
    Verification::other_findings => fn(&Verification) -> Report;
    Verification::run => fn(&Verification, Option<&str>, ExportFormat) -> Result<Option<String>, Error>;
    Verification::to_json => fn(&Verification) -> String;
}

implement!(Options, VerifyOptions: Clone + Default);
implement!(Table, Export: Clone);
implement!(Report, Stages, Diff, Minimized, Suite, Verification: Clone + Display);
implement!(Run: Display);
implement!(Simulator: Sized);
implement!(Finding: Clone + Eq);
implement!(Error: Clone + Eq + std::error::Error);
implement!(Failure: Clone + From<Error> + std::error::Error);
implement!(Severity: Copy + Ord + Hash);
implement!(ExportFormat: Copy + Eq + Hash);
implement!(TestMethod: Copy + Eq);

type Fallible = Result<(), Box<dyn std::error::Error>>;

fn open(name: &str) -> Result<Table, Error> {
    Table::open(stored("tables").join(name), &Options::new())
}

#[test]
fn a_table_is_opened_and_checked() -> Fallible {
    let report = open("faulty/gap.csv")?.check()?;
    let gap = &report.findings()[0];
    assert_eq!((gap.code(), gap.severity(), report.has_errors()), ("gap", Severity::Error, true));
    assert!(matches!(open("faulty/gap.csv")?.simulator(), Err(Failure::Faulty(_))));
    assert!(matches!(open("features/gate.csv")?.run_file("absent.csv"), Err(Failure::Error(_))));

    let options = Options::new().set("initial", "Warning").param("warning", "1");
    let text = stored_text("tables/features/barrier.csv");
    let barrier = Table::from_bytes("barrier.csv", text, &options)?;
    assert_eq!(barrier.check()?.states(), Some(4));
    assert!(barrier.check()?.down_to(Severity::Error).findings().is_empty());
    assert!(barrier.run("trace.csv", "word,state\n0,Closed\n")?.passed());

    let counter = open("features/counter.csv")?;
    let files: Vec<_> = counter.files().filter_map(Path::file_name).collect();
    assert_eq!(files, ["counter.csv", "stage.csv"]);

    let severities = [Severity::Error, Severity::Warning, Severity::Note];
    assert_eq!(severities.map(Severity::name), ["error", "warning", "note"]);
    assert!(severities.is_sorted());
    Ok(())
}

#[test]
fn every_export_format_keeps_its_name() -> Fallible {
    use ExportFormat::{Csv, Dot, Equations, Html, Kiss2, Markdown, Mermaid, Rust, Smv, Svg, Xlsx};
    let formats = [Csv, Xlsx, Markdown, Kiss2, Rust, Equations, Dot, Mermaid, Svg, Smv, Html];
    let names = "csv xlsx markdown kiss2 rust equations dot mermaid svg smv html".split(' ');
    let all: Vec<(ExportFormat, &'static str)> = ExportFormat::all().collect();
    for (format, name) in formats.into_iter().zip(names) {
        assert!(all.contains(&(format, name)), "{name}");
        assert!(!open("features/stage.csv")?.export(format)?.bytes().is_empty());
    }
    Ok(())
}

#[test]
fn a_table_is_stepped_minimized_proved_and_tested() -> Fallible {
    let gate = open("features/gate.csv")?;
    let mut simulator = gate.simulator()?;
    ["coin", "push", "push"].into_iter().try_for_each(|line| simulator.step(line))?;
    simulator.rewind(2);
    let trace = simulator.csv_header() + &simulator.csv_from(2);
    assert_eq!(trace, "step,Event,state,Action\n2,push,Shut,\"thank, lock\"\n");

    // `minimize` takes a closure that changes what it holds.
    let (detector, mut best) = (open("detector.csv")?, Vec::new());
    let minimized = detector.minimize(Duration::MAX, |_, states| best.push(states))?;
    assert_eq!((minimized.states(), minimized.lower_bound()), (3, 3));
    assert!(detector.diff(minimized.table())?.is_equivalent());

    let verification =
        gate.verify(&VerifyOptions::new().require("never state == Free"), |_, _| ())?;
    let counterexample = verification.run(None, ExportFormat::Csv)?.ok_or("no counterexample")?;
    assert!(!verification.passed() && gate.run("trace.csv", counterexample)?.passed());

    for method in [TestMethod::Tour, TestMethod::Complete(1)] {
        assert!(gate.run("suite.csv", gate.tests(method)?.to_file("csv")?)?.passed());
    }
    Ok(())
}
