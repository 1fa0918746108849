//! Every argument of `table!`.

use serde::Deserialize;
use table_macro::table;

#[test]
fn settings_and_parameters_give_the_same_machines() {
    macro_rules! fingerprints {
        ($($stored:literal: $path:literal ($($arguments:tt)*))*) => {$({
            table!($path, name = machine, allow(warnings), $($arguments)*);
            assert_eq!(machine::FINGERPRINT, $stored, "{}", stringify!($($arguments)*));
        })*};
    }
    fingerprints! {
        0x6a03_e463_6274_74b4: "../released/tables/features/barrier.csv" (warning = 5, cycle = 1 s, initial = "Warning")
        0x5bd4_b5b2_45f5_7631: "../released/tables/features/barrier.csv" (warning = 2 s, otherwise = goto Fault)
        0xacca_96c3_68e3_9478: "../released/tables/features/barrier.csv" (param(warning = 70 ms), otherwise = "goto Open")
        0x83e9_3ac4_b7d7_4068: "../released/tables/features/blink.csv" (param(cycle = 5))
        0x2206_426f_d8fa_67a3: "../released/tables/features/crossing.csv" (far.warning = 7)
        0x875b_52e3_8398_009a: "../released/tables/faulty/gap.csv" (otherwise = forbidden, initial = Open)
        0xaec7_c583_4681_01d6: "../released/tables/faulty/blank.csv" (blank = any)
        0x6251_233c_0324_d5e8: "../released/tables/faulty/conflict.csv" (overlap = first)
        0xf75c_837b_9911_1f39: "../released/tables/faulty/marks.csv" (stay_marks = "- x", forbidden_marks = /)
        0x70c9_d054_bb76_098e: "../released/tables/detector.csv" (minimize = true)
        0x0b0b_9b94_95fa_177a: "../released/tables/layouts/scanner.csv" (layout = to-from, otherwise = stay, overlap = first)
        0x41e5_cbda_0c7d_be84: "../released/tables/layouts/orders.csv" (cell_order = actions-first)
        0x91f3_edb2_047b_4871: "../released/tables/formats/brana.csv" (encoding = windows-1250)
        0x6201_4bf6_0680_977b: "../released/tables/formats/gate.ods" (sheet = gate, range = A1:D4, otherwise = stay)
    }
}

#[test]
fn the_module_is_named_and_its_warnings_are_chosen() {
    table!(r"../released/tables/features/gate.csv", name = "Toll Gate", step = fastest,);
    table!("../released/tables/features/barrier.csv", allow(overridden, dead_end), deny(warnings));
    table!("../released/tables/traffic-light.csv", deny(warnings));
    assert_eq!(toll_gate::FINGERPRINT, super::gate::FINGERPRINT);
    assert_eq!(barrier::FINGERPRINT, super::barrier::FINGERPRINT);
    assert_eq!(traffic_light::State::INITIAL.name(), "Highway green");
}

#[test]
fn stored_machines_are_read_and_written_alike() {
    table!("../released/tables/features/lift.csv", derive(serde::Serialize, Deserialize, Hash));
    table!("../released/tables/features/gate.csv", derive(serde::Serialize), derive(Deserialize));
    table!(
        "../released/tables/features/crossing.csv",
        derive(serde::Serialize, Deserialize),
        allow(overridden)
    );
    macro_rules! round_trip {
        ($type:ty, $json:expr) => {{
            let value: $type = serde_json::from_str($json).unwrap();
            assert_eq!(serde_json::to_string(&value).unwrap(), $json);
        }};
    }
    round_trip!(lift::Machine, r#"{"state":"Halted"}"#);
    round_trip!(lift::Input, r#"{"load":7,"temperature":-3,"mode":"Fire","raw":9}"#);
    round_trip!(lift::Output, r#"{"lamp":"Steady","speed":2,"chime":true}"#);
    round_trip!(crossing::State, r#"{"near":"Closed","far":"Open"}"#);
    round_trip!(
        crossing::Machine,
        concat!(
            r#"{"near":{"state":"Closed","timers":{"state":1,"guarding":9}},"#,
            r#""far":{"state":"Open","timers":{"state":0,"guarding":0}},"#,
            r#""delayed":{"far_train":true}}"#
        )
    );
    let output = gate::Machine::new().step(gate::Event::Push);
    assert_eq!(serde_json::to_string(&output).unwrap(), r#"{"action":["Alarm"]}"#);
}
