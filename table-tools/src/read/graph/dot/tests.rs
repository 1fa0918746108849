//! From DOT to states and arrows. The end-to-end tests hold the same against Graphviz.

use proptest::prelude::*;

use super::picture::DrawnMachine;
use super::syntax;

fn picture(graph: &str) -> DrawnMachine {
    DrawnMachine::of(&syntax::parse(graph).unwrap()).unwrap()
}

/// Each rule as `from events [guard]/actions to`, and an arrow from no state as `>to`.
fn rules(statements: &str) -> Vec<String> {
    let picture = picture(&format!("digraph g {{{statements}}}"));
    let name = |node: usize| picture.states[node].as_ref().map(|state| state.name.as_str());
    let mut all = Vec::new();
    for arrow in &picture.arrows {
        let to = name(arrow.to).unwrap();
        let Some(from) = name(arrow.from) else {
            all.push(format!(">{to}"));
            continue;
        };
        all.extend(arrow.rules.iter().map(|rule| {
            let guard = rule.guard.as_ref().map(|it| format!(" [{it}]")).unwrap_or_default();
            format!("{from} {}{guard}/{} {to}", rule.events, rule.actions).replace('"', "")
        }));
    }
    all
}

/// Each state as `name` or `name=output`.
fn states(statements: &str) -> Vec<String> {
    let states = picture(&format!("digraph {{{statements}}}")).states.into_iter().flatten();
    states.map(|it| it.output.map_or(it.name.clone(), |out| format!("{}={out}", it.name))).collect()
}

#[test]
fn an_edge_leads_where_its_arrowheads_point() {
    assert_eq!(rules("a -> b [label=x, dir=back]"), ["b x/ a"]);
    assert_eq!(rules("edge [dir=both]; a -> b -> b [label=x]"), ["a x/ b", "b x/ a", "b x/ b"]);
    assert_eq!(rules("a -> b [label=x, dir=both, arrowtail=dot]"), ["a x/ b"]);
    assert_eq!(rules("a -> b [label=x, dir=both, arrowhead=none]"), ["b x/ a"]);
    assert_eq!(rules("s [shape=point]; a -> s [dir=back]"), [">a"]);
    assert!(picture("digraph { a -> b [label=x, dir=none] }").arrows[0].is_undirected);
}

#[test]
fn lists_and_subgraphs_are_ends_of_edges() {
    assert_eq!(rules("a, b -> c:n, d [label=x]"), ["a x/ c", "a x/ d", "b x/ c", "b x/ d"]);
    assert_eq!(rules("{a -> b [label=y]; a} -> c [label=x]"), ["a y/ b", "a x/ c", "b x/ c"]);
    assert_eq!(rules("subgraph s {a} subgraph s {{b}} -> c [label=x]"), ["a x/ c", "b x/ c"]);
    assert_eq!(states("a, b [shape=point]; c"), ["c"]);
}

#[test]
fn defaults_hold_from_where_they_stand_to_the_end_of_their_subgraph() {
    assert_eq!(states("a; node [label=N]; a; b; {node [label=M]; c} d"), ["a", "N", "M", "N"]);
    assert_eq!(states("node [style=invis]; a; b [style=solid]"), ["b"]);
    let reopened = "subgraph s {edge [label=x]} edge [label=y]; subgraph s {a -> b} b -> a";
    assert_eq!(rules(reopened), ["a x/ b", "b y/ a"]);
}

#[test]
fn an_edge_that_is_stated_again_keeps_its_last_label() {
    let strict = picture("strict digraph {a -> b [label=x]\na -> b [label=y]\na -> b; b -> a}");
    assert_eq!((strict.arrows.len(), &*strict.arrows[0].rules[0].events), (2, "\"y\""));
    assert_eq!(strict.replaced, [[0, 1]]);
    assert_eq!(rules("a -> b [key=k, label=x]; a -> b [key=k, label=y]"), ["a y/ b"]);
}

#[test]
fn escapes_and_entities_are_undone() {
    let label = |label: &str| rules(&format!("a -> b [label={label}]"));
    assert_eq!(label(r#""to_\H/\G,\E""#), ["a to_b/g,a->b b"]);
    assert_eq!(label(r#""x\ly\\n" + "\-z""#), ["a x/ b", "a y\\n-z/ b"]);
    assert_eq!(label(r#""&auml;&#33; [n &lt; 3 &amp;&amp; m]/&x""#), ["a ä! [n < 3 && m]/&x b"]);
    assert_eq!(label("<<b>x</b>\n<!-- <y> -->&#47; <i>z</i>>"), ["a x/z b"]);
    assert_eq!(rules("/*/ a */ a -> b [xlabel=x]"), ["a x/ b"]);
}

#[test]
fn a_rule_may_have_a_slash_in_its_guard_and_wrap_onto_more_lines() {
    let label = |label: &str| rules(&format!("a -> b [label=\"{label}\"]"));
    assert_eq!(label("x [n/2 > 1] / y"), ["a x [n/2 > 1]/y b"]);
    assert_eq!(label("get(a/b)"), ["a get(a/b)/ b"]);
    assert_eq!(label(":-(/y"), ["a :-(/y b"]);
    assert_eq!(label(r"x\n[m &&\nn]\n/ y,\nz"), ["a x [m && n]/y,z b"]);
    assert_eq!(label(r"x/\n[m]/y\n[n]/z"), ["a x/ b", "a  [m]/y b", "a  [n]/z b"]);
}

#[test]
fn html_labels_may_have_the_output_below_the_inputs() {
    assert_eq!(rules("a -> b [label=<x | y<br />z / w>]"), ["a x,y/z / w b"]);
    assert_eq!(rules("a -> b [label=<x/1<BR/>y/2>]"), ["a x/1 b", "a y/2 b"]);
    assert_eq!(rules("a -> b [label=<x<br/>y>]; b -> a [label=x]"), ["a x/ b", "a y/ b", "b x/ a"]);
    let row = |event: &str| format!("<tr><td>{event}</td><td>/</td><td>z</td></tr>");
    let table = format!("a -> b [label=<<table>{}{}</table>>]", row("x"), row("y"));
    assert_eq!(rules(&table), ["a x/z b", "a y/z b"]);
    assert!(picture("digraph { a -> b [label=<<s>x</s>>] }").arrows[0].is_struck);
}

#[test]
fn a_label_gives_a_state_its_name_and_its_output() {
    let records = r#"node [shape=Mrecord]; a [label="{ <p> \N | { on } }"]; b [label="x\|y|off"]"#;
    assert_eq!(states(records), ["a=on", "x|y=off"]);
    assert_eq!(
        states("a [label=<<table><tr><td>A</td></tr><tr><td>1</td></tr></table>>]"),
        ["A=1"]
    );
    assert_eq!(states(r#"a [label="A/0"]; b [label="B / 1"]"#), ["A=0", "B=1"]);
    assert_eq!(states(r#"a [label="I/O wait"]; b; "R/W""#), ["I/O wait", "b", "R/W"]);
    assert_eq!(states(r#"a [label="I/O wait"]; b [label="I/O done"]"#), ["I/O wait", "I/O done"]);
    assert_eq!(states(r#"a [label="I/O|on"]"#), ["I/O=on"]);
}

#[test]
fn a_small_file_cannot_make_a_huge_graph() {
    let refusal = |statements: String| {
        let graph = syntax::parse(&format!("digraph {{{statements}}}"));
        graph.and_then(|graph| DrawnMachine::of(&graph)).unwrap_err().to_string()
    };
    let nodes = (0..1001).map(|number| number.to_string()).collect::<Vec<_>>().join(",");
    assert!(refusal(format!("{nodes} -> {nodes}")).contains("limit of 1000000 edges"));
    let label = "\\N".repeat(1001);
    assert!(refusal(format!("{} [label=\"{label}\"]", "n".repeat(100_000))).contains("100 MB"));
    assert!(refusal("{".repeat(100)).contains("nested past the limit"));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("FUZZ_ROUNDS").map_or(500, |rounds| rounds.parse().unwrap()),
        rng_seed: proptest::test_runner::RngSeed::Fixed(3),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn fuzz_any_text_gives_a_picture_or_one_line(
        statements in r#"( a | é |->|,|;|:|\+|=|\{|\}|\[|\]| subgraph | node | edge |"|<|>|\n|/\*|\*/|\\){0,12}"#,
        label in r#"([x é/|,;{}\[\]()\n]|\\[nNE"\\|é]|&(lt|#0|#x1|é)?;?|<(br/|/td|s|p|!--)?>){0,12}"#,
        shape in "record|none|box",
        is_html: bool,
    ) {
        let label = if is_html { format!("<{label}>") } else { format!("\"{label}\"") };
        for statements in [&*statements, ""] {
            let graph = format!("digraph {{ a [shape={shape} label={label}] a -> b [label={label}] {statements} }}");
            match syntax::parse(&graph).and_then(|graph| DrawnMachine::of(&graph)) {
                Ok(picture) => prop_assert!(picture.states[picture.arrows[0].to].is_some()),
                Err(error) => prop_assert_eq!(error.to_string().lines().count(), 1),
            }
        }
    }
}
