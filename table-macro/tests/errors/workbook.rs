table_macro::table!("switch-draft.xlsx", name = switch);

fn main() {
    switch::Machine::new().step(switch::Input { vacant: true, ..Default::default() });
}
