//! `br340 completions` and `br340 man`, both made from the definition of the command line.

use std::io::{self, Write};

use clap::{Arg, Args, Command, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use super::{Call, print};
use crate::command::VERBS;
use crate::host::Error;

const EXIT_CODES: [(&str, &str); 3] = [
    ("0", "Success."),
    (
        "1",
        "An assert, an expect, a drill or a compiled program failed, a replay did not match its \
         journal, or a source program or a checked site has errors.",
    ),
    (
        "2",
        "The arguments or a command were invalid, input could not be read, or a file was not written.",
    ),
];
const EXAMPLES: [(&str, &str); 4] = [
    ("br340", "Open the console. ? lists its keys, and q quits."),
    (
        "echo 'wait 1h' | br340 run",
        "Print what the writers type in an hour.",
    ),
    ("br340 drill list", "List the drills."),
    (
        "br340 --modbus 5020",
        "Open the console, and let programs on this computer read the plant.",
    ),
];

#[derive(Args)]
pub struct CompletionOptions {
    /// The shell to print completions for
    #[arg(ignore_case = true)]
    shell: Shell,
}

pub fn completions(options: &CompletionOptions) -> Result<(), Error> {
    let mut script = Vec::new();
    clap_complete::generate(options.shell, &mut Call::command(), "br340", &mut script);
    print(String::from_utf8_lossy(&script).lines()).map(drop)
}

pub fn man() -> Result<(), Error> {
    let mut page = Vec::new();
    write_page(&mut page)
        .map_err(|error| Error::wrong(format!("cannot make the manual page: {error}")))?;
    // Each part opens by defining the apostrophe, and once is enough.
    let preamble = Roff::new().render();
    let body = String::from_utf8_lossy(&page).replace(&preamble, "");
    print((preamble + &body).lines()).map(drop)
}

fn write_page(page: &mut Vec<u8>) -> io::Result<()> {
    let mut command = Call::command().disable_help_subcommand(true);
    command.build();
    let man = Man::new(command.clone())
        .title("BR340")
        .manual("User Commands")
        .date("\"\"");
    man.render_title(page)?;
    man.render_name_section(page)?;
    man.render_synopsis_section(page)?;
    man.render_description_section(page)?;
    man.render_options_section(page)?;
    writeln!(page, ".SH SUBCOMMANDS")?;
    for subcommand in command.get_subcommands() {
        write_subcommand(subcommand, page)?;
    }
    closing_sections().to_writer(page)
}

/// The sections that clap knows nothing of.
fn closing_sections() -> Roff {
    let mut roff = Roff::new();
    roff.control("SH", ["THE COMMAND LANGUAGE"]);
    roff.text([roman(
        "The same commands work in scripts, at the console's : prompt and through br340 ctl.",
    )]);
    roff.text([roman(
        "Addresses and words are octal; counts and times are decimal.",
    )]);
    for verb in VERBS {
        define(&mut roff, &verb.usage(), verb.about);
    }
    roff.control("SH", ["EXIT STATUS"]);
    for (code, meaning) in EXIT_CODES {
        define(&mut roff, code, meaning);
    }
    roff.control("SH", ["EXAMPLES"]);
    for (call, effect) in EXAMPLES {
        define(&mut roff, call, effect);
    }
    roff
}

fn define(roff: &mut Roff, term: &str, meaning: &str) {
    roff.control("TP", [])
        .text([bold(term)])
        .text([roman(meaning)]);
}

fn hide_help(argument: Arg) -> Arg {
    if argument.get_id() == "help" {
        argument.hide(true)
    } else {
        argument
    }
}

/// What would be a page of its own, without its headings, as a subsection.
fn write_subcommand(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let man = Man::new(command.clone().mut_args(hide_help));
    let mut sections = Vec::new();
    man.render_synopsis_section(&mut sections)?;
    man.render_description_section(&mut sections)?;
    man.render_options_section(&mut sections)?;
    let name = command.get_bin_name().unwrap_or(command.get_name());
    writeln!(page, ".SS \"{name}\"")?;
    for line in String::from_utf8_lossy(&sections).lines() {
        if line == ".SH DESCRIPTION" {
            writeln!(page, ".PP")?;
        } else if !line.starts_with(".SH") {
            writeln!(page, "{line}")?;
        }
    }
    for subcommand in command.get_subcommands() {
        write_subcommand(subcommand, page)?;
    }
    Ok(())
}
