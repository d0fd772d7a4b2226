//! What the operator did, what he saw and what was typed, each in order of time.

use std::fmt;

use crate::time::{Span, show};

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Button {
    Request,
    Cancel,
}

/// A press, with the digits that were on the wheels.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Press {
    pub button: Button,
    pub code: u64,
    /// S31-36.
    pub subject: u64,
    /// S21-26.
    pub data: u64,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum State {
    Normal,
    High,
    Low,
    Bad,
    /// A contact's alarm.
    Alarm,
}

/// What a source truly reports. A point's value is counted in its last typed digit.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Level {
    pub state: State,
    pub value: i64,
}

#[derive(Clone, PartialEq, Debug)]
pub enum Deed {
    Press(Press),
    Drive(usize, Level),
    HandTrip,
    TripReset,
    Halt,
    Go,
    PowerOff,
    PowerOn,
    Hang,
    Reload,
    /// A core parity error at a label.
    Strike(String),
    DrumFails,
    DrumRecovers,
    /// The outputs are frozen, and the optimiser's stations are turned back and given to the 340.
    ResetStations,
    /// The operator has put the plant right and closed the loop, and now leaves it alone.
    Entrust,
    /// A command that no rule speaks of, such as one that starts a job.
    Aside(String),
    /// The operator has left everything alone, and the writers have fallen silent.
    Rest,
    /// He has given up waiting for that.
    NoRest,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Writer {
    One,
    Two,
}

#[derive(Clone, Debug)]
pub struct Line {
    pub writer: Writer,
    /// It was finished somewhere in this span.
    pub finished: Span,
    /// Without the time that opens it, and with single spaces.
    pub text: String,
}

/// What `examine` showed at one moment.
#[derive(Clone, Debug)]
pub struct Look {
    pub at: u64,
    /// The 340's time of day.
    pub clock: u64,
    pub is_running: bool,
    pub is_tripped: bool,
    /// TIC101's, on the reactor.
    pub set_point: Option<f64>,
    pub display: String,
    /// The low and the high limit of each favourite point. None for a word with bad parity.
    pub limits: Vec<[Option<i64>; 2]>,
    /// The word that function 33 is used on.
    pub free_word: i64,
}

#[derive(Clone, Default)]
pub struct Transcript {
    pub deeds: Vec<(u64, Deed)>,
    pub lines: Vec<Line>,
    pub looks: Vec<Look>,
    /// The points that `show points` had off scan.
    pub off_scan: Vec<(u64, Vec<usize>)>,
    /// The spans in which words with bad parity were put right.
    pub mends: Vec<Span>,
}

impl Press {
    pub fn request(code: u64, subject: u64, data: u64) -> Self {
        Self {
            button: Button::Request,
            code,
            subject,
            data,
        }
    }

    pub fn cancel(code: u64, subject: u64, data: u64) -> Self {
        Self {
            button: Button::Cancel,
            ..Self::request(code, subject, data)
        }
    }

    pub fn is(&self, button: Button, code: u64) -> bool {
        self.button == button && self.code == code
    }

    /// S21-22.
    pub fn count(&self) -> u64 {
        self.data / 10_000
    }
}

impl Line {
    pub fn tells_of_a_start(&self) -> bool {
        let openings = [
            "SYSTEM STARTED",
            "RESTARTED, CHECK THE TIME (34)",
            "RELOADED",
        ];
        openings.iter().any(|words| self.text.starts_with(words))
    }
}

impl Transcript {
    /// The times at which a deed was done.
    pub fn times(&self, wanted: Deed) -> impl Iterator<Item = u64> {
        let deeds = self.deeds.iter().filter(move |(_, deed)| *deed == wanted);
        deeds.map(|&(at, _)| at)
    }

    pub fn presses(&self) -> impl Iterator<Item = (u64, Press)> {
        self.deeds.iter().filter_map(|(at, deed)| match deed {
            Deed::Press(press) => Some((*at, *press)),
            _ => None,
        })
    }

    pub fn looks_in(&self, span: Span) -> &[Look] {
        let first = self.looks.partition_point(|look| look.at < span.start);
        let end = self.looks.partition_point(|look| look.at <= span.end);
        &self.looks[first..end.max(first)]
    }
}

/// Deeds and lines side by side, for whoever looks into a failure.
impl fmt::Display for Transcript {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rows = Vec::new();
        for line in &self.lines {
            let row = format!("    {:?}: {}", line.writer, line.text);
            rows.push((line.finished.end, row));
        }
        for (at, deed) in &self.deeds {
            rows.push((*at, format!("{deed:?}")));
        }
        rows.sort_by_key(|&(at, _)| at);
        for (at, row) in rows {
            writeln!(formatter, "{:>16} {row}", show(at))?;
        }
        Ok(())
    }
}
