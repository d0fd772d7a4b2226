//! Times whose year, day and hour are numbers in columns of their own.

use chrono::{Datelike, NaiveDate};

use super::timed::{Timed, not_a_time};
use crate::import::cells::{DAY, HOUR, Kind, MINUTE, Row, SECOND, century_of};
use crate::import::layout::Table;
use crate::import::refusal::Refusal;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Year,
    Month,
    /// Of the month, or of the year if there is no month.
    Day,
    Hour,
    /// Such as 958, for two minutes to ten.
    HourAndMinute,
    Minute,
    Second,
}

/// Headings in lower case, with only their letters.
const HEADINGS: [(Part, &str); 7] = [
    (Part::Year, "year yyyy yy yr jahr"),
    (Part::Month, "month mo mon mm monat"),
    (Part::Day, "day dd dy da doy dayofyear jday julianday jd"),
    (Part::Hour, "hour hh hr h stunde"),
    (Part::HourAndMinute, "hhmm hourminute hrmin time"),
    (Part::Minute, "minute min mm mn mi"),
    (Part::Second, "second seconds sec ss"),
];

/// The column of each part that a table has.
pub struct Parts(Vec<(Part, usize)>);

impl Parts {
    /// `None` unless they give a date.
    pub fn of_date(table: &Table<'_>) -> Option<Self> {
        let mut parts = Self::find(table, &[]);
        if !parts.has(Part::Year) || !parts.has(Part::Day) {
            return None;
        }
        let clock = parts.unnamed_clock(table);
        parts
            .0
            .extend(clock.map(|column| (Part::HourAndMinute, column)));
        Some(parts)
    }

    /// Where rows share a day, the next column may be the time under its zone's name, such as `MST`.
    fn unnamed_clock(&self, table: &Table<'_>) -> Option<usize> {
        let [first, second, ..] = &table.rows[..] else {
            return None;
        };
        let column = self.columns().last()? + 1;
        let lacks_clock = !self.has(Part::Hour) && !self.has(Part::HourAndMinute);
        if !lacks_clock || column == table.width() || self.time_of(first) != self.time_of(second) {
            return None;
        }
        let is_packed = Part::Hour.as_used_in(table, column) == Some(Part::HourAndMinute);
        is_packed.then_some(column)
    }

    /// For a table that has its dates in one column. `None` unless they give an hour.
    pub fn of_clock(table: &Table<'_>) -> Option<Self> {
        let parts = Self::find(table, &[Part::Year, Part::Month, Part::Day]);
        (parts.has(Part::Hour) || parts.has(Part::HourAndMinute)).then_some(parts)
    }

    fn find(table: &Table<'_>, unwanted: &[Part]) -> Self {
        let mut parts = Self(Vec::new());
        for column in table.columns() {
            let mut label = table.headings[column].label.to_lowercase();
            label.retain(char::is_alphabetic);
            // `mm` is the month the first time, and the minute after that.
            let is_meant = |(part, headings): &&(Part, &str)| {
                let is_open = !parts.has(*part) && !unwanted.contains(part);
                is_open && headings.split(' ').any(|heading| heading == label)
            };
            let Some(&(part, _)) = HEADINGS.iter().find(is_meant) else {
                continue;
            };
            if let Some(part) = part.as_used_in(table, column) {
                parts.0.push((part, column));
            }
        }
        if parts.has(Part::Hour) {
            parts.0.retain(|&(part, _)| part != Part::HourAndMinute);
        } else {
            // With no hour, `min` is a minimum.
            parts.0.retain(|&(part, _)| part != Part::Minute);
        }
        parts
    }

    fn has(&self, part: Part) -> bool {
        self.0.iter().any(|&(own, _)| own == part)
    }

    pub fn columns(&self) -> Vec<usize> {
        self.0.iter().map(|&(_, column)| column).collect()
    }

    /// Without a date, a row's time is from its midnight.
    pub fn read(&self, table: &Table<'_>) -> Result<Timed, Refusal> {
        let mut times = Vec::with_capacity(table.rows.len());
        for row in &table.rows {
            let time = self.time_of(row);
            times.push(time.map_err(|column| not_a_time(table, row, column))?);
        }
        Ok(Timed {
            times,
            description: "in parts".into(),
        })
    }

    /// Fails with the column that is wrong.
    fn time_of(&self, row: &Row<'_>) -> Result<i64, usize> {
        let (mut year, mut month, mut day) = (0, None, None);
        let mut time = 0;
        for &(part, column) in &self.0 {
            let number: f64 = row.cell(column).parse().map_err(|_| column)?;
            if !(0.0..=part.largest()).contains(&number) {
                return Err(column);
            }
            let whole = number as i64;
            let of = |unit: i64| (number * unit as f64).round() as i64;
            match part {
                Part::Year => year = whole as i32 + century_of(whole),
                Part::Month => month = Some(whole as u32),
                Part::Day => day = Some((whole as u32, column)),
                Part::Hour => time += of(HOUR),
                Part::HourAndMinute => time += whole / 100 * HOUR + whole % 100 * MINUTE,
                Part::Minute => time += of(MINUTE),
                Part::Second => time += of(SECOND),
            }
        }
        let Some((day, column)) = day else {
            return Ok(time);
        };
        let date = match month {
            Some(month) => NaiveDate::from_ymd_opt(year, month, day),
            None => NaiveDate::from_yo_opt(year, day),
        };
        Ok(i64::from(date.ok_or(column)?.num_days_from_ce()) * DAY + time)
    }
}

impl Part {
    fn largest(self) -> f64 {
        match self {
            Self::Year => 9999.0,
            Self::Month => 12.0,
            Self::Day => 366.0,
            Self::Hour => 24.0,
            Self::HourAndMinute => 2400.0,
            Self::Minute | Self::Second => 60.0,
        }
    }

    /// `None` if the column's numbers cannot be such. Loggers head `1330` as an hour too.
    fn as_used_in(self, table: &Table<'_>, column: usize) -> Option<Self> {
        let numbers = || {
            table
                .cells(column)
                .filter_map(|cell| cell.parse::<f64>().ok())
        };
        if table.kinds[column] != Kind::Number || numbers().next().is_none() {
            return None;
        }
        let is_packed = |number: f64| number.fract() == 0.0 && number % 100.0 < 60.0;
        let has_packed_clocks = || numbers().all(|number| is_packed(number) && number <= 2400.0);
        let is_past_a_day = || numbers().any(|number| number > Self::Hour.largest());
        match self {
            Self::Hour | Self::HourAndMinute if is_past_a_day() => {
                has_packed_clocks().then_some(Self::HourAndMinute)
            }
            Self::Day | Self::Hour => numbers()
                .all(|number| number.fract() == 0.0)
                .then_some(self),
            _ => Some(self),
        }
    }
}
