//! `br340 link`

use std::io::{self, IsTerminal, Read, Write};
use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::{print, remark};
use crate::command::CommandError;
use crate::host::Error;
use crate::host::link::Client;
use crate::pdp14::link::{CHARACTER_TIME, Line, Reply, parse_request};

#[derive(Args)]
#[command(arg_required_else_help = true)]
pub struct Options {
    /// Act as the controller, on standard input and output
    #[arg(long, conflicts_with = "address")]
    stdio: bool,
    /// With --stdio, the site whose PDP-14 answers
    #[arg(
        long,
        value_name = "NAME|DIR",
        default_value = "bare",
        conflicts_with = "address"
    )]
    site: String,
    /// Connect to a controller that --link serves at this address; a port alone means localhost
    #[arg(value_name = "ADDRESS:PORT")]
    address: Option<String>,
    #[command(subcommand)]
    task: Option<Task>,
}

#[derive(Subcommand)]
enum Task {
    /// Stop the controller, and clear its outputs and memory
    Clear,
    /// Stop the controller, and store a tape or a source program in it
    Load {
        /// A binary tape, or BOOL-14 or PAL-14 source
        tape: PathBuf,
    },
    /// Start the controller at 0
    Run,
    /// Send each line of octal words, and print the two flags and the word of its reply
    Talk,
}

pub fn link(options: &Options) -> Result<(), Error> {
    match (&options.address, &options.task) {
        (None, None) if options.stdio => serve_standard_streams(&options.site),
        (Some(address), Some(task)) => run_task(address, task),
        _ => Err(Error::wrong(
            "give --stdio alone, or ADDRESS:PORT and then clear, load TAPE, run or talk",
        )),
    }
}

fn run_task(address: &str, task: &Task) -> Result<(), Error> {
    let connect = || Client::connect(address).map_err(Error::wrong);
    match task {
        Task::Clear => connect()?.clear().map_err(Error::wrong),
        Task::Run => connect()?.run().map_err(Error::wrong),
        Task::Talk => talk(connect()?),
        Task::Load { tape } => {
            let words = super::read_rom(tape)?;
            connect()?.load(&words).map_err(Error::wrong)
        }
    }
}

/// Simulated time passes only as characters arrive, so the same input always gets the same replies.
fn serve_standard_streams(site: &str) -> Result<(), Error> {
    let mut installation = super::fresh_installation(site)?;
    let mut line = Line::default();
    for character in io::stdin().lock().bytes().map_while(Result::ok) {
        let arrival = installation.now() + CHARACTER_TIME;
        while installation.now() < arrival {
            installation.run_until(arrival);
            installation.take_notices();
        }
        let Some(reply) = line.receive(character, |request| installation.link(request)) else {
            continue;
        };
        if send(reply).is_err() {
            break;
        }
    }
    Ok(())
}

fn send(reply: Reply) -> io::Result<()> {
    let mut output = io::stdout();
    output.write_all(&reply.encode())?;
    output.flush()
}

fn talk(mut client: Client) -> Result<(), Error> {
    let is_interactive = io::stdin().is_terminal();
    if is_interactive {
        remark("type a command in octal, such as 0021 1000; X ends");
    }
    let mut input = io::stdin().lock();
    let mut number = 0;
    while let Some(text) = super::next_input(&mut input)? {
        for line in text.lines() {
            number += 1;
            let command = line.split(';').next().unwrap_or_default().trim();
            if command.is_empty() {
                continue;
            }
            if command.eq_ignore_ascii_case("x") {
                return Ok(());
            }
            match parse_request(command) {
                Ok(request) => {
                    let replies = client.ask(&[request]).map_err(Error::wrong)?;
                    let is_open = print(replies.iter().map(Reply::to_string))?;
                    if !is_open {
                        return Ok(());
                    }
                }
                Err(why) if is_interactive => remark(&why.to_string()),
                Err(why) => {
                    return Err(Error::new(
                        Some(format!("<stdin>:{number}")),
                        CommandError::value(why),
                    ));
                }
            }
        }
    }
    Ok(())
}
