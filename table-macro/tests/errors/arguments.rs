table_macro::table!(door.csv);
table_macro::table!("door.csv", name = syntax, stay, step = quickly, derives(Debug), deny(gap));
table_macro::table!("door.csv", name = key, otherwize = stay);
table_macro::table!("door.csv", name = value, otherwise = wait);

fn main() {
    let _ = (syntax::Machine::new(), key::Machine::new(), value::Machine::new());
}
