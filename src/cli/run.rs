//! `br340 run`

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use clap::Args;

use super::progress::{self, Progress};
use super::{SiteOption, fresh_installation_at, next_input, print_outputs, remark};
use crate::command::Speed;
use crate::drill::Origin;
use crate::host::{Error, Runtime, Seat};

/// The longest sleep while a wait takes real time, or a line is awaited with the ports open.
const LONGEST_SLEEP: Duration = Duration::from_millis(5);

#[derive(Args)]
pub struct Options {
    /// The script; standard input if omitted or -
    script: Option<PathBuf>,
    #[command(flatten)]
    site: SiteOption,
    /// Run waits in real time, or at the rate set by the speed command
    #[arg(long)]
    realtime: bool,
    /// Do not skip idle work; this is slower, and gives the same result
    #[arg(long)]
    plain: bool,
}

struct Runner {
    runtime: Runtime,
    seat: Seat,
    realtime: bool,
    progress: Progress,
}

pub fn run(options: &Options) -> Result<(), Error> {
    let installation = fresh_installation_at(&options.site.site, options.site.start.as_deref())?;
    let mut runtime = Runtime::new(installation, Speed::Times(1.0));
    runtime.installation.set_plain(options.plain);
    runtime.catalog.site = options.site.site.clone();
    runtime.open_ports(options.site.open_ports()?);
    let mut seat = Seat::new(&mut runtime);
    let script = options.script.as_ref();
    if let Some(path) = script.filter(|path| path.as_os_str() != "-") {
        seat.queue_file(path, Origin::Trainee)?;
    }
    options.site.start_recording(&mut runtime)?;
    let mut runner = Runner {
        progress: Progress::new(&runtime),
        runtime,
        seat,
        realtime: options.realtime,
    };
    let ran = if runner.seat.is_busy() {
        runner.run_queued()
    } else {
        runner.run_standard_input()
    };
    // Even a script that failed leaves its tapes and plots whole.
    let finished = runner.runtime.finish_run();
    ran?;
    finished
}

/// Reads standard input on a thread, so that the ports can be served while a line is awaited.
fn spawn_reader() -> Receiver<Result<String, Error>> {
    let (sender, texts) = mpsc::sync_channel(0);
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(text) = next_input(&mut input).transpose() {
            if sender.send(text).is_err() {
                break;
            }
        }
    });
    texts
}

impl Runner {
    /// Each line is run as it arrives, so that another program, or a person, can hold a
    /// conversation.
    fn run_standard_input(&mut self) -> Result<(), Error> {
        let is_interactive = io::stdin().is_terminal();
        let name = if is_interactive {
            None
        } else {
            Some("<stdin>")
        };
        let reader = self.runtime.ports().are_open().then(spawn_reader);
        let mut lines_read = 0;
        if is_interactive {
            remark("type commands; help lists them, and quit or Ctrl-D ends");
        }
        while !self.seat.has_quit() {
            if is_interactive {
                progress::clear();
                _ = write!(io::stderr(), "br340> ");
            }
            let text = match &reader {
                Some(texts) => self.serve_until_input(texts)?,
                None => next_input(&mut io::stdin().lock())?,
            };
            let Some(text) = text else { break };
            if is_interactive {
                self.progress = Progress::new(&self.runtime);
            }
            self.seat.queue(name, lines_read, &text);
            lines_read += text.lines().count();
            match self.run_queued() {
                Err(error) if is_interactive => remark(&error.to_string()),
                result => result?,
            }
        }
        Ok(())
    }

    /// No simulated time passes meanwhile.
    fn serve_until_input(
        &mut self,
        texts: &Receiver<Result<String, Error>>,
    ) -> Result<Option<String>, Error> {
        let runtime = &mut self.runtime;
        loop {
            match texts.recv_timeout(runtime.ports().timeout(LONGEST_SLEEP)) {
                Ok(text) => return text.map(Some),
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
                Err(RecvTimeoutError::Timeout) => runtime.serve_ports()?,
            }
            // The link acts on the installation itself, and the runtime has to take note of that.
            if runtime.ports().is_linked() {
                runtime.pass_time(runtime.installation.now())?;
            }
        }
    }

    fn run_queued(&mut self) -> Result<(), Error> {
        let runtime = &mut self.runtime;
        runtime.restart_pacing();
        while self.seat.is_busy() {
            runtime.serve_ports()?;
            let paced = if self.realtime {
                runtime.paced_time(Instant::now())
            } else {
                u64::MAX
            };
            let progress_due = self.progress.update(runtime, &self.seat);
            let limit = paced.min(runtime.ports_due()).min(progress_due);
            let was_waiting = self.seat.needs_time();
            let result = self.seat.advance(runtime, limit);
            let is_still_read = print_outputs(self.seat.take_outputs())?;
            if !is_still_read {
                self.seat.quit(Origin::Trainee);
                return Ok(());
            }
            result?;
            if was_waiting && runtime.installation.now() >= paced {
                std::thread::sleep(runtime.ports().timeout(LONGEST_SLEEP));
            }
        }
        Ok(())
    }
}
