//! `br340 bool14` and `br340 pal14`

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::Force;
use crate::host::{Error, kinds};
use crate::pdp14::bool14::{self, Listing};
use crate::pdp14::{SourceFile, Translation, pal14, tape};

#[derive(Args)]
pub struct Options {
    /// The source files, which are read in order as one program
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write the program to this paper tape file, unless it has errors
    #[arg(short, long, value_name = "TAPE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    force: Force,
}

// The answers to BOOL-14's question LST-NYW?
#[derive(Clone, Copy, ValueEnum)]
enum Answer {
    /// Everything
    Y,
    /// Without converted forms
    W,
    /// Only the lines with errors
    N,
}

#[derive(Args)]
pub struct Bool14Options {
    #[command(flatten)]
    common: Options,
    /// What to list
    #[arg(long, value_enum, ignore_case = true, default_value = "y")]
    list: Answer,
}

pub fn bool14(options: &Bool14Options) -> Result<(), Error> {
    let style = match options.list {
        Answer::Y => Listing::Full,
        Answer::W => Listing::WithoutConversions,
        Answer::N => Listing::Errors,
    };
    translate(&options.common, |files| bool14::translate(files, style))
}

pub fn pal14(options: &Options) -> Result<(), Error> {
    translate(options, pal14::translate)
}

fn translate(
    options: &Options,
    translator: impl Fn(&[SourceFile<'_>]) -> Translation,
) -> Result<(), Error> {
    let mut texts = Vec::new();
    for path in &options.files {
        let text = super::read_source(path)?;
        texts.push((path.display().to_string(), text));
    }
    let sources: Vec<SourceFile<'_>> = texts
        .iter()
        .map(|(name, text)| (name.as_str(), text.as_str()))
        .collect();
    let translation = translator(&sources);
    super::print(&translation.listing)?;
    let words = translation.into_words()?;
    if let Some(path) = &options.output {
        let tape = tape::punch(&words);
        super::punch(
            path,
            kinds::TAPE_PDP14,
            &options.force,
            &options.files,
            &tape,
        )?;
    }
    Ok(())
}
