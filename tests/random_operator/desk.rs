//! Carries out deeds on a workstation, and keeps both a transcript and a script that repeats them.

use std::path::Path;

use br340::Workstation;

use crate::site::{Sensor, Site, TRIP};
use crate::site_files::{break_name, strike_name};
use crate::time::{DAY, MS, SECOND, Span, show};
use crate::transcript::{Button, Deed, Level, Line, Look, Press, State, Transcript, Writer};

/// The time between looks while anything is going on.
pub const GLANCE: u64 = 250 * MS;
/// The address, in free core, that function 33 is used on.
pub const FREE_WORD: u64 = 7000;
const RESET_STATIONS: &str = "press freeze
set TIC101 computer off
set TIC101 knob 124.5
set TIC101 computer on
set FIC101 computer off
set FIC101 knob 26.5
set FIC101 computer on";

pub struct Desk<'a> {
    pub site: &'a Site,
    pub transcript: Transcript,
    pub now: u64,
    /// Whether the last press has yet to be taken from its button's relay.
    pub is_press_waiting: bool,
    workstation: Workstation,
    script: String,
    /// The time that the script has reached.
    scripted: u64,
    /// The `examine` of a look.
    look_command: String,
    broken_points: Vec<usize>,
    /// The labels of the words with bad parity, and what they hold.
    struck: Vec<(String, i64)>,
}

impl<'a> Desk<'a> {
    pub fn new(site: &'a Site, folder: &Path) -> Self {
        let workstation = Workstation::new(folder.to_str().unwrap());
        let mut desk = Self {
            site,
            transcript: Transcript::default(),
            now: 0,
            is_press_waiting: false,
            workstation: workstation.unwrap_or_else(|error| panic!("{error}")),
            script: String::new(),
            scripted: 0,
            look_command: look_command(site),
            broken_points: Vec::new(),
            struck: Vec::new(),
        };
        for &source in &site.held {
            let value = match &site.sources[source].sensor {
                Sensor::Point(scale) => (scale.low + scale.high) / 2,
                Sensor::Contact(_) => 0,
            };
            let state = State::Normal;
            desk.perform(Deed::Drive(source, Level { state, value }));
        }
        desk.look(0..0);
        desk
    }

    pub fn script(&mut self) -> &str {
        self.write_wait();
        &self.script
    }

    pub fn last_look(&self) -> &Look {
        self.transcript.looks.last().unwrap()
    }

    pub fn perform(&mut self, deed: Deed) {
        let commands = self.commands(&deed);
        self.run_scripted(&commands);
        match &deed {
            Deed::Press(_) => self.is_press_waiting = true,
            Deed::Strike(label) => {
                let word = self.word(label);
                self.struck.push((label.clone(), word));
            }
            _ => {}
        }
        self.transcript.deeds.push((self.now, deed));
    }

    /// Does nothing while another job runs, so that the script has no command that fails.
    pub fn load_job(&mut self, path: &str) {
        let command = format!("load job {path}");
        match self.workstation.run(&command) {
            Ok(_) => self.write_commands(&command),
            Err(error) => assert!(error.to_string().contains("a job is running"), "{error}"),
        }
    }

    pub fn is_struck(&self, label: &str) -> bool {
        self.struck.iter().any(|(struck, _)| struck == label)
    }

    /// Lets time pass, and then takes a look.
    pub fn wait(&mut self, time: u64) {
        let span = self.now..self.now + time;
        let printed = self.run(&format!("wait {time}us"));
        self.note(&printed, span);
    }

    /// Lets time pass until the 340 reaches a `break` or a `watch`, and no further.
    pub fn wait_for(&mut self, trap: &str, patience: u64) {
        let deadline = self.now + patience;
        self.run_scripted(trap);
        while self.now < deadline && self.last_look().is_running {
            let printed = self.run_scripted(&format!("wait stop {GLANCE}us"));
            let time = self.examine("examine TIME")[0].parse().unwrap();
            self.note(&printed, self.now..time);
            self.scripted = self.now;
        }
        self.run_scripted("nobreak");
        if !self.last_look().is_running {
            self.run_scripted("go");
            self.transcript.looks.last_mut().unwrap().is_running = true;
        }
    }

    pub fn list_off_scan(&mut self) {
        let rows = self.run_scripted("show points");
        let is_off = |row: &String| row.split(' ').any(|word| word == "OFF");
        let numbered = rows.iter().skip(1).enumerate();
        let off = numbered.filter_map(|(point, row)| is_off(row).then_some(point));
        self.transcript.off_scan.push((self.now, off.collect()));
    }

    fn commands(&mut self, deed: &Deed) -> String {
        match deed {
            Deed::Press(press) => press_commands(press),
            Deed::Drive(source, level) => self.drive_commands(*source, *level),
            Deed::HandTrip => "press hand-trip".into(),
            Deed::TripReset => "press trip-reset".into(),
            Deed::Halt => "halt".into(),
            Deed::Go => "go".into(),
            Deed::PowerOff => "fault power".into(),
            Deed::PowerOn => "clear power".into(),
            Deed::Hang => "fault hang".into(),
            Deed::Reload => "press enter-loader\nclear hang\npress start".into(),
            Deed::Strike(label) => format!("fault {}", strike_name(label)),
            Deed::DrumFails => "fault drum".into(),
            Deed::DrumRecovers => "clear drum".into(),
            Deed::Aside(command) => command.clone(),
            Deed::ResetStations => RESET_STATIONS.into(),
            Deed::Entrust | Deed::Rest | Deed::NoRest => {
                format!("echo -- {deed:?} at {}", show(self.now))
            }
        }
    }

    fn drive_commands(&mut self, source: usize, level: Level) -> String {
        let tag = self.site.tag(source);
        let scale = match &self.site.sources[source].sensor {
            Sensor::Point(scale) => scale,
            Sensor::Contact(words) => {
                let is_closed = words.alarms_when_closed == (level.state == State::Alarm);
                return format!("force {tag} {}", u8::from(is_closed));
            }
        };
        if level.state == State::Bad {
            self.broken_points.push(source);
            return format!("release {tag}\nfault {}", break_name(tag));
        }
        let value = level.value as f64 / 10f64.powi(scale.decimals);
        if self.broken_points.contains(&source) {
            self.broken_points.retain(|&point| point != source);
            return format!("clear {}\nforce {tag} {value}", break_name(tag));
        }
        format!("force {tag} {value}")
    }

    fn run(&mut self, commands: &str) -> Vec<String> {
        let printed = self.workstation.run(commands);
        printed.unwrap_or_else(|error| panic!("{error}, at {}: {commands}", show(self.now)))
    }

    fn run_scripted(&mut self, commands: &str) -> Vec<String> {
        self.write_commands(commands);
        self.run(commands)
    }

    fn write_commands(&mut self, commands: &str) {
        self.write_wait();
        self.script += commands;
        self.script += "\n";
    }

    /// How a run is sliced never changes it, so the script has one wait for many.
    fn write_wait(&mut self) {
        if self.scripted < self.now {
            let time = self.now - self.scripted;
            self.script += &format!("wait {time}us ; until {}\n", show(self.now));
            self.scripted = self.now;
        }
    }

    fn note(&mut self, printed: &[String], span: Span) {
        self.now = span.end;
        let lines = printed.iter().filter_map(|text| typed_line(text, &span));
        self.transcript.lines.extend(lines);
        self.look(span);
    }

    fn examine(&mut self, command: &str) -> Vec<String> {
        let value = |line: &String| line.split_once(": ").unwrap().1.to_owned();
        self.run(command).iter().map(value).collect()
    }

    fn word(&mut self, label: &str) -> i64 {
        signed(&self.examine(&format!("examine {label}"))[0])
    }

    fn look(&mut self, since_last: Span) {
        self.notice_mends(since_last);
        let values = self.examine(&self.look_command.clone());
        let mut values = values.into_iter();
        let mut next = || values.next().unwrap();
        self.is_press_waiting = [next(), next()] != ["off", "off"];
        let mut look = Look {
            at: self.now,
            clock: signed(&next()).unsigned_abs() * SECOND / 60 % DAY,
            is_running: next() == "1",
            display: next(),
            free_word: signed(&next()),
            is_tripped: self.site.has_pdp14() && next() == "1",
            set_point: self.site.is_reactor().then(|| next().parse().unwrap()),
            limits: Vec::new(),
        };
        for &point in self.site.favourites() {
            look.limits
                .push(limit_labels(self.site, point).map(|label| {
                    let limit = signed(&next());
                    (!self.is_struck(&label)).then_some(limit)
                }));
        }
        self.transcript.looks.push(look);
    }

    fn notice_mends(&mut self, since_last: Span) {
        for (label, word) in std::mem::take(&mut self.struck) {
            if self.word(&label) == word {
                self.struck.push((label, word));
            } else {
                self.transcript.mends.push(since_last.clone());
            }
        }
    }
}

fn limit_labels(site: &Site, point: usize) -> [String; 2] {
    ["LOW", "HIGH"].map(|limit| format!("{}.{limit}", site.tag(point)))
}

fn look_command(site: &Site) -> String {
    // The time of day's control word, which in a small core lies as far below the top.
    let clock = 0o37212 - 16384u64.saturating_sub(site.kind.core_words());
    let mut command = format!("examine lamp:request lamp:cancel {clock:o} RUN DISPLAY {FREE_WORD}");
    if site.has_pdp14() {
        command += &format!(" {TRIP}");
    }
    if site.is_reactor() {
        command += " reactor.setpoint";
    }
    for &point in site.favourites() {
        command += &format!(" {}", limit_labels(site, point).join(" "));
    }
    command
}

fn press_commands(press: &Press) -> String {
    let button = match press.button {
        Button::Request => "request",
        Button::Cancel => "cancel",
    };
    format!(
        "set function {:02}\nset s31-36 {:06}\nset s21-26 {:06}\npress {button}",
        press.code, press.subject, press.data
    )
}

/// The value of a word of 28 bits.
fn signed(octal: &str) -> i64 {
    i64::from_str_radix(octal, 8).unwrap() << 36 >> 36
}

fn typed_line(printed: &str, finished: &Span) -> Option<Line> {
    let (device, text) = printed.split_once(':')?;
    let writer = match device.trim_end_matches(" red") {
        "writer1" => Writer::One,
        "writer2" => Writer::Two,
        _ => return None,
    };
    let words: Vec<&str> = text.split_whitespace().skip(1).collect();
    Some(Line {
        writer,
        finished: finished.clone(),
        text: words.join(" "),
    })
}
