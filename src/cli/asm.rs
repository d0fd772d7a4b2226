//! `br340 asm`

use std::path::PathBuf;
use std::slice;

use clap::Args;

use super::Force;
use crate::host::{Error, kinds, programs};
use crate::lang::{Program, library, tape};

#[derive(Args)]
pub struct Options {
    /// The source file
    file: PathBuf,
    /// Write the program to this paper tape file, for the load command
    #[arg(short, long, value_name = "TAPE")]
    output: Option<PathBuf>,
    /// Put a loader on the tape, so that it can be booted from the maintenance panel
    #[arg(long, requires = "output")]
    boot: bool,
    #[command(flatten)]
    force: Force,
}

pub fn assemble(options: &Options) -> Result<(), Error> {
    let bytes = super::read_program(&options.file)?;
    let assembly = programs::assemble(&options.file, &bytes)?;
    if let Some(path) = &options.output {
        let tape = if options.boot {
            self_loading(assembly.program)?
        } else {
            tape::punch(&assembly.program, &[])
        };
        let sources = slice::from_ref(&options.file);
        super::punch(path, kinds::TAPE_340, &options.force, sources, &tape)?;
    }
    super::print(assembly.listing.lines())?;
    Ok(())
}

/// The loader does not relocate, and needs its own core.
fn self_loading(program: Program) -> Result<Vec<u8>, Error> {
    let program = programs::place(program, None)?;
    for placed in &program.words {
        let address = placed.address;
        if library::LOADER_AREA.contains(&address.index()) {
            let why = format!("the program has a word at {address}, where the loader runs");
            return Err(Error::wrong(why));
        }
    }
    Ok(tape::punch(&program, &library::tape_loader()?))
}
