//! The programs that stay on the drum, and are relocated into core when they are wanted.

use super::layout::Layout;
use super::source::Source;
use crate::cpu340::{Address, RELATIVE_BIT};
use crate::lang::Program;
use crate::lang::library::image;
use crate::text::{Diagnostic, Diagnostics};

/// The functions that share the operator's area, by their files in `images/standard/drum`.
const OPERATOR_PROGRAMS: [&str; 5] = ["prints", "controller", "processor", "diagnostics", "tracks"];
/// The programmer's station, which has an area of its own.
const STATION_PROGRAM: &str = "station";

const OPERATOR_AREA_WORDS: usize = 0o400;
const PROGRAMMER_AREA_WORDS: usize = 0o4400;

/// `ENTER_PROGRAM` takes a program's number above six bits that give one of its opening branches.
pub const ENTRY_BITS: usize = 6;
/// The words that each program has in `DIRECTORY`.
pub const DIRECTORY_WORDS: usize = 3;

#[derive(Clone, Copy)]
pub struct DrumProgram {
    /// Its place in `DIRECTORY`.
    pub number: usize,
    pub name: &'static str,
}

impl DrumProgram {
    pub fn all() -> impl Iterator<Item = Self> {
        let names = OPERATOR_PROGRAMS.into_iter().chain([STATION_PROGRAM]);
        names
            .enumerate()
            .map(|(number, name)| Self { number, name })
    }

    pub fn is_station(self) -> bool {
        self.name == STATION_PROGRAM
    }

    pub fn is_in(self, layout: Layout) -> bool {
        !self.is_station() || layout == Layout::Station
    }

    fn area_words(self) -> usize {
        if self.is_station() {
            PROGRAMMER_AREA_WORDS
        } else {
            OPERATOR_AREA_WORDS
        }
    }

    /// How many of its words the drum is to relocate. No constant among them may look like an
    /// address.
    pub fn relative_words(self, program: &Program) -> Result<usize, Diagnostics> {
        let relative = program.words.iter().filter(|placed| placed.relative);
        let ends = relative.map(|placed| placed.address.plus(1));
        let end = ends.max().unwrap_or(Address::ZERO);
        for placed in &program.words {
            if placed.address < end && !placed.relative && placed.word.has(RELATIVE_BIT) {
                return Err(self.error(format!(
                    "the constant at {} has bit 15 set; put it after the last relative word",
                    placed.address
                )));
            }
        }
        let size = program.words.len();
        let room = self.area_words();
        if size > room {
            let why = format!("its {size:o} words do not fit in its area of {room:o}");
            return Err(self.error(why));
        }
        Ok(end.index())
    }

    fn error(self, why: String) -> Diagnostics {
        Diagnostic::error(self.name, 1, "", 0..0, why).into()
    }
}

/// The labels in the run of `BUN LABEL` that follows a program's `REL`.
pub fn entry_labels(text: &str) -> Vec<&str> {
    let statements = text.lines().map(|line| {
        let (statement, _comment) = line.split_once(';').unwrap_or((line, ""));
        statement.trim()
    });
    statements
        .skip_while(|&statement| statement != "REL")
        .skip(1)
        .filter(|statement| !statement.is_empty())
        .map_while(|statement| statement.strip_prefix("BUN "))
        .map(str::trim)
        .collect()
}

/// What the resident program needs to know of the drum's: `NAME_PROGRAM` for each, and
/// `NAME_PROGRAM.LABEL` for each of its entries.
///
/// They are assembled after it, so their entries are read from their source. These are constants,
/// because the resident program's labels are part of the saved state.
pub fn constants(layout: Layout) -> Result<String, String> {
    let mut source = Source::default();
    for DrumProgram { number, name } in DrumProgram::all() {
        source.line(format!("{name}_PROGRAM = {:o}", number << ENTRY_BITS));
        let text = image(&format!("standard/drum/{name}.s340"))?;
        for (place, label) in entry_labels(&text).into_iter().enumerate() {
            source.line(format!("{name}_PROGRAM.{label} = {name}_PROGRAM+{place:o}"));
        }
    }
    let programmer_area = if layout == Layout::Station {
        PROGRAMMER_AREA_WORDS
    } else {
        0
    };
    source.constant("DRUM_PROGRAMS", DrumProgram::all().count());
    source.constant("OPERATOR_AREA_SIZE", OPERATOR_AREA_WORDS);
    source.constant("PROGRAMMER_AREA_SIZE", programmer_area);
    Ok(source.into_text())
}
