//! Generated code takes the steps of the stored traces.

use std::collections::HashMap;
use std::fmt::Debug;
use std::str::FromStr;

use super::{barrier, counter, crossing, edges, gate, guards, kettle, lift, names, plant, switch};

/// One step of a trace, by column.
struct Row(HashMap<String, String>);

impl Row {
    fn get<T: FromStr<Err: Debug>>(&self, column: &str) -> T {
        // A name that would mean something else, such as `-`, stands in quotes.
        let text = &self.0[column];
        let quoted = text.strip_prefix('"').and_then(|text| text.strip_suffix('"'));
        quoted.map_or(text.clone(), |name| name.replace("\"\"", "\"")).parse().unwrap()
    }

    fn bit(&self, column: &str) -> bool {
        self.0[column] == "1"
    }

    /// The bits as a binary number, the first highest.
    fn word(&self, columns: &str) -> u64 {
        columns.split(' ').fold(0, |word, column| 2 * word + u64::from(self.bit(column)))
    }

    fn actions<T: FromStr<Err: Debug>>(&self, column: &str) -> &'static [T] {
        let names = self.0[column].split_terminator(", ");
        names.map(|name| name.parse().unwrap()).collect::<Vec<T>>().leak()
    }
}

fn rows(trace: &str) -> Vec<Row> {
    let path = table_tests::root().join("tests/released/traces").join(trace);
    let rows = csv::Reader::from_path(path).unwrap().into_deserialize();
    let rows: Vec<Row> = rows.map(|row| Row(row.unwrap())).collect();
    assert!(!rows.is_empty());
    rows
}

/// `$step` gives a row's input, and the state and the output that follow.
macro_rules! replay {
    ($module:ident, $trace:literal, $fingerprint:literal, |$row:ident| $step:expr) => {{
        use $module::*;
        assert_eq!(FINGERPRINT, $fingerprint, $trace);
        let mut machine = Machine::new();
        for (index, $row) in rows($trace).iter().enumerate() {
            if $row.get::<u32>("step") == 1 {
                machine.reset();
            }
            let (input, state, output): (Input, State, Output) = $step;
            let line = index + 2;
            assert_eq!(
                (machine.step(input), machine.state()),
                (output, state),
                "{}:{line}",
                $trace
            );
        }
    }};
}

#[test]
fn each_way_to_step_takes_the_stored_steps() {
    table_macro::table!(
        "../released/tables/switch.xlsx",
        name = looked_up,
        step = lookup,
        allow(dead_end)
    );
    table_macro::table!("../released/tables/switch.xlsx", name = matched, step = match, allow(dead_end));
    macro_rules! replay_switch {
        ($($module:ident),*) => {$(
            replay!($module, "switch-xlsx.csv", 0xd9c1_fad5_1488_68aa, |row| (
                Input::from_word(row.word("locked vacant emergency at_plus at_minus want_plus want_minus")).unwrap(),
                row.get("state"),
                Output::from_word(row.word("drive_plus drive_minus trailed")).unwrap(),
            ));
        )*};
    }
    replay_switch!(switch, looked_up, matched);
}

#[test]
fn tables_take_the_stored_steps() {
    replay!(gate, "features-gate.csv", 0xed6b_f897_30b9_95d5, |row| (
        Input { event: row.get("Event") },
        row.get("state"),
        Output { action: row.actions("Action") },
    ));
    replay!(barrier, "features-barrier.csv", 0xd75d_d573_6903_05b5, |row| (
        Input { train: row.bit("train"), reset: row.bit("reset") },
        row.get("state"),
        Output { red: row.bit("red"), bell: row.bit("bell") },
    ));
    replay!(kettle, "features-kettle.csv", 0x356c_b3a6_90b6_ab5c, |row| (
        Input { event: row.get("Event"), level: Level::saturating(row.get("level")) },
        row.get("state"),
        Output { heat: row.bit("heat") },
    ));
    replay!(lift, "features-lift.csv", 0x4822_c5b6_80ef_2579, |row| (
        Input {
            load: Load::saturating(row.get("load")),
            temperature: Temperature::saturating(row.get("temperature")),
            mode: row.get("mode"),
            raw: row.get("raw"),
        },
        row.get("state"),
        Output {
            lamp: row.get("lamp"),
            speed: Speed::saturating(row.get("speed")),
            chime: row.bit("chime"),
        },
    ));
    replay!(edges, "features-edges.csv", 0xcdb2_1f2f_6e5e_f152, |row| (
        Input { whole: row.get("whole"), far: Far::saturating(row.get("far")), ..Input::DEFAULT },
        row.get("state"),
        Output { signed: row.get("signed"), high: High::saturating(row.get("high")), action: &[] },
    ));
    replay!(guards, "features-guards.csv", 0xf5f9_23e2_a35d_d53b, |row| (
        Input {
            a: row.bit("a"),
            doors_closed: row.bit("doors closed"),
            speed: Speed::saturating(row.get("speed")),
            low: Low::saturating(row.get("low")),
            high: High::saturating(row.get("high")),
            aspect: row.get("aspect"),
        },
        row.get("state"),
        Output { action: row.actions("Action") },
    ));
    replay!(names, "features-names.csv", 0xea89_d84f_ba87_1deb, |row| (
        Input {
            r#type: row.bit("type"),
            self_: row.bit("self"),
            result: row.get("result"),
            速度: 速度::saturating(row.get("速度")),
            iterator: row.get("iterator"),
            clone: names::Clone::saturating(row.get("clone")),
        },
        row.get("state"),
        Output { option: row.get("option"), some: SomeOutput::saturating(row.get("Some")) },
    ));
}

#[test]
fn systems_take_the_stored_steps() {
    replay!(counter, "features-counter.csv", 0xaaec_38fb_a6f7_86b7, |row| (
        Input { a_count: row.bit("a.count") },
        State { a: row.get("a.state"), b: row.get("b.state"), c: row.get("c.state") },
        Output::from_word(row.word("a.carry b.carry c.carry")).unwrap(),
    ));
    replay!(crossing, "features-crossing.csv", 0xbb7c_4137_8c9e_f53a, |row| (
        Input::from_word(row.word("near.train near.reset far.reset")).unwrap(),
        State { near: row.get("near.state"), far: row.get("far.state") },
        Output::from_word(row.word("near.red near.bell far.red far.bell")).unwrap(),
    ));
    replay!(plant, "features-plant.csv", 0xb854_3045_df13_c78b, |row| (
        Input {
            demand: row.get("demand"),
            type_demand: row.get("type.demand"),
            gate_event: row.get("gate.Event"),
        },
        State {
            delayed: row.get("delayed.state"),
            r#type: row.get("type.state"),
            sensor: row.get("sensor.state"),
            gate: row.get("gate.state"),
        },
        Output {
            delayed_action: row.actions("delayed.Action"),
            type_action: row.actions("type.Action"),
            sensor_height: sensor::Height::saturating(row.get("sensor.height")),
            sensor_trend: row.get("sensor.trend"),
            gate_action: row.actions("gate.Action"),
        },
    ));
}
