//! Translates a site's functional programs, each to run in a switched block of core.

use std::path::Path;

use super::layout::WINDOW;
use crate::cpu340::{Address, BLOCK_WORDS, Word};
use crate::lang::asm340::{self, Includes};
use crate::lang::backend::Placement;
use crate::lang::library::Library;
use crate::lang::{Program, fortran};
use crate::site::{FunctionalProgram, SETTINGS_FILE, Site};
use crate::subsystems::drum::SECTORS;
use crate::text::{Diagnostic, Diagnostics};

/// The run-time routines that need somebody at the programmer's station, and their statements.
const ATTENDED: [(&str, &str); 2] = [("R_HOLD", "PAUSE"), ("R_ACCEPT", "ACCEPT")];

/// A program as it lies in its block.
pub struct Image {
    /// From the start of the block, in whole tracks.
    pub words: Vec<Word>,
    pub start: Address,
}

impl Image {
    /// As the 340 adds the words up while it brings them in.
    pub fn sum(&self) -> Word {
        let bits = self.words.iter().map(|word| word.bits());
        Word::new(bits.fold(0, u32::wrapping_add))
    }
}

/// Reports the mistakes of every program, and not only of the first.
pub fn translate_all(site: &Site) -> Result<Vec<Image>, Diagnostics> {
    let mut images = Vec::new();
    let mut errors = Vec::new();
    for program in &site.programs {
        match translate(site, program) {
            Ok(image) => images.push(image),
            Err(more) => errors.extend(more.0),
        }
    }
    if errors.is_empty() {
        Ok(images)
    } else {
        Err(Diagnostics(errors))
    }
}

/// An error that points at where `site.toml` names a program's file.
pub fn refusal(site: &Site, program: &FunctionalProgram, why: impl Into<String>) -> Diagnostics {
    let settings = &site.files[SETTINGS_FILE];
    Diagnostic::within(SETTINGS_FILE, settings, program.span.clone(), why.into()).into()
}

fn translate(site: &Site, program: &FunctionalProgram) -> Result<Image, Diagnostics> {
    let path = Path::new(&program.file);
    let text = &site.files[&program.file];
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let code = if fortran::is_source(path) {
        let compiled = fortran::compile(&program.file, text, Some(Placement::Functional))?;
        for (routine, statement) in ATTENDED {
            if compiled.routines.contains(routine) {
                let why = format!("this uses {statement}, but a program here runs unattended");
                return Err(refusal(site, program, why));
            }
        }
        compiled.program
    } else if extension == "ind" || extension == "indac" {
        let why = "INDAC has a scheduler of its own and runs as a job; use FORTRAN or assembly";
        return Err(refusal(site, program, why));
    } else {
        assemble(&program.file, text)?
    };
    image(&code).map_err(|why| refusal(site, program, why.to_string()))
}

/// Finds the program's own file, and the library's.
struct OwnFile<'a> {
    name: &'a str,
    text: &'a str,
}

impl Includes for OwnFile<'_> {
    fn open(&mut self, from: &str, name: &str) -> Result<(String, String), String> {
        if from.is_empty() {
            return Ok((self.name.into(), self.text.into()));
        }
        Library.open(from, name).map_err(|_| {
            format!("a site's program may include only the library's files, and {name} is not one")
        })
    }
}

/// A program with no `REL` starts at the window, unless it has an `ORG` of its own.
fn assemble(name: &str, text: &str) -> Result<Program, Diagnostics> {
    let mut includes = OwnFile { name, text };
    let program = asm340::assemble(name, text, &mut includes)?.program;
    if program.relocatable {
        return Ok(program.relocated(Address::new(WINDOW as u32)));
    }
    let placed = format!(" ORG {WINDOW:o}\n INCLUDE \"program\"");
    Ok(asm340::assemble("", &placed, &mut includes)?.program)
}

#[derive(Debug, thiserror::Error)]
enum Misfit {
    #[error("this program has no words")]
    Empty,
    #[error(
        "a program has the {BLOCK_WORDS} words from 20000 to 27777, and this one reaches {0}; \
         leave out its ORG, or shorten it"
    )]
    Outside(Address),
}

fn image(program: &Program) -> Result<Image, Misfit> {
    let first = program.words.first().ok_or(Misfit::Empty)?;
    let start = program.start.unwrap_or(first.address);
    let offset = |address: Address| match address.index().checked_sub(WINDOW) {
        Some(offset @ ..BLOCK_WORDS) => Ok(offset),
        _ => Err(Misfit::Outside(address)),
    };
    let mut words = vec![Word::ZERO; BLOCK_WORDS];
    let mut end = 0;
    for placed in &program.words {
        let offset = offset(placed.address)?;
        words[offset] = placed.word;
        end = end.max(offset + 1);
    }
    offset(start)?;
    words.truncate(end.next_multiple_of(SECTORS));
    Ok(Image { words, start })
}
