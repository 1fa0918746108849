//! `FINGERPRINT`: as the manual defines it, the same for any layout, and never to change.

use table_tools::{ExportFormat, Options, Table};

use crate::support::{exported, from_text, table};

/// The outermost module's, which comes last.
pub(crate) fn fingerprint(table: &Table) -> u64 {
    let code = exported(table, ExportFormat::Rust);
    let (_, digits) = code.rsplit_once("FINGERPRINT: u64 = 0x").unwrap();
    u64::from_str_radix(&digits[..19].replace('_', ""), 16).unwrap()
}

fn of(csv: &str) -> u64 {
    fingerprint(&from_text("table.csv", csv))
}

/// Users have stored these. If this test fails, mend the code, not the numbers.
#[test]
fn no_release_changes_it() {
    let of_file =
        |name| format!("{:016x}", fingerprint(&Table::open(table(name), &Options::new()).unwrap()));
    let files = ["finished.csv", "gate.csv", "lift.csv", "barrier.csv", "light.csv", "counter.csv"];
    assert_eq!(
        files.map(of_file),
        [
            "d9c1fad5148868aa",
            "ed6bf89730b995d5",
            "4822c5b680ef2579",
            "d75dd573690305b5",
            "243dc243589e6354",
            "aaec38fba6f786b7"
        ]
    );
}

const LEVELS: &str = "Signal,Direction,Values\nlevel,in,0..9\nrun,in,\npump,out,\n\n";
const PUMP: &str = "\
State,level,run,Next,pump
Idle,>6,1,Busy,1
Idle,<=6,1,stay,0
Idle,-,0,stay,0
Busy,<2,-,Idle,0
Busy,>=2,-,stay,1
";

#[test]
fn layout_does_not_count() {
    let recut = "\
State,run,level,Next,pump
Off,0,7..9,Off,0
Off,-,0..6,any,-
On,-,5..9,On,1
Off,1,7,On,1
Off,1,8..9,On,1
On,0,0..1,Off,0
On,1,0..1,Off,0
On,-,2..4,On,1
";
    let overlapping = "\
Setting,Value
overlap,first
otherwise,stay

State,Guard,Next,pump
Idle,!run,stay,0
Idle,level > 6,Busy,1
Busy,level == 0 || level == 1,Idle,0
Busy,else,stay,1
";
    let reordered = "Signal,Direction,Values\npump,out,\nrun,in,\nlevel,in,0..9\n\n";
    let expected = of(&format!("{LEVELS}{PUMP}"));
    assert_eq!(of(&format!("{reordered}{recut}")), expected);
    assert_eq!(of(&format!("{LEVELS}{overlapping}")), expected);

    let matrix = "State,push,coin\nShut,stay / alarm,\"Free / unlock, thank\"\nFree,\"Shut / thank, lock\",forbidden\n";
    assert_eq!(of(matrix), of(include_str!("../tables/gate.csv")));
}

#[test]
fn behaviour_and_numbering_count() {
    let pump = format!("{LEVELS}{PUMP}");
    let barrier = include_str!("../tables/barrier.csv");
    let (gate, light) = (include_str!("../tables/gate.csv"), include_str!("../tables/light.csv"));
    let tables = [
        pump.clone(),
        pump.replace('6', "5"),
        pump.replace("0..9", "0..10"),
        pump.replace("<2,-,Idle,0", "<2,-,Idle,1"),
        pump.replace("<2,-,Idle", "<2,-,stay"),
        pump.replace("-,0,stay", "-,0,forbidden"),
        format!("Setting,Value\ninitial,Busy\n\n{pump}"),
        format!("State,Initial\nBusy,\nIdle,yes\n\n{pump}"),
        gate.to_owned(),
        gate.replace("unlock, thank", "thank, unlock"),
        light.to_owned(),
        "State,Event,Next\nRed,tick,Amber\nAmber,tick,Green\nGreen,tick,Red\n".to_owned(),
        barrier.to_owned(),
        barrier.replace("1 h", "3599990 ms"),
        barrier.replace("reenter", "stay"),
    ];
    let prints: std::collections::BTreeSet<u64> = tables.iter().map(|table| of(table)).collect();
    assert_eq!(prints.len(), tables.len());
}

const PRIME: u128 = (1 << 61) - 1;

fn number(number: u64) -> Vec<u8> {
    number.to_le_bytes().to_vec()
}

fn text(text: &str) -> Vec<u8> {
    [&number(text.len() as u64), text.as_bytes()].concat()
}

fn hash(arguments: &[Vec<u8>]) -> u64 {
    let step = |hash: u64, byte: &u8| (hash ^ u64::from(*byte)).wrapping_mul(0x100_0000_01b3);
    let fnv = arguments.iter().flatten().fold(0xcbf2_9ce4_8422_2325, step);
    // The generator adds its constant before it applies the finalizer.
    table_tests::rng::Rng(fnv.wrapping_sub(0x9e37_79b9_7f4a_7c15)).bits()
}

fn weight(key: &[u8], value: u64, count: u64) -> u128 {
    let mark = |at| match at {
        0 => 0,
        _ if at == count => 1,
        _ => u128::from(hash(&[key.to_vec(), number(at)])) % PRIME,
    };
    (mark(value + 1) + PRIME - mark(value)) % PRIME
}

/// The manual's definition, by walking every word of the compiled table.
#[test]
fn it_is_what_the_manual_defines() {
    use kettle::{Event, Input, State, Timers};
    table_macro::table!("tables/kettle.csv");

    let outputs = |output: kettle::Output| hash(&[text("heat"), number(output.heat.into())]);
    let events =
        Event::ALL.map(|event| hash(&[text(event.name())])).into_iter().fold(0, u64::wrapping_add);
    let inputs = hash(&[text("Event"), number(events)]).wrapping_add(hash(&[
        text("level"),
        number(2),
        number(6),
    ]));
    let mut arguments =
        vec![number(inputs), number(hash(&[text("heat"), number(0), number(1)])), number(0)];
    arguments.push(number(outputs(kettle::Machine::new().output())));
    for state in State::ALL {
        let mut share = 0;
        for (input, count) in (0..)
            .map_while(Input::from_word)
            .flat_map(|input| (0..4).map(move |count| (input, count)))
        {
            let timers = Timers { state: count };
            let next = kettle::transition(state, input, timers);
            let restarts = if kettle::reenter(state, input, timers) { hash(&[]) } else { 0 };
            let kind = if kettle::forbidden(state, input, timers) { 1 } else { restarts };
            let outcome = [next.index() as u64, kind, outputs(kettle::output(next, timers))];
            let rank = Event::ALL.iter().filter(|other| other.name() < input.event.name()).count();
            let weights = [
                weight(&text("Event"), rank as u64, 3),
                weight(&text("level"), u64::from(input.level.get()) - 2, 5),
                weight(&number(hash(&[])), count.into(), 4),
            ];
            share +=
                weights.iter().fold(u128::from(hash(&outcome.map(number))), |product, weight| {
                    product * weight % PRIME
                });
        }
        arguments.push(number((share % PRIME) as u64));
    }
    assert_eq!(kettle::FINGERPRINT, hash(&arguments));
}
