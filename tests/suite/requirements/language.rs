//! How sentences are read, and what is said about those that cannot be.

use super::{LAMP, assert_verdicts, folder, results, verify_json};

/// A signal of each kind, and names that could be taken for words of the language.
const MIXED: &str = "\
Signal,Direction,Values,Default
speed,in,-5..20,
limit,in,0..10,
aspect,in,\"red, green, dark red\",
next block free,in,,
not ready,in,,
ready,in,,
level,out,0..100000,

Parameter,Values
hold,3
pause,2 s

State,Parent,level
At rest,,0
Moving,,
initial +,Moving,5
Next,Moving,70000

State,Guard,Next,Action
At rest,speed > 3 && aspect == green,initial +,\"unlock, thank\"
initial +,next block free,Next,thank
Moving,speed <= 0,At rest,

Setting,Value
otherwise,stay
";

#[test]
fn sentences_become_ctl() {
    let sentences = [
        "always lamp implies power",
        "never state == Lost",
        "if lamp then power else !lamp",
        "if power, then state is not Off",
        "given lamp when power then lamp",
        "power leads to lamp || !power within 2 steps",
        "always !lamp && power || lamp implies power implies lamp",
        "ALWAYS Possibly state == off.",
        "possibly always !lamp",
        "possibly (always !lamp)",
        "!lamp until power leads to lamp",
        "!lamp possibly until lamp",
        "(eventually lamp) or not next lamp and power",
        "EF lamp && EG !lamp",
        "AG (lamp -> A[lamp U !power] | AF<=3 state == Off)",
        "initially state == Off",
        "no deadlock and no forbidden step",
        "invariant lamp implies state in (On, Lost)",
        "recovers to !lamp within 4",
    ];
    let results = results(&verify_json(&folder(LAMP, &sentences), &[]));
    let line = |result: &serde_json::Value| {
        format!("{}\n    {}\n", result["text"].as_str().unwrap(), result["ctl"].as_str().unwrap())
    };
    insta::assert_snapshot!(results.iter().map(line).collect::<String>());
}

#[test]
fn conditions_compare_every_kind_of_value() {
    assert_verdicts(
        MIXED,
        &[
            (
                "given state == At rest when speed in 4..20 and aspect is green then state == initial +",
                "holds",
            ),
            (
                "given state == At rest when hold < speed && aspect not in (red, dark red) then state == Moving",
                "holds",
            ),
            (
                "given state == At rest when speed >= hold && aspect == green then state == Moving",
                "fails",
            ),
            ("if state == Moving then level >= 5 else level == 0", "holds"),
            ("if state == Next then level > speed", "holds"),
            ("if state == \"initial +\" then level > speed", "fails"),
            ("if speed > limit then speed > 0", "holds"),
            ("if speed >= limit then speed > 0", "fails"),
            ("if speed in (-5, 11..20) then speed != limit", "holds"),
            ("if action has unlock then action == \"unlock, thank\"", "holds"),
            ("if action has thank then action == thank", "fails"),
            ("if state == At rest then action == none", "holds"),
            ("given state == \"initial +\" when next block free then state == Next", "holds"),
            ("possibly \"not ready\" == true && ready == no", "holds"),
            ("always pause == 2000 ms && hold == 3", "holds"),
        ],
    );
}

#[test]
fn a_state_may_hold_words_of_the_language_while_one_reading_is_left() {
    let table = "State,go,Next\nHeld,1,Not held\nNot held,1,Held in reserve\nHeld in reserve,1,Held and go\n\
                 Held and go,1,Not ready\nNot ready,1,Held\nany,0,stay\n";
    assert_verdicts(
        table,
        &[
            ("given state == Not held when go then state == Held in reserve", "holds"),
            ("given state is not ready when go then state is Held", "holds"),
            ("given state is not \"Held\" when go then state != Not held", "holds"),
            ("possibly state == \"Held\" and go", "holds"),
            ("possibly state == Held and go", "unknown"),
            ("possibly state is not held", "unknown"),
        ],
    );
}

#[test]
fn the_start_moment_is_skipped_as_the_manual_says() {
    let table = "State,locked,Next,drive\nStart,-,Run,1\nRun,-,stay,1\n";
    assert_verdicts(
        table,
        &[
            ("assume locked", "assumed"),
            ("always locked", "holds"),
            ("always drive", "holds"),
            ("always state == Run", "fails"),
            ("always started implies state == Run", "holds"),
            ("AG locked", "fails"),
            ("invariant drive", "fails"),
            ("initially !locked && !drive && !started", "holds"),
            ("if state == Start then locked", "fails"),
            ("given !drive when locked then !drive", "fails"),
            ("given !locked when locked then !drive", "holds"),
            ("!drive leads to state == Start && started", "holds"),
        ],
    );
}

#[test]
fn bounds_are_rounded_down_and_added_up() {
    let table = "\
Parameter,Values\nhold,4\nwait,0.45 s\n
Setting,Value\ncycle,100 ms\notherwise,stay\n
State,Guard,Next\nClosed,request,Open\nOpen,after 5,Closed\n";
    let within = |bound: &str| format!("state == Open leads to state == Closed within {bound}");
    let results = assert_verdicts(
        table,
        &[
            (&within("0.5 s"), "holds"),
            (&within("499 ms"), "fails"),
            (&within("hold steps"), "fails"),
            (&within("hold + 1 step"), "holds"),
            (&within("hold s"), "holds"),
            (&within("wait"), "fails"),
            (&within("wait + 100ms"), "holds"),
            (&within("6 - 101 ms"), "fails"),
        ],
    );
    assert_eq!(results[4]["reaction"], serde_json::json!({"steps": 5, "time": "600 ms"}));
}

#[test]
fn a_joined_or_dropped_state_still_has_its_name() {
    let table = "\
Setting,Value\nminimize,true\n
State,Parent,lit\nOff,,0\nOn,,1\nA,On,\nB,On,\nLost,,0\n
State,push,Next\nOff,1,A\nA,1,B\nB,1,A\nLost,1,stay\nany,0,Off\n";
    assert_verdicts(
        table,
        &[
            ("if state == B then lit else !lit", "holds"),
            ("if state == On then lit else !lit", "holds"),
            ("never state == Lost", "holds"),
        ],
    );
}

#[test]
fn slips_are_pointed_at() {
    let sentences = [
        "always sped > 3",
        "always state == Movng",
        "never aspect == blue",
        "allways ready",
        "if ready thn next block free",
        "never Moving",
        "always not ready",
        "ready implies next block free",
        "ready && eventually ready",
        "always (ready",
        "always ready &&",
        "always speed",
        "always speed => 3",
        "never speed == 21",
        "never speed in 7..3",
        "always aspect < green",
        "always aspect == speed",
        "always action has open",
        "given ready then ready",
        "eventually ready within 5 steps",
        "ready leads to !ready within 2 s",
        "ready leads to !ready within limit",
        "always initially ready",
        "invariant eventually ready",
        "assume ready leads to !ready",
    ];
    let outcome = verify_json(&folder(MIXED, &sentences), &[]).exits(1);
    let findings = outcome.json()["findings"].as_array().unwrap().clone();
    let slips: Vec<_> = findings.iter().filter(|finding| finding["code"] == "bad-value").collect();
    assert_eq!(slips.len(), sentences.len());
    let text = |finding: &&serde_json::Value| {
        let parts = [&finding["details"][0], &finding["message"], &finding["help"]];
        parts.map(|part| format!("{}\n", part.as_str().unwrap())).concat() + "\n"
    };
    insta::assert_snapshot!(slips.iter().map(text).collect::<String>());
}

#[test]
fn slips_are_reported_beside_the_faults_of_the_table() {
    let folder = folder("State,push,Next\nOff,1,On\nOn,1,Off\n", &["always psh", "never push"]);
    let findings =
        folder.tabletool(&["check", "table.csv", "--format", "json"]).exits(1).findings();
    assert!(findings.iter().any(|finding| finding.starts_with("gap")), "{findings:?}");
    assert!(findings.contains(&"bad-value B6".to_owned()), "{findings:?}");
    let verdicts = results(&verify_json(&folder, &[]).exits(1));
    assert!(verdicts.len() == 2 && verdicts.iter().all(|result| result["verdict"] == "unknown"));
}

#[test]
fn huge_sentences_are_proved_or_refused() {
    let doubling = format!("{}lamp{}", "if ".repeat(40), " then lamp else power".repeat(40));
    let refused = [
        "(".repeat(10_000),
        "!".repeat(10_000),
        "always ".repeat(4_000),
        "lamp until ".repeat(2_000),
        doubling,
    ];
    let outcome = verify_json(&folder(LAMP, &refused), &[]).exits(1);
    assert_eq!(outcome.stdout.matches("nested too deeply").count(), refused.len());

    let long = format!("always {}!lamp", "power || ".repeat(3_000));
    let deep = format!("{}!lamp", "lamp until ".repeat(60));
    assert_verdicts(LAMP, &[(&long, "holds"), (&deep, "holds")]);
}

#[test]
fn any_jumble_of_words_gets_an_answer() {
    let words: Vec<&str> = "always never if then else given when leads to within until possibly next initially \
        invariant recovers assume infinitely often no deadlock AG A[ U ] ( ) ! && || -> == <= in is not has .. , + - \
        \" 3 -5 2.5 s steps speed aspect red state Moving action thank hold pause ready 待機 ."
        .split_whitespace()
        .collect();
    let mut rng = table_tests::rng::Rng(1);
    let mut jumble = || (0..=rng.below(7)).map(|_| *rng.pick(&words)).collect::<Vec<_>>().join(" ");
    let sentences: Vec<String> = (0..1_000)
        .map(|n| format!("{} {}", ["always", "always speed", "if state"][n % 3], jumble()))
        .collect();
    let outcome = verify_json(&folder(MIXED, &sentences), &[]).exits(1);
    assert_eq!(results(&outcome).len(), sentences.len());
}
