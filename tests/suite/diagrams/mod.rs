//! Diagrams in DOT, Mermaid and SVG.

#[cfg(unix)]
mod in_mermaid;
mod meaning;
mod pictures;

use insta::assert_snapshot;

use crate::cli::tables;

fn drawn(table: &str, format: &str) -> String {
    let outcome = tables::folder().tabletool(&["export", table, "--to", format]);
    outcome.exits(i32::from(table == "draft.csv")).stdout
}

#[test]
fn dot() {
    let tables = ["door.csv", "gate.csv", "lamp.csv", "counter.csv", "draft.csv"];
    assert_snapshot!(tables.map(|table| drawn(table, "dot")).join("\n"));
}

#[test]
fn mermaid() {
    let tables = ["lamp.csv", "counter.csv", "draft.csv", "hostile.csv"];
    assert_snapshot!(tables.map(|table| drawn(table, "mermaid")).join("\n"));
}

#[test]
fn a_run_is_drawn_as_a_path_or_as_messages() {
    let folder = tables::folder()
        .with(
            "gate-trace.csv",
            "case,Event,state\nfine,push,Shut\nwrong,coin,\n,push,\n,coin,Shut\n",
        )
        .with("counter-trace.csv", "a.count\n1\n1\n1\n1\n0\n0\n0\n");
    folder.tabletool(&["run", "gate.csv", "gate-trace.csv", "-o", "path.dot"]).exits(1);
    folder.tabletool(&["run", "counter.csv", "counter-trace.csv", "-o", "messages.mmd"]).exits(0);
    assert_snapshot!(folder.read("path.dot") + &folder.read("messages.mmd"));
}

#[test]
fn a_diagram_is_not_read_as_a_table() {
    let folder = tables::folder();
    folder.tabletool(&["dot", "gate.csv", "-o", "gate.dot"]).exits(0);
    folder.tabletool(&["check", "gate.dot"]).exits(2);
}

#[test]
fn a_faulty_system_is_drawn_with_its_faulty_instances_and_connections_marked() {
    let system = "Instance,Table\na,stage.csv\nb,draft.csv\n\n\
                  Connect,To\na.carry,b.push\nc.carry,b.key\n";
    let folder = tables::folder().with("system.csv", system);
    let dot = folder.tabletool(&["dot", "system.csv"]).exits(1).stdout;
    let marked = dot.lines().filter(|line| line.contains("penwidth=2"));
    let marked: Vec<&str> = marked.map(|line| line.split(" [").next().unwrap().trim()).collect();
    assert_eq!(marked, ["\"b\"", "\"c.carry\" -> \"b\""]);
}

#[test]
fn a_large_systems_inner_systems_are_one_box_each() {
    let instances: String = (0..9).map(|at| format!("k{at},counter.csv\n")).collect();
    let system = format!("Instance,Table\n{instances}\nConnect,To\nk0.c.carry,k1.a.count\n");
    let folder = tables::folder().with("system.csv", system);
    let dot = folder.tabletool(&["dot", "system.csv"]).exits(0).stdout;
    assert_eq!(dot.matches("3 instances").count(), 9);
    assert!(dot.contains("\"k0\" -> \"k1\" [label=\"  c.carry → a.count"), "{dot}");
    assert!(!dot.contains("\"k0\" -> \"k0\""), "{dot}");
}
