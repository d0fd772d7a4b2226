//! The command line, one file to a subcommand.

mod asm;
mod class;
mod compile;
mod console;
mod ctl;
mod drill;
mod example;
mod launcher;
mod link;
mod manual;
mod pc20;
mod progress;
mod replay;
mod run;
mod seat;
mod service;
mod sim14;
mod site;
mod streams;
mod translate;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use strum::VariantNames;

use crate::host::files::{self, Kind, Overwrite};
use crate::host::{self, Error, Ports, Runtime, journal, modbus, programs, sites};
use crate::installation::Installation;
use crate::installation::modbus::WordOrder;
use crate::pdp14::Words;
use crate::text::MAX_FILE_BYTES;
use streams::{next_input, print, print_outputs, remark};

/// The Bunker-Ramo 340 process control computer of 1964, running a live plant with a DEC PDP-14 and a Philips PC20.
///
/// With no command, br340 opens the console and resumes the saved plant. If that plant is already running, the console joins it.
#[derive(Parser)]
#[command(name = "br340", version, args_conflicts_with_subcommands = true)]
struct Call {
    #[command(subcommand)]
    command: Option<Task>,
    #[command(flatten)]
    console: console::Options,
    /// Join the running plant, read-only
    #[arg(long, conflicts_with_all = ["fresh", "keep_running", "speed", "record", "link", "modbus"])]
    watch: bool,
}

#[derive(Subcommand)]
enum Task {
    /// Run commands from a file or standard input on a fresh site, with no screen
    Run(run::Options),
    /// Take a training drill, score a script against one, or list the drills
    Drill(drill::Options),
    /// Replay a journal, and print the hash of its final state
    Replay(replay::Options),
    /// Send one command to a running plant, and print the reply
    Ctl(ctl::Options),
    /// Run the plant as a service, with no screen, until SIGTERM
    Serve(console::Options),
    /// List the running plants
    Status(service::StatusOptions),
    /// Run, join or monitor a class, or print its results
    Class(class::Options),
    /// Create or check a site, the folder of files that describes a plant
    Site(site::Options),
    /// Assemble 340 source and print its listing
    Asm(asm::Options),
    /// Compile FORTRAN II for the 340, and run it
    Fortran(compile::FortranOptions),
    /// Compile an INDAC job for the 340, and run it
    Indac(compile::IndacOptions),
    /// List the example programs, or print one
    Example(example::Options),
    /// Compile control equations for the PDP-14 and print their listing
    Bool14(translate::Bool14Options),
    /// Assemble PDP-14 source and print its listing
    Pal14(translate::Options),
    /// Debug a PDP-14 program, alone or connected to a site's plant
    Sim14(sim14::Options),
    /// Serve the PDP-14's serial link on standard input and output, or connect to one over TCP
    Link(link::Options),
    /// List a program for the Philips PC20, and report its errors
    Pc20(pc20::Options),
    /// Print a tab-completion script for a shell
    Completions(manual::CompletionOptions),
    /// Print the manual page; read it with br340 man | man -l -
    Man,
}

#[derive(Args)]
struct SiteOption {
    /// A built-in site (reactor, msre, logger, bare), or a site's folder
    #[arg(long, value_name = "NAME|DIR", default_value = "reactor")]
    site: String,
    /// The starting state of a fresh plant; the site's first by default
    #[arg(long, value_name = "NAME")]
    start: Option<String>,
    /// Serve the PDP-14's serial link at this address; a port alone means localhost
    #[arg(long, value_name = "ADDRESS:PORT")]
    link: Option<String>,
    /// Serve Modbus TCP at this address, read-only by default; a port alone means localhost
    #[arg(long, value_name = "ADDRESS:PORT")]
    modbus: Option<String>,
    /// Let Modbus clients force points and contacts, and set signals
    #[arg(long, requires = "modbus")]
    modbus_write: bool,
    /// Which word of a Modbus float comes first; high-first by default
    #[arg(long, requires = "modbus", value_name = "ORDER", value_parser = word_order_parser())]
    modbus_word_order: Option<WordOrder>,
    /// Record the run in a journal, for br340 replay
    #[arg(long, value_name = "JOURNAL")]
    record: Option<PathBuf>,
    #[command(flatten)]
    force: Force,
}

#[derive(Args)]
struct Force {
    /// Overwrite an output file even if it holds a different kind of data
    #[arg(long)]
    force: bool,
}

impl Force {
    fn overwrite(&self) -> Overwrite {
        Overwrite::with_flag("--force", self.force)
    }
}

impl SiteOption {
    /// Refuses a journal's file early, before anything else has been changed.
    fn check_journal(&self) -> Result<(), Error> {
        if let Some(path) = &self.record {
            files::check_replaceable(path, journal::KIND, self.force.overwrite())?;
        }
        Ok(())
    }

    /// Called last, when nothing else can be wrong with the call.
    fn start_recording(&self, runtime: &mut Runtime) -> Result<(), Error> {
        if let Some(path) = &self.record
            && let Some(kept) = runtime.start_recording(path, self.force.overwrite())?
        {
            remark(&kept);
        }
        Ok(())
    }

    fn open_ports(&self) -> Result<Ports, Error> {
        let link = match &self.link {
            Some(address) => Some(host::link::Server::listen("the link", address)?),
            None => None,
        };
        let word_order = self.modbus_word_order.unwrap_or_default();
        let modbus = match &self.modbus {
            Some(address) => Some(modbus::Server::listen(
                address,
                self.modbus_write,
                word_order,
            )?),
            None => None,
        };
        if let Some(server) = &link {
            remark(&format!("the link is at {}", server.address));
        }
        if let Some(server) = &modbus {
            let address = server.address();
            remark(&format!("Modbus is at {address}"));
            if self.modbus_write && !address.ip().is_loopback() {
                remark(
                    "Modbus has no passwords, so whoever can reach that address can change the \
                     plant",
                );
            }
        }
        Ok(Ports::new(link, modbus))
    }
}

fn word_order_parser() -> impl TypedValueParser<Value = WordOrder> {
    PossibleValuesParser::new(WordOrder::VARIANTS).try_map(|name| name.parse::<WordOrder>())
}

fn fresh_installation(site: &str) -> Result<Installation, Error> {
    fresh_installation_at(site, None)
}

fn fresh_installation_at(site: &str, start: Option<&str>) -> Result<Installation, Error> {
    let site = sites::site_at(site, start).map_err(Error::wrong)?;
    for warning in site.findings.warnings() {
        remark(&warning);
    }
    sites::fresh_installation(site).map_err(Error::wrong)
}

/// Source or a tape. Says so if frames are passed over, or the encoding had to be guessed.
fn read_program(path: &Path) -> Result<Vec<u8>, Error> {
    let bytes = files::read(path, MAX_FILE_BYTES)?;
    if let Some(note) = programs::reading_notes(path, &bytes) {
        remark(&note);
    }
    Ok(bytes)
}

fn read_source(path: &Path) -> Result<String, Error> {
    Ok(files::text_of(path, &read_program(path)?)?)
}

/// A PDP-14 program, from a tape or from source.
fn read_rom(path: &Path) -> Result<Words, Error> {
    Ok(programs::rom(path, &read_program(path)?)?)
}

/// Writes a translator's output. Not even `--force` puts it over one of its own sources.
fn punch(
    path: &Path,
    kind: Kind,
    force: &Force,
    sources: &[PathBuf],
    bytes: &[u8],
) -> Result<(), Error> {
    check_not_source(path, sources)?;
    Ok(files::write(path, kind, force.overwrite(), bytes)?)
}

fn check_not_source(path: &Path, sources: &[PathBuf]) -> Result<(), Error> {
    let output = files::absolute(path);
    if sources
        .iter()
        .any(|source| files::absolute(source) == output)
    {
        return Err(Error::wrong(format!(
            "the output would overwrite the source {}; give it another name",
            path.display()
        )));
    }
    Ok(())
}

/// The `br340` program.
pub fn main() -> ExitCode {
    let call = Call::parse();
    // A limit on file size should fail a write, which is reported, and not end the program.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Default::default());
    let result = match call.command {
        None if call.watch => console::watch(&call.console),
        None => console::open(&call.console, None),
        Some(Task::Run(options)) => run::run(&options),
        Some(Task::Drill(options)) => drill::drill(&options),
        Some(Task::Replay(options)) => replay::replay(&options),
        Some(Task::Ctl(options)) => ctl::send(&options),
        Some(Task::Serve(options)) => service::serve(&options),
        Some(Task::Status(options)) => service::status(&options),
        Some(Task::Class(options)) => class::class(&options),
        Some(Task::Site(options)) => site::site(&options),
        Some(Task::Asm(options)) => asm::assemble(&options),
        Some(Task::Fortran(options)) => compile::fortran(&options),
        Some(Task::Indac(options)) => compile::indac(&options),
        Some(Task::Pc20(options)) => pc20::list(&options),
        Some(Task::Example(options)) => example::example(&options),
        Some(Task::Bool14(options)) => translate::bool14(&options),
        Some(Task::Pal14(options)) => translate::pal14(&options),
        Some(Task::Sim14(options)) => sim14::simulate(&options),
        Some(Task::Link(options)) => link::link(&options),
        Some(Task::Completions(options)) => manual::completions(&options),
        Some(Task::Man) => manual::man(),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            remark(&error.to_string());
            ExitCode::from(error.exit_code())
        }
    }
}
