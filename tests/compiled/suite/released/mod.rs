//! A program on the released `table!`.
//!
//! A failure here is a broken promise: mend the product, not the test or `tests/released`.

#![expect(
    deprecated,
    reason = "kettle.csv gets `no-idle`, as its silence could hide a wrong proof"
)]

mod arguments;
mod items;
mod traces;

use table_macro::table;

table!("../released/tables/features/barrier.csv", allow(overridden));
table!("../released/tables/features/counter.csv");
table!("../released/tables/features/crossing.csv", allow(overridden));
table!("../released/tables/features/edges.csv", allow(unused_signal));
table!("../released/tables/features/gate.csv");
table!("../released/tables/features/guards.csv");
table!("../released/tables/features/kettle.csv");
table!("../released/tables/features/lift.csv");
table!("../released/tables/features/light.csv");
table!("../released/tables/features/names.csv", allow(warnings));
table!("../released/tables/features/plant.csv");
table!("../released/tables/features/pulse.csv");
table!("../released/tables/switch.xlsx", allow(dead_end));
