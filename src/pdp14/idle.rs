//! Finds the loop that the program is in while it changes nothing, so that its passes can be skipped.
//!
//! This only saves host time, and is no part of the state.

use super::controller::{Registers, TICKS_PER_MICROSECOND};
use super::{Boxes, Word12};

/// A pass of more instructions than this is executed, and not skipped.
const LONGEST_PASS: usize = 1 << 16;

/// The registers before an instruction, and the tick at which it starts.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub registers: Registers,
    pub time: u64,
}

impl Moment {
    /// No instruction reads the output register, so it makes no difference to the program's path.
    fn is_at(&self, registers: &Registers) -> bool {
        let without_output = |registers: &Registers| Registers {
            output: Word12::ZERO,
            ..*registers
        };
        self.registers.pc1 == registers.pc1
            && without_output(&self.registers) == without_output(registers)
    }
}

#[derive(Clone, Copy, Default)]
enum Search {
    #[default]
    Unknown,
    /// Brent's method: watch for the first moment to recur, and after `step_limit` steps start
    /// again with twice the limit.
    Seeking { step_limit: usize },
    /// The program is in the pass, and a pass began at tick `origin`.
    Following { origin: u64 },
    /// The computer has interrupted the pass, and the program will probably return to it.
    Interrupted,
}

#[derive(Clone, Default)]
pub(super) struct IdleLoop {
    search: Search,
    /// Each instruction of one pass. Times count from the first.
    pass: Vec<Moment>,
    /// While seeking, the tick at which the pass began.
    since: u64,
    period: u64,
    /// Every pass is the same until a timer turns on, at this microsecond.
    until: u64,
    /// The output flag stayed down, so the pass does not use the computer interface.
    is_quiet: bool,
}

impl IdleLoop {
    pub fn forget(&mut self) {
        self.search = Search::Unknown;
    }

    /// For an exchange with the computer, which leaves the ROM and the boxes as they are.
    pub fn interrupt(&mut self) {
        self.search = match self.search {
            Search::Following { .. } | Search::Interrupted if self.is_quiet => Search::Interrupted,
            _ => Search::Unknown,
        };
    }

    /// The microsecond up to which the program changes nothing, if that is known.
    pub fn idle_until(&self) -> Option<u64> {
        matches!(self.search, Search::Following { .. }).then_some(self.until)
    }

    /// The first instruction of the loop that starts at tick `end` or later.
    pub fn moment_at(&self, end: u64) -> Option<Moment> {
        let Search::Following { origin } = self.search else {
            return None;
        };
        let phase = end.wrapping_sub(origin) % self.period;
        let place = self.pass.partition_point(|moment| moment.time < phase);
        let next_pass = Moment {
            time: self.period,
            ..self.pass[0]
        };
        let moment = self.pass.get(place).unwrap_or(&next_pass);
        Some(Moment {
            time: end + (moment.time - phase),
            ..*moment
        })
    }

    /// Takes note of an instruction of the program's that has changed nothing.
    pub fn observe(&mut self, next: Moment, output_flag: bool, boxes: &Boxes) {
        match self.search {
            Search::Seeking { .. } if self.pass[0].registers == next.registers => {
                self.is_quiet = !output_flag;
                self.close(next, boxes);
            }
            Search::Seeking { step_limit } if self.pass.len() > step_limit => {
                self.seek_from(next, (2 * step_limit).min(LONGEST_PASS));
            }
            Search::Seeking { .. } => self.pass.push(Moment {
                time: next.time - self.since,
                ..next
            }),
            Search::Interrupted => self.rejoin(next),
            Search::Unknown | Search::Following { .. } => self.seek_from(next, 1),
        }
    }

    /// Whether the loop, once found, leaves the output register alone.
    pub fn is_quiet(&self) -> bool {
        self.is_quiet
    }

    fn seek_from(&mut self, first: Moment, step_limit: usize) {
        self.search = Search::Seeking { step_limit };
        self.since = first.time;
        self.pass.clear();
        self.pass.push(Moment { time: 0, ..first });
    }

    fn close(&mut self, next: Moment, boxes: &Boxes) {
        let timeout = boxes.next_timeout(self.since / TICKS_PER_MICROSECOND);
        self.until = timeout.unwrap_or(u64::MAX / TICKS_PER_MICROSECOND);
        self.period = next.time - self.since;
        self.follow(next, 0);
    }

    fn rejoin(&mut self, next: Moment) {
        match self
            .pass
            .iter()
            .find(|moment| moment.is_at(&next.registers))
        {
            Some(moment) => self.follow(next, moment.time),
            None => self.seek_from(next, 1),
        }
    }

    /// The next instruction lies `phase` ticks into the pass.
    fn follow(&mut self, next: Moment, phase: u64) {
        if self.until * TICKS_PER_MICROSECOND <= next.time {
            // A timer has turned on, so the next pass may differ.
            self.seek_from(next, 1);
        } else {
            let origin = next.time.wrapping_sub(phase);
            self.search = Search::Following { origin };
        }
    }
}
