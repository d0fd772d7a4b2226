//! Reads what operations control knows of the site's functional programs, from its records in core.

use strum::FromRepr;

use super::Installation;
use crate::site::{FunctionalProgram, TICK};
use crate::standard::{PROGRAM_RECORD_WORDS, PROGRAM_RECORDS_LABEL};
use crate::subsystems::TICKS_PER_SECOND;
use crate::text::parse::{SECOND, show_clock, show_duration};

/// The words of a record that are read, as `images/standard/control/operations-control.s340` has them.
#[derive(Clone, Copy)]
enum Field {
    IsNew = 0o1,
    Period = 0o2,
    Priority = 0o3,
    Mode = 0o4,
    Stopped = 0o5,
    State = 0o21,
    Began = 0o27,
    Took = 0o30,
    Runs = 0o31,
    Block = 0o32,
    FailedAt = 0o41,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, FromRepr)]
pub enum Activity {
    Ready = 1,
    Sleeping = 2,
    Typing = 3,
    Transferring = 4,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, FromRepr)]
pub enum StopCause {
    Operator = 1,
    Failed = 2,
    Overran = 3,
    Unreadable = 4,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum ProgramState {
    /// Operations control is not in core.
    NotLoaded,
    Off,
    Stopped(StopCause),
    Idle,
    Loading,
    Running,
    /// A run is under way, and does not have the processor.
    Waiting(Activity),
}

pub struct ProgramStatus<'a> {
    pub program: &'a FunctionalProgram,
    pub state: ProgramState,
    /// In microseconds.
    pub period: Option<u64>,
    pub priority: u64,
    pub mode: usize,
    pub runs: u64,
    /// The second of the day, by the 340's clock, at which its last run began.
    pub last_run: Option<u64>,
    /// Microseconds from start to end, for the last run that ended.
    pub time_taken: Option<u64>,
    failed_at: u64,
}

impl ProgramStatus<'_> {
    pub fn period_text(&self) -> String {
        self.period.map_or("on demand".into(), show_duration)
    }

    pub fn last_run_text(&self) -> String {
        self.last_run.map_or("-".into(), show_clock)
    }

    pub fn time_taken_text(&self) -> String {
        let seconds = |time| format!("{:.2}s", time as f64 / SECOND as f64);
        self.time_taken.map_or("-".into(), seconds)
    }

    pub fn state_text(&self) -> String {
        let word = match self.state {
            ProgramState::NotLoaded => "not loaded",
            ProgramState::Off => return "off".into(),
            ProgramState::Stopped(StopCause::Failed) if self.failed_at > 0 => {
                return format!("stopped: failed at line {}", self.failed_at);
            }
            ProgramState::Stopped(StopCause::Operator) => "stopped",
            ProgramState::Stopped(StopCause::Failed) => "stopped: failed",
            ProgramState::Stopped(StopCause::Overran) => "stopped: overran",
            ProgramState::Stopped(StopCause::Unreadable) => "stopped: drum error",
            ProgramState::Idle => "idle",
            ProgramState::Loading => "loading",
            ProgramState::Running => "running",
            ProgramState::Waiting(Activity::Ready) => "ready",
            ProgramState::Waiting(Activity::Sleeping) => "waiting",
            ProgramState::Waiting(Activity::Typing) => "typing",
            ProgramState::Waiting(Activity::Transferring) => "using a device",
        };
        match self.mode_name() {
            Some(mode) => format!("{word}, {}", mode.to_lowercase()),
            None => word.into(),
        }
    }

    fn mode_name(&self) -> Option<&String> {
        let modes = &self.program.switch.as_ref()?.modes;
        modes.get(self.mode.checked_sub(1)?)
    }
}

impl Installation {
    pub fn programs(&self) -> Vec<ProgramStatus<'_>> {
        let is_loaded = !self.is_booting() && self.labelled_cell("CONTROL_READY") != 0;
        let records = self.names().label(PROGRAM_RECORDS_LABEL);
        let mut statuses = Vec::new();
        for (number, program) in self.site.programs.iter().enumerate() {
            statuses.push(match records {
                Some(first) if is_loaded => {
                    self.program_status(program, first + number * PROGRAM_RECORD_WORDS)
                }
                _ => as_listed(program),
            });
        }
        statuses
    }

    fn labelled_cell(&self, label: &str) -> u64 {
        let place = self.names().label(label);
        place.map_or(0, |place| self.cell(place).bits().into())
    }

    fn program_status<'a>(
        &self,
        program: &'a FunctionalProgram,
        record: usize,
    ) -> ProgramStatus<'a> {
        let field = |field: Field| u64::from(self.cell(record + field as usize).bits());
        let activity = Activity::from_repr(field(Field::State) as usize);
        let is_off = program.switch.is_some() && field(Field::Mode) == 0;
        let state = match (
            StopCause::from_repr(field(Field::Stopped) as usize),
            activity,
        ) {
            (Some(cause), _) => ProgramState::Stopped(cause),
            (None, None) if is_off => ProgramState::Off,
            (None, None) => ProgramState::Idle,
            (None, Some(Activity::Ready)) => match field(Field::Block) {
                0 => ProgramState::Loading,
                block if block == self.labelled_cell("RUNNING_BLOCK") => ProgramState::Running,
                _ => ProgramState::Waiting(Activity::Ready),
            },
            (None, Some(activity)) => ProgramState::Waiting(activity),
        };
        let runs = field(Field::Runs);
        let is_under_way = activity.is_some() && field(Field::IsNew) == 0;
        let has_ended = runs > u64::from(is_under_way);
        ProgramStatus {
            program,
            state,
            period: (field(Field::Period) > 0).then_some(field(Field::Period) * TICK),
            priority: field(Field::Priority),
            mode: field(Field::Mode) as usize,
            runs,
            last_run: (runs > 0).then_some(field(Field::Began) / TICKS_PER_SECOND),
            time_taken: has_ended.then_some(field(Field::Took) * SECOND / TICKS_PER_SECOND),
            failed_at: field(Field::FailedAt),
        }
    }
}

fn as_listed(program: &FunctionalProgram) -> ProgramStatus<'_> {
    ProgramStatus {
        program,
        state: ProgramState::NotLoaded,
        period: program.period,
        priority: program.priority as u64,
        mode: 0,
        runs: 0,
        last_run: None,
        time_taken: None,
        failed_at: 0,
    }
}
