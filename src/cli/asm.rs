//! `br340 asm`

use std::fs;
use std::path::PathBuf;

use clap::Args;

use crate::host::{Error, files, sources};
use crate::lang::tape;

#[derive(Args)]
pub struct Options {
    /// The source file
    file: PathBuf,
    /// Punch the program on this tape, for the load command
    #[arg(short, long, value_name = "TAPE")]
    output: Option<PathBuf>,
}

pub fn assemble(options: &Options) -> Result<(), Error> {
    let bytes = files::read(&options.file, files::MAX_FILE_BYTES).map_err(Error::wrong)?;
    let assembly = sources::assemble(&options.file, &bytes).map_err(|failure| Error::new(None, failure))?;
    if let Some(path) = &options.output {
        if fs::canonicalize(path).is_ok_and(|path| Some(path) == fs::canonicalize(&options.file).ok()) {
            return Err(Error::wrong(format!(
                "the tape would overwrite the source {}; give -o another name",
                path.display()
            )));
        }
        files::write(path, &tape::punch(&assembly.program)).map_err(Error::wrong)?;
    }
    super::print(assembly.listing.lines()).map(drop)
}
