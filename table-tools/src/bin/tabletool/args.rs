//! The arguments that commands share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{ValueEnum, ValueHint};
use table_tools::{Error, Options, Table};

// `FILE`, `--set` and `--param`. A doc comment here would become each command's description.
#[derive(clap::Args)]
pub(crate) struct Input {
    /// The table: a workbook, CSV, TSV, Markdown, KISS2 or DOT
    #[arg(value_hint = ValueHint::FilePath)]
    pub(crate) file: PathBuf,
    #[command(flatten)]
    pub(crate) overrides: Overrides,
}

// `--set` and `--param`.
#[derive(clap::Args)]
pub(crate) struct Overrides {
    /// Override a setting, such as otherwise=stay
    #[arg(long, value_name = "KEY=VALUE", value_parser = pair, display_order = 100)]
    set: Vec<(String, String)>,
    /// Give a parameter this value
    #[arg(long, value_name = "NAME=VALUE", value_parser = pair, display_order = 101)]
    param: Vec<(String, String)>,
}

/// The value of `--format`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    #[default]
    Text,
    Json,
}

impl Input {
    pub(crate) fn open(&self) -> Result<Table, Error> {
        self.overrides.open(&self.file)
    }
}

impl Overrides {
    pub(crate) fn open(&self, file: &Path) -> Result<Table, Error> {
        Table::open(file, &self.options())
    }

    pub(crate) fn options(&self) -> Options {
        let options = self.set.iter().fold(Options::new(), |all, (key, value)| all.set(key, value));
        self.param.iter().fold(options, |all, (name, value)| all.param(name, value))
    }
}

/// The parser of a time limit.
pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or("write a number of seconds, such as 10 or 0.5")
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write a name, `=` and a value")?;
    Ok((key.trim().to_owned(), value.trim().to_owned()))
}
