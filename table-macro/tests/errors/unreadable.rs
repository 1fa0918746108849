table_macro::table!("missing.csv");

fn main() {
    let _ = missing::Machine::new();
}
