//! Pages as a formatted workbook. The same pages always give the same bytes.

use std::collections::HashSet;

use rust_xlsxwriter::{
    DocProperties, ExcelDateTime, Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError,
};
use unicode_width::UnicodeWidthStr;

use super::{Page, PageBlock};
use crate::model::Error;

pub(in crate::emit::table) const HEADER_COLOR: u32 = 0x44_546a;
pub(in crate::emit::table) const MARK_COLOR: u32 = 0xff_eb9c;
/// In characters. Longer cells wrap.
const WIDEST: usize = 70;

pub(in crate::emit::table) fn refused(error: XlsxError) -> Error {
    Error::new(match error {
        XlsxError::RowColumnLimitError => {
            "a sheet holds at most 1,048,576 rows and 16,384 columns; write CSV instead".to_owned()
        }
        XlsxError::MaxStringLengthExceeded => {
            "a workbook's cell holds at most 32,767 characters; write CSV instead".to_owned()
        }
        error => format!("cannot make the workbook: {error}"),
    })
}

pub(in crate::emit::table) fn save(mut workbook: Workbook) -> Result<Vec<u8>, Error> {
    let date = ExcelDateTime::from_ymd(2000, 1, 1).map_err(refused)?;
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&date));
    workbook.save_to_buffer().map_err(refused)
}

pub(in crate::emit::table) fn workbook(pages: &[Page]) -> Result<Workbook, Error> {
    let mut workbook = Workbook::new();
    let mut names = SheetNames::default();
    for page in pages {
        let sheet = workbook.add_worksheet().set_name(names.take(&page.name)).map_err(refused)?;
        write_page(sheet, page).map_err(refused)?;
    }
    Ok(workbook)
}

/// Gives out names that a spreadsheet allows, and none twice.
#[derive(Debug, Default)]
pub(in crate::emit::table) struct SheetNames(HashSet<String>);

impl SheetNames {
    /// A name that is allowed and still free is given as it is.
    pub(in crate::emit::table) fn take(&mut self, wanted: &str) -> String {
        const LONGEST: usize = 31;
        let allowed = wanted.replace(|c: char| c.is_control() || "[]:*?/\\".contains(c), "_");
        let name = |count: usize| {
            let suffix = if count == 1 { String::new() } else { format!(" {count}") };
            let mut room = LONGEST - suffix.len();
            let fits = |c: &char| room.checked_sub(c.len_utf16()).map(|left| room = left).is_some();
            let stem: String = allowed.chars().take_while(fits).collect();
            let stem = stem.trim_matches(|c: char| c == '\'' || c.is_whitespace());
            format!("{}{suffix}", if stem.is_empty() { "Sheet" } else { stem })
        };
        // Excel keeps "History" for itself.
        let is_free = |name: &String| {
            !name.eq_ignore_ascii_case("history") && self.0.insert(name.to_lowercase())
        };
        (1..).map(name).find(is_free).unwrap_or_default()
    }
}

struct Formats {
    remark: Format,
    header: Format,
    /// Text and number, then both again for marked cells.
    cells: [Format; 4],
}

impl Formats {
    fn new() -> Self {
        let number = Format::new()
            .set_align(FormatAlign::Left)
            .set_align(FormatAlign::Top)
            .set_border_bottom(FormatBorder::Thin)
            .set_border_bottom_color(0xd9_dde3);
        // As text, `1-2` does not turn into a date when someone edits the cell.
        let text = number.clone().set_num_format("@").set_text_wrap();
        let marked = |format: &Format| format.clone().set_background_color(MARK_COLOR);
        Self {
            remark: Format::new().set_italic().set_font_color(0x59_5959),
            header: text
                .clone()
                .set_bold()
                .set_font_color(0xff_ffff)
                .set_background_color(HEADER_COLOR),
            cells: [text.clone(), number.clone(), marked(&text), marked(&number)],
        }
    }
}

fn write_page(sheet: &mut Worksheet, page: &Page) -> Result<(), XlsxError> {
    let formats = Formats::new();
    let mut row = 0;
    for block in &page.blocks {
        for comment in block.comments() {
            sheet.write_string_with_format(row, 0, comment, &formats.remark)?;
            row += 1;
        }
        if page.blocks.len() == 1 && !block.rows.is_empty() {
            sheet.set_freeze_panes(row + 1, 1)?.set_repeat_rows(row, row)?;
        }
        write_block(sheet, row, block, &formats)?;
        row += block.rows.len() as u32 + 1;
    }
    fit_columns(
        sheet,
        page.blocks
            .iter()
            .flat_map(|block| &block.rows)
            .flat_map(|row| row.iter().enumerate().map(|(column, cell)| (column, cell.as_str()))),
    )
}

fn write_block(
    sheet: &mut Worksheet,
    top: u32,
    block: &PageBlock,
    formats: &Formats,
) -> Result<(), XlsxError> {
    let marked: HashSet<_> = block.marked.iter().collect();
    for (index, cells) in block.rows.iter().enumerate() {
        for (position, cell) in cells.iter().enumerate() {
            let (row, column) = (top + index as u32, column(position)?);
            let offset = 2 * usize::from(marked.contains(&(index, position)));
            match number(cell) {
                _ if index == 0 => {
                    sheet.write_string_with_format(row, column, cell, &formats.header)
                }
                Some(number) => {
                    sheet.write_number_with_format(row, column, number, &formats.cells[offset + 1])
                }
                None => sheet.write_string_with_format(row, column, cell, &formats.cells[offset]),
            }?;
        }
    }
    Ok(())
}

pub(in crate::emit::table) fn column(position: usize) -> Result<u16, XlsxError> {
    position.try_into().map_err(|_| XlsxError::RowColumnLimitError)
}

/// The number that a spreadsheet would show as exactly this text.
pub(in crate::emit::table) fn number(text: &str) -> Option<i32> {
    text.parse().ok().filter(|number: &i32| number.to_string() == text)
}

/// Makes each column as wide as these cells need, and prints them all across one page.
pub(in crate::emit::table) fn fit_columns<'a>(
    sheet: &mut Worksheet,
    cells: impl Iterator<Item = (usize, &'a str)>,
) -> Result<(), XlsxError> {
    let mut widths = std::collections::BTreeMap::new();
    for (position, cell) in cells {
        let width = widths.entry(position).or_insert(2);
        *width = cell.lines().map(str::width).fold(*width, usize::max).min(WIDEST);
    }
    for (position, width) in widths {
        sheet.set_column_width(column(position)?, width as f64 * 1.1 + 2.0)?;
    }
    sheet.set_landscape().set_print_fit_to_pages(1, 0);
    Ok(())
}
