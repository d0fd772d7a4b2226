//! Runs commands against a station: scripts, files and waits, none of which ever blocks.
//!
//! A command that takes time only sets up a wait. The caller then lets time pass with [`Session::advance`], as fast
//! or as slowly as it likes.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use super::attachments::Attachments;
use super::{Draft, Error, files, snapshot, sources};
use crate::cpu340::Stop;
use crate::station::command::{Action, Command, Machine, Page, Speed, help};
use crate::station::devices::Device;
use crate::station::{END_OF_TIME, Failure, Notice, Station, parse};
use crate::subsystems::WRITERS;
use crate::subsystems::writer::TypedLine;

const STILL_BOOTING: &str = "the 340 is still reading its program from the drum, and may overwrite this; wait 2s first";
/// A step from branch to branch gives up after a second.
const LONGEST_STEP: u64 = 1_000_000;
const MAX_SCRIPT_DEPTH: usize = 16;
/// Typed lines that are kept for `expect`.
const MAX_UNREAD: usize = 10_000;

#[derive(Clone, PartialEq, Debug)]
pub enum Output {
    Reply(Vec<String>),
    Typed(usize, TypedLine),
    /// Something worth saying that no command asked for.
    Remark(String),
    Page(Page),
    /// The editor has been asked for, perhaps with new text.
    Edit,
    /// The speed changed, or the clock jumped, so pacing must start afresh.
    Retimed,
}

impl Output {
    /// What a run with no screen prints on standard output.
    pub fn lines(self) -> Vec<String> {
        match self {
            Self::Reply(lines) => lines,
            Self::Typed(writer, line) => {
                vec![format!("{}{}: {}", WRITERS[writer].0, if line.is_red() { " red" } else { "" }, line.text())]
            }
            Self::Remark(_) | Self::Page(_) | Self::Edit | Self::Retimed => Vec::new(),
        }
    }
}

struct Script {
    /// Errors name a line only if the script has a name.
    name: Option<String>,
    folder: PathBuf,
    lines: VecDeque<String>,
    line: usize,
}

enum Wait {
    Time,
    Stop { within: u64 },
    Text { text: String, within: u64 },
    Pdp14Steps(u64),
}

pub struct Session {
    pub station: Station,
    pub speed: Speed,
    pub paused: bool,
    pub has_quit: bool,
    /// The site whose saved state this session will overwrite, if any. A snapshot of another is then refused.
    pub home_site: Option<String>,
    pub draft: Draft,
    pub attachments: Attachments,
    scripts: Vec<Script>,
    /// What is awaited, and the time at which the wait ends regardless.
    wait: Option<(Wait, u64)>,
    unread: VecDeque<String>,
    outputs: Vec<Output>,
}

/// `expect` minds neither case nor how many spaces there are.
fn comparable(text: &str) -> String {
    text.to_uppercase().split_whitespace().collect::<Vec<_>>().join(" ")
}

impl Session {
    pub fn new(station: Station, speed: Speed) -> Self {
        let (draft, attachments, scripts, unread, outputs) = Default::default();
        Self {
            station,
            speed,
            paused: false,
            has_quit: false,
            home_site: None,
            draft,
            attachments,
            scripts,
            wait: None,
            unread,
            outputs,
        }
    }

    pub fn take_outputs(&mut self) -> Vec<Output> {
        std::mem::take(&mut self.outputs)
    }

    pub fn is_busy(&self) -> bool {
        self.wait.is_some() || !self.scripts.is_empty()
    }

    /// Drops whatever is being waited for, and the scripts that were to follow.
    pub fn cancel(&mut self) {
        self.scripts.clear();
        self.wait = None;
    }

    /// Queues lines for [`Self::advance`] to run. `name` and the lines that came `before` place their errors.
    pub fn queue(&mut self, name: Option<&str>, before: usize, text: &str) {
        let lines = text.lines().map(String::from).collect();
        self.scripts.push(Script { name: name.map(String::from), folder: PathBuf::new(), lines, line: before });
    }

    /// Queues a line to follow everything that is queued or awaited.
    pub fn queue_last(&mut self, line: &str) {
        match self.scripts.first_mut() {
            Some(typed) if typed.name.is_none() => typed.lines.push_back(line.into()),
            _ => self
                .scripts
                .insert(0, Script { name: None, folder: PathBuf::new(), lines: [line.into()].into(), line: 0 }),
        }
    }

    /// Writes out whatever the devices have not yet put in their files.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.attachments.flush(&mut self.station, true).map_err(Error::wrong)
    }

    pub fn detach_all(&mut self) -> Result<(), String> {
        let attached: Vec<Device> = self.station.media.keys().copied().collect();
        let results: Vec<_> = attached.into_iter().map(|it| self.attachments.detach(&mut self.station, it)).collect();
        results.into_iter().collect()
    }

    /// Carries out a line now, even in the middle of a script.
    pub fn interject(&mut self, line: &str) -> Result<(), Error> {
        let command = Command::parse(line).map_err(Error::wrong)?;
        command
            .map_or(Ok(()), |command| self.execute(command, Path::new("")))
            .map_err(|failure| Error::new(None, failure))
    }

    /// Does the next piece of work: one line of a script, or time up to `limit`. An error ends every script.
    pub fn advance(&mut self, limit: u64) -> Result<(), Error> {
        let result = match (&self.wait, self.scripts.last_mut()) {
            (Some(_), _) => self.pursue_wait(limit),
            (None, Some(script)) => match script.lines.pop_front() {
                Some(line) => {
                    script.line += 1;
                    let folder = script.folder.clone();
                    Command::parse(&line)
                        .map_err(Failure::from)
                        .and_then(|it| it.map_or(Ok(()), |it| self.execute(it, &folder)))
                }
                None => {
                    self.scripts.pop();
                    Ok(())
                }
            },
            (None, None) => self.pass_time(limit).map_err(Failure::from),
        };
        result.map_err(|failure| {
            let place =
                self.scripts.last().and_then(|script| Some(format!("{}:{}", script.name.as_ref()?, script.line)));
            self.cancel();
            Error::new(place, failure)
        })
    }

    /// Whether only the passing of time can move things on.
    pub fn needs_time(&self) -> bool {
        self.wait.is_some() || self.scripts.is_empty()
    }

    fn pass_time(&mut self, limit: u64) -> Result<(), String> {
        self.station.run_until(limit);
        for notice in self.station.take_notices() {
            match notice {
                Notice::Typed(writer, line) => {
                    if self.unread.len() >= MAX_UNREAD {
                        self.unread.pop_front();
                    }
                    self.unread.push_back(comparable(&line.text()));
                    self.attachments.typed(writer, &line);
                    self.outputs.push(Output::Typed(writer, line));
                }
                Notice::Stopped(Stop::Stepped) => {}
                Notice::Stopped(stop) => self.outputs.push(Output::Remark(format!("the 340 stopped: {stop}"))),
            }
        }
        self.attachments.flush(&mut self.station, false)
    }

    fn pursue_wait(&mut self, limit: u64) -> Result<(), Failure> {
        let Some((wait, deadline)) = self.wait.take() else { return Ok(()) };
        let due = self.station.now() >= deadline;
        self.wait = match wait {
            // The instruction that stopped it still has to finish.
            Wait::Stop { .. } if !self.station.cpu.is_running() => Some((Wait::Time, self.station.cpu.time)),
            Wait::Text { ref text, .. } if self.has_typed(text) => None,
            wait if !due => {
                self.pass_time(limit.min(deadline))?;
                Some((wait, deadline))
            }
            Wait::Time | Wait::Pdp14Steps(0) => None,
            Wait::Pdp14Steps(left) => Some((Wait::Pdp14Steps(left - 1), self.station.step_pdp14().min(END_OF_TIME))),
            Wait::Stop { within } => {
                self.outputs
                    .push(Output::Remark(format!("the 340 is still running after {}", parse::show_duration(within))));
                None
            }
            Wait::Text { text, within } => {
                return Err(Failure::Check(format!(
                    "no line with {text:?} was typed within {}",
                    parse::show_duration(within)
                )));
            }
        };
        Ok(())
    }

    /// Passes over the lines up to the first that holds the text.
    fn has_typed(&mut self, text: &str) -> bool {
        let text = comparable(text);
        std::iter::from_fn(|| self.unread.pop_front()).any(|line| line.contains(&text))
    }

    fn begin_wait(&mut self, wait: Wait, duration: u64) -> Result<(), String> {
        if self.wait.is_some() {
            return Err("a wait is already in progress; Esc cancels it".into());
        }
        self.wait = Some((wait, self.station.now().saturating_add(duration).min(END_OF_TIME)));
        Ok(())
    }

    pub fn run_file(&mut self, path: &Path) -> Result<(), String> {
        if self.scripts.len() > MAX_SCRIPT_DEPTH {
            return Err(format!("scripts nest at most {MAX_SCRIPT_DEPTH} deep; does one run itself?"));
        }
        let lines = files::read_text(path)?.lines().map(String::from).collect();
        self.scripts.push(Script {
            name: Some(path.display().to_string()),
            folder: path.with_file_name(""),
            lines,
            line: 0,
        });
        Ok(())
    }

    /// Paths are relative to `folder`.
    fn execute(&mut self, command: Command, folder: &Path) -> Result<(), Failure> {
        let station = &mut self.station;
        match command {
            Command::Act(action) => self.act(&action)?,
            Command::Examine { targets, mnemonic } => {
                let lines =
                    targets.iter().map(|target| station.examine(target, mnemonic)).collect::<Result<Vec<_>, _>>()?;
                self.outputs.push(Output::Reply(lines.concat()));
            }
            Command::Assert { target, value } => station.assert(&target, &value)?,
            Command::Show(table) => self.outputs.push(Output::Reply(station.show(&table)?)),
            Command::Step(Machine::Cpu340, count) => {
                self.begin_wait(Wait::Stop { within: END_OF_TIME }, END_OF_TIME)?;
                self.station.apply(&Action::Step(count))?;
            }
            Command::Step(Machine::Pdp14, count) => self.begin_wait(Wait::Pdp14Steps(count), 0)?,
            Command::Wait(duration) => self.begin_wait(Wait::Time, duration)?,
            Command::WaitForStop(within) => self.begin_wait(Wait::Stop { within }, within)?,
            Command::Expect { text, within } => self.begin_wait(Wait::Text { text, within }, within)?,
            Command::Load { destination, path: Some(path), at } => {
                let path = folder.join(path);
                self.act(&sources::load(destination, &path, &files::read(&path, files::MAX_FILE_BYTES)?, at)?)?;
            }
            Command::Load { destination, path: None, at } => {
                self.act(&sources::load(destination, self.draft.path(), self.draft.text.as_bytes(), at)?)?;
            }
            Command::Attach { device, path, mode } => {
                self.attachments.attach(station, device, &folder.join(path), mode)?
            }
            Command::Detach(Some(device)) => self.attachments.detach(station, device)?,
            Command::Detach(None) => self.detach_all()?,
            Command::Edit { path, discard } => {
                path.map_or(Ok(()), |path| self.draft.open(&folder.join(path), discard))?;
                self.outputs.push(Output::Edit);
            }
            Command::EditLogic { discard } => {
                self.draft.open_logic(station, discard)?;
                self.outputs.push(Output::Edit);
            }
            Command::Why(output) => self.outputs.push(Output::Reply(vec![station.why(&output)?])),
            Command::Link(request) => self.outputs.push(Output::Reply(vec![station.link(request).to_string()])),
            Command::Write(path) => self.draft.write(path.map(|path| folder.join(path)).as_deref())?,
            Command::Save(path) => files::write(&folder.join(path), &snapshot::encode(&station.sections()))?,
            Command::Restore(path) => self.restore(&folder.join(path))?,
            Command::Do(path) => self.run_file(&folder.join(path))?,
            Command::Page(page) => self.outputs.push(Output::Page(page)),
            Command::Speed(speed) => self.retime(speed, false),
            Command::Pause => self.retime(self.speed, !self.paused),
            Command::Echo(text) => self.outputs.push(Output::Reply(vec![text])),
            Command::Help(topic) => self.outputs.push(Output::Reply(help(topic.as_deref())?)),
            Command::Quit => {
                self.has_quit = true;
                self.cancel();
            }
        }
        Ok(())
    }

    fn act(&mut self, action: &Action) -> Result<(), String> {
        let is_doomed = self.station.is_undone_by_boot(action);
        self.station.apply(action)?;
        match action {
            // Like the step command, the button is over before the next line.
            Action::Press(button) if button.eq_ignore_ascii_case("step") && self.wait.is_none() => {
                self.begin_wait(Wait::Stop { within: LONGEST_STEP }, LONGEST_STEP)?;
            }
            _ if is_doomed => self.outputs.push(Output::Remark(STILL_BOOTING.into())),
            _ => {}
        }
        Ok(())
    }

    fn retime(&mut self, speed: Speed, paused: bool) {
        (self.speed, self.paused) = (speed, paused);
        self.outputs.push(Output::Retimed);
    }

    fn restore(&mut self, path: &Path) -> Result<(), String> {
        let (station, _) = snapshot::read(path)?;
        if let Some(home) = self.home_site.as_ref().filter(|home| **home != station.site.name) {
            let other = &station.site.name;
            return Err(format!(
                "{} is of the site {other}, and would replace {home}'s state; start with --site {other}",
                path.display()
            ));
        }
        self.attachments.flush(&mut self.station, true)?;
        (self.station, self.wait) = (station, None);
        self.attachments.resume(&mut self.station, self.attachments.paths());
        self.unread.clear();
        self.outputs.push(Output::Retimed);
        Ok(())
    }
}
