table_macro::table!("system.csv");

fn main() {
    let machine = system::Machine::new();
    assert_eq!(machine.state().front, system::door::State::Closed);
}
