//! A site's machines and plant, wired together on one clock.
//!
//! [`Installation::apply`] is the one way to change it from outside, and [`Installation::read`] the
//! one way to read a target.

mod apply;
mod backplane;
mod commission;
mod controls;
mod deposit;
mod devices;
mod error;
mod faults;
mod field;
mod loading;
pub mod modbus;
mod pc20;
mod pdp14;
mod program_tables;
mod programs;
mod read;
mod recorder;
mod sections;
mod show;
mod shown_point;
mod state;
mod stepping;
#[cfg(test)]
mod tests;
mod value;
mod wiring;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use error::{ActionError, AssertError, StateError};
pub use program_tables::{Alarm, AlarmSource, Condition, Shelved};
pub use programs::{ProgramState, ProgramStatus, StopCause};
pub use recorder::SAMPLE_TIME;
pub use sections::{MAX_STATE_BYTES, Section, Sections};
pub use shown_point::Shown;
pub use value::Value;

use crate::command::{Device, Names, ResolvedAction};
use crate::cpu340::{Core, Cpu340, Stop};
use crate::lang::Symbols;
use crate::pc20::{Pc20, Pu20};
use crate::pdp14::{Pdp14, ReleaseTimers};
use crate::site::Site;
use crate::standard::FarSymbols;
use crate::subsystems::master_io::{code, control_cell};
use crate::subsystems::writer::TypedLine;
use crate::subsystems::{Subsystems, TICKS_PER_SECOND};
use crate::text::parse::{END_OF_TIME, SECOND};
use backplane::Backplane;
use field::Field;
use program_tables::ProgramTables;
use recorder::Recorder;

pub const SECONDS_PER_DAY: u64 = 86_400;
/// A fresh site's clock reads 08:00:00.
const START_SECOND: u64 = 8 * 3600;

pub fn second_of_day(now: u64) -> u64 {
    (START_SECOND + now / SECOND) % SECONDS_PER_DAY
}

/// Something that has happened.
#[derive(Clone, PartialEq, Debug)]
pub enum Notice {
    /// One of the subsystems' `WRITERS` finished a line.
    Typed(usize, TypedLine),
    Stopped(Stop),
    /// A change from outside, with its time, so that it can be recorded and judged.
    Applied(u64, Box<ResolvedAction>),
}

/// When the next events come. Asking every device takes time, so the answer is kept until one may
/// have changed it.
#[derive(Clone, Copy)]
struct Due {
    subsystems: u64,
    /// The PDP-14, its release timers and the plant.
    others: u64,
}

impl Due {
    fn first(self) -> u64 {
        self.subsystems.min(self.others)
    }
}

#[derive(Clone)]
pub struct Installation {
    pub site: Arc<Site>,
    /// Simulated microseconds since the site was fresh.
    now: u64,
    pub cpu: Cpu340,
    pub core: Core,
    pub io: Subsystems,
    pub pdp14: Pdp14,
    release_timers: ReleaseTimers,
    pub pc20: Pc20,
    pub pu20: Pu20,
    pub field: Field,
    pub recorder: Recorder,
    /// The labels of what is in core.
    pub symbols: Symbols,
    far_symbols: FarSymbols,
    /// The name of what each device holds.
    pub media: BTreeMap<Device, String>,
    program_tables: Arc<ProgramTables>,
    notices: Vec<Notice>,
}

impl Installation {
    pub fn now(&self) -> u64 {
        self.now
    }

    /// What the names in a command mean here.
    pub fn names(&self) -> Names<'_> {
        Names {
            site: &self.site,
            symbols: &self.symbols,
            far_symbols: &self.far_symbols,
        }
    }

    /// The control room's clock. The 340 keeps its own.
    pub fn second_of_day(&self) -> u64 {
        second_of_day(self.now)
    }

    /// The time by the 340's own clock.
    pub fn computer_second_of_day(&self) -> u64 {
        let ticks = self.core.read(control_cell(&self.core, code::TIME_OF_DAY));
        u64::from(ticks.bits()) / TICKS_PER_SECOND % SECONDS_PER_DAY
    }

    /// Whether the machines execute every instruction, and skip no idle loop.
    pub fn is_plain(&self) -> bool {
        self.pdp14.is_plain
    }

    pub fn set_plain(&mut self, is_plain: bool) {
        self.pdp14.is_plain = is_plain;
        self.pc20.is_plain = is_plain;
    }

    pub fn take_notices(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.notices)
    }

    /// Lets time pass until `end`, or only until there is a notice to take.
    ///
    /// Events at a moment come before instructions that start then, so where a run is cut never
    /// shows.
    pub fn run_until(&mut self, end: u64) {
        let mut end = end.clamp(self.now, END_OF_TIME.max(self.now));
        let mut due = self.due();
        loop {
            let event = due.first();
            let limit = event.min(end);
            if self.cpu.is_running() && self.cpu.time < limit {
                let mut bus =
                    Backplane::new(&mut self.io, &mut self.pdp14, &mut self.release_timers);
                self.cpu.run(&mut self.core, &mut bus, limit);
                if bus.has_rescheduled {
                    due = self.due();
                }
                if let Some(stop) = self.cpu.stop_reason() {
                    self.notices.push(Notice::Stopped(stop));
                    end = end.min(self.cpu.time.max(self.now));
                }
            } else if event <= end {
                self.now = self.now.max(event);
                let known = self.notices.len();
                self.serve_events(due);
                due = self.due();
                if self.notices.len() > known {
                    end = self.now;
                }
            } else {
                break;
            }
        }
        self.now = end;
        self.pdp14.run_until(end);
        self.pc20.run_until(end);
    }

    #[inline]
    fn due(&self) -> Due {
        let others = self.pdp14.next_event().min(self.field.due());
        Due {
            subsystems: self.io.next_event(),
            others: others.min(self.release_timers.next_event()),
        }
    }

    fn serve_events(&mut self, due: Due) {
        if due.others <= self.now {
            self.serve_controller_and_plant();
        }
        if due.subsystems <= self.now {
            self.serve_subsystems();
        }
    }

    fn serve_controller_and_plant(&mut self) {
        let now = self.now;
        if self.pdp14.next_event() <= now {
            self.pdp14.run_until(now);
            self.backplane().follow_flags(now);
        }
        if self.release_timers.next_event() <= now {
            self.release_timers.serve(&mut self.pdp14, now);
            self.backplane().follow_flags(now);
        }
        if self.field.due() <= now {
            self.step_plant();
        }
    }

    fn serve_subsystems(&mut self) {
        let millivolts = |point, conversions| self.field.millivolts(&self.site, point, conversions);
        let served = self.io.serve(&mut self.core, self.now, millivolts);
        self.cpu.steal(served.stolen_cycles);
        if served.drum_parity_stop && self.cpu.is_running() {
            self.cpu.halt(Stop::DrumParity);
            self.notices.push(Notice::Stopped(Stop::DrumParity));
        }
        for (writer, line) in served.typed {
            self.notices.push(Notice::Typed(writer, line));
        }
    }

    fn backplane(&mut self) -> Backplane<'_> {
        Backplane::new(&mut self.io, &mut self.pdp14, &mut self.release_timers)
    }
}
