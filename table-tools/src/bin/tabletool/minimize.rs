//! `tabletool minimize`.

use crate::args::Input;
use crate::outcome::{Outcome, Stop};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
}

pub(crate) fn run(args: &Args) -> Outcome {
    args.input.open()?;
    Err(Stop::Refused("not built yet".to_owned()))
}
