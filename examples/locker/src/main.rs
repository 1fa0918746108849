//! One compartment of a parcel locker. The customer's workbook has a cover, an old revision and
//! headings of its own; `locker.csv` says how to read it, and adds two requirements.

table_macro::table!("locker.csv", deny(warnings));

use locker::{Event, Input, Machine};

/// What happens to a parcel whose owner mistypes the code once.
fn delivery() -> Vec<String> {
    let mut compartment = Machine::new();
    let steps = [
        (Event::Deposit, false),
        (Event::CodeEntered, false),
        (Event::CodeEntered, true),
        (Event::DoorShut, false),
    ];
    let step = |(event, code_right_not_expired)| {
        let actions = compartment.step(Input { event, code_right_not_expired }).action;
        format!("{event}: {actions:?}, now {}", compartment.state())
    };
    steps.map(step).to_vec()
}

fn main() {
    println!("{}", delivery().join("\n"));
}

#[test]
fn only_the_right_code_opens() {
    let expected = [
        "deposit: [Lock, SendCode], now Holding",
        "code entered: [Beep], now Holding",
        "code entered: [Unlock], now Ajar",
        "door shut: [], now Vacant",
    ];
    assert_eq!(delivery(), expected);
}
