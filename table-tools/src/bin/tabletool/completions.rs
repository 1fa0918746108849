//! `tabletool completions`.

use clap_complete::Shell;

use crate::outcome::{CommandResult, Status};
use crate::print;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  source <(tabletool completions bash)
  tabletool completions fish > ~/.config/fish/completions/tabletool.fish
  tabletool completions powershell | Out-String | Invoke-Expression")]
pub(crate) struct Args {
    /// The shell that is to complete commands and options
    shell: Shell,
}

pub(crate) fn run(args: &Args, mut command: clap::Command) -> CommandResult {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "tabletool", &mut script);
    print::result(script).map(|()| Status::Fine)
}
