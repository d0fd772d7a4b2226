//! `br340 fortran`

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::trial::{Ending, Trial};
use super::{Build, Shared};
use crate::cli::streams::all_input;
use crate::cli::{check_not_source, print, punch, remark};
use crate::host::{Error, files, kinds, svg};
use crate::lang::Sources;
use crate::lang::backend::{Dialect, Placement};
use crate::lang::fortran::{self, Card, Deck};
use crate::subsystems::peripherals::cards::card_from_line;
use crate::text::{Diagnostics, MAX_FILE_BYTES, parse};

#[derive(Clone, Copy, ValueEnum)]
enum Machine {
    /// Output is rounded, and an overflow or a zero divisor ends the program
    #[value(name = "340")]
    Native,
    /// Output is truncated, with no leading zero, and the program continues after an overflow
    #[value(name = "1620")]
    Ibm1620,
}

#[derive(Args)]
pub struct FortranOptions {
    /// The source or the deck, and any files of subprograms
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    shared: Shared,
    /// Run it on a 340, and print what it prints, types and punches
    #[arg(long)]
    run: bool,
    /// The data cards, one per line. The default is the cards after END, or else standard input, unless
    /// that is a terminal or the keyboard
    #[arg(long, value_name = "FILE", requires = "run")]
    data: Option<PathBuf>,
    /// Write what it punches to this file, and not to standard output
    #[arg(long, value_name = "FILE", requires = "run")]
    punch: Option<PathBuf>,
    /// Write what it plots to this file
    #[arg(long, value_name = "FILE.svg", requires = "run")]
    plot: Option<PathBuf>,
    /// Which machine's arithmetic and output format to use; by default the 1620's if the deck has monitor cards
    #[arg(long, value_name = "MACHINE")]
    dialect: Option<Machine>,
    /// Which main program to take, from a deck of several monitor jobs
    #[arg(long, value_name = "N", default_value = "1")]
    program: usize,
    /// Compile it for load job, even if it does not use the plant
    #[arg(long)]
    job: bool,
    /// Stop after this much simulated time
    #[arg(long, value_name = "DURATION", default_value = "8h", value_parser = parse::duration)]
    limit: u64,
}

impl FortranOptions {
    fn for_compiler(&self) -> fortran::Options {
        let is_job = self.job || self.shared.site.is_some();
        let dialect = self.dialect.map(|machine| match machine {
            Machine::Native => Dialect::Native,
            Machine::Ibm1620 => Dialect::Ibm1620,
        });
        fortran::Options {
            placement: is_job.then_some(Placement::Job),
            dialect,
        }
    }

    /// The files that no output may replace.
    fn inputs(&self) -> Vec<PathBuf> {
        [&self.files, self.data.as_slice()].concat()
    }
}

pub fn fortran(options: &FortranOptions) -> Result<(), Error> {
    let shared = &options.shared;
    let sources = read_sources(&options.files)?;
    let deck = Deck::read(&sources, options.program)?;
    for note in &deck.notes {
        remark(note);
    }
    if deck.has_monitor_cards && options.dialect.is_none() {
        remark("the deck has monitor cards, so its dialect is the 1620's; see --dialect");
    }
    if !options.run && shared.emit.is_none() && shared.output.is_none() {
        print(deck.check(options.for_compiler())?)?;
        return Ok(());
    }
    let build = Build {
        sources: &sources,
        compiled: deck.compile(options.for_compiler())?,
    };
    shared.punch_tape(&build.compiled, &options.files)?;
    if !options.run {
        return shared.list(&build.compiled);
    }
    run(&build, &deck.data, options)
}

fn read_sources(paths: &[PathBuf]) -> Result<Sources, Error> {
    let mut sources = Sources::default();
    for path in paths {
        let (text, note) = files::read_noted(path)?;
        if let Some(note) = note {
            remark(&note);
        }
        sources.add(&path.display().to_string(), &text)?;
    }
    Ok(sources)
}

fn run(build: &Build<'_>, own_data: &[Card], options: &FortranOptions) -> Result<(), Error> {
    let shared = &options.shared;
    let mut trial = Trial::new(build, shared, options.punch.as_deref())?;
    mount_data(&mut trial, build, own_data, options)?;
    if let Some(path) = &options.plot {
        // A run may be long, so a file that would be refused is refused now.
        check_not_source(path, &options.inputs())?;
        files::check_replaceable(path, svg::KIND, shared.force.overwrite())?;
    }
    if let Some(path) = &options.punch {
        // The trial adds to the file, which is emptied only now that the call is known to be good.
        punch(path, kinds::TYPED, &shared.force, &options.inputs(), &[])?;
    }
    let ending = trial.run(options.limit);
    if let Some(line) = trial.first_line_gone_past() {
        let place = build.sources.describe(line);
        remark(&format!(
            "the program went on after an overflow or a zero divisor, first at {place}"
        ));
    }
    // What was drawn before an error helps to find it.
    save_plot(&trial, options)?;
    match ending? {
        Ending::Finished => Ok(()),
        Ending::OutOfTime => {
            let limit = parse::show_duration(options.limit);
            Err(Error::failed_check(format!(
                "the program is still running after {limit}; --limit gives it longer"
            )))
        }
    }
}

fn mount_data(
    trial: &mut Trial<'_>,
    build: &Build<'_>,
    own_data: &[Card],
    options: &FortranOptions,
) -> Result<(), Error> {
    let reads_data = build.reads_cards() || build.uses("R_READ_TAPE");
    let reads_keyboard = build.uses("R_ACCEPT");
    if let Some(path) = &options.data {
        if !own_data.is_empty() {
            remark("--data takes the place of the deck's own data");
        }
        let bytes = files::read(path, MAX_FILE_BYTES).map_err(Error::wrong)?;
        trial.mount_data(path, &bytes)
    } else if !own_data.is_empty() && !reads_data {
        remark("the program has no READ, so its data is not used");
        Ok(())
    } else if !own_data.is_empty() {
        let text = data_text(own_data, build.sources)?;
        trial.mount_data(Path::new("<data>"), text.as_bytes())
    } else if reads_data && !reads_keyboard && !io::stdin().is_terminal() {
        trial.mount_data(Path::new("<stdin>"), &all_input()?)
    } else {
        Ok(())
    }
}

/// The cards are checked here, so that an error names their place in the deck.
fn data_text(cards: &[Card], sources: &Sources) -> Result<String, Diagnostics> {
    let mut text = String::new();
    for card in cards {
        if let Err(why) = card_from_line(&card.text) {
            let why = format!("this follows END, so it is data, but {why}");
            return Err(sources.error(card.line, 0..usize::MAX, &why).into());
        }
        text += &card.text;
        text.push('\n');
    }
    Ok(text)
}

fn save_plot(trial: &Trial<'_>, options: &FortranOptions) -> Result<(), Error> {
    let plotter = trial.plotter();
    let is_blank = plotter.strokes.is_empty();
    let Some(path) = &options.plot else {
        if !is_blank {
            remark("the program drew on the plotter; --plot FILE.svg keeps the drawing");
        }
        return Ok(());
    };
    if is_blank {
        remark(&format!(
            "nothing was drawn, so {} is blank",
            path.display()
        ));
    }
    let overwrite = options.shared.force.overwrite();
    let drawing = svg::drawing(plotter);
    Ok(files::write(
        path,
        svg::KIND,
        overwrite,
        drawing.as_bytes(),
    )?)
}
