table_macro::table!("gap.csv");

use gap::Event::*;
use gap::*;

fn main() {
    let mut machine = Machine::at(State::Shut);
    let output: Output = machine.step(Coin);
    assert_eq!(output.action, [Action::Unlock]);
}
