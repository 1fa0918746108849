//! What Mermaid itself makes of the diagrams, in Chromium.

use serde_json::json;

use crate::cli::tables::{HOSTILE_NAMES, literal};
use crate::page::browser::Browser;
use crate::support::{Folder, from_npm};

/// Texts that mean something to Mermaid's grammars, or to what it passes a label through.
const TEXTS: [&[&str]; 5] = [
    &["Direction RL", "go DIRECTION  tb", "end", "note left of n0", "state x {", "a as b"],
    &["%% c", "%%{init: {}}%%", "<<fork>> 1", "[[choice]] 2", "a:::b", "wrap: w", "style x:#f;"],
    &["**b**", "*i* j", "__u__ v", "a*b*c", "_e_ f", "~~s~~ t", "`code` d", "[l](m)", "p\\*q\\\\r"],
    &["# h", "2) two", "- item", "> quote", "--- rule", "[r]: ref", "<http://a>", "a|b|c"],
    &["<b>bold</b>", "x<br>y", "&lt;z&#42;", "#quot; k", "$$x^2$$", "fa:fa-car", "ﬂ°amp¶ß"],
];

fn texts() -> Vec<&'static str> {
    [&TEXTS.concat(), &HOSTILE_NAMES[..]].concat()
}

struct Mermaid {
    browser: Browser,
    folder: Folder,
}

impl Mermaid {
    fn start() -> Self {
        let script = std::fs::read(from_npm("mermaid/dist/mermaid.min.js")).unwrap();
        let page = "<!doctype html><meta charset=utf-8><body><script src=mermaid.js></script>";
        let folder = Folder::new().with("mermaid.js", script).with("page.html", page);
        let mut browser = Browser::start();
        browser.open(&folder.path("page.html"));
        Self { browser, folder }
    }

    /// Insists that each text is a whole line of the picture so many times.
    #[track_caller]
    fn assert_shows(&mut self, args: &[&str], table: String, times: usize) {
        std::fs::write(self.folder.path("table.csv"), table).unwrap();
        self.folder
            .tabletool(&[args, &["--set", "otherwise=stay", "-o", "out.mmd"]].concat())
            .exits(0);
        let diagram = self.folder.read("out.mmd");
        let lines = self.browser.eval(&format!(
            "mermaid.render('picture', {}).then((picture) => {{
                document.body.innerHTML = picture.svg;
                const labels = [...document.querySelectorAll('foreignObject > div, text')];
                const lines = labels.flatMap((it) => (it.innerText ?? it.textContent).split('\\n'));
                document.body.innerHTML = '';
                return lines.map((line) => line.replaceAll('\\u2060', ''));
            }})",
            json!(diagram)
        ));
        let lines: Vec<String> = serde_json::from_value(lines).unwrap();
        let count = |text: &str| {
            lines.iter().filter(|line| line.split_whitespace().eq(text.split_whitespace())).count()
        };
        let wrong: Vec<&str> = texts().into_iter().filter(|text| count(text) != times).collect();
        assert!(wrong.is_empty(), "{wrong:?} in {lines:?} from\n{diagram}");
    }
}

/// A header, and the rows for each text and the one after it, with the first one's number.
fn block(header: &str, rows: impl Fn(&str, &str, usize) -> String) -> String {
    let cells: Vec<String> = texts().into_iter().map(literal).collect();
    let rows = (0..cells.len()).map(|at| rows(&cells[at], &cells[(at + 1) % cells.len()], at));
    format!("{header}\n{}\n\n", rows.collect::<Vec<_>>().join("\n"))
}

#[test]
#[ignore = "needs Mermaid and Chromium"]
fn mermaid_shows_every_name_as_it_is_written() {
    let mut mermaid = Mermaid::start();
    let export = ["export", "table.csv"];

    // As a state and on an arrow; then in a state of several lines.
    let ring = block("State,Event,Next", |text, next, _| format!("{text},{text},{next}"));
    mermaid.assert_shows(&export, ring.clone(), 2);
    let looped = format!("{}\nany,tick,stay\n", ring.trim_end());
    mermaid.assert_shows(&export, looped, 2);

    // As a parent.
    let parents = block("State,Parent", |text, _, at| format!("{text},\nchild {at},{text}"));
    let rules = block("State,Event,Next", |text, next, _| format!("{text},go,{next}"));
    mermaid.assert_shows(&export, parents + &rules, 1);

    // As a message and a note.
    let trace = block("Event", |text, _, _| text.to_owned());
    std::fs::write(mermaid.folder.path("trace.csv"), trace).unwrap();
    let rules = block("State,Event,Next", |text, _, _| format!("any,{text},{text}"));
    let run = format!("{}\nStart,tick,stay\n", rules.trim_end());
    mermaid.assert_shows(&["run", "table.csv", "trace.csv", "--set=initial=Start"], run, 2);

    // As an instance, and as a participant, which is drawn above and below.
    std::fs::write(mermaid.folder.path("part.csv"), "State,Next\nOn,Off\nOff,On\n").unwrap();
    std::fs::write(mermaid.folder.path("trace.csv"), "step\n1\n").unwrap();
    let system = block("Instance,Table", |text, _, _| format!("{text},part.csv"));
    mermaid.assert_shows(&export, system.clone(), 1);
    mermaid.assert_shows(&["run", "table.csv", "trace.csv"], system, 2);
}
