table_macro::table!("conflict.csv");

use door::{Input, Machine, State};

fn main() {
    let mut machine = Machine::new();
    machine.step(Input { push: true, ..Default::default() });
    match machine.state() {
        State::Open => {}
        State::Closed | State::Locked => println!("{}", door::FINGERPRINT),
    }
}
