//! DOT files, held against the picture that Graphviz makes of them.

use std::collections::BTreeSet;
use std::process::Command;

use serde_json::Value;
use table_tests::rng::Rng;

use crate::support::Folder;

/// Labels with every kind of escape. Each names the nodes at its ends, so that no two rules clash.
fn label(rng: &mut Rng, count: &mut usize) -> String {
    *count += 1;
    match rng.below(5) {
        0 => format!(r#""e{count}_\T_\H""#),
        1 => format!(r#""e{count}" + "&auml;&#65;_\T_\H\l""#),
        2 => format!("\"e{count}\\\n \\q_\\T_\\H\""),
        3 => format!(r"<e{count}&amp;_\T_\H>"),
        _ => format!(r#""e{count}\\n\G_\T_\H""#),
    }
}

fn end(rng: &mut Rng, count: &mut usize, depth: usize) -> String {
    let node = |rng: &mut Rng| ["A", "\"B\"", "C:n", "D", "E"][rng.below(5)];
    match rng.below(if depth < 2 { 6 } else { 3 }) {
        0 | 1 => node(rng).to_owned(),
        2 => format!("{}, {}", node(rng), node(rng)),
        3 => format!("{{ {} }}", statements(rng, count, depth + 1)),
        _ => format!("subgraph s{} {{ {} }}", rng.below(2), statements(rng, count, depth + 1)),
    }
}

fn statements(rng: &mut Rng, count: &mut usize, depth: usize) -> String {
    let mut text = String::new();
    for _ in 0..1 + rng.below(if depth == 0 { 6 } else { 2 }) {
        let direction = ["", "", "dir=back", "dir=both", "dir=forward"][rng.below(5)];
        text += &match rng.below(7) {
            0 => format!("edge [label={} {direction}]", label(rng, count)),
            1 => format!(r#"node [label="\N{}"]"#, rng.below(9)),
            2 => format!(r#"{} [label="\N_x"]"#, end(rng, count, depth)),
            3 => format!("{} -> {}", end(rng, count, depth), end(rng, count, depth)),
            _ => {
                let ends = [end(rng, count, depth), end(rng, count, depth)].join(" -> ");
                format!("{ends} [label={} {direction}]", label(rng, count))
            }
        };
        text += ";\n";
    }
    text
}

/// Each arrow that Graphviz draws, as its state, its event and its next state.
fn drawn(folder: &Folder) -> BTreeSet<[String; 3]> {
    let output = Command::new("dot").arg("-Tjson").arg(folder.path("g.dot")).output();
    let picture: Value =
        serde_json::from_slice(&output.expect("this needs Graphviz").stdout).unwrap();
    let text = |object: &Value| -> String {
        object["_ldraw_"].as_array().unwrap().iter().filter_map(|it| it["text"].as_str()).collect()
    };
    let mut arrows = BTreeSet::new();
    for edge in picture["edges"].as_array().unwrap() {
        let node = |end: &str| text(&picture["objects"][edge[end].as_u64().unwrap() as usize]);
        for (arrowhead, from, to) in [("_hdraw_", "tail", "head"), ("_tdraw_", "head", "tail")] {
            arrows.extend(edge.get(arrowhead).map(|_| [node(from), text(edge), node(to)]));
        }
    }
    arrows
}

#[test]
#[ignore = "needs Graphviz"]
fn a_graph_is_the_machine_that_graphviz_draws() {
    for seed in 0..150 {
        let rng = &mut Rng(seed);
        let strict = ["", "", "strict"][rng.below(3)];
        let body = statements(rng, &mut 0, 0);
        let graph = format!(r#"{strict} digraph g {{ edge [label="e_\T_\H"]; A -> B; {body} }}"#);
        let folder = Folder::new().with("g.dot", &graph);
        let rows: String = drawn(&folder).iter().map(|arrow| arrow.join(",") + "\n").collect();
        let folder = folder.with("g.csv", format!("State,Event,Next\n{rows}"));
        let names: BTreeSet<_> = rows.lines().filter_map(|row| row.split(',').next()).collect();
        for name in names {
            let initial = format!("initial={name}");
            let settings = ["--set", "otherwise=stay", "--set", &initial];
            let said = folder.tabletool(&[&["diff", "g.dot", "g.csv"], &settings[..]].concat());
            assert_eq!(said.status, 0, "{graph}\n{rows}\n{said:?}");
        }
    }
}

#[test]
fn what_a_picture_leaves_in_doubt_is_reported() {
    let graph =
        "strict digraph {\na -> b [label=x]\na -> b [label=y]\nb -> a [label=x dir=none]\n}";
    let folder = Folder::new().with("g.dot", graph);
    let said = folder.tabletool(&["check", "g.dot", "--set", "otherwise=stay"]).exits(1).stdout;
    assert!(said.contains("error[ambiguous]: an edge has no arrowhead"), "{said}");
    assert!(said.contains("warning[shadowed]: an edge is labelled twice"), "{said}");
}
