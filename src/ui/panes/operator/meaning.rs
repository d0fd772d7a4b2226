//! What the standard program will make of the thumbwheels, said before REQUEST is pressed.
//!
//! This follows `images/standard/wheels.s340`, and a test checks that they refuse the same settings.

use super::wheels::Row;
use crate::installation::Installation;
use crate::site::{FunctionalProgram, Point, Site};
use crate::standard::FREE_CORE;
use crate::text::parse::{HOUR, MINUTE, SECOND, show_duration};

const ROM_WORDS: usize = 4096;
const TREND_PLACES: usize = 10;
const LARGEST_DIVIDER_SETTING: usize = 255;
const LEAST_URGENT: usize = 99;
/// What the 340 reaches without switching blocks.
const ADDRESSABLE_WORDS: usize = 0o40000;
const LONGEST_SHELVING: i32 = 480;

/// Why the 340 will refuse a setting. Each is short enough to stand under the wheels.
#[derive(Debug, thiserror::Error)]
pub enum Flaw {
    #[error("no {0} {1}")]
    NoSuch(&'static str, usize),
    #[error("S21: 0 plus, 9 minus")]
    Sign,
    #[error("S21: mode {0} to {1}")]
    Mode(usize, usize),
    #[error("no such address")]
    Address,
    #[error("{0} is no time")]
    Time(String),
    #[error("{TREND_PLACES} places at most")]
    Place,
    #[error("setting 0 to {LARGEST_DIVIDER_SETTING}")]
    DividerSetting,
    #[error("1 to {LONGEST_SHELVING} minutes")]
    Minutes,
    #[error("priority 1 to {LEAST_URGENT}")]
    Priority,
}

/// Whether a function reads S21-26 as one number.
pub fn takes_value(code: u8) -> bool {
    matches!(code, 16 | 17 | 33 | 35 | 36 | 51 | 56)
}

/// `None` for a function that reads no wheels.
pub fn of(code: u8, installation: &Installation) -> Result<Option<String>, Flaw> {
    let core_words = installation.core.size().min(ADDRESSABLE_WORDS);
    let wheels = Wheels {
        site: &installation.site,
        data: Row::Data.digits(installation),
        point: Row::Point.digits(installation),
        core_words,
    };
    if let Some(program) = installation.site.program_with_code(code) {
        return wheels.program_mode(program).map(Some);
    }
    Ok(Some(match code {
        11 => wheels.trend_display()?,
        12 if decimal(&wheels.point) == 0 => "the table, if any".into(),
        12 => format!("log from {}", wheels.variable()?),
        13 => wheels.trend_point()?,
        15 => format!("print {}", wheels.point()?.tag),
        16 => wheels.set_point()?,
        17 => wheels.divider()?,
        31 => wheels.memory_display(core_words)?,
        32 => wheels.words(core_words)?,
        33 => format!("{} into {:o}", wheels.value()?, wheels.address(core_words)?),
        34 => wheels.time()?,
        35 => wheels.limit("high")?,
        36 => wheels.limit("low")?,
        37 => format!("{} off scan", wheels.point()?.tag),
        46 => wheels.words(ROM_WORDS)?,
        51 => wheels.shelving()?,
        53 => format!("run {}", wheels.program()?.name),
        54 => format!("stop {}", wheels.program()?.name),
        55 => wheels.period()?,
        56 => wheels.priority()?,
        _ => return Ok(None),
    }))
}

fn decimal(digits: &str) -> usize {
    digits.parse().unwrap_or(0)
}

struct Wheels<'a> {
    site: &'a Site,
    /// S21-26.
    data: String,
    /// S31-36.
    point: String,
    core_words: usize,
}

impl Wheels<'_> {
    /// The item whose number, counted from 1, is on S31-36.
    fn chosen<'i, T>(&self, kind: &'static str, items: &'i [T]) -> Result<&'i T, Flaw> {
        let number = decimal(&self.point);
        let item = number.checked_sub(1).and_then(|index| items.get(index));
        item.ok_or(Flaw::NoSuch(kind, number))
    }

    fn point(&self) -> Result<&Point, Flaw> {
        self.chosen("point", &self.site.points)
    }

    fn address(&self, words: usize) -> Result<usize, Flaw> {
        match usize::from_str_radix(&self.point, 8) {
            Ok(address) if address < words => Ok(address),
            _ => Err(Flaw::Address),
        }
    }

    /// The address that a trend function takes S31-36 for, if it takes them for one.
    fn trend_address(&self) -> Option<usize> {
        let points = self.site.points.len();
        let address = self.address(self.core_words).ok()?;
        let is_address = decimal(&self.point) > points && address > points && address >= FREE_CORE;
        is_address.then_some(address)
    }

    /// A point's tag, or an address.
    fn variable(&self) -> Result<String, Flaw> {
        match self.trend_address() {
            Some(address) => Ok(format!("word {address:o}")),
            None => Ok(self.point()?.tag.clone()),
        }
    }

    fn program(&self) -> Result<&FunctionalProgram, Flaw> {
        self.chosen("program", &self.site.programs)
    }

    fn program_mode(&self, program: &FunctionalProgram) -> Result<String, Flaw> {
        let modes = program
            .switch
            .as_ref()
            .map_or(&[][..], |switch| &switch.modes);
        let Some(place) = self.mode().checked_sub(1) else {
            return Ok(format!("{} off", program.name));
        };
        let mode = modes.get(place).ok_or(Flaw::Mode(0, modes.len()))?;
        Ok(mode.to_lowercase())
    }

    fn period(&self) -> Result<String, Flaw> {
        let name = &self.program()?.name;
        let [hours, minutes, seconds] = self.time_parts().map(|part| part as u64);
        let period = hours * HOUR + minutes * MINUTE + seconds * SECOND;
        if minutes >= 60 || seconds >= 60 || period > 24 * HOUR {
            return Err(Flaw::Time(format!("{hours:02}:{minutes:02}:{seconds:02}")));
        }
        Ok(match period {
            0 => format!("{name} on demand"),
            _ => format!("{name} each {}", show_duration(period)),
        })
    }

    fn priority(&self) -> Result<String, Flaw> {
        let name = &self.program()?.name;
        match decimal(&self.data) {
            priority @ 1..=LEAST_URGENT => Ok(format!("{name} priority {priority}")),
            _ => Err(Flaw::Priority),
        }
    }

    /// Hours, minutes and seconds.
    fn time_parts(&self) -> [usize; 3] {
        [0, 2, 4].map(|at| decimal(&self.data[at..at + 2]))
    }

    fn mode(&self) -> usize {
        decimal(&self.data[..1])
    }

    fn count(&self) -> usize {
        decimal(&self.data[..2])
    }

    fn value(&self) -> Result<i32, Flaw> {
        let size = decimal(&self.data[1..]) as i32;
        match self.mode() {
            0 => Ok(size),
            9 => Ok(-size),
            _ => Err(Flaw::Sign),
        }
    }

    /// The value, which counts in the point's last typed digit.
    fn reading(&self, point: &Point) -> Result<String, Flaw> {
        let value = f64::from(self.value()?) / point.scale();
        Ok(format!("{} {}", point.format(value), point.unit))
    }

    fn trend_display(&self) -> Result<String, Flaw> {
        if self.trend_address().is_some() {
            return self.memory_display(self.core_words);
        }
        let tag = &self.point()?.tag;
        let mode = match self.mode() {
            1 => "as scanned",
            2 => "afresh",
            3 => "in volts",
            _ => return Err(Flaw::Mode(1, 3)),
        };
        Ok(format!("{tag} {mode}"))
    }

    fn trend_point(&self) -> Result<String, Flaw> {
        let tag = self.variable()?;
        match self.count() {
            0 => Ok(format!("{TREND_PLACES} from {tag}")),
            count @ 1..=TREND_PLACES => Ok(format!("{tag} count/place {count}")),
            _ => Err(Flaw::Place),
        }
    }

    fn set_point(&self) -> Result<String, Flaw> {
        let station = self.chosen("station", &self.site.stations)?;
        let reading = self.reading(&self.site.points[station.feedback])?;
        Ok(format!("{} to {reading}", station.tag))
    }

    fn divider(&self) -> Result<String, Flaw> {
        let divider = self.chosen("divider", &self.site.dividers)?;
        match decimal(&self.data) {
            setting @ 0..=LARGEST_DIVIDER_SETTING => Ok(format!("{} to {setting}", divider.tag)),
            _ => Err(Flaw::DividerSetting),
        }
    }

    fn memory_display(&self, words: usize) -> Result<String, Flaw> {
        let address = self.address(words)?;
        let form = match self.mode() {
            0 | 1 => "in decimal",
            2 => "low part",
            3 => "middle part",
            4 => "high part",
            _ => return Err(Flaw::Mode(1, 4)),
        };
        Ok(format!("{address:o} {form}"))
    }

    fn words(&self, words: usize) -> Result<String, Flaw> {
        let address = self.address(words)?;
        Ok(match self.count() {
            0 | 1 => format!("the word at {address:o}"),
            count => format!("{count} words from {address:o}"),
        })
    }

    fn time(&self) -> Result<String, Flaw> {
        let [hours, minutes, seconds] = self.time_parts();
        let time = format!("{hours:02}:{minutes:02}:{seconds:02}");
        if hours < 24 && minutes < 60 && seconds < 60 {
            Ok(time)
        } else {
            Err(Flaw::Time(time))
        }
    }

    fn limit(&self, side: &str) -> Result<String, Flaw> {
        let point = self.point()?;
        Ok(format!("{} {side} {}", point.tag, self.reading(point)?))
    }

    fn shelving(&self) -> Result<String, Flaw> {
        let tag = &self.point()?.tag;
        match self.value()? {
            minutes @ 1..=LONGEST_SHELVING => Ok(format!("{tag} for {minutes} min")),
            _ => Err(Flaw::Minutes),
        }
    }
}
