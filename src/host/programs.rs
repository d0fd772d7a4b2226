//! Programs for each machine, from the user's source or tapes.

use std::path::Path;

use super::files;
use crate::command::{Destination, Machine, Placing, WrittenAction};
use crate::cpu340::Address;
use crate::host::Failure;
use crate::lang::asm340::{self, Assembly, DEFAULT_ORIGIN, Includes};
use crate::lang::backend::Placement;
use crate::lang::library::Library;
use crate::lang::{Program, Sources, fortran, indac, tape};
use crate::pc20::{self, Instruction};
use crate::pdp14::{self, Language, Words};

/// Looks for an included file beside the including one, and then in the library.
pub struct Beside;

impl Includes for Beside {
    fn open(&mut self, from: &str, name: &str) -> Result<(String, String), String> {
        let path = Path::new(from).with_file_name("").join(name);
        match Library.open(from, name) {
            Ok(built_in) if !path.exists() => Ok(built_in),
            _ => Ok((path.display().to_string(), files::read_text(&path)?)),
        }
    }
}

/// What to tell the user about how a program was read: frames of a tape that are passed over, an
/// encoding that had to be guessed, and the cards of a FORTRAN deck that are not compiled.
pub fn reading_notes(path: &Path, bytes: &[u8]) -> Option<String> {
    if pdp14::tape::is_tape(bytes) {
        let note = pdp14::tape::read(bytes).ok()?.note()?;
        return Some(format!("{}: {note}", path.display()));
    }
    if tape::is_tape(bytes) {
        return None;
    }
    let mut notes = Vec::from_iter(files::encoding_note(path, bytes));
    if fortran::is_source(path)
        && let Ok(text) = files::text_of(path, bytes)
        && let Ok(sources) = Sources::of_file(&path.to_string_lossy(), &text)
        && let Ok(deck) = fortran::Deck::read(&sources, 1)
    {
        notes.extend(deck.notes);
        if !deck.data.is_empty() {
            notes.push("load leaves the data out; attach it to the card reader".into());
        }
    }
    (!notes.is_empty()).then(|| notes.join("; "))
}

fn wrong(why: impl Into<String>) -> Failure {
    Failure::Wrong(why.into())
}

pub fn assemble(path: &Path, bytes: &[u8]) -> Result<Assembly, Failure> {
    assemble_with(path, bytes, &mut Beside)
}

fn assemble_with(
    path: &Path,
    bytes: &[u8],
    includes: &mut impl Includes,
) -> Result<Assembly, Failure> {
    let name = path.display().to_string();
    let text = files::text_of(path, bytes)?;
    Ok(asm340::assemble(&name, &text, includes)?)
}

/// A program in the language that its file's name shows: FORTRAN, INDAC, or else 340 assembly.
pub fn translate(
    path: &Path,
    bytes: &[u8],
    placement: Placement,
    includes: &mut impl Includes,
) -> Result<Program, Failure> {
    let name = path.display().to_string();
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    match extension.to_lowercase().as_str() {
        _ if fortran::is_source(path) => {
            let text = files::text_of(path, bytes)?;
            Ok(fortran::compile(&name, &text, Some(placement))?.program)
        }
        "ind" | "indac" if placement == Placement::Alone => {
            Err(wrong("INDAC runs under the executive; use load job"))
        }
        "ind" | "indac" => {
            let text = files::text_of(path, bytes)?;
            Ok(indac::compile(&name, &text)?.program)
        }
        _ => Ok(assemble_with(path, bytes, includes)?.program),
    }
}

/// The machine that a source file's name shows.
pub fn machine_for(path: &Path) -> Machine {
    let extension = path.extension().unwrap_or_default();
    if extension.eq_ignore_ascii_case("pc20") {
        Machine::Pc20
    } else if Language::by_extension(&path.to_string_lossy()).is_some() {
        Machine::Pdp14
    } else {
        Machine::Cpu340
    }
}

pub fn pc20_program(path: &Path, bytes: &[u8]) -> Result<Vec<Instruction>, Failure> {
    let name = path.display().to_string();
    let text = files::text_of(path, bytes)?;
    Ok(pc20::source::read(&name, &text)?.program())
}

/// What `load` does with a file's bytes.
pub fn load(
    placing: Placing,
    path: &Path,
    bytes: &[u8],
    includes: &mut impl Includes,
) -> Result<WrittenAction, Failure> {
    let Placing { destination, at } = placing;
    check_machine(destination, path, bytes)?;
    match destination {
        Destination::Core => {
            let program = tape_or_source(path, bytes, Placement::Alone, includes)?;
            Ok(WrittenAction::LoadCore(place(program, at)?))
        }
        Destination::Job => {
            let program = tape_or_source(path, bytes, Placement::Job, includes)?;
            Ok(WrittenAction::LoadJob(place(program, at)?))
        }
        Destination::Rom if at.is_some() => Err(wrong("a PDP-14 program is placed by its .LOC")),
        Destination::Rom => Ok(WrittenAction::LoadRom(rom(path, bytes)?)),
        Destination::Pc20 if at.is_some() => {
            Err(wrong("a PC20 program is placed by its line numbers"))
        }
        Destination::Pc20 => Ok(WrittenAction::LoadPc20(pc20_program(path, bytes)?)),
    }
}

/// Refuses a program that is plainly for another machine.
fn check_machine(destination: Destination, path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let name = path.display();
    let machine = machine_for(path);
    let is_for_340 = matches!(destination, Destination::Core | Destination::Job);
    if is_for_340 && (machine == Machine::Pdp14 || pdp14::tape::read(bytes).is_ok()) {
        let why = format!("{name} is a program for the PDP-14; use load p14");
        return Err(wrong(why));
    }
    if destination != Destination::Pc20 && machine == Machine::Pc20 {
        let why = format!("{name} is a program for the PC20; use load pc20");
        return Err(wrong(why));
    }
    Ok(())
}

fn tape_or_source(
    path: &Path,
    bytes: &[u8],
    placement: Placement,
    includes: &mut impl Includes,
) -> Result<Program, Failure> {
    if tape::is_tape(bytes) {
        tape::read(bytes).map_err(|why| wrong(format!("{}: {why}", path.display())))
    } else {
        translate(path, bytes, placement, includes)
    }
}

/// A PDP-14 program, from a binary tape or from source in either language.
pub fn rom(path: &Path, bytes: &[u8]) -> Result<Words, Failure> {
    let name = path.display().to_string();
    if tape::read(bytes).is_ok() {
        let why = format!("{name} is a tape for the 340, not for the PDP-14");
        return Err(wrong(why));
    }
    if pdp14::tape::is_tape(bytes) {
        return pdp14::tape::read(bytes)
            .map(|contents| contents.words)
            .map_err(|why| wrong(format!("{name}: {why}; nothing was loaded")));
    }
    let text = files::text_of(path, bytes)?;
    Ok(Language::translate((&name, &text))?)
}

/// Gives a relocatable program its addresses.
pub fn place(program: Program, at: Option<Address>) -> Result<Program, Failure> {
    if !program.relocatable {
        if at.is_some() {
            let why = "this program has fixed addresses; start it with REL to load it anywhere";
            return Err(wrong(why));
        }
        return Ok(program);
    }
    let base = at.unwrap_or(Address::new(DEFAULT_ORIGIN as u32));
    let mut addresses = program.words.iter().map(|placed| placed.address);
    if addresses.any(|address| address.plus(base.bits()) < base) {
        let why = format!("loaded at {base}, the program would run past address 37777");
        return Err(wrong(why));
    }
    Ok(program.relocated(base))
}
