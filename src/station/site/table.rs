//! A site's CSV files: rows whose cells are found by column name and whose errors name their line.

use crate::lang::{Diagnostic, closest_or};

pub struct Row<'a> {
    file: &'a str,
    text: &'a str,
    columns: &'a [String],
    record: csv::StringRecord,
}

/// Reads each row with `read`, and puts what is wrong with the others in `errors`.
pub fn rows<T>(
    (file, text): (&str, &str),
    known_columns: &[&str],
    errors: &mut Vec<Diagnostic>,
    mut read: impl FnMut(&Row<'_>, &[T]) -> Result<T, Diagnostic>,
) -> Vec<T> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(separator(text))
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    let mut records = reader.into_records().flatten().filter(|record| record.iter().any(|cell| !cell.is_empty()));
    let header = Row { file, text, columns: &[], record: records.next().unwrap_or_default() };
    let columns: Vec<String> = header.record.iter().map(str::to_lowercase).collect();
    if let Some(name) =
        header.record.iter().find(|name| !name.is_empty() && !known_columns.contains(&&*name.to_lowercase()))
    {
        let hint = closest_or(name, known_columns, &format!("the columns are {}", known_columns.join(",")));
        errors.push(header.error_at(name, format!("there is no column {name:?}{hint}")));
        return Vec::new();
    }
    let mut items = Vec::new();
    for record in records {
        let row = Row { file, text, columns: &columns, record };
        let extra = row.record.iter().skip(columns.len()).find(|cell| !cell.is_empty());
        match extra.map_or_else(|| read(&row, &items), |cell| Err(row.error_at(cell, "this cell has no column".into())))
        {
            Ok(item) => items.push(item),
            Err(error) => errors.push(error),
        }
    }
    items
}

/// Spreadsheets part cells with commas, semicolons or tabs, and column names hold none of them.
fn separator(text: &str) -> u8 {
    text.bytes().find(|byte| b",;\t".contains(byte)).unwrap_or(b',')
}

impl Row<'_> {
    pub fn cell(&self, column: &str) -> &str {
        self.columns.iter().position(|name| name == column).and_then(|place| self.record.get(place)).unwrap_or_default()
    }

    fn error_at(&self, cell: &str, message: String) -> Diagnostic {
        let from = self.record.position().map_or(0, |position| position.byte() as usize);
        // A record's position is where the last one ended, which may be before some blank lines.
        let rest = self.text.get(from..).unwrap_or_default().trim_start_matches('\n');
        let line = rest.lines().next().unwrap_or_default();
        let (offset, length) =
            line.find(cell).filter(|_| !cell.is_empty()).map_or((0, line.len()), |at| (at, cell.len()));
        let start = self.text.len() - rest.len() + offset;
        Diagnostic::within(self.file, self.text, start..start + length, message)
    }

    pub fn error(&self, column: &str, why: impl std::fmt::Display) -> Diagnostic {
        self.error_at(self.cell(column), format!("{column}: {why}"))
    }

    pub fn optional<T>(
        &self,
        column: &str,
        parse: impl FnOnce(&str) -> Result<T, String>,
    ) -> Result<Option<T>, Diagnostic> {
        let cell = self.cell(column);
        (!cell.is_empty()).then(|| parse(cell).map_err(|why| self.error(column, why))).transpose()
    }

    pub fn required<T>(&self, column: &str, parse: impl FnOnce(&str) -> Result<T, String>) -> Result<T, Diagnostic> {
        self.optional(column, parse)?.ok_or_else(|| self.error(column, "this row needs a value here"))
    }
}

/// One of some words, in either case.
pub fn choice<T: Copy>(text: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let names = || choices.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
    let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    found.map(|(_, value)| *value).ok_or_else(|| format!("expected one of {}", names()))
}
