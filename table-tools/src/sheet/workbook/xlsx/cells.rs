//! One worksheet of an xlsx file.

use std::io::BufRead;

use super::address;
use super::rich::{self, RichText};
use crate::model::Error;
use crate::sheet::builder::{Area, SheetBuilder};
use crate::sheet::workbook::damaged;
use crate::sheet::workbook::excel::{At, COLUMNS, ROWS, Shared, Strike, Value};
use crate::sheet::workbook::xml::{self, Node, Tag};
use crate::sheet::{CellKind, limits};

/// A cell's `t` attribute.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Type {
    #[default]
    Number,
    Shared,
    Inline,
    /// A formula's text.
    Text,
    Bool,
    Error,
    Date,
}

/// The element that text now belongs to.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Inside {
    #[default]
    Nothing,
    Value,
    Formula,
    Inline,
}

/// The cell that is being read. Its buffers serve every cell in turn.
#[derive(Debug, Default)]
struct Cell {
    at: At,
    kind: Type,
    value: String,
    has_value: bool,
    /// With its `=`; empty where there is none.
    formula: String,
    inline: RichText,
}

struct Worksheet<'a> {
    shared: &'a Shared,
    sheet: &'a mut SheetBuilder,
    in_data: bool,
    inside: Inside,
    /// Rows and cells need not give their addresses; then they follow the one before.
    next_row: u32,
    cell: Cell,
}

pub(super) fn read(
    part: &mut dyn BufRead,
    shared: &Shared,
    sheet: &mut SheetBuilder,
) -> Result<(), Error> {
    let mut worksheet = Worksheet {
        shared,
        sheet,
        in_data: false,
        inside: Inside::Nothing,
        next_row: 0,
        cell: Cell::default(),
    };
    xml::walk(part, &mut |node| {
        if worksheet.in_data { worksheet.visit_data(node) } else { worksheet.visit(node) }
    })
}

fn is_hidden(tag: Tag, size: &str) -> bool {
    tag.flag("hidden") == Some(true) || tag.parse(size) == Some(0.0)
}

impl Worksheet<'_> {
    fn visit(&mut self, node: Node) -> Result<(), Error> {
        match node {
            Node::Open("sheetData", _) => self.in_data = true,
            Node::Open("col", tag) if is_hidden(tag, "width") => {
                let first = tag.parse("min").unwrap_or(1u32);
                let end = tag.parse("max").unwrap_or(first).min(COLUMNS);
                self.sheet.hide_columns(first.saturating_sub(1)..end);
            }
            Node::Open("mergeCell", tag) => {
                let range = tag.get("ref").unwrap_or_default();
                let (first, last) = range.split_once(':').unwrap_or((&range, &range));
                let (first, last) =
                    address(first).zip(address(last)).ok_or_else(|| damaged("a wrong merge"))?;
                self.sheet
                    .merge(Area { rows: first.0..last.0 + 1, columns: first.1..last.1 + 1 })?;
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_data(&mut self, node: Node) -> Result<(), Error> {
        let cell = &mut self.cell;
        match (self.inside, node) {
            (Inside::Value | Inside::Formula, Node::Text(text)) => {
                let is_value = matches!(self.inside, Inside::Value);
                let buffer = if is_value { &mut cell.value } else { &mut cell.formula };
                limits::CELL_TEXT.check((buffer.len() + text.len()) as u64)?;
                buffer.push_str(text);
            }
            (Inside::Value | Inside::Formula, Node::Close(_))
            | (Inside::Inline, Node::Close("is")) => self.inside = Inside::Nothing,
            (Inside::Inline, node) => cell.inline.visit(node)?,
            (_, Node::Open(name, tag)) => match name.as_bytes() {
                [b'c'] => cell.open(tag)?,
                [b'v'] => (self.inside, cell.has_value) = (Inside::Value, true),
                [b'i', b's'] => (self.inside, cell.kind) = (Inside::Inline, Type::Inline),
                [b'f'] => {
                    self.inside = Inside::Formula;
                    cell.formula.push('=');
                }
                b"row" => self.open_row(tag)?,
                _ => {}
            },
            (_, Node::Close(name)) => match name.as_bytes() {
                [b'c'] => self.close_cell()?,
                b"sheetData" => self.in_data = false,
                _ => {}
            },
            (_, Node::Text(_)) => {}
        }
        Ok(())
    }

    fn open_row(&mut self, tag: Tag) -> Result<(), Error> {
        let number = tag.parse("r").unwrap_or(self.next_row + 1);
        if !(1..=ROWS).contains(&number) {
            return Err(damaged("a row lies outside its sheet"));
        }
        self.cell.at = At { row: number - 1, ..At::default() };
        self.next_row = number;
        if is_hidden(tag, "ht") {
            self.sheet.hide_rows(number - 1..number);
        }
        Ok(())
    }

    fn close_cell(&mut self) -> Result<(), Error> {
        let cell = &self.cell;
        let text = match cell.kind {
            Type::Inline => cell.inline.text(),
            Type::Text => rich::unescaped(&cell.value),
            _ => cell.value.trim_ascii().into(),
        };
        let mut value = cell.value(&text)?;
        if !cell.formula.is_empty() {
            let is_placeholder = value.is_some_and(Value::is_placeholder);
            if value.is_none() || is_placeholder && self.shared.never_calculated {
                // The cells of a shared formula leave it to the first to spell it out.
                let own = Value::Fixed(&cell.formula, CellKind::Uncalculated);
                value = Some(if cell.formula == "=" { Value::UNCALCULATED } else { own });
            } else if let Some(source) = address(&cell.formula[1..]).filter(|_| text == "0") {
                self.sheet.doubt_zero((cell.at.row, cell.at.column), source)?;
            }
        }
        if let Some(value) = value {
            self.shared.put(self.sheet, cell.at, value)?;
        }
        self.cell.at.column = self.cell.at.column.saturating_add(1);
        Ok(())
    }
}

impl Cell {
    fn open(&mut self, tag: Tag) -> Result<(), Error> {
        (self.kind, self.has_value) = (Type::Number, false);
        self.value.clear();
        self.formula.clear();
        self.inline.clear();
        let (mut place, mut style) = (Some((self.at.row, self.at.column)), Some(0));
        tag.each(|name, value| match name.as_bytes() {
            [b'r'] => place = address(value),
            [b's'] => style = value.parse().ok(),
            [b't'] => self.kind = Type::named(value),
            _ => {}
        })?;
        let (row, column) = place.ok_or_else(|| damaged("a cell has a wrong address"))?;
        self.at = At { row, column, style: style.unwrap_or(0) };
        Ok(())
    }

    /// `None` where nothing is stored. An empty text is a value: a formula may give it.
    fn value<'a>(&self, text: &'a str) -> Result<Option<Value<'a>>, Error> {
        let wrong = || damaged(format!("a cell holds \"{text}\" for a number"));
        Ok(Some(match self.kind {
            Type::Inline => Value::Text(text, self.inline.strike),
            _ if !self.has_value || text.is_empty() && self.kind != Type::Text => return Ok(None),
            Type::Text => Value::Text(text, Strike::AsCell),
            Type::Shared => Value::Shared(text.parse().map_err(|_| wrong())?),
            Type::Number if is_digits(text) => Value::Digits(text),
            Type::Number => Value::Number(text.parse().map_err(|_| wrong())?),
            Type::Bool => Value::Bool(text == "1" || text.eq_ignore_ascii_case("true")),
            Type::Error => Value::Fixed(text, CellKind::Error),
            Type::Date => Value::Fixed(text, CellKind::Date),
        }))
    }
}

fn is_digits(text: &str) -> bool {
    match text.as_bytes() {
        [b'0'..=b'9'] => true,
        [b'1'..=b'9', rest @ ..] => rest.iter().all(u8::is_ascii_digit),
        _ => false,
    }
}

impl Type {
    fn named(name: &str) -> Self {
        match name.as_bytes() {
            [b's'] => Self::Shared,
            [b'b'] => Self::Bool,
            [b'e'] => Self::Error,
            [b'd'] => Self::Date,
            // An inline string is known by its element, as some writers put it in `v`.
            [b's' | b'i', ..] => Self::Text,
            _ => Self::Number,
        }
    }
}
