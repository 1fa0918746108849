table_macro::table!("requirement.csv");

fn main() {
    let _ = requirement::Machine::new().step(Default::default()).bell;
}
