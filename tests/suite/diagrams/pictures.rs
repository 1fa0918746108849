//! SVG, with Graphviz and without.

use std::collections::BTreeSet;

use table_tests::root;

use crate::cli::tables::{self, HOSTILE_NAMES};
use crate::cli::{command, fed};
use crate::support::{Folder, Outcome, tabletool};

fn without_graphviz(folder: &Folder, table: &str) -> Outcome {
    fed(command(folder, &["export", table, "--to", "svg"]).env("PATH", ""), "")
}

/// The content of each element with this tag, as a browser would show it.
fn contents(svg: &str, tag: &str) -> Vec<String> {
    let entities = [
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&quot;", "\""),
        ("&#45;", "-"),
        ("&#160;", " "),
        ("&amp;", "&"),
    ];
    let content = |element: &str| {
        let (text, _) =
            element.split_once('>').unwrap().1.split_once(&format!("</{tag}>")).unwrap();
        assert!(!text.contains('<'), "{text}");
        entities
            .iter()
            .fold(text.to_owned(), |text, (entity, c)| text.replace(entity, c))
            .trim()
            .to_owned()
    };
    svg.split(&format!("<{tag}")).skip(1).map(content).collect()
}

fn assert_names_are_text(svg: &str) {
    let texts = contents(svg, "text");
    for name in HOSTILE_NAMES {
        assert!(texts.iter().any(|text| text == name), "{name} in {texts:#?}");
    }
    assert!(!svg.contains("<img") && !svg.contains("</script"));
}

#[test]
fn our_own_layout_keeps_names_as_text() {
    assert_names_are_text(&without_graphviz(&tables::folder(), "hostile.csv").exits(0).stdout);
}

#[test]
fn our_own_layout_names_each_states_parent() {
    let texts = contents(&without_graphviz(&tables::folder(), "lamp.csv").exits(0).stdout, "text");
    assert_eq!(texts.iter().filter(|text| *text == "in On").count(), 2);
}

#[test]
fn a_large_machine_is_drawn_or_refused_at_once() {
    let ring = |count: usize, other: fn(usize) -> usize| {
        let rows =
            (0..count).map(|at| format!("S{at},S{},S{}\n", (at + 1) % count, other(at) % count));
        Folder::new().with("ring.csv", format!(",next,jump\n{}", rows.collect::<String>()))
    };
    let svg =
        ring(400, |at| at * 7).tabletool(&["export", "ring.csv", "--to", "svg"]).exits(0).stdout;
    assert_eq!(svg.matches("class=\"node\"").count(), 401);
    assert!(
        without_graphviz(&ring(1000, |at| at % 100), "ring.csv")
            .exits(2)
            .stderr
            .contains("passes the limit")
    );
}

/// Versions of Graphviz place things differently, so this compares what the pictures say.
#[test]
#[ignore = "needs Graphviz"]
fn the_manuals_pictures_are_current() {
    let pictures = [
        ("switch", "switch.xlsx"),
        ("point-machine", "point-machine.xlsx"),
        ("detector", "detector.csv"),
        ("single-line", "single-line.csv"),
        ("station", "single-line/station.csv"),
        ("can", "can.csv"),
    ];
    assert_eq!(std::fs::read_dir(root().join("docs/images")).unwrap().count(), pictures.len());
    let said = |svg: &str| -> BTreeSet<Vec<String>> {
        let texts = |group: &str| [contents(group, "title"), contents(group, "text")].concat();
        svg.split("<g ").map(texts).collect()
    };
    for (picture, table) in pictures {
        let (picture, table) = (format!("docs/images/{picture}.svg"), format!("tables/{table}"));
        let kept = std::fs::read_to_string(root().join(&picture)).unwrap();
        let fresh = tabletool(&["export", &table, "--to", "svg"]).exits(0).stdout;
        assert_eq!(said(&kept), said(&fresh), "run: tabletool dot {table} -o {picture}");
    }
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_every_kind_of_diagram_without_a_warning() {
    let folder = tables::folder();
    for table in tables::SOUND.map(|(table, _)| table).into_iter().chain(["draft.csv"]) {
        folder.tabletool(&["dot", table, "-o", "out.dot"]);
        let dot = std::process::Command::new("dot")
            .arg("-Tsvg")
            .arg(folder.path("out.dot"))
            .output()
            .expect("this needs Graphviz");
        assert_eq!(
            (dot.status.code(), String::from_utf8_lossy(&dot.stderr).trim()),
            (Some(0), ""),
            "{table}"
        );
        let svg = folder.tabletool(&["export", table, "--to", "svg"]).stdout;
        assert!(svg.contains("class=\"graph\""), "Graphviz drew {table}");
    }
    assert_names_are_text(
        &folder.tabletool(&["export", "hostile.csv", "--to", "svg"]).exits(0).stdout,
    );
}
