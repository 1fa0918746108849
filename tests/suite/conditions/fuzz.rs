//! Spoils conditions at random, and puts each where the parser meets one. Nothing panics, and what
//! passes as a guard means the same as a term, in its export, and in a requirement.
//!
//! `FUZZ_ROUNDS=200000 cargo test --release -p table-tests conditions::fuzz` runs it for longer.

use table_tests::rng::Rng;
use table_tools::{ExportFormat, Table};

use super::table;

const DECLARED: &str = "\
Signal,Direction,Values
a,in,-4..11
b,in,0x0..0xF
temp,in,0.0..3.0 °C
go,in,
aspect,in,\"red, green\"

Parameter,Values
top,3

";

/// Tokens are separated by spaces.
const SOUND: [&str; 8] = [
    "a + b > top",
    "( b & 0x6 ) == 2 || ! go",
    "1 < a - b <= 9 and b.2",
    "abs ( a ) mod 3 is 1",
    "min ( a , b ) * -2 >= max ( a / 2 , top )",
    "temp * 2 > 1.5 °C && aspect is not red",
    "a in ( 1 , 3 .. 7 )",
    "not ( go or aspect in ( red , green ) )",
];

const PIECES: &str = "a b temp go aspect red top + - − * / mod & && || ! not is in has after ( ) [ ] , . .. \
    == = != < <= ≥ min( abs( 0 1 -1 0.5 1.000 0x 16#F 2#2 0b1 .3 .200 °C s 9223372036854775807 \
    -9223372036854775808 99999999999999999999 0.000000000000000001 \" \"a\" é 待 \u{301} else true";

fn spoilt(rng: &mut Rng) -> String {
    let pieces: Vec<&str> = PIECES.split(' ').collect();
    let mut tokens: Vec<&str> = rng.pick(&SOUND).split(' ').collect();
    for _ in 0..rng.below(4) {
        let (at, other) = (rng.below(tokens.len()), rng.below(tokens.len()));
        match rng.below(5) {
            0 => tokens[at] = "",
            1 => tokens.swap(at, other),
            2 => tokens.insert(at, rng.pick::<&str>(&pieces)),
            _ => tokens[at] = rng.pick::<&str>(&pieces),
        }
    }
    tokens.iter().flat_map(|&token| [token, if rng.one_in(6) { "" } else { " " }]).collect()
}

fn passing(text: &str) -> Option<Table> {
    Some(table(text)).filter(|table| !table.check().unwrap().has_errors())
}

/// Whether the condition passed as a guard.
fn survives(condition: &str) -> bool {
    let cell = |text: &str| format!("\"{}\"", text.replace('"', "\"\""));
    let rules = |heading: &str, text: &str| {
        format!("State,{heading},Next\nOff,{},On\nOn,-,Off\n\n", cell(text))
    };
    let as_guard = format!("{DECLARED}{}", rules("Guard", condition));
    let sentence = format!("given state == Off when ({condition}) then state == On");
    let proved = passing(&format!("{as_guard}Id,Requirement\nr,{}\n", cell(&sentence)));
    let term = format!("Term,Definition\nit,{}\n\n", cell(condition));
    let as_term = passing(&format!("{DECLARED}{term}{}", rules("Guard", "it")));
    passing(&rules("Guard", condition));
    passing(&format!("{DECLARED}{}", rules("a", &format!("> {condition}"))));

    let Some(guarded) = passing(&as_guard) else { return false };
    // Only guards know these.
    let is_special = ["after", "else"].iter().any(|word| condition.contains(word));
    assert!(is_special || proved.is_some(), "a requirement reads it otherwise");
    let export = guarded.export(ExportFormat::Csv).unwrap();
    for same in as_term.into_iter().chain([table(str::from_utf8(export.bytes()).unwrap())]) {
        assert!(guarded.diff(&same).unwrap().is_equivalent());
    }
    true
}

#[test]
fn spoilt_conditions_get_an_answer() {
    let rounds = std::env::var("FUZZ_ROUNDS")
        .map_or(table_tests::scaled(1000), |rounds| rounds.parse().unwrap());
    let (mut passed, mut finds) = (0, Vec::new());
    for seed in 0..rounds {
        let condition = spoilt(&mut Rng(seed));
        match std::panic::catch_unwind(|| survives(&condition)) {
            Ok(has_passed) => passed += u64::from(has_passed),
            Err(_) => finds.push(format!("seed {seed}: {condition}")),
        }
    }
    assert!(finds.is_empty(), "{} finds\n{}", finds.len(), finds[..finds.len().min(30)].join("\n"));
    assert!((rounds / 10..rounds / 2).contains(&passed), "{passed} of {rounds} passed");
}
