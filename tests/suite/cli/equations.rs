//! The equations, evaluated step by step beside `run`.

use insta::assert_snapshot;

use super::formula::{Values, holds};
use super::tables;
use crate::support::Folder;

/// Each equation's left and right side. A line such as `default (x == 0)` has no right side.
fn parsed(text: &str) -> Vec<(String, String)> {
    let joined = text.replace("\n       ", " ").replace("\n    ", " ");
    let lines = joined.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let sides = lines.map(|line| line.split_once(" = ").unwrap_or((line, "")));
    sides.map(|(left, right)| (left.to_owned(), right.to_owned())).collect()
}

/// The output and the value in `(lamp == red)` or `(Action == (a, b))`.
fn output_and_value(left: &str) -> Option<(&str, &str)> {
    let (output, value) = left.strip_prefix('(')?.strip_suffix(')')?.split_once(" == ")?;
    Some((output, value.trim_matches(['(', ')', '"'])))
}

fn assert_agrees(folder: &Folder, table: &str, steps: &[Values]) {
    let text = folder.tabletool(&["export", table, "--to", "equations"]).exits(0).stdout;
    let equations = parsed(&text);
    let initial = equations[0].0.strip_prefix("initially [").unwrap().trim_matches([']', '"']);
    let timer = |left: &str| match left.strip_prefix("restart(")?.strip_suffix(')')? {
        "" => Some("after".to_owned()),
        parent => Some(format!("after in {parent}")),
    };
    let mut memory: Values =
        equations.iter().filter_map(|(left, _)| Some((timer(left)?, "1".to_owned()))).collect();
    memory.insert("state".to_owned(), initial.to_owned());

    for step in steps {
        let mut values = step.clone();
        values.insert("state'".to_owned(), step["state"].clone());
        values.extend(memory.clone());
        let mut outputs = Values::new();
        for (left, right) in &equations[1..] {
            if let Some((output, value)) = left.strip_prefix("default ").and_then(output_and_value)
            {
                outputs.insert(output.to_owned(), value.to_owned());
            } else if let Some((output, value)) = output_and_value(left) {
                assert_eq!(
                    holds(right, &values),
                    step[output] == value,
                    "{left} at {values:?}\n{text}"
                );
                holds(right, &values).then(|| outputs.remove(output));
            } else if let Some(timer) = timer(left) {
                let steps = if holds(right, &values) { 0 } else { memory[&timer].parse().unwrap() };
                memory.insert(timer, (steps + 1u32).to_string());
            } else if left != "forbidden()" {
                assert_eq!(
                    holds(right, &values),
                    holds(left, &values),
                    "{left} at {values:?}\n{text}"
                );
            }
        }
        assert!(
            outputs.iter().all(|(output, default)| step[output] == *default),
            "{values:?}\n{text}"
        );
        memory.insert("state".to_owned(), step["state"].clone());
    }
}

#[test]
fn the_equations_give_the_states_and_outputs_of_run() {
    tables::for_each_run(assert_agrees);
}

#[test]
fn they_read_well() {
    let folder = tables::folder();
    let text = |table| folder.tabletool(&["export", table, "--to", "equations"]).exits(0).stdout;
    assert_snapshot!(["door.csv", "gate.csv", "lamp.csv", "counter.csv"].map(text).join("\n"));
}

#[test]
fn what_is_left_of_many_wide_rules_is_not_spelt_out() {
    let rules: String = (0..32).map(|at| format!("A,a{at} && b{at},B\n")).collect();
    let folder =
        Folder::new().with("t.csv", format!("State,Guard,Next\n{rules}A,else,C\nB,,A\nC,,A\n"));
    let text = folder.tabletool(&["export", "t.csv", "--to", "equations"]).exits(0).stdout;
    assert!(text.contains("[C]' = [A] && !(a0 && b0 || ") && text.len() < 3000, "{text}");
    assert!(
        folder
            .tabletool(&["dot", "t.csv"])
            .exits(0)
            .stdout
            .contains("\"A\" -> \"C\" [label=\"  else\\l\"]")
    );
}
