// `blank-cell`, `bad-value`, `unknown-state` and `ambiguous`, all at once.
table_macro::table!("cells.csv", otherwise = stay);

use cells::*;

fn main() {
    Machine::new().step(Input { speed: Speed::MAX, key: true });
}
