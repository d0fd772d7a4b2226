//! `br340`, with no subcommand: joins the plant that is running, or starts it.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

use clap::Args;

use super::launcher::{self, Launch, Starter};
use super::seat::{self, Admission};
use super::{SiteOption, remark, service};
use crate::command::Speed;
use crate::host::drills::Catalog;
use crate::host::sockets::Stream;
use crate::host::wire::WireError;
use crate::host::{Error, Store, files, seats_socket, state_folder};
use crate::ui::protocol::{Hello, SeatOptions, Terminal};
use crate::ui::server::Opening;

/// A plant whose last terminal has just vanished is gone within this time.
const STOPPING_TIME: Duration = Duration::from_secs(1);

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    pub(super) site: SiteOption,
    /// Start the site from scratch, and keep the saved state as a backup
    #[arg(long)]
    fresh: bool,
    /// Keep the plant running after the last console quits or disconnects
    #[arg(long)]
    keep_running: bool,
    #[command(flatten)]
    screen: ScreenOptions,
    /// Keep saved states and results in this folder
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
}

#[derive(Args)]
pub struct ScreenOptions {
    /// Draw with ASCII characters only
    #[arg(long)]
    pub(super) ascii: bool,
    /// Run at N times real time, or as fast as possible
    #[arg(long, value_name = "N|max")]
    pub(super) speed: Option<Speed>,
}

impl Options {
    pub(super) fn catalog(&self) -> Catalog {
        Catalog {
            site: self.site.site.clone(),
            state_folder: state_folder(self.state.as_deref()).ok(),
        }
    }

    pub(super) fn socket(&self) -> Result<PathBuf, Error> {
        let folder = state_folder(self.state.as_deref())?;
        Ok(seats_socket(&folder, &self.site.site))
    }

    /// Gives the path of its saved state too, unless it cannot be saved.
    pub(super) fn open_plant(
        &self,
        first: Option<&str>,
    ) -> Result<(Opening, Option<PathBuf>), Error> {
        self.site.check_journal()?;
        let ports = self.site.open_ports()?;
        let start = self.site.start.as_deref();
        let mut opened = Store::open(self.state.as_deref(), &self.site.site, start, self.fresh)?;
        if let Some(start) = start
            && opened.is_resumed
        {
            let advice = format!(
                "the saved plant resumes where it stopped; add --fresh to begin at {start}"
            );
            opened.warnings.push(advice);
        }
        let state = opened.store.path().map(Path::to_owned);
        let mut opening = Opening::resume_saved(opened, self.catalog());
        // The screen goes when the console closes, so what matters is also left on the terminal.
        for warning in &opening.warnings {
            remark(warning);
        }
        if let Some(line) = first {
            opening.command(line)?;
        }
        if let Some(path) = &self.site.record {
            opening.record(path, self.site.force.overwrite())?;
        }
        if let Some(speed) = self.screen.speed {
            opening.runtime.set_speed(speed);
        }
        opening.runtime.open_ports(ports);
        Ok((opening, state))
    }

    /// An option that only a plant which is starting can heed.
    fn starting_option(&self) -> Option<&'static str> {
        let given = [
            (self.fresh, "--fresh"),
            (self.site.start.is_some(), "--start"),
            (self.site.record.is_some(), "--record"),
            (self.site.link.is_some(), "--link"),
            (self.site.modbus.is_some(), "--modbus"),
        ];
        let (_, name) = given.into_iter().find(|&(is_given, _)| is_given)?;
        Some(name)
    }

    /// `None` if no plant is running, or it is just stopping.
    fn join(&self, terminal: Terminal, options: SeatOptions) -> Result<Option<Admission>, Error> {
        let Ok(stream) = Stream::connect(&self.socket()?) else {
            return Ok(None);
        };
        let options = SeatOptions {
            folder: files::working_folder(),
            keeps_running: self.keep_running,
            ..options
        };
        match seat::ask(stream, &Hello::Seat(terminal, options)) {
            Ok(admission) => Ok(Some(admission)),
            Err(WireError::Ended) => Ok(None),
            Err(error) => Err(error.into()),
        }
    }

    fn join_running(
        &self,
        terminal: Terminal,
        first: Option<&str>,
    ) -> Result<Option<Admission>, Error> {
        if let Some(option) = self.starting_option() {
            check_not_running(&self.socket()?, option)?;
            return Ok(None);
        }
        let options = SeatOptions {
            first: first.map(String::from),
            speed: self.screen.speed,
            ..SeatOptions::default()
        };
        self.join(terminal, options)
    }
}

fn check_not_running(socket: &Path, option: &str) -> Result<(), Error> {
    let began = Instant::now();
    while Stream::connect(socket).is_ok() {
        if began.elapsed() > STOPPING_TIME {
            return Err(Error::wrong(format!(
                "this plant is already running, and {option} is for starting one; leave that out \
                 to join it, or stop it first with br340 ctl quit"
            )));
        }
        thread::sleep(STOPPING_TIME / 20);
    }
    Ok(())
}

/// `first` is a command to give before the screen opens.
pub fn open(options: &Options, first: Option<&str>) -> Result<(), Error> {
    if let Some(starter) = Starter::of_this_process() {
        return service::serve_console(&starter, options, first);
    }
    let instead = match first {
        Some(_) => "with no screen use --script or --demo",
        None => "for a script use br340 run",
    };
    let terminal = seat::terminal(options.screen.ascii, instead)?;
    if let Some(admission) = options.join_running(terminal, first)? {
        return admission.sit(None);
    }
    match launcher::launch() {
        Launch::Ready(launched, remarks) => {
            _ = io::stderr().write_all(remarks.as_bytes());
            let admission = options.join(terminal, SeatOptions::default())?;
            admission.ok_or(WireError::Ended)?.sit(Some(launched))
        }
        Launch::Failed(error, remarks) => {
            // Another console may have started the plant at the same moment.
            if let Some(admission) = options.join_running(terminal, first)? {
                return admission.sit(None);
            }
            _ = io::stderr().write_all(remarks.as_bytes());
            Err(error)
        }
        Launch::Impossible if options.keep_running => Err(Error::wrong(
            "to keep running, a plant needs a writable state folder that supports Unix sockets",
        )),
        Launch::Impossible => {
            let (opening, _) = options.open_plant(first)?;
            seat::run_here(opening, terminal)
        }
    }
}

/// `br340 --watch`
pub fn watch(options: &Options) -> Result<(), Error> {
    let watcher = SeatOptions {
        is_watcher: true,
        ..SeatOptions::default()
    };
    let nothing_running =
        || Error::wrong("there is no plant to watch; br340 status lists those that run");
    Stream::connect(&options.socket()?).map_err(|_| nothing_running())?;
    let terminal = seat::terminal(options.screen.ascii, "with no screen use br340 status")?;
    let admission = options.join(terminal, watcher)?;
    admission.ok_or_else(nothing_running)?.sit(None)
}
