//! `br340 run`

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;

use super::{SiteOption, print_outputs, remark};
use crate::drill::Origin;
use crate::host::link::Server;
use crate::host::{Error, Output, Pacer, Session};
use crate::station::command::Speed;

/// Simulated time between looks at the link.
const LINK_SLICE: u64 = 1_000_000;
const NAP: Duration = Duration::from_millis(5);

#[derive(Args)]
pub struct Options {
    /// The commands; standard input if left out or -
    script: Option<PathBuf>,
    #[command(flatten)]
    site: SiteOption,
    /// Let waits take real time, or as the speed command says
    #[arg(long)]
    realtime: bool,
    /// Skip nothing: slower, and the same HASH
    #[arg(long)]
    plain: bool,
}

struct Runner {
    session: Session,
    realtime: bool,
    link: Option<Server>,
}

pub fn run(options: &Options) -> Result<(), Error> {
    let mut session = Session::new(super::fresh_station(&options.site.site)?, Speed::Times(1.0));
    session.station.pdp14.is_plain = options.plain;
    session.catalog.site = options.site.site.clone();
    options.site.record.iter().try_for_each(|path| session.start_recording(path)).map_err(Error::wrong)?;
    let mut runner = Runner { session, realtime: options.realtime, link: options.site.serve_link()? };
    let result = match options.script.as_deref().filter(|path| path.as_os_str() != "-") {
        Some(path) => {
            runner.session.run_file(path, Origin::Trainee).map_err(Error::wrong).and_then(|()| runner.finish_queue())
        }
        None => runner.read_standard_input(),
    };
    // Even a script that failed leaves its tapes and plots whole.
    result.and(runner.session.finish_recording().and(runner.session.detach_all()).map_err(Error::wrong))
}

impl Runner {
    /// Each line is run as it arrives, so that another program, or a person, can hold a conversation.
    fn read_standard_input(&mut self) -> Result<(), Error> {
        let (interactive, mut input, mut lines) = (io::stdin().is_terminal(), io::stdin().lock(), 0);
        if interactive {
            remark("type commands; help lists them, and quit or Ctrl-D ends");
        }
        while !self.session.has_quit {
            if interactive {
                _ = write!(io::stderr(), "br340> ");
            }
            let Some(text) = super::next_input(&mut input)? else { break };
            self.session.queue((!interactive).then_some("<stdin>"), lines, &text);
            lines += text.lines().count();
            match self.finish_queue() {
                Err(error) if interactive => remark(&error.to_string()),
                result => result?,
            }
        }
        Ok(())
    }

    fn pacer(&self) -> Option<Pacer> {
        match self.session.speed {
            Speed::Times(speed) if self.realtime => Some(Pacer::new(self.session.station.now(), speed, Instant::now())),
            _ => None,
        }
    }

    fn finish_queue(&mut self) -> Result<(), Error> {
        let mut pacer = self.pacer();
        while self.session.is_busy() {
            self.link.iter_mut().for_each(|link| link.serve(&mut self.session.station));
            let paced = pacer.as_ref().map_or(u64::MAX, |pacer| pacer.target(Instant::now()));
            let limit = if self.link.is_some() { paced.min(self.session.station.now() + LINK_SLICE) } else { paced };
            let (was_waiting, result) = (self.session.needs_time(), self.session.advance(limit));
            let outputs = self.session.take_outputs();
            if outputs.contains(&Output::Retimed) {
                pacer = self.pacer();
            }
            if !print_outputs(outputs)? {
                self.session.has_quit = true;
                return Ok(());
            }
            result?;
            if was_waiting && self.session.station.now() >= paced {
                std::thread::sleep(if self.link.as_ref().is_some_and(Server::is_in_use) {
                    Server::INTERVAL
                } else {
                    NAP
                });
            }
        }
        Ok(())
    }
}
