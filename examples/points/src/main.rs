//! Drives a set of points as a cyclic controller does: read all inputs, step, write all outputs.
//!
//! The controller is `switch.xlsx`, a copy of the workbook in `tables`. The points are simulated.

mod track;

use track::{End, Order, Track};

// Once trailed, the published circuit stays so: the table's one dead end is meant.
table_macro::table!("switch.xlsx", allow(dead_end));

/// What the signaller and the trains do, each for some cycles.
const DAY: [(&str, Order); 5] = [
    ("throw to minus", Order { to: End::Minus, locked: false, occupied: false, emergency: false }),
    (
        "plus is refused in a route",
        Order { to: End::Plus, locked: true, occupied: false, emergency: false },
    ),
    ("and under a train", Order { to: End::Plus, locked: false, occupied: true, emergency: false }),
    ("throw to plus", Order { to: End::Plus, locked: false, occupied: false, emergency: false }),
    (
        "in an emergency, to minus",
        Order { to: End::Minus, locked: false, occupied: true, emergency: true },
    ),
];

const CYCLES_EACH: usize = 6;

/// Carries out the orders, and returns where the points lie after each.
fn run(orders: &[(&str, Order)]) -> Vec<Option<End>> {
    let mut controller = switch::Machine::new();
    let mut track = Track::default();
    let mut ends = Vec::new();
    for (what, order) in orders {
        println!("{what}");
        for _ in 0..CYCLES_EACH {
            let input = track.read(*order);
            let output = controller.step(input);
            track.write(output);
            println!(
                "  X{:<3} {:<12} Y{}  {track}",
                input.word(),
                controller.state(),
                output.word()
            );
        }
        ends.push(track.end());
    }
    ends
}

fn main() {
    run(&DAY);
}

#[test]
fn the_points_move_only_when_that_is_safe() {
    let ends = [End::Minus, End::Minus, End::Minus, End::Plus, End::Minus];
    assert_eq!(run(&DAY), ends.map(Some));
}
