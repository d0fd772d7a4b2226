//! `br340 site`

use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::print;
use crate::host::Error;
use crate::host::sites::{self, SiteError};
use crate::import::{DateOrder, DecimalMark, HeaderLine, Hints, Separator, Stretch, TimeUnit};
use crate::text::parse;

#[derive(Args)]
pub struct Options {
    #[command(subcommand)]
    task: Task,
}

#[derive(Subcommand)]
enum Task {
    /// Make a site that plays back a table of readings, or a copy of the reactor to edit
    New {
        /// A new or empty folder, which gives the site its name
        dir: PathBuf,
        #[command(flatten)]
        table: TableOptions,
    },
    /// Report every mistake in a site's files and drills
    Check {
        /// The site's folder
        dir: PathBuf,
    },
}

#[derive(Args)]
struct TableOptions {
    /// A table with a row for each time and a column for each sensor, as text or a workbook
    #[arg(long, value_name = "DATA")]
    from: Option<PathBuf>,
    /// The time between rows, such as 10s or 3min, in place of any time column
    #[arg(long, value_name = "DURATION", requires = "from", value_parser = period)]
    every: Option<u64>,
    /// Repeat the table when it ends, instead of holding its last row
    #[arg(long, requires = "from")]
    repeat: bool,
    /// The cell separator: comma, semicolon, tab, bar or space
    #[arg(long, value_name = "NAME", requires = "from", value_parser = separator)]
    separator: Option<Separator>,
    /// The decimal mark: point or comma
    #[arg(long, value_name = "MARK", requires = "from", value_parser = decimal_mark)]
    decimal: Option<DecimalMark>,
    /// The line number of the column headings, or none
    #[arg(long, value_name = "LINE", requires = "from", value_parser = header_line)]
    header: Option<HeaderLine>,
    /// The time column, by heading or number
    #[arg(long, value_name = "COLUMN", requires = "from")]
    time: Option<String>,
    /// The unit of a numeric time column: ms, s, min, h or d. With s, 01:30 is 90 seconds
    #[arg(long, value_name = "UNIT", requires = "from", value_parser = time_unit)]
    #[arg(conflicts_with = "every")]
    time_unit: Option<TimeUnit>,
    /// The order of day, month and year in dates: dmy, mdy or ymd
    #[arg(long, value_name = "ORDER", requires = "from", value_parser = parse::keyword::<DateOrder>)]
    dates: Option<DateOrder>,
    /// A workbook's sheet, by its name or its number
    #[arg(long, value_name = "NAME", requires = "from")]
    sheet: Option<String>,
    /// The values that mean a missing reading, such as -1,999, or none
    #[arg(long, value_name = "CODES", requires = "from", value_parser = codes)]
    #[arg(allow_hyphen_values = true)]
    missing: Option<Codes>,
    /// The rows of normal operation, from which alarm limits are proposed, such as 0..2h or 1..160
    #[arg(long, value_name = "FROM..TO", requires = "from")]
    normal: Option<Stretch>,
}

#[derive(Clone)]
struct Codes(Vec<f64>);

impl TableOptions {
    fn hints(&self) -> Hints {
        Hints {
            every: self.every,
            separator: self.separator,
            mark: self.decimal,
            date_order: self.dates,
            header: self.header,
            time: self.time.clone(),
            time_unit: self.time_unit,
            missing: self.missing.clone().map(|Codes(codes)| codes),
            sheet: self.sheet.clone(),
        }
    }
}

pub fn site(options: &Options) -> Result<(), Error> {
    let report = run(&options.task).map_err(|error| Error::new(None, error))?;
    print(report)?;
    Ok(())
}

fn run(task: &Task) -> Result<Vec<String>, SiteError> {
    match task {
        Task::New { dir, table } => match &table.from {
            Some(data) => {
                sites::site_from_readings(dir, data, &table.hints(), table.normal, table.repeat)
            }
            None => sites::copy_reactor(dir),
        },
        Task::Check { dir } => Ok(vec![sites::check_site(dir)?]),
    }
}

/// What clap takes from the parser of an option's value. It only prints the error.
type Parsed<T> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

fn period(text: &str) -> Parsed<u64> {
    match parse::duration(text)? {
        0 => Err("the time between rows must be more than zero".into()),
        time => Ok(time),
    }
}

/// By its character, or by its name in the singular or the plural.
fn separator(text: &str) -> Parsed<Separator> {
    let names = [
        ("comma", Separator::Commas),
        ("semicolon", Separator::Semicolons),
        ("tab", Separator::Tabs),
        ("bar", Separator::Bars),
        ("space", Separator::Spaces),
    ];
    let singular = text.strip_suffix('s').unwrap_or(text);
    match text {
        "," => Ok(Separator::Commas),
        ";" => Ok(Separator::Semicolons),
        "\t" | r"\t" | r"\T" => Ok(Separator::Tabs),
        "|" => Ok(Separator::Bars),
        " " => Ok(Separator::Spaces),
        _ => Ok(parse::choice(singular, &names)?),
    }
}

fn decimal_mark(text: &str) -> Parsed<DecimalMark> {
    match text {
        "." => Ok(DecimalMark::Point),
        "," => Ok(DecimalMark::Comma),
        name => Ok(parse::keyword(name)?),
    }
}

fn header_line(text: &str) -> Parsed<HeaderLine> {
    if text.eq_ignore_ascii_case("none") {
        return Ok(HeaderLine::Absent);
    }
    match text.parse() {
        Ok(line) => Ok(HeaderLine::numbered(line)),
        Err(_) => Err("expected a line's number, or none".into()),
    }
}

fn codes(text: &str) -> Parsed<Codes> {
    if text.eq_ignore_ascii_case("none") {
        return Ok(Codes(Vec::new()));
    }
    let codes = text.split(',').map(|code| parse::number(code.trim()));
    Ok(Codes(codes.collect::<Result<_, _>>()?))
}

fn time_unit(text: &str) -> Parsed<TimeUnit> {
    TimeUnit::named(text).ok_or_else(|| "expected ms, s, min, h or d".into())
}
