//! The point circuit, from its scenarios, against the published table.

use std::collections::HashMap;

table_macro::table!("../../tables/switch.xlsx", allow(dead_end));
table_macro::table!("../../tables/switch.xlsx", name = looked_up, step = lookup, allow(dead_end));
table_macro::table!("../../tables/switch.xlsx", name = matched, step = match, allow(dead_end));
table_macro::table!("tables/finished.csv", allow(dead_end));

/// The next state by state and word, and each state's output word, read without the tool.
fn published() -> (HashMap<(usize, u64), usize>, Vec<u64>) {
    let number = |label: &str| label[1..].parse::<usize>().unwrap();
    let lines = include_str!("../tables/finished.csv").lines();
    let rows: Vec<Vec<&str>> = lines
        .skip_while(|line| !line.starts_with("State,"))
        .map(|line| line.split(',').collect())
        .collect();
    let mut next = HashMap::new();
    for row in &rows[1..] {
        next.extend(
            (1..=18).map(|column| {
                ((number(row[0]), number(rows[0][column]) as u64), number(row[column]))
            }),
        );
    }
    (next, rows[1..].iter().map(|row| number(row[19]) as u64).collect())
}

macro_rules! equals_the_published_table {
    ($($test:ident: $table:ident with $bytes:literal,)*) => {$(
        #[test]
        fn $test() {
            use $table::{Input, Machine, State, output, transition};
            let (published, outputs) = published();
            assert_eq!((State::ALL.len(), outputs.len(), Machine::TABLE_BYTES), (15, 15, $bytes));
            for (index, state) in State::ALL.into_iter().enumerate() {
                for word in 0..128 {
                    let next = published.get(&(index, word)).copied().unwrap_or(index);
                    let (input, mut machine) = (Input::from_word(word).unwrap(), Machine::at(state));
                    assert_eq!(transition(state, input).index(), next, "S{index} X{word}");
                    assert_eq!(machine.step(input).word(), outputs[next], "S{index} X{word}");
                    assert_eq!(machine.state().index(), next, "S{index} X{word}");
                }
                assert_eq!(output(state).word(), outputs[index]);
            }
        }
    )*};
}

equals_the_published_table! {
    packed_steps_equal_the_published_table: switch with 1072,
    looked_up_steps_equal_the_published_table: looked_up with 1965,
    matched_steps_equal_the_published_table: matched with 0,
}

#[test]
fn the_first_column_is_the_highest_bit() {
    let input =
        switch::Input { vacant: true, at_plus: true, want_minus: true, ..Default::default() };
    assert_eq!(input.word(), 41);
    assert!(switch::Machine::new().step(input).drive_minus);
    assert_eq!(switch::Input::from_word(128), None);
    assert_eq!(switch::State::INITIAL, switch::State::InitialPlus);
}

#[test]
fn scenarios_and_matrix_have_one_fingerprint() {
    assert_eq!(switch::FINGERPRINT, finished::FINGERPRINT);
}
