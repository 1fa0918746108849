//! What people expect of any command line.

use std::io::{BufRead, BufReader, Read};
use std::sync::mpsc;
use std::time::Duration;

use super::{command, fed, tables};
use crate::support::tabletool;

#[test]
fn every_command_has_examples_and_completions() {
    let help = tabletool(&["--help"]).exits(0).stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names: Vec<&str> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(names.len() > 10, "{help}");
    let script = tabletool(&["completions", "bash"]).exits(0).stdout;
    for name in names.into_iter().filter(|&name| name != "help") {
        let help = tabletool(&[name, "--help"]).exits(0).stdout;
        let examples = help.split_once("Examples:").map(|(_, examples)| examples);
        assert!(examples.is_some_and(|it| it.contains(&format!("tabletool {name}"))), "{help}");
        assert!(script.contains(&format!("tabletool,{name})")), "{name}");
    }
}

#[test]
fn colour_comes_only_when_asked_for() {
    let folder = tables::folder();
    let has_colour = |variables: &[&str]| {
        let mut check = command(&folder, &["check", "draft.csv"]);
        check
            .env_remove("NO_COLOR")
            .env_remove("CLICOLOR_FORCE")
            .envs(variables.iter().map(|name| (name, "1")));
        fed(&mut check, "").stdout.contains('\x1b')
    };
    assert!(!has_colour(&[]));
    assert!(has_colour(&["CLICOLOR_FORCE"]));
    assert!(!has_colour(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn a_closed_pipe_ends_quietly_with_the_tables_status() {
    let folder = tables::folder();
    let calls: [(&[&str], i32); 4] = [
        (&["export", "door.csv", "--to", "rust"], 0),
        (&["check", "draft.csv"], 1),
        (&["check", "door.csv", "--watch"], 0),
        (&["run", "door.csv"], 0),
    ];
    for (args, status) in calls {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = command(&folder, args).stdout(writer).output().unwrap();
        assert_eq!(
            (output.status.code(), &output.stderr[..]),
            (Some(status), &b""[..]),
            "{args:?}"
        );
    }
}

/// Sends each line of a stream, so that a test can wait for one with a time limit.
fn lines_of(stream: impl Read + Send + 'static) -> mpsc::Receiver<String> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(stream).lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
    });
    receiver
}

#[test]
fn watch_checks_again_when_an_included_file_is_saved() {
    let folder = tables::folder().with("pair.csv", "Instance,Table\na,stage.csv\nb,stage.csv\n");
    let mut watch = command(&folder, &["check", "pair.csv", "--watch"]).spawn().unwrap();
    let lines = lines_of(watch.stdout.take().unwrap());
    let verdict = || {
        let mut lines = std::iter::from_fn(|| lines.recv_timeout(Duration::from_secs(30)).ok());
        lines.find(|line| line.contains(": pair.csv: "))
    };
    let first = verdict();
    let _folder = folder.with("stage.csv", "State,count,Next\nLow,1,Low\n");
    let second = verdict();
    watch.kill().and_then(|()| watch.wait()).unwrap();
    assert!(first.unwrap().starts_with("ok"));
    assert!(second.unwrap().starts_with("failed"));
}
