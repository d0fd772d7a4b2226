//! `br340 fortran` and `br340 indac`

mod fortran;
mod trial;

use std::path::PathBuf;
use std::slice;

use clap::{Args, ValueEnum};

use super::{Force, print};
use crate::host::{Error, kinds};
use crate::lang::backend::{Compiled, Placement};
use crate::lang::{Sources, indac, tape};
use crate::text::parse;
pub use fortran::{FortranOptions, fortran};
use trial::Trial;

#[derive(Clone, Copy, ValueEnum)]
enum Emit {
    /// 340 source, which br340 asm and load accept
    Asm,
}

#[derive(Args)]
pub struct Shared {
    /// Print the code that it compiles to
    #[arg(long, value_name = "WHAT", conflicts_with = "run")]
    emit: Option<Emit>,
    /// Write the program to this paper tape file, for the load command
    #[arg(short, long, value_name = "TAPE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    force: Force,
    /// With --run, the site to run on; by default the reactor, if the program needs a plant
    #[arg(long, value_name = "NAME|DIR")]
    site: Option<String>,
    /// With --run, the data toggles that are up, such as 1,3
    #[arg(long, value_name = "N,...", value_delimiter = ',', requires = "run")]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=28))]
    switches: Vec<u8>,
}

#[derive(Args)]
pub struct IndacOptions {
    /// The source file
    file: PathBuf,
    #[command(flatten)]
    shared: Shared,
    /// Start its first phase beside the plant, and print what it types in this much of the 340's
    /// time
    #[arg(long, value_name = "DURATION", value_parser = parse::duration)]
    run: Option<u64>,
}

impl Shared {
    /// Punches the program, if a tape is asked for.
    fn punch_tape(&self, compiled: &Compiled, sources: &[PathBuf]) -> Result<(), Error> {
        let Some(path) = &self.output else {
            return Ok(());
        };
        let tape = tape::punch(&compiled.program, &[]);
        super::punch(path, kinds::TAPE_340, &self.force, sources, &tape)
    }

    fn list(&self, compiled: &Compiled) -> Result<(), Error> {
        match self.emit {
            Some(Emit::Asm) => print(compiled.assembly.lines())?,
            None => print(&compiled.listing)?,
        };
        Ok(())
    }
}

/// A compiled program, with its source for reporting errors at run time.
struct Build<'a> {
    sources: &'a Sources,
    compiled: Compiled,
}

impl Build<'_> {
    /// Whether it calls this routine of the run-time library.
    fn uses(&self, routine: &str) -> bool {
        self.compiled.routines.contains(routine)
    }

    fn reads_cards(&self) -> bool {
        self.uses("R_READ") || self.uses("R_BININ")
    }

    fn is_job(&self) -> bool {
        self.compiled.placement == Placement::Job
    }

    /// An error that shows a line of the source, if there is such a line.
    fn error_at(&self, line: usize, why: &str) -> Error {
        let Some(text) = self.sources.text(line) else {
            return Error::failed_check(why);
        };
        let indent = text.len() - text.trim_start().len();
        let diagnostic = self.sources.error(line, indent..text.len(), why);
        let place = self.sources.describe(line);
        Error::failed_check(format!("the program stopped at {place}\n{diagnostic}"))
    }
}

pub fn indac(options: &IndacOptions) -> Result<(), Error> {
    let shared = &options.shared;
    let name = options.file.display().to_string();
    let source = super::read_source(&options.file)?;
    let compiled = indac::compile(&name, &source)?;
    shared.punch_tape(&compiled, slice::from_ref(&options.file))?;
    let build = Build {
        sources: &Sources::of_file(&name, &source)?,
        compiled,
    };
    let Some(duration) = options.run else {
        return shared.list(&build.compiled);
    };
    // An INDAC program need never end, so running out of time is no error.
    Trial::new(&build, shared, None)?.run(duration)?;
    Ok(())
}
