#![deny(warnings)]

table_macro::table!("warnings.csv", name = warned);
table_macro::table!("warnings.csv", name = allowed, allow(dead_end), deny(warnings));
table_macro::table!("warnings.csv", name = denied, deny(warnings));

fn main() {
    let _ = (warned::Machine::new(), allowed::Machine::new(), denied::Machine::new());
}
