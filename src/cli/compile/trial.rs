//! Runs a compiled program on a fresh 340, and acts as its operator: loads the cards, types the
//! answers and ends the pauses.

use std::io::{self, IsTerminal};
use std::mem::take;
use std::path::Path;

use super::{Build, Shared};
use crate::cli::{fresh_installation, next_input, print, remark};
use crate::command::{Device, Machine, Medium, WrittenAction};
use crate::cpu340::Stop;
use crate::host::{Error, files, read_medium};
use crate::installation::{Installation, Notice};
use crate::subsystems::charset;
use crate::subsystems::peripherals::Plotter;
use crate::subsystems::writer::TypedLine;
use crate::text::parse::{END_OF_TIME, SECOND};

/// How long the operator takes to notice a pause. A loop of pauses thus still reaches the limit.
const PAUSE_TIME: u64 = 10 * SECOND;
const OUTPUT_ROUTINES: [&str; 3] = ["R_SET_POINT", "R_DAC_ITEM", "R_CONTACTS_OUT"];
const WRITER_1: usize = 0;
const WRITER_2: usize = 1;
// What runtime/ending.s340 leaves in R_OUTCOME.
const NO_OUTCOME: u32 = 0;
const OUT_OF_DATA: u32 = 2;
const FAILED: u32 = 3;

pub enum Ending {
    Finished,
    OutOfTime,
}

pub struct Trial<'a> {
    installation: Installation,
    build: &'a Build<'a>,
    /// Where punched output goes, if not to standard output.
    punch: Option<&'a Path>,
    lines_answered: u32,
    pauses_ended: u32,
    /// The last line typed in red, which reports an error.
    error_line: String,
    has_ended: bool,
}

impl<'a> Trial<'a> {
    pub fn new(
        build: &'a Build<'a>,
        options: &Shared,
        punch: Option<&'a Path>,
    ) -> Result<Self, Error> {
        let default_site = if build.is_job() { "reactor" } else { "bare" };
        let site = options.site.as_deref().unwrap_or(default_site);
        let mut trial = Self {
            installation: fresh_installation(site)?,
            build,
            punch,
            lines_answered: 0,
            pauses_ended: 0,
            error_line: String::new(),
            has_ended: false,
        };
        trial.raise_toggles(&options.switches)?;
        trial.attach(Device::CardPunch, "output", Medium::Blank)?;
        trial.attach(Device::Punch, "output", Medium::Blank)?;
        if build.is_job() && trial.installation.site.runs_standard_program {
            trial.prepare_plant()?;
        }
        Ok(trial)
    }

    fn apply(&mut self, action: WrittenAction) -> Result<(), Error> {
        self.installation
            .apply_written(action)
            .map_err(Error::wrong)
    }

    fn attach(&mut self, device: Device, name: &str, medium: Medium) -> Result<(), Error> {
        self.apply(WrittenAction::Attach(device, Some((name.into(), medium))))
    }

    fn raise_toggles(&mut self, switches: &[u8]) -> Result<(), Error> {
        let mut toggles = 0u32;
        for switch in switches {
            toggles |= 1 << (switch - 1);
        }
        self.apply(WrittenAction::Set("data".into(), format!("{toggles:o}")))
    }

    /// The word at a label, or zero if the program has no such label.
    fn cell(&self, label: &str) -> u32 {
        match self.installation.symbols.address_of(label) {
            Some(address) => self.installation.core.read(address).bits(),
            None => 0,
        }
    }

    /// Lets time pass, and discards what is typed meanwhile.
    fn wait(&mut self, time: u64) {
        let end = self.installation.now() + time;
        while self.installation.now() < end {
            self.installation.run_until(end);
            self.installation.take_notices();
        }
    }

    /// Waits for the first scan. If the program drives outputs, lines them up and connects them.
    fn prepare_plant(&mut self) -> Result<(), Error> {
        while self.cell("SCANS") == 0 && self.installation.cpu.is_running() {
            self.wait(SECOND);
        }
        let drives_outputs = OUTPUT_ROUTINES.iter().any(|name| self.build.uses(name));
        if !drives_outputs {
            return Ok(());
        }
        for action in [
            WrittenAction::Set("function".into(), "14".into()),
            WrittenAction::Press("request".into()),
            WrittenAction::Press("connect".into()),
        ] {
            self.apply(action)?;
            self.wait(3 * SECOND);
        }
        Ok(())
    }

    /// The data goes in the card reader, unless the program reads only tape.
    pub fn mount_data(&mut self, path: &Path, bytes: &[u8]) -> Result<(), Error> {
        let device = if self.build.uses("R_READ_TAPE") && !self.build.reads_cards() {
            Device::Reader
        } else {
            Device::CardReader
        };
        let medium = read_medium(device, path, bytes).map_err(Error::wrong)?;
        self.attach(device, "data", medium)
    }

    /// Runs the program for at most `limit`. A run-time error is shown at its line of source.
    pub fn run(&mut self, limit: u64) -> Result<Ending, Error> {
        self.start()?;
        let end = self
            .installation
            .now()
            .saturating_add(limit)
            .min(END_OF_TIME);
        while !self.has_ended && self.installation.now() < end {
            let left = end - self.installation.now();
            self.advance(left.min(SECOND / 4))?;
            self.attend()?;
        }
        if !self.has_ended && self.build.is_job() {
            self.finish_typing()?;
        }
        match self.cell("R_OUTCOME") {
            FAILED => Err(self.run_time_error()),
            OUT_OF_DATA => {
                remark("the program has read all its data");
                Ok(Ending::Finished)
            }
            NO_OUTCOME if !self.has_ended => Ok(Ending::OutOfTime),
            _ => Ok(Ending::Finished),
        }
    }

    /// The first line with an overflow or a zero divisor, in the dialect that goes on after them.
    pub fn first_line_gone_past(&self) -> Option<usize> {
        Some(self.cell("R_WENT_ON_AT") as usize).filter(|&line| line != 0)
    }

    pub fn plotter(&self) -> &Plotter {
        &self.installation.io.peripherals.plotter
    }

    fn start(&mut self) -> Result<(), Error> {
        let program = self.build.compiled.program.clone();
        if !self.build.is_job() {
            self.apply(WrittenAction::LoadCore(program))?;
            return self.apply(WrittenAction::Go(Machine::Cpu340, None));
        }
        self.apply(WrittenAction::LoadJob(program))?;
        while self.cell("JOB_RUNNING") == 0 && self.cell("R_OUTCOME") == NO_OUTCOME {
            self.advance(SECOND / 100)?;
        }
        Ok(())
    }

    /// Holds a job at its next request, and waits for what it has already sent to be typed.
    fn finish_typing(&mut self) -> Result<(), Error> {
        self.apply(WrittenAction::Deposit {
            target: "JOB_ASK".into(),
            value: "BUN JOB_ASK".into(),
            mnemonic: true,
        })?;
        while self.job_is_typing() && self.installation.cpu.is_running() {
            self.advance(SECOND)?;
        }
        Ok(())
    }

    fn job_is_typing(&self) -> bool {
        self.has_line_waiting() || (self.job_has_writer() && self.writer_is_busy())
    }

    fn has_line_waiting(&self) -> bool {
        self.cell("JOB_LINE_LENGTH") != 0
    }

    fn job_has_writer(&self) -> bool {
        self.cell("JOB_HAS_WRITER") != 0
    }

    fn writer_is_busy(&self) -> bool {
        self.installation.io.writers[WRITER_2].is_busy()
    }

    fn run_time_error(&self) -> Error {
        let why = match self.error_line.split_once(": ") {
            Some((_, why)) => why.to_lowercase(),
            None => "it failed".into(),
        };
        let line = self.cell("R_FAILED_LINE") as usize;
        self.build.error_at(line, &why)
    }

    /// Lets time pass, and passes on what the program types and punches.
    fn advance(&mut self, time: u64) -> Result<(), Error> {
        self.installation.run_until(self.installation.now() + time);
        for notice in self.installation.take_notices() {
            match notice {
                Notice::Typed(writer, line) => self.show_typed(writer, &line)?,
                // With no outcome, it has only paused.
                Notice::Stopped(Stop::Instruction(_)) if !self.build.is_job() => {
                    self.has_ended |= self.cell("R_OUTCOME") != NO_OUTCOME;
                }
                Notice::Stopped(stop) => {
                    return Err(Error::failed_check(format!("the 340 stopped: {stop}")));
                }
                Notice::Applied(..) => {}
            }
        }
        let punched = self.take_punched();
        if punched.is_empty() {
            return Ok(());
        }
        match self.punch {
            Some(path) => Ok(files::append(path, &mut punched.into_bytes())?),
            None => self.print(punched.lines()),
        }
    }

    /// The cards punched so far, and the tape if it has come to the end of a line.
    fn take_punched(&mut self) -> String {
        let peripherals = &mut self.installation.io.peripherals;
        let cards = take(&mut peripherals.card_punch.unsaved);
        let mut text = String::from_utf8_lossy(&cards).into_owned();
        let tape = &mut peripherals.punch.unsaved;
        if tape.last().copied().and_then(tape_character) == Some('\n') {
            text.extend(tape.drain(..).filter_map(tape_character));
        }
        text
    }

    /// The trial ends when standard output is closed.
    fn print(&mut self, lines: impl IntoIterator<Item = impl AsRef<str>>) -> Result<(), Error> {
        let is_open = print(lines)?;
        self.has_ended |= !is_open;
        Ok(())
    }

    /// The standard program's alarms are remarks, and its logs are left out.
    fn show_typed(&mut self, writer: usize, line: &TypedLine) -> Result<(), Error> {
        if writer == WRITER_1 {
            if line.is_red() {
                remark(&line.text());
            }
        } else if writer == WRITER_2 && self.build.is_job() && !self.job_has_writer() {
            self.has_ended |= line.text().ends_with("JOB ENDED");
        } else if line.is_red() {
            self.error_line = line.text();
        } else {
            self.print([line.text()])?;
        }
        Ok(())
    }

    /// Answers a question or ends a pause, once everything before it has been typed.
    fn attend(&mut self) -> Result<(), Error> {
        if self.writer_is_busy() || self.has_line_waiting() {
            return Ok(());
        }
        if self.cell("R_LINES_ASKED") > self.lines_answered {
            return self.answer();
        }
        // A job pauses while the 340 runs on.
        let may_be_paused = self.build.is_job() || !self.installation.cpu.is_running();
        if may_be_paused && self.cell("R_PAUSES") > self.pauses_ended {
            return self.end_pause();
        }
        Ok(())
    }

    fn end_pause(&mut self) -> Result<(), Error> {
        self.pauses_ended += 1;
        if io::stdin().is_terminal() {
            remark("press Enter to go on");
            self.has_ended = next_input(&mut io::stdin().lock())?.is_none();
        }
        self.wait(PAUSE_TIME);
        if self.build.is_job() {
            self.apply(WrittenAction::Type("PROCEED".into()))
        } else {
            self.apply(WrittenAction::Go(Machine::Cpu340, None))
        }
    }

    /// Standard input is the keyboard. When it ends so does a FORTRAN program, while INDAC's timers
    /// carry on.
    fn answer(&mut self) -> Result<(), Error> {
        let is_fortran = self.build.uses("R_ACCEPT");
        let Some(text) = next_input(&mut io::stdin().lock())? else {
            if is_fortran {
                remark(
                    "the program asks for a line from the keyboard, and standard input has ended",
                );
                self.has_ended = true;
            } else {
                self.lines_answered += 1;
            }
            return Ok(());
        };
        for line in text.lines() {
            // A line for INDAC's decoder does not answer the question.
            if is_fortran || !line.starts_with('^') {
                self.lines_answered += 1;
            }
            self.apply(WrittenAction::Type(line.into()))?;
        }
        Ok(())
    }
}

fn tape_character(frame: u8) -> Option<char> {
    if frame & 0o77 == charset::NEW_LINE {
        Some('\n')
    } else {
        charset::decode(frame)
    }
}
