//! Runs the examples of the README and the manual.
//!
//! A fenced block whose info string ends in a file name is that file. A `console` block is run in a
//! folder with the page's files so far and `tables/`; `...` in its output stands for any lines.

mod layers;

use std::path::{Path, PathBuf};

use table_tests::root;

use crate::railway::copy;
use crate::support::Folder;

fn pages() -> Vec<PathBuf> {
    let docs = std::fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut pages: Vec<PathBuf> =
        docs.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect();
    pages.push(root().join("README.md"));
    pages.sort();
    pages
}

/// Each fenced block's info string and text.
fn blocks(page: &str) -> Vec<(&str, String)> {
    let mut lines = page.lines();
    let mut blocks = Vec::new();
    while let Some(info) = lines.find_map(|line| line.strip_prefix("```")) {
        blocks.push((
            info,
            lines
                .by_ref()
                .take_while(|line| *line != "```")
                .map(|line| format!("{line}\n"))
                .collect(),
        ));
    }
    blocks
}

/// Splits a command as a shell would, as far as quotes go.
fn words(command: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for c in command.chars() {
        match c {
            '"' | '\'' if quote.is_none() => quote = Some(c),
            _ if quote == Some(c) => quote = None,
            ' ' if quote.is_none() => words.push(String::new()),
            _ => words.last_mut().unwrap().push(c),
        }
    }
    words
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((&"...", rest)) => {
            (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..]))
        }
        Some((line, rest)) => {
            printed.first().is_some_and(|first| first.trim_end() == line.trim_end())
                && matches(rest, &printed[1..])
        }
    }
}

/// How many commands ran, and those that printed something else.
fn run(page: &Path) -> (usize, Vec<String>) {
    let mut folder = Folder::new();
    copy(&root().join("tables"), &folder.path("tables"));
    let (mut count, mut faults) = (0, Vec::new());
    for (info, text) in blocks(&std::fs::read_to_string(page).unwrap()) {
        if let Some((_, file)) =
            info.split_once(' ').filter(|(_, file)| file.contains('.') && !file.contains('/'))
        {
            folder = folder.with(file, &text);
        }
        for call in format!("\n{text}").split("\n$ ").skip(1).filter(|_| info == "console") {
            let lines: Vec<&str> = call.lines().collect();
            let words = words(lines[0]);
            assert_eq!(words[0], "tabletool", "{}: only tabletool can be run", page.display());
            let outcome =
                folder.tabletool(&words[1..].iter().map(String::as_str).collect::<Vec<_>>());
            let printed = outcome.stdout + &outcome.stderr;
            if !matches(&lines[1..], &printed.trim_end().lines().collect::<Vec<_>>()) {
                faults.push(format!("{}: `{}` prints\n{printed}", page.display(), lines[0]));
            }
            count += 1;
        }
    }
    (count, faults)
}

#[test]
fn the_examples_print_what_the_pages_show() {
    let (counts, faults): (Vec<usize>, Vec<Vec<String>>) =
        pages().iter().map(|page| run(page)).unzip();
    assert!(faults.concat().is_empty(), "{}", faults.concat().join("\n"));
    assert!(counts.iter().sum::<usize>() > 30, "the examples were not found");
}

#[test]
fn links_lead_to_files() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose: String = text.split("```").step_by(2).collect();
        for target in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(
                target.contains("://") || page.with_file_name(target).exists(),
                "{}: {target}",
                page.display()
            );
        }
    }
}

#[test]
fn every_finding_code_is_explained() {
    let source = std::fs::read_to_string(root().join("table-tools/src/model/finding.rs")).unwrap();
    let page = std::fs::read_to_string(root().join("docs/findings.md")).unwrap();
    let codes: Vec<&str> = source
        .split_once("\ncodes! {")
        .unwrap()
        .1
        .split_once('}')
        .unwrap()
        .0
        .split('"')
        .skip(1)
        .step_by(2)
        .collect();
    assert!(codes.len() > 20);
    codes.iter().for_each(|code| assert!(page.contains(&format!("| `{code}` |")), "{code}"));
}
