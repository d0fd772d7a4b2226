//! Dates, whose numbers may be in any order.

use chrono::{Month, NaiveDate, Weekday};

use super::characters::{are_digits, split_digits};
use crate::import::hints::DateOrder;

/// A written date, as each [`DateOrder`] would have it. At least one can read it.
#[derive(Clone, Copy)]
pub struct Date {
    dmy: Option<NaiveDate>,
    mdy: Option<NaiveDate>,
    ymd: Option<NaiveDate>,
}

impl Date {
    /// `text` is in lower case.
    pub(super) fn read(text: &str) -> Option<Self> {
        let parts: Vec<_> = text
            .split(['-', '/', '.', ' ', ',', '_'])
            .filter(|part| !part.is_empty() && part.parse::<Weekday>().is_err())
            .collect();
        let [first, second, third] = parts[..] else {
            return None;
        };
        if let Some(month) = month_named(first) {
            return calendar_date(third, month, second).map(Self::certain);
        }
        if let Some(month) = month_named(second) {
            let date = if first.len() == 4 && are_digits(first) {
                calendar_date(first, month, third)
            } else {
                calendar_date(third, month, first)
            };
            return date.map(Self::certain);
        }
        if !has_one_separator(text) {
            return None;
        }
        let numeric = |year, month: &str, day| calendar_date(year, month.parse().ok()?, day);
        let ymd = numeric(first, second, third);
        if first.len() == 4 {
            return ymd.map(Self::certain);
        }
        let dmy = numeric(third, second, first);
        let mdy = numeric(third, first, second);
        let is_date = dmy.is_some() || mdy.is_some() || ymd.is_some();
        is_date.then_some(Self { dmy, mdy, ymd })
    }

    /// A date whose spelling shows its order.
    fn certain(date: NaiveDate) -> Self {
        Self {
            dmy: Some(date),
            mdy: Some(date),
            ymd: Some(date),
        }
    }

    pub fn in_order(self, order: DateOrder) -> Option<NaiveDate> {
        match order {
            DateOrder::Dmy => self.dmy,
            DateOrder::Mdy => self.mdy,
            DateOrder::Ymd => self.ymd,
        }
    }
}

fn month_named(word: &str) -> Option<u32> {
    let word = if word == "sept" { "sep" } else { word };
    let month: Month = word.parse().ok()?;
    Some(month.number_from_month())
}

fn calendar_date(year: &str, month: u32, day: &str) -> Option<NaiveDate> {
    NaiveDate::from_ymd_opt(full_year(year)?, month, day_of_month(day)?)
}

/// What to add to a year. One of two digits is from 1969 to 2068, as in POSIX.
pub fn century_of(year: i64) -> i32 {
    match year {
        0..69 => 2000,
        69..100 => 1900,
        _ => 0,
    }
}

fn full_year(text: &str) -> Option<i32> {
    let year: i32 = text.parse().ok()?;
    match text.len() {
        2 => Some(year + century_of(year.into())),
        4 if year >= 1600 => Some(year),
        _ => None,
    }
}

/// Such as `01` or `1st`.
fn day_of_month(text: &str) -> Option<u32> {
    let (digits, suffix) = split_digits(text);
    if digits.len() > 2 || !["", "st", "nd", "rd", "th"].contains(&suffix) {
        return None;
    }
    digits.parse().ok()
}

/// Three numbers are a date only with the same sign between each two, which `1.5 20` has not.
fn has_one_separator(text: &str) -> bool {
    let text = text
        .trim_matches(|c: char| !c.is_ascii_digit())
        .replace(". ", ".");
    let is_number = |part: &str| !part.is_empty() && are_digits(part);
    let separates_all = |sign: char| text.split(sign).all(is_number);
    ['-', '/', '.'].into_iter().any(separates_all)
}
