//! `br340 run`

use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;

use super::{SiteOption, print, remark};
use crate::host::{Error, Output, Pacer, Session, files, sources};
use crate::station::command::Speed;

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
}

struct Runner {
    session: Session,
    realtime: bool,
}

pub fn run(options: &Options) -> Result<(), Error> {
    let station = sources::site(&options.site.site).and_then(sources::fresh_station).map_err(Error::wrong)?;
    let mut runner = Runner { session: Session::new(station, Speed::Times(1.0)), realtime: options.realtime };
    let result = match options.script.as_deref().filter(|path| path.as_os_str() != "-") {
        Some(path) => runner.session.run_file(path).map_err(Error::wrong).and_then(|()| runner.finish_queue()),
        None => runner.read_standard_input(),
    };
    // Even a script that failed leaves its tapes and plots whole.
    result.and(runner.session.detach_all().map_err(Error::wrong))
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
            let bytes = next_piece(&mut input)
                .map_err(|error| Error::wrong(format!("cannot read standard input: {}", files::reason(&error))))?;
            if bytes.is_empty() {
                break;
            }
            let text = files::decode(&bytes);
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
            let limit = pacer.as_ref().map_or(u64::MAX, |pacer| pacer.target(Instant::now()));
            let (was_waiting, result) = (self.session.needs_time(), self.session.advance(limit));
            for output in self.session.take_outputs() {
                match output {
                    Output::Remark(text) => remark(&text),
                    Output::Retimed => pacer = self.pacer(),
                    output if print(output.clone().lines())? => {}
                    _ => {
                        self.session.has_quit = true;
                        return Ok(());
                    }
                }
            }
            result?;
            if was_waiting && self.session.station.now() >= limit {
                std::thread::sleep(NAP);
            }
        }
        Ok(())
    }
}

/// One line; or everything, if it is UTF-16, where a line does not end at one byte.
fn next_piece(input: &mut impl BufRead) -> io::Result<Vec<u8>> {
    if files::wide_encoding(input.fill_buf()?).is_some() {
        return files::read_all(input, files::MAX_FILE_BYTES);
    }
    let mut line = Vec::new();
    input.take(files::MAX_FILE_BYTES).read_until(b'\n', &mut line)?;
    if line.contains(&0) || line.len() as u64 == files::MAX_FILE_BYTES {
        return Err(io::Error::other("it is not lines of text"));
    }
    Ok(line)
}
