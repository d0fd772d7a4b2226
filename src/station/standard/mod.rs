//! The standard program: assembling it for a site, and reading its tables for the screen.
//!
//! The program itself is 340 source, in `images/standard/`. Nothing here decides an alarm or types a line.

mod functions;
mod mnemonics;
mod tables;
mod view;

pub use functions::FUNCTIONS;
pub use view::{Alarm, Condition, View};

use super::Site;
use super::site::SETTINGS_FILE;
use crate::cpu340::{Address, RELATIVE_BIT, Word};
use crate::lang::asm340::{self, Includes, Values};
use crate::lang::library::{Library, image};
use crate::lang::{Diagnostic, Diagnostics, Program};

/// The programs that stay on the drum. The last runs in the programmer's area, and the rest in the operator's.
const DRUM_PROGRAMS: [&str; 5] = ["entries", "prints", "controller", "diagnostics", "station"];
const OPERATOR_AREA: usize = 0o1400;
const PROGRAMMER_AREA: usize = 0o5400;

/// The programmer's station needs 4K of core beyond the process's (System Manual, section IV).
fn has_station(site: &Site) -> bool {
    site.core_words >= 0o40000
}

/// What goes on the drum: the resident program at its addresses in core, and then the rest.
pub struct System {
    pub resident: Program,
    pub drum: Vec<(usize, Word)>,
}

struct Sources<'a>(&'a Site);

impl Includes for Sources<'_> {
    fn open(&mut self, from: &str, name: &str) -> Result<(String, String), String> {
        let text = match name {
            "site.s340" => tables::sizes(self.0) + &drum_program_names(self.0),
            "tables.s340" => tables::tables(self.0),
            "operations.s340" => mnemonics::source(),
            "programmer.s340" => {
                image(if has_station(self.0) { "standard/jobs.s340" } else { "standard/no-jobs.s340" })?
            }
            _ => match image(&format!("standard/{name}")).or_else(|_| image(&format!("standard/drum/{name}"))) {
                Ok(text) => text,
                Err(_) => return Library.open(from, name),
            },
        };
        Ok((name.into(), text))
    }
}

fn drum_program_names(site: &Site) -> String {
    let names =
        (0..).zip(DRUM_PROGRAMS).map(|(number, name)| format!("{name}_PROGRAM = {number}00\n")).collect::<String>();
    let programmer_area = if has_station(site) { PROGRAMMER_AREA } else { 0 };
    format!(
        "{names}DRUM_PROGRAMS = {}\nOPERATOR_AREA_SIZE = {OPERATOR_AREA:o}\nPROGRAMMER_AREA_SIZE = {programmer_area:o}",
        DRUM_PROGRAMS.len()
    )
}

fn too_large(site: &Site, memory: &str, words: usize) -> Diagnostics {
    let why = format!("the standard program and {} points do not fit in {words} words of {memory}", site.points.len());
    let text = &site.files[SETTINGS_FILE];
    let at = text.find(&format!("\n{memory}")).map_or(0, |at| at + 1);
    Diagnostic::within(SETTINGS_FILE, text, at..at + memory.len(), why).into()
}

fn include(file: &str, known: &Values, site: &Site) -> Result<asm340::Assembly, Diagnostics> {
    asm340::assemble_beside(known, "standard", &format!("INCLUDE \"{file}.s340\""), &mut Sources(site))
}

pub fn assemble(site: &Site) -> Result<System, Diagnostics> {
    let no_core = || too_large(site, "core", site.core_words);
    let overflows = |errors: &Diagnostics| {
        errors.0.iter().any(|error| error.message.contains("runs past") || error.message.contains("14 bits"))
    };
    let main =
        include("main", &Values::new(), site).map_err(|errors| if overflows(&errors) { no_core() } else { errors })?;
    let value = |name: &str| main.values.get(name).map_or(0, |&value| value as usize);
    if value("PROGRAM_END") > value("CONTROL") {
        return Err(no_core());
    }
    let mut drum: Vec<_> = main.program.words.iter().map(|placed| (placed.address.index(), placed.word)).collect();
    let mut next = value("IMAGE_END");
    for (number, name) in
        DRUM_PROGRAMS.into_iter().enumerate().filter(|(_, name)| *name != "station" || has_station(site))
    {
        let program = include(name, &main.values, site)?.program;
        let relative = relative_words(name, &program, if name == "station" { PROGRAMMER_AREA } else { OPERATOR_AREA })?;
        let entry = [next, relative, program.words.len() - relative].map(|number| Word::new(number as u32));
        drum.extend((value("DIRECTORY") + 3 * number..).zip(entry));
        drum.extend(program.words.iter().map(|placed| (next + placed.address.index(), placed.word)));
        next += program.words.len();
    }
    // The drum diagnostic writes on the last track.
    if next.next_multiple_of(crate::subsystems::drum::AREA_WORDS) >= site.drum_words {
        return Err(too_large(site, "drum", site.drum_words));
    }
    Ok(System { resident: main.program, drum })
}

/// How many of a program's words the drum is to relocate. No constant among them may look like an address.
fn relative_words(name: &str, program: &Program, room: usize) -> Result<usize, Diagnostics> {
    let end = program
        .words
        .iter()
        .filter(|placed| placed.relative)
        .map(|placed| placed.address.plus(1))
        .max()
        .unwrap_or(Address::ZERO);
    let refuse = |why: String| Err(Diagnostic::error(name, 1, "", 0..0, why).into());
    match program.words.iter().find(|placed| placed.address < end && !placed.relative && placed.word.has(RELATIVE_BIT))
    {
        Some(placed) => {
            refuse(format!("the constant at {} has bit 15 set; put it after the last relative word", placed.address))
        }
        None if program.words.len() > room => {
            refuse(format!("its {:o} words do not fit in its area of {room:o}", program.words.len()))
        }
        None => Ok(end.index()),
    }
}
