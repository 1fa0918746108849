//! The point machine on an emulated Cortex-M3: its C and its Rust beside a hand-written `switch`.
//!
//! QEMU logs each instruction that it runs, so the counts are exact whatever else the host does.

use table_tests::board::{Board, GCC};
use table_tests::measure::report;
use table_tests::tool::call;

/// The bytes of code and constants that `init` and `step` bring with them.
fn flash(board: &Board, object: &str) -> u32 {
    let roots = "-e point_machine_step -u point_machine_init";
    call(board.folder(), &format!("{GCC} {roots} {object} -lgcc -o alone.elf"));
    let sizes = call(board.folder(), "arm-none-eabi-size alone.elf");
    sizes.lines().nth(1).unwrap().split_whitespace().next().unwrap().parse().unwrap()
}

/// The instructions of each step, from its first to its return. A line of the log ends in the
/// name of its function.
fn instructions(log: &str) -> Vec<usize> {
    let lines = Vec::from_iter(log.lines());
    let calls = lines.split(|line| line.ends_with(" main"));
    let is_step =
        |call: &&[&str]| call.first().is_some_and(|it| it.ends_with("point_machine_step"));
    calls.filter(is_step).map(<[_]>::len).collect()
}

fn main() {
    let board = Board::new(env!("CARGO_TARGET_TMPDIR"));
    for level in ["2", "s"] {
        let rivals = [("by hand", "by_hand.c"), ("C", "point_machine.c"), ("Rust", "step.rs")];
        let [by_hand, c, rust] = rivals.map(|(name, file)| {
            let object = board.compile(file, level);
            let logging = "-singlestep -d exec,nochain -D instructions.log";
            let [hash, machine, stack] = board.run(&format!("walk.c {object}"), logging)[..] else {
                panic!("walk.c prints three numbers")
            };
            let log = std::fs::read_to_string(board.folder().join("instructions.log")).unwrap();
            let steps = instructions(&log);
            let mean = steps.iter().sum::<usize>() as f64 / steps.len() as f64;
            println!(
                "-O{level}, {name}: flash {} B, machine {machine} B, stack {stack} B, \
                instructions {mean:.1} on average and {} at most in {} steps",
                flash(&board, &object),
                steps.iter().max().unwrap(),
                steps.len(),
            );
            (hash, mean)
        });
        assert!(c.0 == by_hand.0 && rust.0 == by_hand.0, "the three give different outputs");
        report(&format!("-O{level}, C / by hand"), c.1, by_hand.1, "instructions", 1.0);
    }
}
