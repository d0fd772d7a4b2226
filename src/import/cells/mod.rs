//! The first stage: splits a text into rows of cells, and says what any one cell holds.
//!
//! The later stages see only the [`Grid`], whose cells borrow from the text.

mod characters;
mod clock;
mod date;
mod kind;
mod numeral;
mod row;
mod separator;
mod spaced;
mod spans;
mod stamp;
mod unit;

pub use characters::narrowed;
pub use clock::{DAY, HOUR, MINUTE, SECOND};
pub use date::century_of;
pub use kind::{Kind, is_gap};
pub use numeral::Numeral;
pub use row::Row;
pub use spaced::word_spans;
pub use spans::Cells;
pub use stamp::Stamp;
pub use unit::{bare_unit, is_unit};

use super::hints::{Hints, Separator};
use super::notes::{Notes, Topic};
use super::refusal::Refusal;
use crate::text::csv;

/// With these, no table takes more than about a gigabyte to read.
pub const MAX_ROWS: usize = 3_000_000;
pub const MAX_CELLS: usize = 20_000_000;
const MAX_ROW_BYTES: usize = 1 << 20;

/// Every row of a file that has something in it: titles and footers as well as readings.
pub struct Grid<'a> {
    pub separator: Separator,
    pub rows: Vec<Row<'a>>,
}

pub fn split<'a>(text: &'a str, hints: &Hints, notes: &mut Notes) -> Result<Grid<'a>, Refusal> {
    let records = csv::lenient_records(text, row::is_comment);
    let mut records: Vec<_> = records.take(MAX_ROWS + 1).collect();
    if let Some(record) = records.get(MAX_ROWS) {
        return Err(too_large(record.line, &format!("{MAX_ROWS} rows")));
    }
    if let Some(record) = records.iter().find(|row| row.text.len() > MAX_ROW_BYTES) {
        return Err(Refusal::at(record.line, "this row is over a megabyte long"));
    }
    let Some(first) = records.first() else {
        return Err(Refusal::whole_file("the file is empty"));
    };
    let declared = separator::declared(first.text);
    if declared.is_some() {
        records.remove(0);
    }
    let separator = hints
        .separator
        .or(declared)
        .unwrap_or_else(|| separator::detect(&records, hints));
    notes.add(Topic::Separator, separator.to_string());
    let mut rows = Vec::with_capacity(records.len());
    let mut cells = 0;
    for record in &records {
        let row = Row::new(record, separator);
        cells += row.cells.len();
        if cells > MAX_CELLS {
            return Err(too_large(row.line, &format!("{MAX_CELLS} cells")));
        }
        if row.used_width() > 0 && !row.is_rule() {
            rows.push(row);
        }
    }
    Ok(Grid { separator, rows })
}

pub fn too_large(line: usize, limit: &str) -> Refusal {
    let why = format!("a table has at most {limit}, and here it passes that; export less of it");
    Refusal::at(line, why)
}
