//! The page as a reviewer uses it.

use serde_json::json;
use table_tests::random::{Design, Features};

use super::browser::Browser;
use crate::cli::tables::{self, HOSTILE_NAMES};
use crate::cli::{command, fed, rows};
use crate::support::Folder;

/// Takes each row's step through the page's own controls, and returns what the panel then shows.
const PLAY: &str = "(header, steps) => steps.map((row) => {
  for (const label of document.querySelectorAll('#inputs label')) {
    const [field, text] = [label.control, row[header.indexOf(label.firstChild.textContent)]];
    if (field.type === 'checkbox') field.checked = text === '1';
    else if (field.options) field.selectedIndex = [...field.options].findIndex((it) => it.textContent === text);
    else field.value = text;
  }
  document.getElementById('step').click();
  const shown = new Map([...document.querySelectorAll('#now dt')].map((it) => [it.textContent, it.nextSibling.textContent]));
  // Traces are decimal.
  return header.map((name, column) => (shown.get(name) ?? row[column]).replace(/^0x\\w+$/, Number));
})";

fn open(browser: &mut Browser, folder: &Folder, table: &str) {
    assert!(folder.tabletool(&["export", table, "-o", "page.html"]).status < 2);
    browser.open(&folder.path("page.html"));
}

fn click(browser: &mut Browser, selector: &str) {
    browser.eval(&format!("document.querySelector({}).click()", json!(selector)));
}

fn assert_agrees(browser: &mut Browser, folder: &Folder, table: &str, trace: &str) {
    let printed = rows(&fed(&mut command(folder, &["run", table, "-"]), trace).exits(0).stdout);
    open(browser, folder, table);
    let shown = browser.texts("#inputs label span, #now dt");
    assert!(printed[0].iter().all(|column| shown.contains(column)), "{shown:?}");
    let played = browser.eval(&format!("({PLAY})({}, {})", json!(printed[0]), json!(printed[1..])));
    assert_eq!(played, json!(printed[1..]), "{table}");
    browser.assert_quiet();
}

fn assert_agrees_on_random_designs(browser: &mut Browser, seeds: u64, features: Features) {
    for seed in 0..seeds {
        for design in [Design::table(seed, features), Design::system(seed, features)] {
            let (folder, table, trace) = tables::saved(&design, seed);
            assert_agrees(browser, &folder, &table, &trace);
        }
    }
}

#[test]
#[ignore = "needs chromium"]
fn the_simulator_agrees_with_run_and_asks_for_nothing() {
    let (mut browser, folder) = (Browser::start(), tables::folder());
    let switch = table_tests::root().join("tables/switch.xlsx");
    let sound = tables::SOUND.into_iter().filter(|&(table, _)| table != "hostile.csv");
    for (seed, (table, words)) in (0..).zip(sound.chain([(switch.to_str().unwrap(), 128)])) {
        assert_agrees(&mut browser, &folder, table, &tables::random_trace(seed, words, 200));
    }
    assert_agrees_on_random_designs(&mut browser, 8, Features::ALL);
}

#[test]
#[ignore = "needs chromium"]
fn the_simulator_agrees_with_run_on_arithmetic() {
    assert_agrees_on_random_designs(&mut Browser::start(), 16, Features::ARITHMETIC);
}

#[test]
#[ignore = "needs chromium"]
fn the_simulator_agrees_with_run_on_memory() {
    let features = Features { overflows: true, ..Features::MEMORY };
    assert_agrees_on_random_designs(&mut Browser::start(), 24, features);
}

#[test]
#[ignore = "needs chromium"]
fn the_keyboard_steps_and_the_state_and_cell_light_up() {
    let (mut browser, folder) = (Browser::start(), tables::folder());
    // With Graphviz's picture, and with our own.
    for path in [std::env::var_os("PATH").unwrap(), Default::default()] {
        fed(command(&folder, &["export", "door.csv", "-o", "page.html"]).env("PATH", path), "")
            .exits(0);
        browser.open(&folder.path("page.html"));
        let tab_to = |browser: &mut Browser, selector: &str| {
            let is_there = format!("document.activeElement.matches({})", json!(selector));
            assert!(
                (0..10).any(|_| {
                    browser.press("Tab");
                    browser.eval(&is_there) == true
                }),
                "{selector}"
            );
        };
        tab_to(&mut browser, "#inputs input");
        browser.press(" ");
        browser.press("Enter");
        assert_eq!(browser.texts("dd.state, .node.lit text"), ["Open", "Open"]);
        assert!(browser.texts(".edge.lit text").concat().contains("push && !key"));
        assert_eq!(
            browser.eval("[...document.querySelectorAll('td.lit')].map((it) => it.id)"),
            json!(["s0-D2"])
        );

        tab_to(&mut browser, "#undo");
        browser.press("Enter");
        assert_eq!(browser.texts("dd.state, td.lit, .edge.lit"), ["Closed"]);
        browser.assert_quiet();
    }

    browser.call("Emulation.setEmulatedMedia", json!({"media": "print"}));
    let visible = "['simulator', 'diagram', 'table', 'findings'].filter((id) => document.getElementById(id).checkVisibility())";
    assert_eq!(browser.eval(visible), json!(["diagram", "table", "findings"]));
}

#[test]
#[ignore = "needs chromium"]
fn a_counterexample_replays_under_its_own_parameters() {
    let (mut browser, folder) = (Browser::start(), tables::folder());
    // It holds with the first value of `hold`, and fails with the second.
    let ticking = "state == Bright && Event == tick";
    let requirement =
        format!("\nId,Requirement\nfades,{ticking} leads to !({ticking}) within 3 steps\n");
    let lamp = folder.read("lamp.csv") + &requirement;
    let folder = folder.with("lamp.csv", lamp);
    for table in ["counter.csv", "lamp.csv"] {
        let report = folder.tabletool(&["verify", table, "--format", "json"]).exits(1).json();
        let failed = report["requirements"]
            .as_array()
            .unwrap()
            .iter()
            .find(|it| it["verdict"] == "fails")
            .unwrap();
        open(&mut browser, &folder, table);
        click(&mut browser, ".fails [data-replay]");
        for (index, step) in failed["trace"].as_array().unwrap().iter().enumerate().rev() {
            let states = step["state"]
                .as_str()
                .unwrap()
                .split(", ")
                .map(|it| it.rsplit('=').next().unwrap());
            assert_eq!(browser.texts("dd.state"), states.collect::<Vec<_>>());
            assert_eq!(browser.texts("dd.step"), [(index + 1).to_string()]);
            click(&mut browser, "#undo");
        }
        browser.assert_quiet();
    }
}

#[test]
#[ignore = "needs chromium"]
fn a_draft_runs_up_to_its_gaps_and_conflicts() {
    let (mut browser, folder) = (Browser::start(), tables::folder());
    open(&mut browser, &folder, "draft.csv");
    let mut step = |push: &str, key: &str| {
        browser.eval(&format!("({PLAY})(['push', 'key'], [['{push}', '{key}']])"));
        browser.texts("#notice.alarm, dd.state").join(" ")
    };
    assert_eq!(step("1", "0"), "Closed");
    assert_eq!(step("1", "1"), "A conflict: D4 and D7 match these inputs. Closed");
    assert_eq!(step("0", "1"), "Locked");
    assert_eq!(step("0", "0"), "A gap: state \"Locked\" has no rule for these inputs. Locked");
    browser.assert_quiet();
}

#[test]
#[ignore = "needs chromium"]
fn names_stay_text() {
    let (mut browser, folder) = (Browser::start(), tables::folder());
    open(&mut browser, &folder, "hostile.csv");
    assert_eq!(browser.texts("#inputs button"), HOSTILE_NAMES);
    for (index, name) in HOSTILE_NAMES.into_iter().enumerate() {
        assert_eq!(browser.texts("dd.state, .node.lit text"), [name, name]);
        click(&mut browser, &format!("#inputs button:nth-child({})", index + 1));
    }
    assert_eq!(browser.eval("document.images.length"), 0);
    browser.assert_quiet();
}
