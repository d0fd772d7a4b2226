//! Holds the six rules against a transcript.
//!
//! The checker cannot see just when the 340 reads a point or takes a press. So it works out what
//! must have happened and what may have, and the typing has to lie between the two.

mod alarms;
mod answers;
mod averages;
mod clock;
mod control;
mod entries;
mod logs;
mod paper;
mod protection;
mod replies;
mod requests;
mod settings;
mod truth;
mod uptime;
mod urgency;

use std::fmt;

use crate::site::Site;
use crate::time::{MINUTE, Span, show};
use crate::transcript::{Deed, Transcript};
use answers::Request;
use paper::Paper;
use settings::{ENTRY_TIME, Settings};
use truth::Truth;
use uptime::{Cause, Uptime};

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Rule {
    /// The PDP-14 protects the plant whatever the 340 does.
    Protection = 1,
    /// Every alarm is typed, the urgent ones first.
    Alarms = 2,
    /// Every request is obeyed, refused or cancelled, and says which.
    Requests = 3,
    /// A log is true.
    Logs = 4,
    /// What the operator entered survives, or the 340 types what it lost.
    Survival = 5,
    /// The optimiser moves a sound plant, and no other, and no program fails.
    Control = 6,
}

#[derive(Debug)]
pub struct Breach {
    pub rule: Rule,
    pub at: u64,
    pub what: String,
}

type Verdict = Result<(), Breach>;

/// A transcript, and what follows from it.
struct Case<'a> {
    site: &'a Site,
    transcript: &'a Transcript,
    uptime: Uptime,
    paper: Paper,
    truth: Truth,
    /// From each rest to the next. Nothing is left waiting when one ends.
    rounds: Vec<Span>,
    requests: Vec<Request>,
    settings: Settings,
}

/// The first breach that each check finds, in order of time.
pub fn check(site: &Site, transcript: &Transcript) -> Vec<Breach> {
    let case = Case::new(site, transcript);
    let checks = [
        protection::trips_follow_the_button,
        protection::trips_stay_until_reset,
        alarms::every_alarm_is_typed_or_counted,
        urgency::trips_are_typed_in_time,
        urgency::urgent_alarms_come_first,
        requests::every_press_is_answered,
        requests::every_answer_has_a_press,
        requests::displays_follow_presses,
        requests::an_empty_trend_table_can_be_filled,
        requests::the_writers_come_to_rest,
        entries::the_clock_is_set_at_once,
        entries::core_holds_what_was_entered,
        entries::the_shelf_holds_what_was_entered,
        entries::the_trend_table_holds_what_was_entered,
        entries::the_program_comes_back,
        logs::every_hour_has_its_log,
        logs::logs_are_whole_and_true,
        averages::every_shift_has_a_true_log,
        control::a_tripped_plant_is_left_alone,
        control::no_program_fails,
        control::a_sound_plant_is_taken,
    ];
    let verdicts = checks.iter().map(|check| check(&case));
    let mut breaches: Vec<Breach> = verdicts.filter_map(Result::err).collect();
    breaches.sort_by_key(|breach| breach.at);
    breaches
}

impl<'a> Case<'a> {
    fn new(site: &'a Site, transcript: &'a Transcript) -> Self {
        let uptime = Uptime::new(transcript);
        let mut rests = vec![0];
        rests.extend(transcript.times(Deed::Rest));
        let mut case = Self {
            site,
            transcript,
            paper: Paper::new(site, transcript, &uptime),
            uptime,
            truth: Truth::new(site, transcript),
            rounds: rests.windows(2).map(|ends| ends[0]..ends[1]).collect(),
            requests: Vec::new(),
            settings: Settings::default(),
        };
        case.requests = answers::match_answers(&case);
        case.settings = Settings::new(&case);
        case
    }

    /// The rest by which whatever began at that time is over, unless the transcript ends first.
    fn rest_after(&self, time: u64) -> Option<u64> {
        let mut rests = self.rounds.iter().map(|round| round.end);
        rests.find(|&rest| rest > time)
    }

    /// When a press is sure to have acted.
    ///
    /// Allowance: after a boot, a press waits behind an earlier one that needs the first scan.
    fn acted_by(&self, pressed: u64) -> u64 {
        let mut taken = pressed;
        for boot in self.uptime.of(Cause::Boot) {
            let scanned = self
                .uptime
                .after_running(boot.start, self.site.reading_time());
            let mut earlier = self.transcript.presses().map(|(at, _)| at);
            let waits = |at: u64| at < pressed && at + MINUTE > boot.start;
            if (boot.start..scanned).contains(&pressed) && earlier.any(waits) {
                taken = scanned;
            }
        }
        self.uptime.after_running(taken, ENTRY_TIME)
    }

    fn requests_in(&self, span: &Span) -> impl Iterator<Item = &Request> {
        let requests = self.requests.iter();
        requests.filter(|request| span.contains(&request.at))
    }
}

impl Rule {
    fn broken(self, at: u64, what: impl Into<String>) -> Verdict {
        Err(Breach {
            rule: self,
            at,
            what: what.into(),
        })
    }
}

impl fmt::Display for Breach {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { rule, at, what } = self;
        let number = *rule as u8;
        write!(
            formatter,
            "rule {number} ({rule:?}) at {}: {what}",
            show(*at)
        )
    }
}
