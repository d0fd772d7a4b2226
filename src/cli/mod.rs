//! The command line, one file to a subcommand.

mod asm;
mod console;
mod run;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand};

use crate::host::{Error, files};
use crate::lang::printable;

/// The Bunker-Ramo 340 process control computer of 1964, running a live plant and supervising a DEC PDP-14.
///
/// With no command it opens the operator's console where it was left.
#[derive(Parser)]
#[command(name = "br340", version, args_conflicts_with_subcommands = true)]
struct Call {
    #[command(subcommand)]
    command: Option<Task>,
    #[command(flatten)]
    console: console::Options,
}

#[derive(Subcommand)]
enum Task {
    /// Run commands from a file or standard input on a fresh site, with no screen
    Run(run::Options),
    /// Assemble 340 source and print its listing
    Asm(asm::Options),
}

#[derive(Args)]
struct SiteOption {
    /// A built-in site (reactor, bare), or a site's folder
    #[arg(long, value_name = "NAME|DIR", default_value = "reactor")]
    site: String,
}

/// The `br340` program.
pub fn main() -> ExitCode {
    let call = Call::parse();
    let result = match call.command {
        None => console::open(&call.console),
        Some(Task::Run(options)) => run::run(&options),
        Some(Task::Asm(options)) => asm::assemble(&options),
    };
    result.map_or_else(
        |error| {
            remark(&error.to_string());
            ExitCode::from(error.exit_code())
        },
        |()| ExitCode::SUCCESS,
    )
}

/// Unlike `eprintln!`, this does not panic when the terminal has gone.
fn remark(text: &str) {
    _ = writeln!(io::stderr(), "br340: {}", printable(text));
}

/// Prints lines. False if the reader has closed the pipe, which ends a command quietly.
fn print<S: AsRef<str>>(lines: impl IntoIterator<Item = S>) -> Result<bool, Error> {
    let text: String = lines.into_iter().map(|line| printable(line.as_ref()) + "\n").collect();
    match io::stdout().write_all(text.as_bytes()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Error::wrong(format!("cannot write to standard output: {}", files::reason(&error)))),
    }
}
