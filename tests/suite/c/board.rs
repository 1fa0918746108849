//! The point machine's suite on an emulated Cortex-M3.

use table_tests::board::Board;
use table_tools::{Suite, TestMethod};

/// A board, the suite, and the number of its cases.
fn prepared() -> (Board, Suite, u32) {
    let board = Board::new(env!("CARGO_TARGET_TMPDIR"));
    let suite = board.table.tests(TestMethod::Complete(0)).unwrap();
    let cases = suite.to_string().split(' ').next().unwrap().parse().unwrap();
    (board, suite, cases)
}

#[test]
#[ignore = "needs arm-none-eabi-gcc and qemu-system-arm"]
fn the_c_passes_its_suite() {
    let (board, suite, cases) = prepared();
    board.write("suite.c", suite.to_file("c").unwrap());
    assert_eq!(board.run("suite_main.c suite.c point_machine.c", ""), [cases]);
}

#[test]
#[ignore = "needs arm-none-eabi-gcc, qemu-system-arm and the source of Rust's library"]
fn the_rust_passes_its_suite() {
    let (board, suite, cases) = prepared();
    let rows = suite.to_file("csv").unwrap();
    // After `case` and `step` come the bits of eight inputs and of five outputs.
    let steps = csv::Reader::from_reader(&rows[..]).into_records().map(|row| {
        let row = Vec::from_iter(row.unwrap().iter().map(str::to_owned));
        format!("({}, 0b{}, 0b{}),\n", row[0], row[2..10].concat(), row[10..15].concat())
    });
    board.write("steps.rs", format!("[{}]", String::from_iter(steps)));
    let object = board.compile("suite.rs", "2");
    assert_eq!(board.run(&format!("suite_main.c {object}"), ""), [cases]);
}
