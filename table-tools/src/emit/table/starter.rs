//! The table that `tabletool new` writes: a door with a lock, and how to go on from it.

use rust_xlsxwriter::{DataValidation, Formula, Workbook, XlsxError};

use super::page::xlsx;
use super::{Page, PageBlock, SheetFormat};
use crate::model::Error;

/// The drop-downs reach down to this row.
const LAST_ROW: u32 = 499;

/// A sheet's name, its instructions, and its rows with `|` between the cells.
const SHEETS: [(&str, &[&str], &[&str]); 5] = [
    (
        "Transitions",
        &[
            "An example to overwrite. After each edit, save and run: tabletool check FILE",
            "A row is a rule: in this State, with these inputs, go to Next. A dash means any value.",
            "Next is a state, or stay, forbidden (must not happen) or any (does not matter).",
            "For a new input, add a column before Next and a row under Signals.",
        ],
        &[
            "State|push|key|Next|Note",
            "Closed|1|0|Open|",
            "Closed|-|1|Locked|The key wins over a push.",
            "Closed|0|0|stay|",
            "Open|1|-|stay|Held open.",
            "Open|0|-|Closed|",
            "Locked|-|1|stay|",
            "Locked|-|0|Closed|",
        ],
    ),
    (
        "States",
        &[
            "A row for each state, with a column for each output. The machine starts in the Initial one.",
        ],
        &[
            "State|Initial|motor|bolt|Note",
            "Closed|yes|0|0|Shut and free to open.",
            "Open||1|0|",
            "Locked||0|1|",
        ],
    ),
    (
        "Signals",
        &[
            "Leave Values blank for a bit. Otherwise list names (red, green) or give a range (0..255).",
        ],
        &[
            "Signal|Direction|Values|Note",
            "push|in||The button is pressed.",
            "key|in||The key is turned.",
            "motor|out||Holds the door open.",
            "bolt|out||Locks the door.",
        ],
    ),
    (
        "Requirements",
        &["Sentences that every check proves. Change or delete these when you change the table."],
        &[
            "Id|Requirement",
            "safe|never motor && bolt",
            "locks|given state == Closed when key then bolt",
            "live|no deadlock",
        ],
    ),
    (
        "Settings",
        &[
            "Every state needs a rule for every input, and check lists what is missing.",
            "To settle all the rest at once, add the setting otherwise with the value stay or forbidden.",
        ],
        &["Setting|Value", "overlap|error"],
    ),
];

pub(crate) fn write(sheet_format: SheetFormat) -> Result<Vec<u8>, Error> {
    let page = |(name, remarks, rows): (&str, &[&str], &[&str])| {
        let rows = rows.iter().map(|row| row.split('|').map(String::from).collect());
        Page::of(
            name,
            remarks
                .iter()
                .fold(PageBlock::new(rows.collect()), |block, &remark| block.remark(remark)),
        )
    };
    let pages = SHEETS.map(page);
    if sheet_format != SheetFormat::Xlsx {
        return sheet_format.write(&pages);
    }
    let mut workbook = xlsx::workbook(&pages)?;
    add_drop_downs(&mut workbook).map_err(xlsx::refused)?;
    xlsx::save(workbook)
}

fn add_drop_downs(workbook: &mut Workbook) -> Result<(), XlsxError> {
    let first_state = SHEETS[1].1.len() + 2;
    let range = format!("States!$A${first_state}:$A${}", LAST_ROW + 1);
    let states = || DataValidation::new().allow_list_formula(Formula::new(&range));
    let list = |values: &[&str]| DataValidation::new().allow_list_strings(values);
    let settings = ["otherwise", "overlap", "initial", "cycle", "minimize", "name"];
    let drop_downs = [
        (0, 0..=0, states()),
        (0, 1..=2, list(&["0", "1", "-"])?),
        (0, 3..=3, states()),
        (1, 1..=1, list(&["yes"])?),
        (1, 2..=3, list(&["0", "1", "-"])?),
        (2, 1..=1, list(&["in", "out"])?),
        (4, 0..=0, list(&settings)?),
    ];
    for (sheet, columns, choices) in drop_downs {
        // The lists only help: Next takes keywords too, and a signal may come to hold names.
        let choices = choices.show_error_message(false);
        let first_row = SHEETS[sheet].1.len() as u32 + 1;
        let sheet = workbook.worksheet_from_index(sheet)?;
        sheet.add_data_validation(
            first_row,
            *columns.start(),
            LAST_ROW,
            *columns.end(),
            &choices,
        )?;
    }
    Ok(())
}
