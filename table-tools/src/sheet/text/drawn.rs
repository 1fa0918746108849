//! Tables drawn with bars: Markdown, `+---+` grids, box drawing and the tables of RFCs.
//!
//! A row is a line of the file. Prose is a row of one cell, and a rule is a blank row.

use unicode_width::UnicodeWidthStr;

use super::{aligned, markup};
use crate::model::Error;
use crate::sheet::CellKind;
use crate::sheet::builder::{Area, SheetBuilder};
use crate::sheet::limits;

const BARS: [char; 7] = ['|', '│', '┃', '║', '┆', '┊', '｜'];

fn is_stroke(c: char) -> bool {
    matches!(c, '-' | '=' | '–' | '—') || matches!(c, '\u{2500}'..='\u{257f}') && !BARS.contains(&c)
}

/// Only strokes and joints. It may yet be a row of dashes.
fn is_ruled(line: &str) -> bool {
    line.chars().all(|c| is_stroke(c) || BARS.contains(&c) || "+: \t".contains(c))
        && line.contains(is_stroke)
}

/// Has a run of strokes, which no row of `-` marks has.
fn is_rule(line: &str) -> bool {
    is_ruled(line) && line.split(|c| !is_stroke(c) && c != ':').any(|run| run.chars().count() > 2)
}

/// Whether some rule touches a line with bars. With `mostly`, such lines must fill the file.
pub(super) fn has_table(text: &str, mostly: bool) -> bool {
    if !BARS.iter().any(|&bar| text.contains(bar)) {
        return false;
    }
    let lines = || text.lines().map(str::trim);
    let underlines = |(above, line): (&str, &str)| {
        above.contains(BARS) && (is_rule(line) || above.starts_with('|') && is_ruled(line))
    };
    let drawn = lines().filter(|line| line.contains(BARS) || is_ruled(line)).count();
    lines().zip(lines().skip(1)).any(underlines)
        && (!mostly || 2 * drawn > lines().filter(|line| !line.is_empty()).count())
}

pub(super) fn read(text: &str, is_markdown: bool, sheet: &mut SheetBuilder) -> Result<(), Error> {
    let text = markup::without_comments(text);
    let mut table = Vec::new();
    for (row, line) in (0..).zip(text.lines().chain([""])) {
        limits::CELL_TEXT.check(line.len() as u64)?;
        let line = if is_markdown { without_quote_marks(line) } else { line };
        if line.contains(BARS) || is_rule(line) {
            limits::CELLS.check(table.len() as u64)?;
            table.push((row, line));
            continue;
        }
        read_table(&table, is_markdown, sheet)?;
        table.clear();
        if !line.trim_start().starts_with("```") && !line.trim_start().starts_with("~~~") {
            sheet.push(row, 0, line, CellKind::Text)?;
        }
    }
    Ok(())
}

fn without_quote_marks(line: &str) -> &str {
    line.trim_start().strip_prefix("> ").unwrap_or(line)
}

/// Reads a run of lines that have bars or are rules.
fn read_table(
    lines: &[(u32, &str)],
    is_markdown: bool,
    sheet: &mut SheetBuilder,
) -> Result<(), Error> {
    let (mut rules, mut rows) = (Vec::new(), Vec::new());
    for (index, &(row, line)) in lines.iter().enumerate() {
        if is_rule(line) || index == 1 && rules.is_empty() && is_ruled(line) {
            rules.push(line);
        } else {
            rows.push((row, line));
        }
    }
    let opens = |line: &str| line.trim_start().starts_with(BARS);
    if rules.is_empty() && !rows.iter().any(|(_, line)| opens(line)) {
        return rows.iter().try_for_each(|&(row, line)| sheet.push(row, 0, line, CellKind::Text));
    }
    sheet.drawn_table(lines[0].0..lines[lines.len() - 1].0 + 1);
    let is_grid = rules.iter().any(|rule| rule.contains(|c: char| c == '+' || c > '\u{24ff}'));
    if is_grid {
        let rows: Vec<_> =
            rows.iter().map(|&(row, line)| (row, with_joints_as_bars(line))).collect();
        return read_grid(&rows, sheet);
    }
    // Without a frame, a bar at the start of a line follows a blank cell, as in a matrix's corner.
    let columns = rules.first().map(|rule| framed(split(rule, false)).len());
    let unframed = rules.first().is_some_and(|rule| !opens(rule));
    for (row, line) in rows {
        let cells = |keep_code| match split(line, keep_code) {
            cells if unframed && Some(cells.len()) == columns => cells,
            cells => framed(cells),
        };
        let strict = cells(false);
        let cells =
            if columns.is_some_and(|most| strict.len() > most) { cells(true) } else { strict };
        for (column, cell) in (0..).zip(cells) {
            let (text, kind) = if is_markdown || !rules.is_empty() {
                markup::plain(cell.trim())
            } else {
                (cell.into(), CellKind::Text)
            };
            sheet.push(row, column, &text, kind)?;
        }
    }
    Ok(())
}

/// The text between the bars that no backslash escapes, nor, with `keep_code`, backticks enclose.
fn split(line: &str, keep_code: bool) -> Vec<&str> {
    let (mut escaped, mut in_code) = (false, false);
    let separates = |c: char| {
        let is_live = !std::mem::take(&mut escaped);
        escaped = is_live && c == '\\';
        in_code ^= is_live && keep_code && c == '`';
        is_live && !in_code && c == '|'
    };
    if line.contains('|') { line.split(separates).collect() } else { line.split(BARS).collect() }
}

/// Drops what lies outside the outer bars.
fn framed(mut cells: Vec<&str>) -> Vec<&str> {
    cells.pop_if(|last| last.trim().is_empty());
    if cells.first().is_some_and(|first| first.trim().is_empty()) {
        cells.remove(0);
    }
    cells
}

/// A rule may cross part of a line, as in `| State +------+`.
fn with_joints_as_bars(line: &str) -> String {
    let bar = if line.contains('|') { '|' } else { '│' };
    let is_joint = |at: usize, c: char| match c {
        '+' => line[..at].ends_with("---") || line[at + 1..].starts_with("---"),
        _ => matches!(c, '┌'..='╋' | '╒'..='╬'),
    };
    line.char_indices().map(|(at, c)| if is_joint(at, c) { bar } else { c }).collect()
}

/// Where the bars of a line stand on the screen.
fn bar_positions(line: &str) -> Vec<usize> {
    let parts = split(line, false);
    let ends = parts[..parts.len() - 1].iter().scan(0, |at, part| {
        *at += part.width() + 1;
        Some(*at)
    });
    ends.collect()
}

/// In a grid whose bars line up, a missing bar joins two cells.
fn read_grid(rows: &[(u32, String)], sheet: &mut SheetBuilder) -> Result<(), Error> {
    let is_framed = rows.iter().all(|(_, line)| line.trim_start().starts_with(BARS));
    let halves = rows.iter().map(|(row, line)| match split(line, false)[..] {
        [left, right] => Some((*row, left, right)),
        _ => None,
    });
    if let Some(halves) = halves.collect::<Option<Vec<_>>>().filter(|_| !is_framed) {
        return aligned::read(&halves, sheet);
    }
    let positions = || rows.iter().map(|(_, line)| bar_positions(line));
    let widest = positions().max_by_key(Vec::len).unwrap_or_default();
    for (&(row, ref line), bars) in rows.iter().zip(positions()) {
        let places = bars.iter().map(|bar| widest.binary_search(bar).ok().map(|at| at as u32));
        let places = places.collect::<Option<Vec<u32>>>().filter(|_| is_framed);
        let places = places.unwrap_or_else(|| (0..bars.len() as u32).collect());
        let cells = split(line, false).into_iter().skip(usize::from(is_framed));
        for (index, cell) in cells.enumerate() {
            let after_last = || places.last().map_or(0, |last| last + 1);
            let column = places.get(index).copied().unwrap_or_else(after_last);
            if !is_rule(cell) || cell.starts_with(' ') {
                let (text, kind) = markup::plain(cell.trim());
                sheet.push(row, column, &text, kind)?;
            }
            if let Some(&end) = places.get(index + 1).filter(|&&end| end > column + 1) {
                sheet.merge(Area { rows: row..row + 1, columns: column..end })?;
            }
        }
    }
    Ok(())
}
